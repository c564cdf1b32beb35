"""The pattern in dB: against angle, against u, in polar form, and over the (u, v) plane."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ...numeric import sampling
from ...numeric.pattern.transforms import Floats
from .marks import DESIGN_COLOUR, LEVEL_LABEL, REGION_COLOUR, SCAN_COLOUR, Marks, add_legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_U_LABEL = (
    "u = sin \N{GREEK SMALL LETTER THETA} - sin \N{GREEK SMALL LETTER THETA}\N{SUBSCRIPT ZERO}"
)
_MARGIN_OF_U = 1.1


def against_angle(ax: "Axes", marks: Marks) -> None:
    floor = _in_sight(ax, marks, np.degrees)
    ax.set(xlim=(-90, 90), ylim=(floor, marks.top_db - floor / 25), xticks=range(-90, 91, 30))
    ax.set(xlabel=f"angle from broadside (degrees){_cut(marks)}", ylabel=LEVEL_LABEL)
    add_legend(ax)


def polar(ax: Any, marks: Marks) -> None:
    ax.set(theta_zero_location="N", theta_direction=-1, thetamin=-90, thetamax=90)
    floor = _in_sight(ax, marks, np.asarray)
    ax.set(ylim=(floor, marks.top_db - floor / 50), xticks=np.radians(range(-90, 91, 30)))
    ax.set_yticks([tick for tick in ax.get_yticks() if floor < tick <= 0][::-2])
    # The half disc lies in the middle of a square, whose lower quarter is free.
    ax.text(0.5, 0.16, LEVEL_LABEL + _cut(marks), transform=ax.transAxes, ha="center")
    add_legend(ax, below=-0.14)


def _in_sight(ax: "Axes", marks: Marks, from_radians: Callable[[Any], Any]) -> float:
    """Draw over the visible angles, and return the floor."""

    def place(sines: Any) -> Any:
        return from_radians(np.arcsin(np.clip(sines, -1, 1)))

    source = marks.design._numerical
    angles, levels = sampling.sample_pattern(source)
    sine = sampling.scan_sine(source)
    floor = marks.floor(levels, marks.sidelobe_db)
    _trace(ax, marks, from_radians(np.radians(angles)), levels, floor)
    _mark_aims(ax, marks, lambda u: place(u + sine), sine, floor)
    if sine:
        ax.axvline(place(sine), color=SCAN_COLOUR, linewidth=0.8, label="scan angle")
    if marks.max_scan_deg:
        ends = place(-marks.scan_reach), place(marks.scan_reach)
        ax.axvspan(*ends, color=SCAN_COLOUR, alpha=0.1, linewidth=0, label="scan region")
    return floor


def against_u(ax: "Axes", marks: Marks) -> None:
    source = marks.design._numerical
    sine = sampling.scan_sine(source)
    needed = [1 + abs(sine), 1 + marks.scan_reach, *np.abs(marks.regions).flat]
    reach = min(2, _MARGIN_OF_U * max(needed))
    u, levels = sampling.sample_over_u(source, reach)
    floor = marks.floor(levels[np.abs(u + sine) <= 1], marks.sidelobe_db)
    _trace(ax, marks, u, levels, floor)
    _mark_aims(ax, marks, lambda place: place, sine, floor)
    _shade(ax, [(-reach, -1 - sine), (1 - sine, reach)], "0.5", 0.2, "out of sight")
    if marks.max_scan_deg:
        far = 1 + marks.scan_reach
        _shade(ax, [(-far, far)], SCAN_COLOUR, 0.1, "scan region")
    # A superdirective pattern rises far above its beam once out of sight.
    top = min(float(levels.max()), -floor / 2)
    ax.set(xlim=(-reach, reach), ylim=(floor, max(top, marks.top_db) - floor / 25))
    ax.set(xlabel=_U_LABEL + _cut(marks), ylabel=LEVEL_LABEL)
    add_legend(ax)


def _cut(marks: Marks) -> str:
    values = marks.design._values
    azimuth = float(values.get("cut_deg", values.get("azimuth_deg")) or 0)
    return f", at azimuth {azimuth:g}\N{DEGREE SIGN}" if marks.is_planar else ""


def _trace(ax: "Axes", marks: Marks, across: Floats, levels: Floats, floor: float) -> None:
    # Clipped a little under the frame, so that nulls run off it and do not draw a false floor.
    lowest = floor if ax.name == "polar" else 1.05 * floor
    (line,) = ax.plot(across, levels.clip(lowest), linewidth=1, label=marks.design.method)
    span = np.linspace(across[0], across[-1], 181)
    for level, label, colour, dashes in marks.lines(line.get_color()):
        if level > floor:
            flat = np.full(span.size, level)
            ax.plot(span, flat, color=colour, linestyle=dashes, linewidth=0.8, label=label)
    ax.grid(alpha=0.3)


def _mark_aims(
    ax: "Axes", marks: Marks, from_u: Callable[[Any], Any], sine: float, floor: float
) -> None:
    """The sidelobe region of a search, and the target of a shaped beam."""
    regions = [(from_u(low), from_u(high)) for low, high in marks.regions]
    _shade(ax, regions, REGION_COLOUR, 0.1, "sidelobe region")
    if marks.target is not None:
        angles, wanted = marks.target
        across = from_u(np.sin(np.radians(angles)) - sine)
        ax.plot(across, wanted.clip(floor), "k--", linewidth=0.9, label="target")


def _shade(
    ax: "Axes", spans: list[tuple[float, float]], colour: str, alpha: float, label: str
) -> None:
    for index, span in enumerate(span for span in spans if span[0] < span[1]):
        ax.axvspan(*span, color=colour, alpha=alpha, linewidth=0, label=None if index else label)


def over_the_plane(ax: "Axes", marks: Marks) -> None:
    from matplotlib.patches import Circle

    sines, levels = sampling.sample_plane(marks.design._numerical)
    u, v = sampling.broadside(marks.design._numerical)
    sidelobe = marks.measured_db("peak_sidelobe_db")
    floor = marks.floor_db or marks.floor(np.zeros(1), sidelobe)
    edge = 1 + (sines[1] - sines[0]) / 2
    image = ax.imshow(
        levels,
        origin="lower",
        extent=(u - edge, u + edge, v - edge, v + edge),
        vmin=floor,
        vmax=0,
        interpolation_stage="rgba",
    )
    horizon = Circle((u, v), 1, fill=False, linewidth=0.8, label="horizon")
    image.set_clip_path(ax.add_patch(horizon))
    if marks.max_scan_deg:
        style: dict[str, Any] = {"fill": False, "color": REGION_COLOUR, "linestyle": "--"}
        ax.add_patch(Circle((u, v), marks.scan_reach, label="scan region", **style))
    ax.plot(0, 0, "k+", label="scan direction")
    bar = ax.figure.colorbar(image, cax=ax.inset_axes((1.04, 0, 0.04, 1)), label=LEVEL_LABEL)
    for level, label, colour, dashes in (
        (marks.design_db, "design level", DESIGN_COLOUR, "-"),
        (sidelobe, "peak sidelobe", "k", ":"),
    ):
        if level is not None:
            bar.ax.axhline(level, color=colour, linestyle=dashes)
            ax.plot([], [], color=colour, linestyle=dashes, label=f"{label} {level:.2f} dB")
    ax.set(xlabel="u", ylabel="v", xlim=(u - 1.03, u + 1.03), ylim=(v - 1.03, v + 1.03))
    add_legend(ax, below=0.13)
