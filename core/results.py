"""The numbers that users get back: float64, or mpmath numbers that print their correct digits."""

import math
import sys
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple

import gmpy2
import mpmath
from mpmath import libmp

from .aliases import Big
from .assurance import Assurance
from .errors import InputError

EXACTNESS_DIGITS = 8
"""Trailing zeros are dropped only where this many digits after the last are zeros too."""


@dataclass(frozen=True)
class Negligible:
    """Smaller than 10^`exponent` in magnitude, and not proved to be 0."""

    exponent: int

    def __bool__(self) -> bool:
        return False


class ComplexParts(NamedTuple):
    """A complex result, before its parts are rounded."""

    real: Big
    imag: Big


class Real(mpmath.mpf):  # type: ignore[misc]
    """An `mpmath.mpf` that holds and prints a decimal, whatever `mpmath.mp` is set to.

    A number that is too small to tell from 0, and is not proved to be 0, equals 0 and prints its
    bound: ``0e-150`` is smaller than 1e-150.
    """

    digits: int
    assurance: Assurance | None
    _text: str

    def __new__(cls, text: str, digits: int, assurance: Assurance | None = None) -> "Real":
        number: Real = object.__new__(cls)
        number._mpf_ = _binary(text, libmp.dps_to_prec(digits + 2 * EXACTNESS_DIGITS))
        number._text, number.digits, number.assurance = text, digits, assurance
        return number

    def __reduce__(self) -> tuple[object, ...]:
        return Real, (self._text, self.digits, self.assurance)

    def __str__(self) -> str:
        return self._text

    __repr__ = __str__

    def __float__(self) -> float:
        return float(self._text)

    def __format__(self, specification: str) -> str:
        if not specification:
            return self._text
        with localcontext(Context(rounding=ROUND_HALF_EVEN)):
            return format(Decimal(self._text), specification)


class Complex(mpmath.mpc):  # type: ignore[misc]
    """An `mpmath.mpc` whose parts are `Real`."""

    digits: int
    _parts: tuple[Real, Real]

    def __new__(cls, real: Real, imaginary: Real) -> "Complex":
        number: Complex = object.__new__(cls)
        number._parts, number.digits = (real, imaginary), real.digits
        number._mpc_ = real._mpf_, imaginary._mpf_
        return number

    def __setattr__(self, name: str, value: object) -> None:
        super().__setattr__(name, value)
        # mpmath makes a real times one of these as an empty object of this class, and fills it in.
        if name == "_mpc_" and "_parts" not in vars(self):
            super().__setattr__("__class__", mpmath.mpc)

    def __reduce__(self) -> tuple[object, ...]:
        return Complex, self._parts

    @property
    def assurance(self) -> Assurance | None:
        return self.real.assurance

    @property
    def real(self) -> Real:
        return self._parts[0]

    @property
    def imag(self) -> Real:
        return self._parts[1]

    def __complex__(self) -> complex:
        return complex(*map(float, self._parts))

    def __format__(self, specification: str) -> str:
        """The specification applies to each part."""
        real, imaginary = (format(part, specification).strip() for part in self._parts)
        if not specification:
            return str(self)
        return f"{real}{'' if imaginary[0] in '+-' else '+'}{imaginary}j"

    def __str__(self) -> str:
        imaginary = str(self.imag)
        return f"({self.real} {'-' if imaginary[0] == '-' else '+'} {imaginary.lstrip('-')}j)"

    __repr__ = __str__


def with_digits(value: Big, digits: int, assurance: Assurance | None = None) -> Big:
    """A settled result, through any nesting of lists, rounded to `Real` and `Complex`."""
    if value is None:
        return None
    if isinstance(value, list):
        return [with_digits(item, digits, assurance) for item in value]
    if isinstance(value, Negligible):
        return Real(f"0e{value.exponent:+d}", digits, assurance)
    if isinstance(value, ComplexParts) or hasattr(value, "_mpc_"):
        return Complex(*with_digits([value.real, value.imag], digits, assurance))
    if isinstance(value, int | Fraction):
        bits = libmp.dps_to_prec(digits + 2 * EXACTNESS_DIGITS)
        raw = libmp.from_rational(value.numerator, value.denominator, bits, "n")
    else:
        raw = value._mpf_
    return Real(_decimal(raw, digits), digits, assurance)


def _binary(text: str, bits: int) -> Big:
    # Through gmpy2, since Python's int refuses text of more than 4300 digits.
    mantissa, exponent = gmpy2.mpfr(text, bits, context=gmpy2.context()).as_mantissa_exp()
    return libmp.from_man_exp(mantissa, int(exponent))


def _decimal(raw: tuple[int, int, int, int], digits: int) -> str:
    text, short = libmp.to_str(raw, digits, False, -5, digits), False
    if "e+" in text or text.partition("e")[0].rstrip(".").endswith("0"):
        longer = libmp.to_str(raw, digits + EXACTNESS_DIGITS, min_fixed=-5)
        short = len(longer.partition("e")[0].replace(".", "").strip("-0")) <= digits
        text = longer if short else text
    mantissa, mark, exponent = str(text).partition("e")
    return (mantissa.removesuffix(".0") if short else mantissa.rstrip(".")) + mark + exponent


def as_float(value: Big, what: str, *, may_underflow: bool = False) -> Big:
    """A settled result rounded to float64, or an error if it is out of float64's range."""
    if value is None:
        return None
    if isinstance(value, list):
        return [as_float(item, what, may_underflow=may_underflow) for item in value]
    # Arb rounds to nearest itself, in a fiftieth of the time.
    if type(value).__name__ == "arb" and sys.float_info.min < abs(near := float(value)) < math.inf:
        return near
    if isinstance(value, Negligible):
        return 0.0
    if isinstance(value, ComplexParts) or hasattr(value, "_mpc_"):
        return complex(*as_float([value.real, value.imag], what, may_underflow=may_underflow))
    rounded = nearest_float(value)
    underflows = value != 0 and abs(rounded) < sys.float_info.min
    if math.isinf(rounded) or (underflows and not may_underflow):
        size = with_digits(value, 2)
        raise InputError(
            "digits", f"missing, and {what} reaches {size}, beyond float64; give digits"
        )
    return rounded


def rounded(value: Big, digits: int | None, what: str, assurance: Assurance) -> Big:
    """A settled result to `digits`, or without them in float64."""
    return with_digits(value, digits, assurance) if digits else as_float(value, what)


def nearest_float(value: Big) -> float:
    # float() of an mpf follows its context's rounding; here it is to nearest, always.
    return float(libmp.to_float(value._mpf_, rnd="n") if hasattr(value, "_mpf_") else value)
