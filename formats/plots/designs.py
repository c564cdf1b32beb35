"""A design as a picture."""

import os
from fractions import Fraction
from typing import TYPE_CHECKING, cast

from ...core.catalogue.parameters import KIND, MAX_SCAN_DEG, Kind
from ...core.errors import InputError
from ...core.rationals import Scalar
from ...derivations.derivation import settings
from ...numeric.designs import Design, workings_of
from .figures import drawing, new_axes, read_floor, require_picture, save, set_title
from .shaping import plot_zeros

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_PATTERNS = ("pattern", "u", "polar", "map", "cosines")
_MAPS = ("map", "cosines")


@drawing()
def plot(
    design: Design,
    kind: Kind | None = None,
    *,
    ax: "Axes | None" = None,
    floor_db: Scalar | None = None,
    max_scan_deg: Scalar | None = None,
    output: str | os.PathLike[str] | None = None,
) -> "Axes":
    """Draw a design.

    Parameters
    ----------
    design : Design
        The array.
    kind : {"pattern", "u", "polar", "weights", "positions", "zeros", "map", "cosines"}, optional
        The pattern against the angle from broadside, against u or in polar form; the weights
        with their phases; the positions; the zeros of an equally spaced line; or the (u, v) map
        of a planar array, about the scan direction or in direction cosines. By default ``"map"``
        for a planar array, and else ``"pattern"``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure.
    floor_db : number, optional
        The lowest level shown, in dB. By default about 30 dB under the sidelobes.
    max_scan_deg : number, optional
        Mark the region for steering this many degrees either way, and the sidelobe level that
        it brings.
    output : path, optional
        Also save the figure to this ``.png``, ``.svg`` or ``.pdf`` file. No display is needed.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Notes
    -----
    A pattern is drawn in dB, as::

        20 log10(|F(u)| / |F(beam)|)

    with the design level and the peak sidelobe marked.

    References
    ----------
    docs/output.md.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from spacefactor import numeric
    >>> plot(numeric.dolph(10, 26), "positions", ax=Figure().add_subplot()).get_xlabel()
    'position (wavelengths)'
    """
    if not isinstance(design, Design):
        raise InputError("design", f"is a {type(design).__name__}; allowed: a design")
    is_planar = workings_of(design).evaluation.kind.is_planar
    kind = cast(Kind, KIND.read(("map" if is_planar else "pattern") if kind is None else kind))
    for name, given in (("floor_db", floor_db), ("max_scan_deg", max_scan_deg)):
        if given is not None and kind not in _PATTERNS:
            raise InputError(name, f"is not for {kind}; allowed: with kind {', '.join(_PATTERNS)}")
    floor = read_floor(floor_db)
    scan = None if max_scan_deg is None else Fraction(MAX_SCAN_DEG.read(max_scan_deg))
    if kind in _MAPS and not is_planar:
        raise InputError("kind", f"{kind} is for planar arrays; allowed here: any other kind")
    if ax is not None and (ax.name == "polar") != (kind == "polar"):
        raise InputError("ax", "does not suit the kind; allowed: polar axes for polar alone")
    require_picture(output)
    if kind == "zeros":
        return _zeros(design, ax, output)

    from . import elements, patterns

    ax, *lower = [ax] if ax else _new_axes(kind, is_planar, on_screen=output is None)
    if kind == "weights":
        elements.weights(ax, lower[0] if lower else None, design)
    elif kind == "positions":
        elements.positions(ax, design)
    elif workings_of(design).evaluation.kind.is_spatial:
        from .sphere import in_space

        in_space(ax, patterns.Marks(design, floor, scan), kind)
    else:
        draw = {
            "pattern": patterns.against_angle,
            "u": patterns.against_u,
            "polar": patterns.polar,
            "map": patterns.over_the_plane,
            "cosines": patterns.over_direction_cosines,
        }[kind]
        draw(ax, patterns.Marks(design, floor, scan))
    shown = {name: value for name, value in design.parameters.items() if name != "normalize"}
    set_title(ax, f"{design.method}: {settings(shown)}")
    save(ax, output)
    return ax


def _zeros(design: Design, ax: "Axes | None", output: str | os.PathLike[str] | None) -> "Axes":
    try:
        return plot_zeros(design, ax=ax, output=output)
    except InputError as problem:
        if problem.parameter != "design":  # The command has no flag of that name.
            raise
        raise InputError("kind", f"this design {problem.cause}") from None


def _new_axes(kind: str, is_planar: bool, *, on_screen: bool) -> "list[Axes]":
    if kind == "polar":
        (ax,) = new_axes(1, on_screen=on_screen, height=5.9, subplot_kw={"projection": "polar"})
        # A half disc fills half of its square, so the rest is put outside the figure.
        ax.figure.set_layout_engine("none")  # type: ignore[union-attr]
        ax.set_position((0.075, -0.08, 0.85, 1.2))
        return [ax]
    if kind == "weights" and is_planar:
        return new_axes(2, on_screen=on_screen, height=8, sharex=True)
    if kind == "weights":
        return new_axes(2, on_screen=on_screen, height=5.2, sharex=True, height_ratios=[2, 1])
    is_square = kind in _MAPS or (kind == "positions" and is_planar)
    return new_axes(1, on_screen=on_screen, height=6.2 if is_square else None)
