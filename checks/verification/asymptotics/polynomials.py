"""Orthogonal polynomials: exactly at a fixed degree, and by a bound at a rising one.

The bounds come from the generating functions, by Cauchy's estimate or by a majorant series.
"""

import math
from collections.abc import Callable
from functools import partial

from flint import fmpq

from ....core.arithmetic.balls import ball, upper
from ....numeric.functions.table import FUNCTIONS
from ....numeric.functions.values import HALF, is_real
from .elementary import at_most, cos, exp, fixed, is_whole, power, require, sin, sqrt
from .numbers import Number, of, pi
from .special import gamma, zeta
from .terms import Expansion

_HIGHEST_DEGREE = 200


def _fixed_degree(head: str, count: int, *arguments: Expansion) -> Expansion:
    require(0 <= count <= _HIGHEST_DEGREE and head not in ("assoc_legendre", "bernoulli"))
    *shape, x = arguments
    one = x.lifted(1)
    if head == "jacobi":
        of_a, of_b = [one], [one]
        for k in range(count):
            of_a.append(of_a[-1] * (shape[0] + (count - k)) * (x + 1) * fmpq(1, 2 * k + 2))
            of_b.append(of_b[-1] * (shape[1] + (count - k)) * (x - 1) * fmpq(1, 2 * k + 2))
        return sum((a * b for a, b in zip(of_a, of_b[::-1], strict=True)), x.lifted(0))
    a = shape[0] if shape else x.lifted(HALF if head == "legendre" else 1)
    before, value = x if head == "chebyshevt" else x.lifted(0), one
    for k in range(count):
        if head in ("hermite", "chebyshevt"):
            after = value * x * 2 - before * (2 * k if head == "hermite" else 1)
        elif head == "assoc_laguerre":
            after = (value * (a - x + (2 * k + 1)) - before * (a + k)) * fmpq(1, k + 1)
        else:
            after = (value * x * (a + k) * 2 - before * (a * 2 + (k - 1))) * fmpq(1, k + 1)
        before, value = value, after
    return value


def _ellipse(n: Expansion, x: Number) -> Expansion:
    """The size of the ellipse through x, to the degree."""
    if is_real(x.value) and abs(x.value) <= 1:
        return n.lifted(1)
    return exp(n * Number(upper(ball(FUNCTIONS["acos"](x.value)).imag)))


def _binomial_growth(n: Expansion, size: Number) -> Expansion:
    """At least (size + 1)_n/n!."""
    return power(n + 1, math.ceil(float(upper(size.value)) + 1e-9))


def _chebyshev(head: str, n: Expansion, x: Number) -> Expansion:
    if (end := x.whole()) in (1, -1):
        return power(n.lifted(end), n) * (n + 1 if head == "chebyshevu" else 1)
    if head == "legendre":
        return at_most(_ellipse(n, x), False)
    angle = of("acos", x)
    if head == "chebyshevt":
        return cos(n * angle)
    return sin((n + 1) * angle) * of("over", of("sin", angle))


def _gegenbauer(n: Expansion, a: Number, x: Number) -> Expansion:
    return at_most(_binomial_growth(n, a * 2) * _ellipse(n, x), False)


def _jacobi(n: Expansion, a: Number, b: Number, x: Number) -> Expansion:
    """Its largest value on -1..1 is at an end."""
    require(all(is_real(v.value) for v in (a, b, x)) and a.value > -1 and b.value > -1)
    require((a.value >= -HALF or b.value >= -HALF) and abs(x.value) <= 1)
    return at_most(_binomial_growth(n, of("max", a, b)), False)


def _laguerre(n: Expansion, a: Number, x: Number) -> Expansion:
    return at_most(_binomial_growth(n, a) * exp(sqrt(n) * Number(2 * upper(x.value).sqrt())), False)


def _hermite(n: Expansion, x: Number) -> Expansion:
    circle = exp(sqrt(n * 2) * Number(upper(x.value)) + n * HALF) * power(n * HALF, n * -HALF)
    return at_most(gamma(n + 1) * circle, False)


def _associated(n: Expansion, m: Number, x: Number) -> Expansion:
    order = abs(m.whole() or 0)
    require(m.whole() is not None and is_real(x.value) and abs(x.value) <= 1)
    return at_most(power(n + order, order), False)


def _bernoulli(n: Expansion, x: Number) -> Expansion:
    size = gamma(n + 1) * power(n.lifted(pi() * 2), -n)
    if x.is_zero() and is_whole(n * HALF):
        return size * cos(n * pi() * HALF) * zeta(n) * -2
    return at_most(size * Number(4 * (7 * upper(x.value)).exp()), False)


_RISING: dict[str, Callable[..., Expansion]] = {
    **{head: partial(_chebyshev, head) for head in ("chebyshevt", "chebyshevu", "legendre")},
    "gegenbauer": _gegenbauer,
    "jacobi": _jacobi,
    "assoc_laguerre": _laguerre,
    "hermite": _hermite,
    "assoc_legendre": _associated,
    "bernoulli": _bernoulli,
}


def _polynomial(head: str, degree: Expansion, *others: Expansion) -> Expansion:
    count = degree.constant.whole() if degree.constant else None
    if count is not None:
        return _fixed_degree(head, count, *others)
    require(is_whole(degree) and (degree - 2).sign() > 0)
    found = _RISING[head](degree, *map(fixed, others))
    return found.real_if(all(other.is_real for other in others))


SINGULAR = {head: partial(_polynomial, head) for head in _RISING}
