"""The pattern of an array in space: over the sphere, and round the circle through the beam."""

from typing import TYPE_CHECKING

import numpy as np

from ...core.errors import InputError
from ...numeric.geometry.sampling import beam_angles, sample_circle, sample_sphere
from .figures import LEVEL_LABEL, add_legend
from .patterns import Marks

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def in_space(ax: "Axes", marks: Marks, kind: str) -> None:
    if kind not in ("map", "pattern"):
        cause = f"{kind} is not for an array in space; allowed: map, pattern, weights, positions"
        raise InputError("kind", cause)
    if marks.max_scan_deg is not None:
        raise InputError("max_scan_deg", "is for lines and planes; leave it out")
    levels = sample_sphere(marks.design) if kind == "map" else sample_circle(marks.design)
    sidelobe = marks.measured_db("peak_sidelobe_db")
    floor = marks.floor_db or marks.floor(np.zeros(1), sidelobe)
    theta, azimuth = beam_angles(marks.design)
    if kind == "map":
        image = ax.imshow(levels, extent=(-180, 180, 180, 0), vmin=floor, vmax=0)
        ax.figure.colorbar(image, cax=ax.inset_axes((1.03, 0, 0.03, 1)), label=LEVEL_LABEL)
        turned = (azimuth + 180 * (theta < 0) + 180) % 360 - 180
        ax.plot(turned, abs(theta), "r+", label="beam", clip_on=False)
        ax.set(xlabel="azimuth (degrees)", ylabel="angle from the z axis (degrees)")
        ax.set(xticks=range(-180, 181, 90), yticks=range(0, 181, 45))
    else:
        ax.plot(np.linspace(-180, 180, len(levels)), levels.clip(floor - 1), label="pattern")
        if sidelobe is not None:
            label = f"peak sidelobe over the sphere {sidelobe:.2f} dB"
            ax.axhline(sidelobe, color="k", linestyle=":", label=label)
        ax.set(xlabel=f"angle from the z axis (degrees), at azimuth {azimuth:.4g}\N{DEGREE SIGN}")
        ax.set(ylabel=LEVEL_LABEL, xlim=(-180, 180), ylim=(floor, 2), xticks=range(-180, 181, 45))
        ax.grid(alpha=0.3)
    add_legend(ax, below=0.25 if kind == "map" else 0.16)
