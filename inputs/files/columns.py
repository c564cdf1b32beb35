"""Any file of numbers as named columns of exact numbers."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

from ...core.errors import InputError, quoted
from .binary import binary_grid
from .cells import (
    PHASOR,
    Cell,
    Entry,
    Grid,
    Holding,
    Known,
    Unreadable,
    Written,
    holding,
    is_number,
    last_places,
    read_written,
    split_number,
    without_unit,
)
from .closed_forms import ClosedForms, NotAForm
from .code import code_grid
from .dialects import in_our_words
from .documents import json_grid, xml_grid
from .headings import UNITS, read_heading
from .layout import find_columns
from .pages import page_grid
from .statements import stated_unit, stray_unit
from .text import decode, text_grid

File: TypeAlias = str | os.PathLike[str]

MOST_BYTES = 50_000_000
_NUMBERS = "a finite number such as 0.25, 1e-3, 1/3 or 0.5-2j"
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_MINUS_INFINITY = re.compile(r"-(?:inf|infinity|∞)(?: ?db[mwv]?)?", re.IGNORECASE)
_PREFIXES = {"k": 3, "": 0, "m": -3, "u": -6, "μ": -6}
_HUNDREDS = re.compile(r"[+-]?\d{3}")


@dataclass
class Sheet:
    """A file's columns. `notes` say what was left out, and belong in whatever is reported."""

    name: str
    parameter: str
    digits: int
    grid: Grid
    columns: "list[Column]" = field(default_factory=list)

    @property
    def notes(self) -> list[str]:
        return self.grid.notes

    @cached_property
    def forms(self) -> ClosedForms:
        return ClosedForms(self.grid.symbols)

    def fill(self, found: list[tuple[str, list[Entry]]]) -> None:
        self.columns = [
            Column(self, *part) for column in found if column[1] for part in _polar_parts(*column)
        ]

    def stated(self, kind: str, *, in_passing: bool = True) -> str:
        """The unit of length, angle or size that a comment or title gives, if any does."""
        try:
            found = stated_unit(self.grid.prose, kind, in_passing=in_passing)
        except Unreadable as problem:
            raise self.refusal(str(problem)) from None
        return found.unit if found else ""

    def require_no_unit(self, kind: str, assumed: str, example: str) -> None:
        """Before a unit is assumed for numbers that were given none."""
        labels = [c.entries[0] for c in self.columns if not c.is_numeric]
        if found := stray_unit(self.grid.prose + self.grid.asides + labels, kind, assumed):
            raise self.refusal(
                f"{found.place} has {quoted(found.unit)}, which may be the unit of its numbers; "
                f"allowed: a heading or columns that names the unit, such as {example}"
            )

    def named(self, names: list[str]) -> "Iterator[tuple[Column, str]]":
        """Each column with the name that the user gave it."""
        if len(names) != len(self.columns):
            cause = f"names {len(names)}, and {self.name} has {len(self.columns)}"
            raise InputError("columns", f"{cause}; allowed: one name for each")
        return zip(self.columns, names, strict=True)

    def refusal(self, cause: str) -> InputError:
        return InputError(self.parameter, f"{self.name}: {cause}")


class Column:
    """Its cells are read on first use, so that a column of labels does no harm.

    `words` and `unit` come from the heading: `Phase (Deg)` has the words `("phase",)` and the unit
    `deg`. The columns of JSON and of .mat files can differ in length.
    """

    def __init__(self, sheet: Sheet, heading: str, entries: list[Entry]) -> None:
        self._sheet, self.entries = sheet, entries
        first = next((text for _, text in entries if not _MINUS_INFINITY.fullmatch(text)), "")
        self._suffix = without_unit(first)[1]
        self.rename(heading)

    def rename(self, heading: str) -> None:
        self.heading = heading
        self.words, self.named_unit = read_heading(heading)
        self.unit = self.cell_unit or self.named_unit

    @property
    def cell_unit(self) -> str:
        return {"w": "watts", "in": "inch"}.get(self._suffix) or UNITS.get(self._suffix, "")

    def __len__(self) -> int:
        return len(self.entries)

    @property
    def is_numeric(self) -> bool:
        return any(is_number(entry.text) for entry in self.entries)

    def is_silent(self, index: int) -> bool:
        """Whether this is -inf dB, the level of a weight of 0. It stands as 0 among the cells."""
        return self.unit == "db" and bool(_MINUS_INFINITY.fullmatch(self.entries[index].text))

    def refusal(self, index: int, cause: str) -> InputError:
        """The error for one cell. `cause` follows its text, and ends with what is allowed."""
        place, text = self.entries[index]
        under = f" of {quoted(self.heading)}" if self.heading else ""
        return self._sheet.refusal(f"{place}{under}: {quoted(text) if text else 'a cell'} {cause}")

    @cached_property
    def holding(self) -> Holding:
        return holding([part for parts in self._parts for part in parts], self._sheet.grid.bits)

    @cached_property
    def cells(self) -> list[Cell]:
        """Real or complex, each with a unit of its last place."""
        units = iter(last_places([part for parts in self._parts for part in parts], self.holding))
        cells = []
        for real, *rest in self._parts:
            unit = max(next(units) for _ in (real, *rest))
            cells.append(Cell(real.value, rest[0].value if rest else Fraction(0), unit))
        return cells

    def reals(self, *, silent_allowed: bool = False) -> list[Fraction]:
        for index, cell in enumerate(self.cells):
            if not silent_allowed and self.is_silent(index):
                raise self.refusal(index, "is no finite level; allowed: a number, such as -300")
            if cell.imag:
                raise self.refusal(index, "is complex; allowed: a real number")
        return [cell.real for cell in self.cells]

    @cached_property
    def _parts(self) -> list[list[Written]]:
        parts = [self._read(index) for index in range(len(self))]
        self._require_one_decimal_mark()
        return parts

    def _read(self, index: int) -> list[Written]:
        if self.is_silent(index):
            return [Written(Fraction(0), 0)]
        text, suffix = without_unit(self.entries[index].text)
        if not text:
            raise self.refusal(index, f"is empty; allowed: {_NUMBERS}")
        if text == "#UNCALCULATED!":
            cause = "a formula has no stored value; allowed: a workbook saved by a spreadsheet"
            raise self._sheet.refusal(f"{self.entries[index].place}: {cause}")
        if texts := split_number(text):
            is_prefixed = (
                suffix[-1:] == self._suffix[-1:]
                and suffix[-1:] in ("w", "v")
                and "db" not in suffix + self._suffix
            )
            if suffix != self._suffix and not is_prefixed:
                raise self.refusal(index, "has another unit than the first; allowed: one unit")
            shift = _PREFIXES[suffix[:-1]] - _PREFIXES[self._suffix[:-1]] if is_prefixed else 0
            parts = [read_written(part) for part in texts if part]
            if None not in parts:
                return [_shifted(part, shift) for part in parts if part]
        try:
            return list(map(Written, self._sheet.forms.value(text, self._sheet.digits)))
        except NotAForm:
            raise self.refusal(index, f"is not a number; allowed: {_NUMBERS}") from None

    def _require_one_decimal_mark(self) -> None:
        texts = [without_unit(entry.text)[0] for entry in self.entries]
        commas = [i for i, text in enumerate(texts) if "," in text and is_number(text)]
        points = [i for i, text in enumerate(texts) if "." in text]
        if commas and points:
            place = self.entries[points[0]].place
            cause = f"has a comma, and {place} has a point; allowed: one decimal mark"
            raise self.refusal(commas[0], cause)
        marked, has_hundreds = commas or points, any(map(_HUNDREDS.fullmatch, texts))
        if marked and has_hundreds and all(_THOUSANDS.fullmatch(texts[i]) for i in marked):
            cause = "may have a decimal mark or a thousands separator"
            raise self.refusal(marked[0], f"{cause}; allowed: no separator, or a fourth decimal")


def _shifted(number: Written, power: int) -> Written:
    place = None if number.place is None else number.place + power
    return Written(number.value * Fraction(10) ** power, place, number.digits) if power else number


def read_columns(
    file: File,
    parameter: str = "file",
    *,
    known: Known = lambda heading: False,
    sheet: str | None = None,
    digits: int = 60,
    count: int | None = None,
    tidy: Callable[[Grid], None] = lambda grid: None,
) -> Sheet:
    """Read a file of any kind that we know. Numbers laid out in rows become columns too.

    `parameter` is the name that errors give. `known` tells the caller's headings from other words,
    which finds a header inside a comment or down the left side. `sheet` picks a sheet or a
    variable. Closed forms are worked out to `digits`. `count` is the number of columns
    expected, if that is known. `tidy` may change the cells before the table is looked for.
    """
    if not isinstance(file, str | os.PathLike):
        raise InputError(parameter, f"is a {type(file).__name__}; allowed: the name of a file")
    path = Path(os.path.expanduser(file))
    name = "".join(c if c.isprintable() else "?" for c in path.name[-80:]) or quoted(str(file))
    try:
        tidy(grid := _grid(path, sheet, known))
        if grid.rows and grid.columns:
            raise Unreadable("has a matrix beside other lists; allowed: one or the other")
        found = grid.columns or find_columns(grid, known, count)
        if count:  # The caller's names win, and the format still gives the units and the frame.
            with suppress(Unreadable):
                notes = list(grid.notes)
                found = in_our_words(found, grid, known)
                grid.notes = [note for note in grid.notes if note in notes or "Read " not in note]
        else:
            found = in_our_words(found, grid, known)
    except Unreadable as problem:
        raise InputError(parameter, f"{name}: {problem}") from None
    result = Sheet(name, parameter, digits, grid)
    grid.columns = found
    result.fill(found)
    return result


def _polar_parts(heading: str, entries: list[Entry]) -> list[tuple[str, list[Entry]]]:
    """A column of phasors, such as `0.5∠30°`, is one of amplitudes and one of phases."""
    pairs = [found for _, text in entries if (found := PHASOR.fullmatch(text))]
    if len(pairs) < len(entries):
        return [(heading, entries)]
    unit = read_heading(heading).unit
    names = "amplitude" + (" dB" if "db" in unit else ""), f"phase {unit.replace('db', '')}".strip()
    return [
        (name, [Entry(entry.place, pair[part]) for entry, pair in zip(entries, pairs, strict=True)])
        for part, name in enumerate(names, 1)
    ]


def _grid(path: Path, sheet: object, known: Known) -> Grid:
    try:
        with path.open("rb") as stream:
            content = stream.read(MOST_BYTES + 1)
    except (OSError, ValueError) as problem:
        cause = getattr(problem, "strerror", None) or problem
        raise Unreadable(f"cannot be read ({cause}); allowed: a file of numbers") from None
    if len(content) > MOST_BYTES:
        raise Unreadable(f"is too large; allowed: {MOST_BYTES // 10**6} MB")
    suffix, chosen = path.suffix.lower(), None if sheet is None else str(sheet)
    if grid := binary_grid(content, suffix, chosen, known):
        return grid
    text = decode(content)
    grid = json_grid(text, suffix) or page_grid(text, known) or xml_grid(text)
    if grid is None and (code := code_grid(text, suffix, chosen, known)):
        return code
    if sheet is not None:
        raise Unreadable("has no sheets; allowed: sheet with .xlsx, .mat, .npz or source code")
    return grid or text_grid(text)
