"""A user's file of angles and levels."""

from fractions import Fraction

from ...core.errors import quoted
from .columns import Column, File, Sheet, read_columns
from .headings import read_heading

_ANGLES = {"angle", "angles", "theta", "direction", "elevation", "azimuth", "el", "az"}
_LEVELS = {"level", "levels", "amplitude", "field", "magnitude", "gain", "target", "power", "shape"}
_ALLOWED = "allowed: a column of angles in degrees, and one of levels, linear or headed dB"


def _is_known(heading: str) -> bool:
    return bool(set(read_heading(heading)[0]) & (_ANGLES | _LEVELS))


def _two_columns(sheet: Sheet) -> tuple[Column, Column]:
    columns = [column for column in sheet.columns if column.is_numeric]
    angles = [c for c in columns if c.unit in ("deg", "rad") or set(c.words) & _ANGLES]
    levels = [c for c in columns if c not in angles and (c.unit == "db" or set(c.words) & _LEVELS)]
    if len(columns) == 2 and len(angles) < 2:
        swapped = angles == columns[1:] or levels == columns[:1]
        return (columns[1], columns[0]) if swapped else (columns[0], columns[1])
    if len(angles) != 1 or len(levels) != 1:
        raise sheet.refusal(f"cannot tell which columns hold the angles and the levels; {_ALLOWED}")
    return angles[0], levels[0]


def read_samples(
    file: File, parameter: str
) -> tuple[list[tuple[Fraction, Fraction]], bool, list[str]]:
    """The rows, whether the levels are in dB, and notes on what was left out."""
    sheet = read_columns(file, parameter, known=_is_known)
    angles, levels = _two_columns(sheet)
    angles.unit = angles.unit or sheet.stated("angle")
    levels.unit = levels.unit or sheet.stated("size")
    if angles.unit not in ("", "deg") or {"u", "sin", "sine"} & set(angles.words):
        raise sheet.refusal(f"{quoted(angles.heading)} is not in degrees; {_ALLOWED}")
    if len(angles) != len(levels):
        raise sheet.refusal(f"has {len(angles)} angles and {len(levels)} levels; {_ALLOWED}")
    values, in_db = levels.reals(), levels.unit.startswith("db")
    if not in_db and ({"power", "gain"} & set(levels.words) or levels.unit == "watts"):
        raise sheet.refusal(f"{quoted(levels.heading)} is a power, not a field; {_ALLOWED}")
    if not levels.unit and min(values) < 0 and max(values) <= 0:
        cause = (
            "no level is above 0, as if in dB; allowed: a heading such as level_db or level_linear"
        )
        raise sheet.refusal(cause)
    return list(zip(angles.reals(), values, strict=True)), in_db, sheet.notes
