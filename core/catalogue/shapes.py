"""Two kinds of parameter: a list of complex numbers, and the shape of a beam."""

import math
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, pairwise
from typing import NamedTuple, TypeGuard

from ..aliases import Untyped
from ..errors import InputError, quoted
from ..rationals import as_fraction, digits_in, plain
from .parameters import Text, listed

MOST_SAMPLES = 10_000
_LARGEST = 10**300
_MOST_DIGITS = 1000
_SIGN_BETWEEN_PARTS = re.compile(r"(?<=[^eE/])(?=[+-])")
_FILE_ENDING = re.compile(r"\.[A-Za-z]{2,5}$")


class Phasor(NamedTuple):
    """The number (real + j imag) exp(2 pi j turns)."""

    real: Fraction
    imag: Fraction = Fraction(0)
    turns: Fraction = Fraction(0)

    def __str__(self) -> str:
        if self.turns:
            return f"{plain(self.real)}@{plain(360 * self.turns)}"
        imaginary = f"{'-' if self.imag < 0 else '+'}{plain(abs(self.imag))}j" if self.imag else ""
        return f"{plain(self.real)}{imaginary}"


def points_in(text: str) -> list[Phasor]:
    """From what `Points.read` returned."""
    return [point for point in map(_from_text, text.split(",")) if point]


def _from_text(text: str) -> Phasor | None:
    text = "".join(text.split()).strip("()").replace("\N{MINUS SIGN}", "-")
    size, at, angle = text.partition("@")
    if at:
        return _point(size, 0, angle)
    if not text.endswith(("j", "i", "J")):
        return _point(text, 0, 0)
    *real, imaginary = _SIGN_BETWEEN_PARTS.split(text[:-1], maxsplit=1)
    return _point(
        real[0] if real else 0, imaginary + ("1" if imaginary in ("", "+", "-") else ""), 0
    )


def _point(*given: object) -> Phasor | None:
    parts = [part for part in map(as_fraction, given) if part is not None]
    if len(parts) < len(given) or max(map(digits_in, parts)) > _MOST_DIGITS:
        return None
    if any(part and not Fraction(1, _LARGEST) <= abs(part) <= _LARGEST for part in parts):
        return None
    real, imaginary, degrees = parts
    if degrees % 90 == 0:
        for _ in range(degrees // 90 % 4):
            real, imaginary = -imaginary, real
        return Phasor(real, imaginary)
    return Phasor(real, imaginary, degrees / 360 if real else Fraction(0))


def zero_rank(radians: float, log_radius: float) -> tuple[float, float]:
    """The order of zeros: by angle up to and including pi, then outwards, whatever the noise."""
    return round(radians + 2 * math.pi * (radians < 1e-11 - math.pi), 11), round(log_radius, 11)


@dataclass(frozen=True)
class Points(Text):
    """Complex numbers, kept as text that reads back exactly."""

    most: int = 0

    def read(self, given: object) -> str:
        return ",".join(str(self._one(item)) for item in listed(self, given, self.most))

    def _one(self, item: Untyped) -> Phasor:
        if isinstance(item, str):
            point = _from_text(item)
        elif hasattr(item, "imag") and not isinstance(item, bool):
            point = _point(item.real, item.imag, 0)
        else:
            point = _point(item, 0, 0)
        if point is None:
            cause = "is not a complex number with parts of 0 or 1e-300 to 1e300 in size"
            raise InputError(self.name, f"{quoted(item)} {cause}; allowed: {self.allowed}")
        return point


class Samples(str):
    """A name that carries its rows of angle and level, so that a file is read only once."""

    rows: tuple[tuple[Fraction, Fraction], ...]
    in_db: bool
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Shape(Text):
    """A name, an expression, a file of samples, or rows of samples."""

    default: str = "flat"  # type: ignore[assignment]

    def read(self, given: object) -> str:
        if isinstance(given, Samples):
            return given
        if (
            isinstance(given, Iterable)
            and not isinstance(given, str)
            and getattr(given, "ndim", True)
        ):
            rows = list(islice(given, MOST_SAMPLES + 1))
            return self.samples(f"{len(rows)} samples", rows, False, ())
        return super().read(given)

    @staticmethod
    def names_a_file(given: object) -> TypeGuard[str | os.PathLike[str]]:
        """`inputs.parameters` puts such a file's `samples` in its place."""
        is_text = isinstance(given, str) and not isinstance(given, Samples)
        return isinstance(given, os.PathLike) or (is_text and bool(_FILE_ENDING.search(str(given))))

    def samples(
        self, name: str, given: Sequence[object], in_db: bool, notes: Iterable[str]
    ) -> Samples:
        if not 2 <= len(given) <= MOST_SAMPLES:
            raise self._refusal(f"{quoted(name)} has too few or too many rows")
        rows = sorted(self._row(row, in_db) for row in given)
        for (angle, _), (following, _) in pairwise(rows):
            if angle == following:
                raise self._refusal(f"the angle {plain(angle)} occurs twice")
        lit = [index for index, (_, level) in enumerate(rows) if level or in_db]
        if not lit:
            raise self._refusal("every level is 0")
        samples = Samples(name)
        samples.rows, samples.in_db = tuple(rows[max(lit[0] - 1, 0) : lit[-1] + 2]), in_db
        samples.notes = tuple(notes)
        return samples

    def _row(self, row: object, in_db: bool) -> tuple[Fraction, Fraction]:
        cells = list(islice(row, 3)) if isinstance(row, Iterable) else []
        point = _point(*cells, 0) if len(cells) == 2 and not isinstance(row, str) else None
        if point is None or abs(point.imag) > (1000 if in_db else 10**50):
            raise self._refusal(f"the row {quoted(row)} is not an angle and a level")
        if abs(point.real) > 90:
            raise self._refusal(f"the angle {quoted(plain(point.real))} is out of sight")
        return point.real, point.imag

    def _refusal(self, cause: str) -> InputError:
        rows = f"2 to {MOST_SAMPLES} rows of an angle from -90 to 90 degrees and a level"
        return InputError(self.name, f"{cause}; allowed: {rows}")
