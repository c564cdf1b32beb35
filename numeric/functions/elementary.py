"""Arithmetic, the elementary functions and the factorials, under the contract of `functions`."""

import math
import operator
from functools import partial, reduce

from flint import acb, fmpq

from ...core.arithmetic.balls import J, around_zero, ball, may_be_zero, upper
from ...core.arithmetic.functions import whole_power
from .values import (
    AT_A_JUMP,
    HALF,
    LARGEST_WHOLE,
    MOST_EXACT_BITS,
    ONE,
    ZERO,
    NoValue,
    Unsettled,
    Value,
    as_real,
    has_radius,
    is_exact,
    is_real,
    narrowed,
    whole,
)

_LARGEST_EXACT_FACTORIAL = 3000


def finite(name: str, value: Value, *arguments: Value) -> Value:
    if not value.is_finite():
        failure = Unsettled if any(map(has_radius, arguments)) else NoValue
        raise failure(f"takes {name} at a pole, or where it is too large")
    return narrowed(value)


def is_off_cut(z: Value) -> bool:
    """Clear of 0 and the negative numbers."""
    return bool(z > 0 if is_real(z) else z.real > 0 or not may_be_zero(z.imag))


def of_ball(name: str, x: Value) -> Value:
    """Outside its real domain, an `arb` gives NaN."""
    method, at = operator.methodcaller(name), ball(x)
    value = method(at)
    return finite(name, value if value.is_finite() else method(acb(at)), at)


exp, log, sin, cos, sinh, cosh, tanh, _sqrt, acos = (
    partial(of_ball, name)
    for name in ("exp", "log", "sin", "cos", "sinh", "cosh", "tanh", "sqrt", "acos")
)


def inverse(x: Value) -> Value:
    if may_be_zero(x):
        raise (Unsettled if has_radius(x) else NoValue)("divides by 0")
    return 1 / x if is_exact(x) else finite("1/x", 1 / x, x)


def _whole_power(base: Value, count: int) -> Value:
    if count <= 0:
        return _whole_power(inverse(base), -count) if count else ONE
    if is_exact(base) and base in (0, 1, -1):
        return base ** (2 + count % 2)
    if is_exact(base) and base.height_bits() * count <= MOST_EXACT_BITS:
        return base**count
    return whole_power(base, count) if may_be_zero(base) else ball(base) ** count


def power(base: Value, exponent: Value) -> Value:
    """0^0 is 1, as every power series takes it."""
    count = whole(exponent)
    if count is not None and abs(count) < 2**64:
        return _whole_power(base, count)
    if may_be_zero(base):
        if not (is_real(exponent) and exponent > 0):
            raise (Unsettled if has_radius(base) else NoValue)("raises 0 to a power not above 0")
        size = around_zero(power(upper(base), exponent)) if has_radius(base) else ZERO
        return narrowed(acb(size, size))
    if is_exact(exponent) and is_exact(base) and base > 0 and exponent.q < 100:
        degree = int(exponent.q)
        exact = fmpq(base.p.root(degree), base.q.root(degree))
        if exact**degree == base:
            return _whole_power(exact, int(exponent.p))
    if is_exact(exponent) and exponent.q == 2 and abs(exponent) < 2**63:
        half = J * power(-base, HALF) if is_real(base) and base < 0 else _sqrt(base)
        return _whole_power(half, int(exponent.p))
    return exp(exponent * log(base))


def logarithm(base: int, x: Value) -> Value:
    """Exact at a power of the base, where ceil(log2(N)) jumps."""
    if is_exact(x) and x > 0:
        count = round((math.log(int(x.p)) - math.log(int(x.q))) / math.log(base))
        if fmpq(base) ** count == x:
            return fmpq(count)
    return log(x) / log(fmpq(base))


def root(x: Value, degree: Value) -> Value:
    """An odd root of a negative number is the real one."""
    share = inverse(degree)
    if has_radius(degree) and degree.contains_integer() and not is_off_cut(x):
        raise Unsettled(AT_A_JUMP)
    if not (whole(degree) or 0) % 2:
        return power(x, share)
    if is_real(x) and x < 0:
        return -power(-x, share)
    principal = power(x, share)
    if is_real(x):
        return principal.real if may_be_zero(x) and has_radius(x) else principal
    return principal if is_off_cut(x) else acb(principal).union(acb(-power(-x, share)))


def gamma(x: Value) -> Value:
    if is_exact(x) and x.q == 1 and 0 < x <= _LARGEST_EXACT_FACTORIAL:
        return fmpq(math.factorial(int(x) - 1))
    return of_ball("gamma", x)


def double_factorial(x: Value) -> Value:
    count = whole(x)
    if count is None or not -1 <= count <= 10**5:
        raise NoValue("takes !! of what is not a whole number from -1 to 100000")
    return fmpq(math.prod(range(count, 0, -2)))


def binomial(top: Value, bottom: Value) -> Value:
    n, k = whole(top), whole(bottom)
    if k is not None and k < 0 and (n is None or n >= 0):
        return ZERO
    if n is not None and k is not None and k >= 0 and (0 <= n < k or min(k, abs(n - k)) < 10**4):
        return fmpq(math.comb(n, k) if n >= 0 else (-1) ** k * math.comb(k - n - 1, k))
    if k is not None and 0 <= k <= 200:
        return reduce(lambda c, i: c * (top - i) / (i + 1), range(k), ONE)
    return gamma(top + 1) * over_gamma(bottom + 1) * over_gamma(top - bottom + 1)


over_gamma = partial(of_ball, "rgamma")


def pochhammer(x: Value, count: Value) -> Value:
    """The rising factorial."""
    steps = whole(count)
    if steps is not None and -200 <= steps < 0:
        return inverse(pochhammer(x + steps, -count))
    if steps is not None and 0 <= steps <= 200 and is_exact(x):
        return math.prod((x + k for k in range(steps)), start=ONE)
    return finite("pochhammer", acb(x).rising(acb(count)), x, count)


def floor(x: Value) -> Value:
    x = as_real(x)
    if abs(x) > LARGEST_WHOLE:
        raise NoValue("is too large to compute")
    count = x.floor() if is_exact(x) else x.floor().unique_fmpz()
    return x.floor() if count is None else fmpq(count)


def signum(x: Value) -> Value:
    if not is_real(x):
        return x * inverse(abs(x))
    return fmpq((x > 0) - (x < 0)) if is_exact(x) else narrowed(x.sgn())


def imaginary_part(z: Value) -> Value:
    return ZERO if is_real(z) else z.imag
