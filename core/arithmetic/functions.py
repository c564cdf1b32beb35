"""Functions of exact numbers, balls and arrays of them.

A real argument that is surely outside a function's real domain gives the principal complex value.
One that only may be gives NaN, which asks for more precision.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from flint import acb, arb, fmpq

from ..aliases import Big
from .balls import ball, elementwise, may_be_zero, number, rational, upper, widened
from .precision import at_bits, working_bits

pi = arb.pi
_MOST_EXTRA_BITS = 1 << 15
_MOST_EXACT_BITS = 1 << 16


class HalfTurns(NamedTuple):
    """An angle over pi. As a formula's argument, it keeps such values as sin(pi/6) exact."""

    value: Big

    @classmethod
    def of_degrees(cls, degrees: Big) -> "HalfTurns":
        return cls(number(degrees) / 180)


def _method(name: str, is_outside: Callable[[Big], bool] | None = None) -> Callable[[Big], Big]:
    def function(value: Big) -> Big:
        value = ball(value)
        if is_outside and isinstance(value, arb) and is_outside(value):
            value = acb(value)
        return getattr(value, name)()

    return elementwise(function)


exp, sin, cos, tan, sinc = map(_method, ("exp", "sin", "cos", "tan", "sinc"))
sinh, cosh, tanh, atan, asinh = map(_method, ("sinh", "cosh", "tanh", "atan", "asinh"))
erf, gamma, loggamma, digamma = map(_method, ("erf", "gamma", "lgamma", "digamma"))
si, ci = map(_method, ("si", "ci"))
sqrt, log = (_method(name, lambda value: value < 0) for name in ("sqrt", "log"))
asin, acos, atanh = (_method(n, lambda value: abs(value) > 1) for n in ("asin", "acos", "atanh"))
acosh = _method("acosh", lambda value: value < 1)
magnitude = elementwise(abs)


def _of_half_turns(name: str) -> Callable[[Big], Big]:
    of_fraction = getattr(arb, f"{name}_fmpq")

    def function(value: Big) -> Big:
        if isinstance(value := number(value), fmpq):
            found = of_fraction(value)
            return found.fmpq() if found.is_exact() else found
        return getattr(ball(value), name)()

    return elementwise(function)


sinpi, cospi = map(_of_half_turns, ("sin_pi", "cos_pi"))
"""An `fmpq` where the value at an exact argument is rational."""
sincospi = np.frompyfunc(arb.sin_cos_pi, 1, 2)
"""The sines and the cosines of an array of real balls, in one pass."""


@elementwise
def expjpi(value: Big) -> Big:
    if isinstance(value, arb):
        sine, cosine = value.sin_cos_pi()
        return acb(cosine, sine)
    return value.exp_pi_i() if isinstance(value, acb) else acb(cospi(value), sinpi(value))


@elementwise
def sincpi(value: Big) -> Big:
    """sin(pi x)/(pi x)."""
    if isinstance(value, fmpq) and value.q == 1:
        return arb(int(value == 0))
    return ball(value).sinc_pi()


def whole_power(base: Big, exponent: int) -> Big:
    if isinstance(base, fmpq) and base.height_bits() * abs(exponent) > _MOST_EXACT_BITS:
        base = arb(base)
    if isinstance(base, fmpq):
        return base**exponent
    if exponent < 0:
        return 1 / whole_power(base, -exponent)
    if exponent < 2:
        return base if exponent else base * 0 + 1
    half = whole_power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def power(base: Big, exponent: Big) -> Big:
    if isinstance(exponent, np.ndarray):
        return np.frompyfunc(power, 2, 1)(base, exponent)
    exact = rational(exponent)
    if exact is not None and exact.q == 1 and abs(exact) < 2**40:
        return whole_power(number(base), int(exact.p))
    if exact is not None and exact.q == 2 and abs(exact) < 2**40:
        return whole_power(sqrt(base), int(exact.p))
    if isinstance(base, np.ndarray):
        return np.frompyfunc(power, 2, 1)(base, exponent)
    base = ball(base)
    if isinstance(base, acb) and may_be_zero(base) and number(exponent) > 0:
        return widened(acb(0), upper(base) ** ball(exponent))
    return (acb(base) if isinstance(base, arb) and base < 0 else base) ** ball(exponent)


def _bessel(name: str, growing_part: str) -> Callable[[Big, Big], Big]:
    """Arb's series cancel, and magnify a radius as much. So the midpoint is taken alone."""

    def function(order: Big, value: Big) -> Big:
        value, exact, bits = ball(value), rational(order), working_bits()
        value = acb(value) if isinstance(order, acb) else value
        if not value.is_finite():
            return value
        if exact is None or exact.q != 1:
            return getattr(value, name)(ball(order))
        extra = 16
        while True:
            with at_bits(bits + extra):
                found = getattr(value.mid(), name)(ball(order))
            if found.rel_accuracy_bits() >= bits or extra > _MOST_EXTRA_BITS:
                break
            extra *= 4
        # The derivative is a mean of two neighbouring orders, each under (|z|/2)^n/n! and under 1,
        # times the exponential of the part of z along which they grow.
        below, half = max(abs(int(exact.p)) - 1, 0), upper(value) / 2
        steepest = (half**below / arb.fac_ui(below) * (1 + half * half)).min(1)
        return widened(found, value.rad() * steepest * upper(getattr(value, growing_part)).exp())

    many = np.frompyfunc(function, 2, 1)
    return lambda order, value: many(order, value)


besselj, besseli = _bessel("bessel_j", "imag"), _bessel("bessel_i", "real")


def hyper(above: list[Big], below: list[Big], value: Big) -> Big:
    is_complex = any(isinstance(order, acb) for order in (*above, *below))
    value = (acb if is_complex else ball)(value)
    if not above and len(below) == 1 and isinstance(value, arb) and value < -100 and below[0] > 0:
        # The series cancels, and Arb has another way for a Bessel function.
        order, half = below[0] - 1, (-value).sqrt()
        return (2 * half).bessel_j(order) * below[0].gamma() / half**order
    return value.hypgeom(above, below)


def polygamma(order: Big, value: Big) -> Big:
    if order == 0:
        return digamma(value)
    return elementwise(lambda at: acb(ball(at)).polygamma(ball(order)).real)(value)


def degrees(radians: Big) -> Big:
    return radians * 180 / pi()


def decibels(ratio: Big) -> Big:
    """Of a ratio of powers."""
    return 10 * log(ratio) / arb.const_log10()


def arg(value: Big) -> Big:
    return acb(value).arg()


def root_of(square: Big) -> Big:
    """The square root of what is known not to be negative, whatever its ball holds."""
    return ball(square).nonnegative_part().sqrt()
