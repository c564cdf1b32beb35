"""A table as curves."""

import math
import os
from collections import defaultdict
from typing import TYPE_CHECKING

from ...core.aliases import Record
from ...core.catalogue.parameters import Y_MAX
from ...core.errors import InputError, unknown_name
from ...core.rationals import Scalar, as_fraction
from ...derivations.derivation import settings
from ...numeric.tables import Table
from .figures import drawing, new_axes, require_picture, save, set_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_WIDEST_LINEAR_RANGE = 1000
_MOST_COLOURS = 10


@drawing()
def plot_table(
    table: Table,
    *,
    x: str | None = None,
    y: str | None = None,
    y_max: Scalar | None = None,
    ax: "Axes | None" = None,
    output: str | os.PathLike[str] | None = None,
) -> "list[Axes]":
    """Draw columns of a table, with a curve for each setting of the other swept parameters.

    Parameters
    ----------
    table : Table
        From `numeric.table` or the like.
    x : str, optional
        The column along the horizontal axis. By default the parameter with the most values.
    y : str, optional
        The column to draw. By default each quantity gets a panel.
    y_max : number, optional
        Leave out the points above this.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure. It gets the first panel alone.
    output : path, optional
        Also save the figure to this ``.png``, ``.svg`` or ``.pdf`` file. No display is needed.

    Returns
    -------
    list of matplotlib.axes.Axes
        One for each panel.

    Notes
    -----
    A column that spans more than three decades is drawn as its log10, so that values beyond
    float64 fit too. A missing value is a gap in the curve. Of more than ten curves, the legend
    names ten at most.

    References
    ----------
    docs/tables.md.

    Examples
    --------
    >>> from spacefactor import numeric
    >>> (ax,) = plot_table(numeric.table("dolph", elements="4:8", sidelobe_db=30, show="x0"))
    >>> ax.get_xlabel()
    'elements'
    """
    if not isinstance(table, Table) or table.exact or not table.parameters:
        raise InputError("table", "has no numbers to draw; allowed: a table that is not exact")
    require_picture(output)
    counts = {name: len({str(row[name]) for row in table.rows}) for name in table.parameters}
    along = x if x and counts.get(x, 0) > 1 else max(counts, key=counts.__getitem__)
    columns = [name for name in table.rows[0] if _is_numeric(table, name)]
    x = x or along
    panels = [y] if y else [name for name in table.quantities if name in columns and name != x]
    for parameter, name in (("x", x), *(("y", name) for name in panels or [""])):
        if name not in columns:
            raise unknown_name(parameter, name, columns)
    axes = [ax] if ax else new_axes(len(panels), on_screen=output is None)
    ceiling = None if y_max is None else Y_MAX.read(y_max)
    varied = [name for name, count in counts.items() if count > 1 and name != along]
    for panel, name in zip(axes, panels, strict=False):
        rows = [
            row for row in table.rows if ceiling is None or (as_fraction(row[name]) or 0) <= ceiling
        ]
        _draw(panel, rows, x, name, varied)
    fixed = {name: table.rows[0][name] for name, count in counts.items() if count == 1}
    set_title(axes[0], f"{table.method}: {settings(fixed)}".removesuffix(": "))
    if varied:
        for text in axes[0].legend(fontsize="small").get_texts():
            text.set_parse_math(False)
    save(axes[0], output)
    return axes


def _is_numeric(table: Table, name: str) -> bool:
    values = [row[name] for row in table.rows if row[name] is not None]
    return bool(values) and all(as_fraction(value) is not None for value in values)


def _draw(ax: "Axes", rows: list[Record], x: str, y: str, varied: list[str]) -> None:
    from matplotlib import colormaps

    (x_label, across), (y_label, up) = _scaled(rows, x), _scaled(rows, y)
    curves = defaultdict(list)
    for row, point in zip(rows, zip(across, up, strict=True), strict=True):
        curves[settings({name: row[name] for name in varied})].append(point)
    # Past the usual colours, the curves are shaded in order and only some are named.
    step = math.ceil(len(curves) / _MOST_COLOURS)
    for index, (label, points) in enumerate(curves.items()):
        ax.plot(
            *zip(*points, strict=True),
            color=colormaps["viridis"](index / (len(curves) - 1)) if step > 1 else None,
            marker="o",
            markersize=3,
            linewidth=1,
            label=None if index % step else label,
        )
    if x == "elements":
        ax.locator_params(axis="x", integer=True)
    ax.set(xlabel=x_label, ylabel=y_label)
    ax.grid(alpha=0.3)


def _scaled(rows: list[Record], name: str) -> tuple[str, list[float]]:
    values = [as_fraction(row[name]) for row in rows]
    known = [value for value in values if value]
    wide = known and min(known) > 0 and max(known) > _WIDEST_LINEAR_RANGE * min(known)
    sizes = [abs(value) for value in known]
    if wide or (sizes and not 1e-300 < min(sizes) <= max(sizes) < 1e300):
        logs = [
            math.log10(v.numerator) - math.log10(v.denominator) if v and v > 0 else math.nan
            for v in values
        ]
        return f"log10 {name}", logs
    return name, [math.nan if value is None else float(value) for value in values]
