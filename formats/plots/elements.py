"""The elements: their weights, phases and places."""

from typing import TYPE_CHECKING

import numpy as np

from ...core.aliases import Record, Untyped
from ...core.arithmetic.balls import Numbers
from ...core.arithmetic.floats import Floats
from ...numeric.curves import sample_elements, scan_sine
from ...numeric.designs import Design
from .figures import add_legend, colour_bar

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_MOST_STEMS = 200
_MOST_VECTOR_MARKERS = 3000
_POSITION = "position (wavelengths)"
_MAGNITUDE = "magnitude, against the largest"
_PHASE = "phase (degrees)"


def weights(ax: "Axes", lower: "Axes | None", design: Design) -> None:
    """The phases go in `lower`; without one, a line's go on a second scale."""
    places, values = sample_elements(design)
    phases = _wrapped(np.angle(values, deg=True), values)
    if places.ndim > 1:
        colour_bar(ax, _scatter(ax, places, c=np.abs(values), vmin=0, vmax=1), "magnitude")
        if lower is not None:
            shaded = _scatter(lower, places, c=phases, cmap="hsv", vmin=-180, vmax=180)
            colour_bar(lower, shaded, _PHASE)
        return
    is_few = len(places) <= _MOST_STEMS
    dots: Record = {
        "linestyle": "",
        "markersize": 4 if is_few else 1.5,
        "rasterized": len(places) > _MOST_VECTOR_MARKERS,
    }
    (line,) = ax.plot(places, np.abs(values), marker="o", **dots)
    if is_few:
        ax.vlines(places, 0, np.abs(values), color=line.get_color(), linewidth=0.7)
    ax.set(ylim=(0, 1.06), ylabel=_MAGNITUDE)
    (lower or ax).set_xlabel(_POSITION)
    ax.grid(alpha=0.3)
    second = lower or ax.twinx()
    second.plot(places, phases, marker="s", color="C1", label="the weight", **dots)
    if sine := scan_sine(design):
        steered = _wrapped(phases - 360 * places * sine, values)
        second.plot(places, steered, marker="x", color="C2", label="with the steering", **dots)
        add_legend(second, below=0.5 if lower else 0.16)
    second.set(ylim=(-205, 205), yticks=range(-180, 181, 90), ylabel=_PHASE)
    if lower is not None:
        lower.grid(alpha=0.3)


def _wrapped(degrees: Floats, values: Numbers) -> Floats:
    """Above -180 and up to 180. A weight of 0 has no phase."""
    return np.where(values == 0, np.nan, 180 - np.round(180 - degrees, 6) % 360)


def _scatter(ax: "Axes", places: Floats, **style: Untyped) -> Untyped:
    size = min(60, 12_000 / len(places))
    many = len(places) > _MOST_VECTOR_MARKERS
    ax.set(xlabel="x (wavelengths)", ylabel="y (wavelengths)", aspect="equal")
    ax.margins(0.08)
    return ax.scatter(places[:, 0], places[:, 1], s=size, linewidths=0, rasterized=many, **style)


def positions(ax: "Axes", design: Design) -> None:
    places, _ = sample_elements(design)
    ax.grid(alpha=0.3)
    ax.set_axisbelow(True)
    if places.ndim > 1:
        _scatter(ax, places)
        return
    gaps, marker = np.diff(places), "o" if len(places) <= _MOST_STEMS else "|"
    many = len(places) > _MOST_VECTOR_MARKERS
    ax.plot(places, 0 * places, marker, markersize=5, label="elements", rasterized=many)
    if gaps.size:
        ax.plot(np.repeat(places, 2)[1:-1], np.repeat(gaps, 2), linewidth=1, label="gap")
    widest = gaps.max() if gaps.size else 1
    ax.set(xlabel=_POSITION, ylabel="gap between neighbours (wavelengths)")
    ax.set_ylim(-0.08 * widest, 1.15 * widest)
    add_legend(ax)
