"""The error-free pattern, the mean pattern and the bounds, in one picture."""

import math
import os
from typing import TYPE_CHECKING

import numpy as np

from ...core.errors import InputError
from ...core.rationals import Scalar
from ...derivations.derivation import settings
from ...numeric.tolerances.results import Tolerance
from .figures import (
    LEVEL_LABEL,
    add_legend,
    drawing,
    new_axes,
    read_floor,
    require_picture,
    save,
    set_title,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@drawing()
def plot_tolerance(
    result: Tolerance,
    *,
    ax: "Axes | None" = None,
    floor_db: Scalar | None = None,
    output: str | os.PathLike[str] | None = None,
) -> "Axes":
    """Draw what errors do to a pattern, against the angle from broadside.

    Parameters
    ----------
    result : Tolerance
        From `numeric.tolerance`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure.
    floor_db : number, optional
        The lowest level shown, in dB. By default about 20 dB under the sidelobes and the floor.
    output : path, optional
        Also save the figure to this ``.png``, ``.svg`` or ``.pdf`` file.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Notes
    -----
    A planar array is cut at its ``cut_deg``, or else through the beam. The curves are those of the
    cut, but the level lines are for the whole visible region.

    References
    ----------
    docs/tolerance.md.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from spacefactor import numeric
    >>> result = numeric.tolerance("uniform", elements=8, phase_rms_deg=5, trials=0)
    >>> [line.get_label() for line in plot_tolerance(result, ax=Figure().add_subplot()).lines]
    ['error-free', 'mean power']
    """
    if not isinstance(result, Tolerance):
        raise InputError("result", f"is a {type(result).__name__}; allowed: what tolerance returns")
    floor = read_floor(floor_db)
    require_picture(output)
    from ...numeric.tolerances.curves import tolerance_curves

    angles, curves, azimuth = tolerance_curves(result)
    if floor is None:
        levels = result.peak_sidelobe_db, result.error_floor_db, np.median(curves["error-free"])
        floor = 10 * math.floor(max(-200, min(float(db or 0) for db in levels)) / 10) - 20
    ax = ax or new_axes(1, on_screen=output is None, height=5)[0]
    colours = {"error-free": "C0", "quantized": "C4", "mean power": "C1", "worst case": "C3"}
    for label, curve in curves.items():
        ax.plot(angles, curve.clip(1.05 * floor), color=colours[label], linewidth=1, label=label)
    share = 100 * float(result.parameters.get("probability", 0))
    for level, label, colour, dashes in (
        (result.likely_sidelobe_db, f"peak sidelobe in {share:g}% of trials:", "C1", "--"),
        (result.worst_sidelobe_db, "proved sidelobe bound:", "C3", ":"),
    ):
        if level is not None:
            text = f"{label} {float(level):.2f} dB"
            ax.axhline(float(level), color=colour, linestyle=dashes, linewidth=0.9, label=text)
    cut = "" if azimuth is None else f", at azimuth {azimuth:.4g}\N{DEGREE SIGN}"
    top = max(0, *(float(curve.max()) for curve in curves.values()))
    ax.set(xlim=(-90, 90), ylim=(floor, top - floor / 25), xticks=range(-90, 91, 30))
    ax.set(xlabel=f"angle from broadside (degrees){cut}", ylabel=LEVEL_LABEL)
    ax.grid(alpha=0.3)
    add_legend(ax)
    shown = {n: v for n, v in result.parameters.items() if n not in ("probability", "seed")}
    set_title(
        ax, f"{result.design.method}, {len(result.design.positions)} elements: {settings(shown)}"
    )
    save(ax, output)
    return ax
