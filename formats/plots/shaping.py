"""Pictures of a design's zeros, and of shaped beams against their target."""

import math
import os
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from ...core.errors import InputError
from ...core.rationals import Scalar
from ...derivations.derivation import settings
from ...numeric.designs import Design, workings_of
from .figures import drawing, new_axes, read_floor, require_picture, save, set_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_FARTHEST_DRAWN = 4
_SAME_PLACE_DIGITS = 6
_MOST_LABELS = 30


@drawing()
def plot_zeros(
    design: Design, *, ax: "Axes | None" = None, output: str | os.PathLike[str] | None = None
) -> "Axes":
    """Draw the zeros of any equally spaced design about the unit circle.

    Parameters
    ----------
    design : Design
        An equally spaced array on a line.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure.
    output : path, optional
        Also save the figure to this ``.png``, ``.svg`` or ``.pdf`` file. No display is needed.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Notes
    -----
    For the spacing d, they are the zeros of the array's polynomial::

        sum(w_k z^k),    z = exp(2 pi j d u)

    The arc of the visible region is drawn bold, and a repeated zero carries its count. A zero
    more than 4 from the origin is marked on the rim in its direction.

    References
    ----------
    Martin 1967, section 1.3.1.

    Examples
    --------
    >>> from spacefactor import numeric
    >>> len(plot_zeros(numeric.binomial(4)).texts)  # One count, for the triple zero at -1.
    1
    """
    if not isinstance(design, Design):
        raise InputError("design", f"is a {type(design).__name__}; allowed: a design")
    require_picture(output)
    from ...numeric.curves import zeros_to_draw

    zeros, spacing, sine = zeros_to_draw(design)
    ax = ax or new_axes(1, on_screen=output is None)[0]
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 721))
    visible_arc = 2 * np.pi * min(float(spacing), 0.5) * (np.linspace(-1, 1, 721) - sine)
    ax.plot(circle.real, circle.imag, color="0.6", linewidth=0.6)
    ax.plot(np.cos(visible_arc), np.sin(visible_arc), color="0.75", linewidth=3, label="in sight")
    ax.plot(1, 0, "k+", markersize=9, label="u = 0")
    points = np.array(zeros, complex)
    far, on_circle = ~(np.abs(points) <= _FARTHEST_DRAWN), np.abs(np.abs(points) - 1) < 1e-9
    rim = 1.15 * max(1, np.abs(points[~far]).max(initial=0))
    size = 6 if len(set(zeros)) < 100 else 2.5
    for places, label, style in (
        (points[on_circle], "nulls", {"marker": "o", "color": "C0"}),
        (
            points[~on_circle & ~far],
            "off the circle",
            {"marker": "o", "color": "C1", "mfc": "none"},
        ),
        (rim * np.exp(1j * np.angle(points[far])), "far out", {"marker": "x", "color": "C3"}),
    ):
        if places.size:
            ax.plot(places.real, places.imag, linestyle="", markersize=size, label=label, **style)  # type: ignore[arg-type]
    repeats = Counter(np.round(points[~far], _SAME_PLACE_DIGITS).tolist()).most_common(_MOST_LABELS)
    for place, count in repeats:
        if count > 1:
            ax.annotate(
                f"\N{MULTIPLICATION SIGN}{count}",
                (place.real, place.imag),
                (5, 5),
                textcoords="offset points",
            )
    set_title(ax, f"{design.method}: zeros of {len(design.positions)} elements")
    limits = -1.08 * rim, 1.08 * rim
    ax.set(xlim=limits, ylim=limits, xlabel="real part of z", ylabel="imaginary part of z")
    ax.set_aspect("equal")
    ax.grid(alpha=0.3)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=3, frameon=False)
    save(ax, output)
    return ax


@drawing()
def plot_shaped(
    designs: Design | Iterable[Design],
    *,
    ax: "Axes | None" = None,
    floor_db: Scalar | None = None,
    output: str | os.PathLike[str] | None = None,
) -> "Axes":
    """Draw shaped beams with the target of the first.

    Parameters
    ----------
    designs : Design or list of Design
        One or more from `numeric.fourier`, `numeric.woodward` or `numeric.orchard`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure.
    floor_db : number, optional
        The lowest level shown, in dB. By default about 30 dB under the sidelobes.
    output : path, optional
        Also save the figure to this ``.png``, ``.svg`` or ``.pdf`` file. No display is needed.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Notes
    -----
    Levels are in dB against the target's highest point.

    References
    ----------
    docs/shaping.md.

    Examples
    --------
    >>> from spacefactor import numeric
    >>> beam = numeric.fourier(12, from_deg=-20, to_deg=20)
    >>> [line.get_label() for line in plot_shaped(beam).lines]
    ['fourier', 'target']
    """
    beams = list(designs) if isinstance(designs, Iterable) else [designs]
    if not beams or not all(isinstance(beam, Design) for beam in beams):
        raise InputError("designs", "are not designs; allowed: one or more shaped beams")
    floor = read_floor(floor_db)
    require_picture(output)
    from ...numeric.curves import sample_pattern, target_to_draw

    targets = [target_to_draw(beam) for beam in beams]
    if floor is None:
        levels = (
            float(workings_of(beam).evaluation.quantity("peak_sidelobe_db") or -20)
            for beam in beams
        )
        floor = 10 * math.floor(min(levels) / 10 + 0.01) - 20
    ax = ax or new_axes(1, on_screen=output is None)[0]
    for beam, (_, _, gain) in zip(beams, targets, strict=True):
        angles, pattern = sample_pattern(beam)
        ax.plot(angles, (pattern + gain).clip(1.05 * floor), linewidth=1, label=beam.method)
    angles, wanted, _ = targets[0]
    outline = (
        np.r_[angles[0], angles, angles[-1]],
        np.r_[-np.inf, wanted, -np.inf].clip(1.05 * floor),
    )
    ax.plot(*outline, "k--", linewidth=0.9, label="target")
    shown = ("elements", "shape", "from_deg", "to_deg", "spacing")
    set_title(ax, settings({name: beams[0].parameters[name] for name in shown}))
    ceiling = max(0, *(gain for _, _, gain in targets)) - floor / 25
    ax.set(xlim=(-90, 90), ylim=(floor, ceiling), xticks=range(-90, 91, 30))
    ax.set(xlabel="angle from broadside (degrees)", ylabel="level against the target's top (dB)")
    ax.grid(alpha=0.3)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=4, frameon=False)
    save(ax, output)
    return ax
