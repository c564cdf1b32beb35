"""Arb's balls, alone and in NumPy arrays of objects, and the decisions that rest on them.

A number that is known exactly is an `fmpq`, which mixes with balls as a `Fraction` does not.

python-flint has traps that these functions avoid. Every ball is true, even 0. A comparison that
cannot be decided is False, so `max`, `sorted` and `else` may go wrong in silence. `x**2` is NaN for
a ball that holds 0. And a product with an mpmath number drops the radius.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from operator import attrgetter
from typing import TypeAlias

import numpy as np
from flint import acb, acb_mat, acb_poly, arb, arb_mat, fmpq
from numpy.typing import NDArray

from ..aliases import Big
from ..precision import NeedsPrecision
from .precision import take_as_approximate, take_as_tie, working_bits

Balls: TypeAlias = NDArray[Big]
Numbers: TypeAlias = NDArray[Big]
"""Of float64 or of balls, for the algorithms that serve both."""
BALLS = (arb, acb)
_OF_FLINT, _RATIONALS = {arb, acb, fmpq}, (int, Fraction, np.integer)
J = acb(0, 1)


def elementwise(function: Callable[[Big], Big]) -> Callable[[Big], Big]:
    """The same function, also of each entry of an array."""
    many = np.frompyfunc(function, 1, 1)
    return lambda value: many(value) if isinstance(value, np.ndarray) else function(value)


def number(value: Big) -> Big:
    """Ready for arithmetic with balls, and exact if it was."""
    if type(value) not in _OF_FLINT and isinstance(value, _RATIONALS):
        return fmpq(int(value.numerator), int(value.denominator))
    return value


def ball(value: Big) -> Big:
    """A float counts as exact, and a pair as real and imaginary parts."""
    if isinstance(value, BALLS):
        return value
    if isinstance(value, tuple):
        return acb(*map(ball, value))
    return acb(value) if isinstance(value, complex) else arb(number(value))


def pack(values: Iterable[Big]) -> Balls:
    listed = values.tolist() if isinstance(values, np.ndarray) else values
    # `np.array` would ask each ball whether it is a sequence.
    return np.fromiter((v if type(v) is arb else ball(v) for v in listed), object)


def holds_balls(value: object) -> bool:
    return isinstance(value, BALLS) or getattr(value, "dtype", None) == "O"


def rational(value: Big) -> Big | None:
    """As an `fmpq`, if it is real and known exactly."""
    if isinstance(value, BALLS):
        if not (value.is_exact() and value.is_finite() and value.imag == 0):
            return None
        return value.real.fmpq()
    return number(value)


def exact(value: float) -> Big:
    """A float as the `fmpq` that it is."""
    return fmpq(*float(value).as_integer_ratio())


def as_typed(value: float) -> Big:
    """An int, or a float's shortest decimal, as an `fmpq`."""
    return fmpq(*Decimal(repr(value)).as_integer_ratio())


def fraction(value: Big) -> Fraction:
    """An exact number itself, or the midpoint of a ball."""
    found = rational(mid(value))
    if found is None:
        raise NeedsPrecision
    return Fraction(int(found.p), int(found.q))


def floor(value: Big) -> int:
    """Of the midpoint, so for where either of two neighbours will do."""
    found = rational(value.mid() if isinstance(value, BALLS) else value)
    if found is None:
        raise NeedsPrecision
    return int(found.floor())


mid = elementwise(lambda value: value.mid() if isinstance(value, BALLS) else value)
real_part = elementwise(attrgetter("real"))
imaginary_part = elementwise(attrgetter("imag"))
conjugate = elementwise(lambda value: value.conjugate() if isinstance(value, acb) else value)


@elementwise
def squared(value: Big) -> Big:
    """The square of the magnitude."""
    if isinstance(value, acb):
        return value.real * value.real + value.imag * value.imag
    return value * value


def upper(value: Big) -> Big:
    """An exact number that the magnitude does not pass. Such numbers can be sorted."""
    bound = ball(value).abs_upper()
    return bound if bound.is_finite() else arb.pos_inf()


def radius(value: Big) -> Big:
    return upper(ball(value).rad())


def around_zero(size: Big) -> Big:
    """The real ball of all numbers up to this magnitude."""
    return arb(0, upper(size))


def widened(value: Big, error: Big) -> Big:
    """A complex number in both parts."""
    margin = around_zero(error)
    return value + (acb(margin, margin) if isinstance(value, acb) else margin)


def between(low: Big, high: Big) -> Big:
    return ball(low).union(ball(high))


def power_of_two(exponent: int) -> Big:
    return arb((1, exponent))


def log2_of(value: Big) -> float:
    """Of `upper`, far beyond the range of float64."""
    bound = upper(value)
    return -math.inf if bound == 0 else float(bound.log()) / math.log(2)


def tie() -> Big:
    """What is negligible beside 1 in work that is only approximate."""
    return power_of_two(-3 * working_bits() // 4)


def approximately(values: Balls, scale: Big = None) -> Balls:
    """The end of an iteration that nothing encloses, with an estimated radius."""
    take_as_approximate()
    error = tie() * (max(map(upper, values), default=0) if scale is None else scale)
    return pack(value if value == 0 else widened(value.mid(), error) for value in values)


def is_exactly_zero(value: Big) -> bool:
    return bool(value == 0)


def may_be_zero(value: Big) -> bool:
    return not value != 0  # noqa: SIM202 - for balls, != means that they are disjoint.


def sign(value: Big, scale: Big = 1) -> int:
    """0 if it is proved to be, or else as a tie, once its ball is tiny beside `scale`."""
    if value > 0:
        return 1
    if value < 0:
        return -1
    if not is_exactly_zero(value):
        if not value.rad() < upper(scale) * power_of_two(-working_bits() // 2):
            raise NeedsPrecision
        take_as_tie()
    return 0


def compare(first: Big, second: Big, scale: Big = 1) -> int:
    """The sign of the difference. One ball in two places is one number, and so equal to itself."""
    if first is second:
        return 0
    first, second = number(first), number(second)
    if (gap := first - second) != 0:
        return 1 if gap > 0 else -1
    return sign(gap, upper(first) + upper(scale))


def is_zero(value: Big, scale: Big = 1) -> bool:
    """As `sign` decides it, for a complex number too."""
    return may_be_zero(value) and not sign(abs(number(value)), scale)


def largest(values: Iterable[Big]) -> Big:
    """The very one that is, if that can be told, and else a ball that holds it."""

    def larger(first: Big, second: Big) -> Big:
        if first is second or first >= second:
            return first
        return second if second >= first else ball(first).max(ball(second))

    return reduce(larger, map(number, values))


def smallest(values: Iterable[Big]) -> Big:
    return -largest(-number(value) for value in values)


def as_matrix(values: Balls) -> Big:
    """A vector becomes a column."""
    entries = values.ravel().tolist()
    kind = acb_mat if acb in set(map(type, entries)) else arb_mat
    return kind(len(values), values.size // len(values), entries)


def as_array(matrix: Big, shape: tuple[int, ...]) -> Balls:
    return np.array(matrix.entries(), object).reshape(shape)


def product(left: Balls, right: Balls) -> Big:
    """`left @ right` in Arb's own loops, which are ten times as fast as NumPy's over objects."""
    if not (left.size and right.size):
        return np.full(left.shape[:-1] + right.shape[1:], arb(0), object)[()]
    rows = as_matrix(left.reshape(-1, left.shape[-1]))
    return as_array(rows * as_matrix(right), left.shape[:-1] + right.shape[1:])[()]


def identity(size: int) -> Balls:
    return np.where(np.eye(size, dtype=bool), arb(1), arb(0))  # type: ignore[call-overload,no-any-return]


def convolution(first: Sequence[Big] | Balls, second: Sequence[Big] | Balls) -> Balls:
    found = (acb_poly(list(first)) * acb_poly(list(second))).coeffs()
    return np.array(found + [acb(0)] * (len(first) + len(second) - 1 - len(found)), object)


def autocorrelation(values: Balls) -> Balls:
    """The sums of v[i + lag] conj(v[i]) for lag = 0, 1, ..."""
    return convolution(values, conjugate(values[::-1]))[len(values) - 1 :]


def mirrored(half: Sequence[Big] | Balls, count: int) -> list[Big]:
    """A symmetric set from its `count // 2` members that are not negative."""
    return [*(-node for node in reversed(half)), *[0] * (count % 2), *half]


def simplest_between(low: Big, high: Big) -> Big:
    """The fraction of least denominator in a closed interval with exact ends."""
    if low <= 0 <= high:
        return fmpq(0)
    top, bottom, top_before, bottom_before = 1, 0, 0, 1
    while (whole := low.ceil()) > high:
        whole -= 1
        top, bottom, top_before, bottom_before = (
            whole * top + top_before,
            whole * bottom + bottom_before,
            top,
            bottom,
        )
        low, high = 1 / (high - whole), 1 / (low - whole)
    return fmpq(whole * top + top_before, whole * bottom + bottom_before)
