"""A design's true numbers, each rounded once to a machine format."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...core.aliases import Big
from ...core.arithmetic.balls import Numbers
from ...core.errors import AccuracyWarning, InputError, UndecidedError
from ...core.rationals import as_fraction
from ...inputs.parameters import MOST_PRECISE_ELEMENTS
from ..array_evaluation import ArrayEvaluation
from ..designs import Design, workings_of
from .steered import evaluation_of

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


def rounded_columns(design: Design, format: Floating | Fixed) -> dict[str, Column]:
    """``positions``, or one for each axis; ``weights`` or ``weights_re`` and ``weights_im``; and
    ``steering_deg`` if the beam is steered. Fixed point is for the weights alone.
    """
    values = workings_of(design).evaluation.values
    if values["elements"] > MOST_PRECISE_ELEMENTS:
        cause = f"{values['elements']} is too many to round correctly"
        raise InputError("elements", f"{cause}; allowed: at most {MOST_PRECISE_ELEMENTS}")
    others = format if isinstance(format, Floating) else FLOAT64
    columns = {
        **_round(design, _positions, others),
        **_round(design, _weights, format),
        **(_round(design, _steering, others) if workings_of(design).is_steered else {}),
    }
    weights = [w for name in columns if name.startswith("weights") for w in columns[name].rounded]
    if not all(map(format.holds, weights)):
        raise InputError("normalize", f"makes weights too large for {format.name}; allowed: peak")
    if not any(weights):
        raise InputError("normalize", f"makes every weight 0 in {format.name}; allowed: peak")
    return columns


def _positions(source: ArrayEvaluation) -> dict[str, Numbers]:
    places = source.positions()
    return dict(zip("xyz", places.T, strict=False)) if places.ndim > 1 else {"positions": places}


def _weights(source: ArrayEvaluation) -> dict[str, Numbers]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AccuracyWarning)
        weights = source.weights()
    parts = [(w.real, w.imag) if hasattr(w, "_mpc_") else (w, 0) for w in weights]
    real, imaginary = np.array(parts, object).T
    return {"weights_re": real, "weights_im": imaginary} if any(imaginary) else {"weights": real}


def _steering(source: ArrayEvaluation) -> dict[str, Numbers]:
    return {"steering_deg": source.steering_deg()}


def _round(
    design: Design,
    listed: Callable[[ArrayEvaluation], dict[str, Numbers]],
    format: Floating | Fixed,
) -> dict[str, Column]:
    lost = workings_of(design).evaluation.lost_digits
    return correctly_rounded(
        lambda digits: listed(evaluation_of(design, digits)), lambda _: format, lost
    )


def correctly_rounded(
    listed_to: Callable[[int], dict[str, Numbers]],
    format_of: Callable[[str], Floating | Fixed],
    lost_digits: int = 0,
) -> dict[str, Column]:
    """Digits are added while a number could round either way. One that still could is a tie."""
    for digits in (_FIRST_DIGITS, _TIE_DIGITS + lost_digits):
        columns, is_certain, doubt = {}, True, Fraction(1, 10 ** (digits - 1))
        for name, numbers in listed_to(digits).items():
            true, rounded, format = list(map(_exactly, numbers)), [], format_of(name)
            for value in true:
                low, high = format.nearest(value * (1 - doubt)), format.nearest(value * (1 + doubt))
                is_certain &= low == high
                rounded.append(low if low == high else format.nearest((low + high) / 2))
            columns[name] = Column(format, true, rounded)
        if is_certain:
            break
    return columns


def _exactly(number: Big) -> Fraction:
    if (value := as_fraction(number)) is None:
        raise UndecidedError(f"cannot round {number}: its exponent is out of reach")
    return value
