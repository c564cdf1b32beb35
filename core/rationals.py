"""Read users' numbers exactly: the text 0.05 and the float 0.05 are both 1/20."""

import math
import numbers
import re
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import SupportsFloat, TypeAlias

from .aliases import Big

Scalar: TypeAlias = SupportsFloat | str
"""A number as users give it: int, float, Fraction, Decimal, a NumPy or mpmath number, or text."""

_LONGEST_TEXT = 30_000
_LARGEST_EXPONENT = 100_000
_DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE](?P<exponent>[+-]?\d{1,6}))?", re.ASCII)


def as_fraction(value: Big) -> Fraction | None:
    """The exact value of a finite real number, or None for anything else."""
    if isinstance(value, bool):
        return None
    if isinstance(value, Fraction):
        return value
    if isinstance(value, int):
        return Fraction(value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, float):
        return _shortest_decimal(float(value)) if math.isfinite(value) else None
    if hasattr(value, "_mpf_"):
        if value == 0:  # gmpy2 gives its 0 an exponent, as mpmath does an infinity.
            return Fraction(0)
        # One of our own results means the decimal that it prints.
        is_ours = isinstance(getattr(value, "digits", None), int)
        return _from_text(str(value)) if is_ours else _from_binary(*value._mpf_)
    if hasattr(value, "dtype") and isinstance(value, numbers.Real):
        return _shortest_of_its_kind(value) if math.isfinite(value) else None
    if isinstance(value, str | Decimal | numbers.Real):
        return _from_text(str(value))
    return None


def _shortest_of_its_kind(value: Big) -> Fraction:
    """For NumPy's other floats, whose own text depends on the host's print options."""
    top, bottom = map(Decimal, value.as_integer_ratio())
    decimals = (
        Context(digits, ROUND_HALF_EVEN, traps=[]).divide(top, bottom) for digits in count(1)
    )
    return Fraction(next(decimal for decimal in decimals if type(value)(str(decimal)) == value))


@lru_cache(maxsize=64)
def _shortest_decimal(value: float) -> Fraction:
    return Fraction(Decimal(repr(value)))


def _from_binary(sign: int, mantissa: int, exponent: int, _bits: int) -> Fraction | None:
    not_finite = not mantissa and exponent
    if not_finite or abs(exponent) > 4 * _LARGEST_EXPONENT:
        return None
    return Fraction(int(-mantissa if sign else mantissa)) * Fraction(2) ** int(exponent)


def _from_text(text: str) -> Fraction | None:
    if len(text) > _LONGEST_TEXT:
        return None
    top, slash, bottom = text.replace("\N{MINUS SIGN}", "-").partition("/")
    numerator = _from_decimal(top)
    denominator = _from_decimal(bottom) if slash else Fraction(1)
    return numerator / denominator if numerator is not None and denominator else None


def _from_decimal(text: str) -> Fraction | None:
    match = _DECIMAL.fullmatch(text.strip())
    if not match or abs(int(match["exponent"] or 0)) > _LARGEST_EXPONENT:
        return None
    return Fraction(Decimal(match[0]))


def digits_in(value: Fraction | int) -> int:
    """Roughly how many decimal digits it takes to write the value down."""
    top, bottom = value.as_integer_ratio()
    return 1 + (abs(top) | bottom).bit_length() * 3 // 10


def plain(value: Fraction | int) -> int | float | str:
    """The simplest Python value that reads back as exactly this one."""
    if value.denominator == 1:
        return int(value)
    if -(10**300) < value < 10**300 and as_fraction(float(value)) == value:
        return float(value)
    places = value.denominator.bit_length()
    if 10**places % value.denominator == 0:
        digits = Decimal(abs(int(value * 10**places))).as_tuple().digits
        return f"{Decimal((value < 0, digits, -places)):f}".rstrip("0")
    return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}"
