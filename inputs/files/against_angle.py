"""A user's file of an element's gains, or of a mask."""

from collections.abc import Callable
from fractions import Fraction
from typing import Literal

from ...core.catalogue.options import ELEMENT, MASK, Rows
from ...core.errors import quoted
from .cells import Grid, Row, is_number
from .columns import Column, File, Sheet, read_columns
from .headings import read_heading

_ANGLES = {"angle", "angles", "theta", "direction"}
_POWERS = {"gain", "gains", "power", "directivity"}
_FIELDS = {"field", "amplitude", "magnitude", "pressure", "voltage"}
_LOSSES = {"attenuation", "loss"}
_UPPER = {"upper", "max", "maximum", "high", "ceiling"}
_LOWER = {"lower", "min", "minimum", "low", "floor"}
_NO_LIMIT = {"", "-", "nan", "none", "null", "n/a", "inf", "+inf", "-inf"}


def _is_known(heading: str) -> bool:
    words = _ANGLES | _POWERS | _FIELDS | _UPPER | _LOWER | {"level"}
    return bool(words & {*read_heading(heading).words})


def _angles_and_levels(
    file: File, parameter: str, tidy: Callable[[Grid], None] = lambda grid: None
) -> tuple[Sheet, list[Fraction], list[Column]]:
    sheet = read_columns(file, parameter, known=_is_known, tidy=tidy)
    columns = [column for column in sheet.columns if column.is_numeric]
    named = [column for column in columns if _ANGLES & set(column.words)]
    if len(columns) < 2 or len({len(column) for column in columns}) > 1:
        raise sheet.refusal("has no rows of an angle and a level; allowed: one row for each angle")
    angles = named[0] if named else columns[0]
    if (angles.unit or sheet.stated("angle")) not in ("", "deg") or {"u", "sin"} & {*angles.words}:
        raise sheet.refusal("its angles are not in degrees; allowed: degrees from broadside")
    if losses := [column for column in columns if _LOSSES & set(column.words)]:
        cause = f"{quoted(losses[0].heading)} counts downwards"
        raise sheet.refusal(f"{cause}; allowed: levels, which fall as the pattern does")
    return sheet, angles.reals(), [column for column in columns if column is not angles]


def read_gains(file: File) -> Rows:
    sheet, angles, columns = _angles_and_levels(file, ELEMENT.name)
    named = [c for c in columns if c.unit == "db" or (_POWERS | _FIELDS) & set(c.words)]
    if len(named or columns) != 1:
        raise sheet.refusal("has several columns of levels; allowed: angles, and one of gains")
    (levels,) = named or columns
    unit, words, gains = levels.unit or sheet.stated("size"), set(levels.words), levels.reals()
    scale: Literal["db", "power", "field"]
    if unit == "db" or (not unit and not words & _FIELDS and min(gains) < 0):
        scale = "db"
    elif unit in ("", "linear", "watts") and (unit == "watts" or words & (_POWERS | _FIELDS)):
        scale = "field" if words & _FIELDS and unit != "watts" else "power"
    else:
        allowed = "a heading such as gain_db, power_linear or field_linear"
        raise sheet.refusal(
            f"cannot tell if its levels are dB, powers or fields; allowed: {allowed}"
        )
    return ELEMENT.rows(sheet.name, list(zip(angles, gains, strict=True)), scale, sheet.notes)


def _head_mask(grid: Grid) -> None:
    """Only under a header does a cell with no limit keep its place, and its row stay a row."""
    grid.rows = [
        Row(number, ["" if cell.lower() in _NO_LIMIT else cell for cell in cells])
        for number, cells in grid.rows
    ]
    rows = [row for row in grid.rows if any(row.cells)]
    comments = (cell for row in grid.comments for cell in row.cells if len(row.cells) <= 3)
    if rows and is_number(rows[0].cells[0]) and sum(map(_is_known, comments)) < 2:
        grid.rows.insert(0, Row(rows[0].number - 1, ["angle", "upper", "lower"]))


def read_mask(file: File) -> Rows:
    sheet, angles, columns = _angles_and_levels(file, MASK.name, _head_mask)
    sides: dict[bool, list[Fraction | None]] = {}
    for column in columns:
        if (column.unit or sheet.stated("size")) not in ("", "db"):
            raise sheet.refusal(f"{quoted(column.heading)} is not in dB; allowed: limits in dB")
        words = set(column.words)
        is_upper = bool(words & _UPPER) or (not words & _LOWER and True not in sides)
        if is_upper in sides:
            raise sheet.refusal("has too many limits; allowed: columns angle, upper and lower")
        held = {i: e for i, e in enumerate(column.entries) if e.text.lower() not in _NO_LIMIT}
        limits = dict(
            zip(held, Column(sheet, column.heading, [*held.values()]).reals(), strict=True)
        )
        sides[is_upper] = [limits.get(index) for index in range(len(angles))]
    upper, lower = (sides.get(side, [None] * len(angles)) for side in (True, False))
    return MASK.rows(sheet.name, list(zip(angles, upper, lower, strict=True)), "db", sheet.notes)
