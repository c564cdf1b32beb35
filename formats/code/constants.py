"""Columns of rounded numbers as named constants. Each literal reads back to the same bits."""

from collections.abc import Callable, Mapping

from ...numeric.handoff.rounding import FLOAT32, Column, Fixed
from .languages import filled

_MOST_FORTRAN_LINES = 250
"""The standard allows a statement 255 continuation lines."""
_FORTRAN_DATA_ITEMS = 400


def held(column: Column) -> list[int] | list[float]:
    format = column.format
    if isinstance(format, Fixed):
        return [int(value * format.scale) for value in column.rounded]
    return list(map(float, column.rounded))


def _literals(column: Column, suffix: str = "") -> list[str]:
    # Nine digits, not the fewest: those can round wrongly on the way through a double.
    spell = "{:.8e}".format if column.format == FLOAT32 else repr
    return [spell(value) + suffix for value in held(column)]


def _storage_bits(format: Fixed) -> int:
    return next(bits for bits in (8, 16, 32, 64) if bits >= format.bits)


def _fixed(columns: Mapping[str, Column]) -> Fixed | None:
    return next((c.format for c in columns.values() if isinstance(c.format, Fixed)), None)


def _c(name: str, columns: Mapping[str, Column], count: int) -> list[str]:
    guard, size, fixed = f"{name.upper()}_CONSTANTS_H", f"{name.upper()}_COUNT", _fixed(columns)
    lines = [f"#ifndef {guard}", f"#define {guard}", ""]
    if fixed:
        lines += ["#include <stdint.h>", "", f"#define {name.upper()}_SCALE {fixed.scale}"]
    lines.append(f"#define {size} {count}")
    for label, column in columns.items():
        if isinstance(column.format, Fixed):
            kind, suffix = f"int{_storage_bits(column.format)}_t", ""
        else:
            kind, suffix = ("float", "f") if column.format == FLOAT32 else ("double", "")
        head = f"static const {kind} {name}_{label}[{size}] = {{"
        lines += ["", head, *filled(_literals(column, suffix)), "};"]
    return [*lines, "", "#endif"]


def _fortran(name: str, columns: Mapping[str, Column], count: int) -> list[str]:
    kinds, body = set(), [f"  integer, parameter :: {name}_count = {count}"]
    if fixed := _fixed(columns):
        kind = f"int{_storage_bits(fixed)}"
        body.append(f"  integer({kind}), parameter :: {name}_scale = {fixed.scale}_{kind}")
    for label, column in columns.items():
        if isinstance(column.format, Fixed):
            base, kind = "integer", f"int{_storage_bits(column.format)}"
        else:
            base, kind = "real", "real32" if column.format == FLOAT32 else "real64"
        kinds.add(kind)
        array, items = f"{name}_{label}", _literals(column, f"_{kind}")
        if len(rows := filled(items)) <= _MOST_FORTRAN_LINES:
            head = f"  {base}({kind}), parameter :: {array}({count}) = ["
            body += ["", *_continued([head, *rows], " &"), "  ]"]
            continue
        body += ["", f"  {base}({kind}), protected :: {array}({count})"]
        for start in range(0, count, _FORTRAN_DATA_ITEMS):
            some = items[start : start + _FORTRAN_DATA_ITEMS]
            head = f"  data {array}({start + 1}:{start + len(some)}) /"
            body += [*_continued([head, *filled(some)], " &"), "  /"]
    return [
        f"module {name}_constants",
        f"  use, intrinsic :: iso_fortran_env, only: {', '.join(sorted(kinds))}",
        "  implicit none",
        "",
        *body,
        f"end module {name}_constants",
    ]


def _continued(lines: list[str], mark: str) -> list[str]:
    return [line + mark for line in lines]


def _matlab(name: str, columns: Mapping[str, Column], count: int) -> list[str]:
    lines = [f"{name}_count = {count};"]
    if fixed := _fixed(columns):
        lines.append(f"{name}_scale = {fixed.scale};")
    for label, column in columns.items():
        if isinstance(column.format, Fixed):
            start, end = f"int{_storage_bits(column.format)}([", "]);"
        else:
            start, end = ("single([", "]);") if column.format == FLOAT32 else ("[", "];")
        rows = [f"{name}_{label} = {start}", *filled(_literals(column))]
        lines += ["", *_continued(rows, " ..."), end]
    return lines


def _python(name: str, columns: Mapping[str, Column], count: int) -> list[str]:
    lines = [f"{name.upper()}_COUNT = {count}"]
    if fixed := _fixed(columns):
        lines.append(f"{name.upper()}_SCALE = {fixed.scale}")
    for label, column in columns.items():
        # Python has no float32, so such a number is written out as the float64 that equals it.
        rows = filled(map(repr, held(column)))
        lines += ["", f"{name}_{label}".upper() + " = (", *rows[:-1], rows[-1] + ",", ")"]
    return lines


WRITERS: dict[str, Callable[[str, Mapping[str, Column], int], list[str]]] = {
    "c": _c,
    "fortran": _fortran,
    "matlab": _matlab,
    "python": _python,
}
