"""A design's true numbers, each rounded once to the nearest that a machine format holds."""

import copy
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..core.errors import AccuracyWarning, InputError, UndecidedError
from ..core.rationals import as_fraction
from ..inputs.parameters import MOST_PRECISE_ELEMENTS
from .numerical import Numerical

_FIRST_DIGITS, _TIE_DIGITS = 30, 120


@dataclass(frozen=True)
class Floating:
    """An IEEE 754 format, with its subnormal numbers."""

    name: str
    bits: int
    top_exponent: int

    def nearest(self, value: Fraction) -> Fraction:
        exponent = value.numerator.bit_length() - value.denominator.bit_length()
        exponent -= abs(value) < Fraction(2) ** exponent
        step = Fraction(2) ** (max(exponent, 1 - self.top_exponent) + 1 - self.bits)
        return round(value / step) * step

    def holds(self, value: Fraction) -> bool:
        return bool(abs(value) < 2 ** (self.top_exponent + 1))


@dataclass(frozen=True)
class Fixed:
    """Signed whole numbers over `scale`, so that 1 and -1 are both held."""

    bits: int

    @property
    def name(self) -> str:
        return f"{self.bits}-bit fixed point"

    @property
    def scale(self) -> int:
        return int(2 ** (self.bits - 1) - 1)

    def nearest(self, value: Fraction) -> Fraction:
        return Fraction(round(value * self.scale), self.scale)

    def holds(self, value: Fraction) -> bool:
        return abs(value) <= 1


FLOAT64, FLOAT32 = Floating("float64", 53, 1023), Floating("float32", 24, 127)


class Column(NamedTuple):
    """`true` is good to 30 digits."""

    format: Floating | Fixed
    true: list[Fraction]
    rounded: list[Fraction]


def rounded_columns(source: Numerical, format: Floating | Fixed) -> dict[str, Column]:
    """``positions`` or ``x`` and ``y``; ``weights`` or ``weights_re`` and ``weights_im``; and
    ``steering_deg`` if the beam is steered. Fixed point is for the weights alone.
    """
    values = source.request[1]
    if values["elements"] > MOST_PRECISE_ELEMENTS:
        cause = f"{values['elements']} is too many to round correctly"
        raise InputError("elements", f"{cause}; allowed: at most {MOST_PRECISE_ELEMENTS}")
    others = format if isinstance(format, Floating) else FLOAT64
    columns = {
        **_round(source, _positions, others),
        **_round(source, _weights, format),
        **(_round(source, _steering, others) if values.get("scan_deg") else {}),
    }
    weights = [w for name in columns if name.startswith("weights") for w in columns[name].rounded]
    if not all(map(format.holds, weights)):
        raise InputError("normalize", f"makes weights too large for {format.name}; allowed: peak")
    if not any(weights):
        raise InputError("normalize", f"makes every weight 0 in {format.name}; allowed: peak")
    return columns


def _positions(source: Numerical) -> dict[str, Any]:
    places = source.positions()
    return {"x": places[:, 0], "y": places[:, 1]} if places.ndim > 1 else {"positions": places}


def _weights(source: Numerical) -> dict[str, Any]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AccuracyWarning)
        weights = source.weights()
    parts = [(w.real, w.imag) if hasattr(w, "_mpc_") else (w, 0) for w in weights]
    real, imaginary = np.array(parts, object).T
    return {"weights_re": real, "weights_im": imaginary} if any(imaginary) else {"weights": real}


def _steering(source: Numerical) -> dict[str, Any]:
    return {"steering_deg": source.steering_deg()}


def _round(
    source: Numerical, listed: Callable[[Numerical], dict[str, Any]], format: Floating | Fixed
) -> dict[str, Column]:
    """Digits are added while a number could round either way. One that still could is a tie."""
    finer = copy.copy(source)
    for digits in (_FIRST_DIGITS, _TIE_DIGITS + source.lost_digits):
        finer.digits, doubt = digits, Fraction(1, 10 ** (digits - 1))
        columns, is_certain = {}, True
        for name, numbers in listed(finer).items():
            true, rounded = list(map(_exactly, numbers)), []
            for value in true:
                low, high = format.nearest(value * (1 - doubt)), format.nearest(value * (1 + doubt))
                is_certain &= low == high
                rounded.append(low if low == high else format.nearest((low + high) / 2))
            columns[name] = Column(format, true, rounded)
        if is_certain:
            break
    return columns


def _exactly(number: Any) -> Fraction:
    if (value := as_fraction(number)) is None:
        raise UndecidedError(f"cannot round {number}: its exponent is out of reach")
    return value
