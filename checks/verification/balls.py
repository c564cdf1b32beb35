"""Numbers that carry a bound on their error.

Two precisions that agree can both be wrong: (1 + 1e-200) - 1 is 0 at 50 digits and at 100. A bound
carried through every step cannot be fooled so. Rationals stay exact for as long as they can.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Protocol

import gmpy2
from gmpy2 import mpc, mpfr, mpq

from ...core.aliases import Big
from ...core.guards import EXCLUSIVE
from ...inputs.expressions.tree import Node

Number = Big
"""A number of gmpy2."""
_MOST_EXACT_BITS = 40_000
_MOST_BITS_OF_EXPONENT = 10**8
_EPSILONS: dict[int, Number] = {}


class Unsettled(ArithmeticError):
    """No value at this precision; a higher one may give it. The message follows "it"."""


class NoValue(Unsettled):
    """No value, and no higher precision would help."""


class Ball:
    """The true value is within `radius` of `mid`. It is exact if `mid` is an mpq, and known to be
    real unless `mid` is an mpc."""

    __slots__ = ("mid", "radius")

    def __init__(self, mid: Number, radius: Number = 0) -> None:
        self.mid, self.radius = mid, radius

    @property
    def is_exact(self) -> bool:
        return type(self.mid) is mpq

    @property
    def is_real(self) -> bool:
        return type(self.mid) is not mpc

    @property
    def may_be_zero(self) -> bool:
        return bool(abs(self.mid) <= self.radius)

    @property
    def whole(self) -> int | None:
        exact = not self.radius and self.is_real
        return int(self.mid) if exact and self.mid == int(self.mid) else None

    @property
    def size(self) -> Number:
        return abs(self.mid) + self.radius

    def __neg__(self) -> "Ball":
        mid = -self.mid
        # Negating a number from a higher precision rounds it.
        return Ball(mid) if self.is_exact else Ball(mid, self.radius + abs(mid) * epsilon())

    def __add__(self, other: "Ball") -> "Ball":
        mid = self.mid + other.mid
        if type(mid) is mpq:
            return _exactly(mid)
        rounding = (abs(self.mid) + abs(other.mid)) * epsilon()
        return Ball(mid, self.radius + other.radius + rounding)

    def __sub__(self, other: "Ball") -> "Ball":
        return self + -other

    def __mul__(self, other: "Ball") -> "Ball":
        mid = self.mid * other.mid
        if type(mid) is mpq:
            return _exactly(mid)
        # Not `not mid`: gmpy2 takes a complex 0 for true.
        if mid == 0 and any(ball.is_exact and not ball.mid for ball in (self, other)):
            return ZERO
        first, second = abs(self.mid), abs(other.mid)
        carried = (first + self.radius) * other.radius + second * self.radius
        return Ball(mid, carried + first * second * epsilon())

    def inverse(self) -> "Ball":
        size = abs(self.mid)
        if size <= 2 * self.radius:
            raise (Unsettled if self.radius else NoValue)("divides by 0")
        if self.is_exact:
            return Ball(1 / self.mid)
        return Ball(1 / self.mid, (self.radius / (size - self.radius) + epsilon()) / size)

    def __truediv__(self, other: "Ball") -> "Ball":
        return self * other.inverse()

    def __pow__(self, power: int) -> "Ball":
        if power < 0:
            return self.inverse() ** -power
        size = abs(self.mid)
        if power == 0 or (self.is_exact and size in (0, 1)):
            return Ball(self.mid ** (2 + power % 2)) if power else ONE
        if self.is_exact and _bits(self.mid) * power <= _MOST_EXACT_BITS:
            return Ball(self.mid**power)
        base = self.rounded()
        if power > 2**16 and base.size:
            exponent = power * gmpy2.log2(base.size)
            if exponent < -_MOST_BITS_OF_EXPONENT:
                return vanishing(self.is_real)
            if exponent > _MOST_BITS_OF_EXPONENT:
                raise NoValue("is too large to compute")
        if 4 * power * base.radius >= size:
            return Ball(0 * base.mid, 2 * base.size**power)
        mid = base.mid**power
        return Ball(mid, abs(mid) * (2 * power * base.radius / size + epsilon()))

    def rounded(self) -> "Ball":
        if not self.is_exact:
            return self
        mid = mpfr(self.mid)
        return Ball(mid, 0 if mid == self.mid else abs(mid) * epsilon())

    def widened(self, more: Number) -> "Ball":
        ball = self.rounded()
        return Ball(ball.mid, ball.radius + more)

    def as_real(self) -> "Ball":
        if self.is_real:
            return self
        if abs(self.mid.imag) > self.radius:
            raise NoValue("has a complex number where a real one is needed")
        return Ball(self.mid.real, self.radius)

    def sign(self) -> int:
        real = self.as_real()
        if real.radius and real.may_be_zero:
            raise Unsettled("is too close to a jump to tell the side")
        return int(gmpy2.sign(real.mid))


class _Imaginary(Ball):
    """Known to lie on the imaginary axis, so that its square is known to be real.

    A disc about a negative number would straddle the cut of every root and logarithm.
    """

    __slots__ = ("part",)

    def __init__(self, part: Ball) -> None:
        near = part.rounded()
        mid = mpc(0, near.mid)
        super().__init__(mid, near.radius + (mid.imag != near.mid) * abs(mid) * epsilon())
        self.part = part

    def __neg__(self) -> Ball:
        return times_i(-self.part)

    def __add__(self, other: Ball) -> Ball:
        if isinstance(other, _Imaginary):
            return times_i(self.part + other.part)
        return super().__add__(other)

    def __mul__(self, other: Ball) -> Ball:
        if isinstance(other, _Imaginary):
            return -(self.part * other.part)
        return times_i(self.part * other) if other.is_real else super().__mul__(other)

    __rmul__ = __mul__

    def inverse(self) -> Ball:
        return times_i(-self.part.inverse())

    def __pow__(self, power: int) -> Ball:
        size = self.part**power if power % 4 < 2 else -(self.part**power)
        return times_i(size) if power % 2 else size


def times_i(real: Ball) -> Ball:
    return _Imaginary(real) if real.mid or real.radius else ZERO


def exact(top: Big, bottom: int = 1) -> Ball:
    return Ball(mpq(top) / bottom)


ZERO, ONE, HALF = exact(0), exact(1), exact(1, 2)


def bits() -> int:
    return int(gmpy2.get_context().precision)


def epsilon() -> Number:
    """Four units in the last place, which covers the rounding of the radius too."""
    precision = gmpy2.get_context().precision
    if precision not in _EPSILONS:
        _EPSILONS[precision] = mpfr(gmpy2.exp2(3 - precision), 2)
    return _EPSILONS[precision]


def vanishing(is_real: bool) -> Ball:
    """For a number too small for any exponent."""
    return Ball(mpfr(0) if is_real else mpc(0), gmpy2.exp2(-_MOST_BITS_OF_EXPONENT))


def pi() -> Ball:
    return Ball(gmpy2.const_pi(), 4 * epsilon())


@contextmanager
def precision(count: int) -> Iterator[None]:
    with EXCLUSIVE, gmpy2.context(precision=count):
        yield


def _bits(value: Number) -> int:
    return int(value.numerator.bit_length() + value.denominator.bit_length())


def _exactly(value: Number) -> Ball:
    return Ball(value) if _bits(value) <= _MOST_EXACT_BITS else Ball(value).rounded()


Point = Mapping[str, Ball]


class Evaluate(Protocol):
    """What series, integrals and landmarks need of the `Evaluator` that calls them."""

    goal: int

    def __call__(self, node: Node, point: Point) -> Ball: ...

    def tick(self) -> None: ...

    def index(self, limit: Node, point: Point) -> int: ...

    def indices(self, node: Node, point: Point) -> Sequence[Number]: ...
