"""Rows of text, which every kind of file is first turned into, and the numbers in their cells."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ...core.aliases import Record
from ...core.rationals import as_fraction

_UNSIGNED = r"(?:\d+[.,]?\d*|[.,]\d+)(?:[ed][+-]?\d{1,5})?"
_REAL = re.compile(rf"[+-]?(?:{_UNSIGNED}|\d+/\d+)", re.ASCII)
_COMPLEX = re.compile(
    rf"(?:(?P<real>[+-]?{_UNSIGNED})(?=[+-]))?(?P<sign>\+-|[+-]?)"
    rf"(?:(?P<before>{_UNSIGNED})?\*?[ij]|[ij]\*?(?P<after>{_UNSIGNED}))",
    re.ASCII,
)
SUFFIX = r"(?i:db[mwv]?|°|deg|m?rad|[kcmuμn]?m|mil|ft|in|λ)|[kmuμ]?[WV]"
"""The units that a cell may end in, besides %."""
_UNIT = re.compile(rf"(.*[\d.]) ?({SUFFIX}|%)")
_PORT = re.compile(r"\d+:\d+")
PHASOR = re.compile(r"([^∠]+?) ?∠ ?([^∠]+)")
_DAMAGED = re.compile(
    r"[+-]?(?:nan|inf|infinity|∞)(?: ?db[mwv]?)?|n/?a|null|none|true|false|[-?]+|\.{3}|#.+"
    r"|[^a-z]*\d[^a-z]*|[+-]?[ol]?[.,]\d\S*|[+-]?\d+[.,]\S*|[+-]?\d+\S?\d*"
)
_SPELLINGS = str.maketrans(
    {
        **dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}\N{HYPHEN}", "-"),
        **dict.fromkeys("\N{ZERO WIDTH SPACE}\N{BYTE ORDER MARK}\N{LEFT-TO-RIGHT MARK}\x1a"),
        "\N{MASCULINE ORDINAL INDICATOR}": "°",
    }
)
_FLOAT64_DIGITS, _FLOAT32_DIGITS = 15, 8
_LARGEST_EXACT_WHOLE = 99
MOST_NUMBERS = 1_000_000
Known: TypeAlias = Callable[[str], bool]
"""Whether a heading is one that the caller has a use for."""


class Written(NamedTuple):
    """A real number. `place` is the power of ten of its last digit, or None if it is exact."""

    value: Fraction
    place: int | None = None
    digits: int = 0


class Cell(NamedTuple):
    """A number of a column, and the size of a unit in the last place that it holds.

    For a weight given by size and phase, `unit` is that of the size, and `turn` that of the phase
    in radians.
    """

    real: Fraction
    imag: Fraction
    unit: Fraction
    turn: Fraction | None = None


class Holding(NamedTuple):
    """The significant digits of a column, None if exact, and the float type that it came from.

    `binary` is true if the format says so, and false if only the digits do.
    """

    digits: int | None
    bits: int | None = None
    whole: bool = False
    binary: bool = False


def tidy(text: str) -> str:
    """With plain spaces, minus signs and digits, and without a spreadsheet's leading quote."""
    if not text.isascii():
        # One at a time, since normalising would turn a superscript exponent into more digits.
        text = "".join(
            c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c)
            for c in text.translate(_SPELLINGS)
        )
    return " ".join(text.split()).strip("'\x1a")


def without_unit(text: str) -> tuple[str, str]:
    """`-3 dB` as its number and its unit."""
    match = _UNIT.fullmatch(text)
    return (match[1], match[2].lower()) if match and split_number(match[1]) else (text, "")


def split_number(text: str) -> tuple[str, str] | None:
    """The real and imaginary parts as text, the second empty for a real number."""
    if len(text) > 61_000:
        return None
    text = text.lower()
    if _REAL.fullmatch(text):
        return text, ""
    inner = text[1:-1].strip() if text[:1] + text[-1:] == "()" else text
    inner = re.sub(r" ?([-+*ij]) ?", r"\1", inner)
    if _REAL.fullmatch(inner):
        # In accounts, brackets mean a negative number, so these are not taken either way.
        return (inner, "") if text[0] != "(" else None
    match = _COMPLEX.fullmatch(inner)
    if not match or not any(character.isdigit() for character in inner):
        return None
    size = match["before"] or match["after"] or "1"
    return match["real"] or "0", match["sign"][-1:] + size


def is_number(text: str) -> bool:
    parts = found.groups() if "∠" in text and (found := PHASOR.fullmatch(text)) else [text]
    return all(split_number(without_unit(part)[0]) for part in parts)


def is_word(text: str) -> bool:
    """Whether this can be a heading or a label: not a number, and not a spoilt one either."""
    is_damaged = _DAMAGED.fullmatch(text.lower()) and not _PORT.fullmatch(text)
    return bool(text) and not is_number(text) and not is_damaged


def read_written(text: str) -> Written | None:
    """From a part that `split_number` gave."""
    text = text.replace(",", ".").replace("d", "e")
    value = as_fraction(text)
    if value is None or "/" in text:
        return None if value is None else Written(value)
    _, digits, place = Decimal(text).as_tuple()
    return Written(value, int(place), len(digits) if value else 0)


def holding(parts: Sequence[Written], bits: int | None) -> Holding:
    """Writers drop trailing zeros, so the longest number tells how many digits they all hold."""
    if any(part.place is None for part in parts):
        return Holding(None)
    digits = max(part.digits for part in parts)
    whole = all(part.value.denominator == 1 for part in parts)
    if whole and max(abs(part.value) for part in parts) <= _LARGEST_EXACT_WHOLE:
        return Holding(None, whole=True)
    if digits >= _FLOAT32_DIGITS and not whole and _are_floats(parts, np.float32):
        return Holding(digits, 32, binary=bits == 32)
    if digits >= _FLOAT64_DIGITS and _are_floats(parts, np.float64):
        return Holding(digits, 64)
    narrow = bits is not None and bits < 64 and digits >= bits // 5
    return Holding(digits, bits if narrow else None, whole, narrow)


def _are_floats(parts: Sequence[Written], kind: type[np.float32 | np.float64]) -> bool:
    """Whether each is a float of this kind, printed to however many digits."""
    largest = Fraction(float(np.finfo(kind).max))
    return all(
        abs(value) < largest
        and 2 * abs(Fraction(float(kind(float(value)))) - value) <= Fraction(10) ** (place or 0)
        for value, place, _ in parts
    )


def last_places(parts: Sequence[Written], held: Holding) -> list[Fraction]:
    """A unit in the last place of each, for fixed decimals and for significant digits alike."""
    if held.digits is None:
        return [Fraction(0)] * len(parts)
    finest = min(part.place or 0 for part in parts if part.value)
    units = []
    for value, place, digits in parts:
        power = max(finest, (place or 0) + digits - held.digits) if value else finest
        unit = Fraction(10) ** power
        if held.bits and value:
            exponent = math.frexp(value)[1] - np.finfo(f"f{held.bits // 8}").nmant - 1
            unit = max(unit, Fraction(2) ** int(exponent))
        units.append(unit)
    return units


class Unreadable(ValueError):
    """What is wrong with a file, and what is allowed. `read_columns` adds the file's name."""


class Row(NamedTuple):
    """`number` counts from 1, as an editor or a spreadsheet does."""

    number: int
    cells: list[str]


class Entry(NamedTuple):
    """The text of a cell, and its place in words, such as `row 7`."""

    place: str
    text: str


@dataclass
class Grid:
    """A table that is still `rows`, or that the format has already cut into `columns`."""

    rows: list[Row] = field(default_factory=list)
    columns: list[tuple[str, list[Entry]]] = field(default_factory=list)
    comments: list[Row] = field(default_factory=list)
    prose: list[Entry] = field(default_factory=list)
    """Comments, titles and other text, which may state a unit."""
    asides: list[Entry] = field(default_factory=list)
    """Text that is too far from the table to give its unit, but may put one in doubt."""
    symbols: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    bits: int | None = None
    """The size of the floats, where the format says."""
    usual_length: str = ""
    """The unit of such files, if this one states none."""
    is_sound: bool = False
    frame: Literal["local", "earth"] | None = None
    """Whether x, y and z are about the array or about the Earth's centre, if the format says."""
    name: str = ""
    """Of the variable that `rows` came from."""
    is_across: bool = False
    """Whether each of `columns` was one of `rows`."""
    shape: tuple[int, int] | None = None
    """The rows and columns of a matrix, if each of `columns` is one, row after row."""
    other_reading: str = ""
    """How to have it read as a matrix, if it could be one."""
    design: Record | None = None
    """The method and parameters, in JSON that `design` wrote."""


def require_few(count: int) -> None:
    if count > MOST_NUMBERS:
        raise Unreadable(f"has too many cells; allowed: at most {MOST_NUMBERS}")
