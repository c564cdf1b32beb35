"""A density beside an edge, as a power of the distance x times a bounded factor.

Balls alone cannot pass a pole, a branch point or a 0/0. Here each part of the expression is
x^order times a ball, so those come out as orders that add up.
"""

import math
from enum import IntEnum
from functools import reduce
from typing import NamedTuple

import sympy as sp
from flint import acb, arb, fmpq

from ...core.aliases import Big, Expr
from ...core.arithmetic.balls import around_zero, ball, between, may_be_zero, mid, upper
from ...core.arithmetic.functions import power
from ..lambdified import derivative, for_balls
from ..rewriting import as_bessel_series
from ..symbols import t
from .edges import Edge, value_of

_HIGHEST_ORDER = 12
_LOGARITHM = fmpq(1, 64)
"""A logarithm counts as a pole of this order."""
_BOUNDED = (sp.sin, sp.cos, sp.tanh, sp.erf, sp.atan)
_ORIGIN = Edge(fmpq(0))


class Smoothness(IntEnum):
    BOUNDED = 0
    """The form holds for real x only."""
    BRANCHED = 1
    """It is analytic in log(x), and holds where abs(arg(x)) is under log(reach/abs(x)) + 2."""
    ANALYTIC = 2
    """It is analytic in x on the whole disc, if the order is not negative."""


class Leading(NamedTuple):
    """x^`order` times `factor`. For real x it has this `sign` or is 0; a `sign` of 0 is unknown."""

    order: Big
    factor: Big
    smoothness: Smoothness
    sign: int

    @classmethod
    def of(cls, order: Big, factor: Big, smoothness: Smoothness, sign: int = 0) -> "Leading":
        if not factor.is_finite():
            raise Unbounded
        return cls(order, acb(factor), smoothness, sign or (factor.real > 0) - (factor.real < 0))


class Unbounded(Exception):
    """No form was found out to this distance."""


class Beside:
    """For t = edge + `side` x, with x from 0 to `reach`, or with `on_disc` any x that close."""

    def __init__(self, edge: Edge, side: int, reach: Big, *, on_disc: bool) -> None:
        self._edge, self._side, self._reach, self._on_disc = edge, side, upper(reach), on_disc

    def leading(self, density: Expr) -> Leading | None:
        try:
            found = self._of(density.replace(_is_folded, self._unfolded))
        except Unbounded:
            return None
        return None if self._on_disc and found.smoothness is Smoothness.BOUNDED else found

    def _power(self, order: Big) -> Big:
        """All the values of x^order, for an order that is not negative."""
        if order == 0:
            return acb(1)
        if not order >= 0:
            raise Unbounded
        size = power(self._reach, order)
        return acb(around_zero(size), around_zero(size)) if self._on_disc else acb(between(0, size))

    def _unfolded(self, call: Expr) -> Expr:
        """abs or sign, where its argument keeps one sign."""
        inner = self._of(call.args[0])
        if not inner.sign or (self._on_disc and may_be_zero(inner.factor.real)):
            return call
        return inner.sign * (call.args[0] if isinstance(call, sp.Abs) else sp.S.One)

    def _of(self, part: Expr) -> Leading:
        if part.is_Mul and part.has(t):
            return reduce(_times, map(self._of, part.args))
        if part.is_Pow and part.has(t) and not part.exp.has(t):
            return self._raised(self._of(part.base), for_balls(part.exp, ())(()))
        near = self._edge.at() + self._side * self._power(1)
        if regular := _regular(part, self._edge, self._side, near):
            return regular
        if part.is_Add:
            return self._sum(part)
        if part.is_Pow:
            return self._function(sp.exp(t), self._of(part.exp * sp.log(part.base)))
        if rewritten := self._rewritten(part):
            return self._of(rewritten)
        *fixed, argument = part.args
        if any(each.has(t) for each in fixed):
            raise Unbounded
        return self._function(part.func(*fixed, t), self._of(argument))

    def _sum(self, part: Expr) -> Leading:
        terms = [self._of(term) for term in part.args]
        order = min((term.order for term in terms), key=mid)
        excesses = (0 if term.order is order else term.order - order for term in terms)
        factor = sum(a.factor * self._power(b) for a, b in zip(terms, excesses, strict=True))
        signs = {term.sign for term in terms}
        smoothness = min(term.smoothness for term in terms)
        found = Leading.of(order, factor, smoothness, signs.pop() if len(signs) == 1 else 0)
        # The leading terms may cancel, which shows once they are over one denominator.
        if not found.sign and (joined := sp.together(part)).is_Mul:
            divisors = (each.as_base_exp() for each in joined.args if each.has(t))
            if any(exponent.is_negative for _, exponent in divisors):
                return self._of(joined)
        return found

    def _raised(self, base: Leading, exponent: Big) -> Leading:
        order = base.order * exponent if base.order != 0 else fmpq(0)
        if isinstance(exponent, fmpq) and exponent.q == 1:
            sign = base.sign if exponent.p % 2 else 1
            return Leading.of(order, power(base.factor, exponent), base.smoothness, sign)
        if base.factor.real > 0:
            is_whole = isinstance(order, fmpq) and order.q == 1
            smoothness = min(base.smoothness, Smoothness(1 + is_whole))
            return Leading.of(order, power(base.factor, exponent), smoothness, 1)
        if exponent > 0 and not base.factor.real < 0:
            return Leading.of(
                order, around_zero(power(upper(base.factor), exponent)), Smoothness.BOUNDED, 1
            )
        raise Unbounded

    def _rewritten(self, call: Expr) -> Expr | None:
        """With its singularity in a power."""
        argument = call.args[-1]
        if isinstance(call, sp.tan):
            return sp.sin(argument) / sp.cos(argument)
        if isinstance(call, sp.besselj | sp.besseli) and not call.args[0].is_Integer:
            return as_bessel_series(call)
        if isinstance(call, sp.asin | sp.acos):
            for end in (end for end in (1, -1) if self._edge.is_zero_of(argument - end)):
                angle = 2 * sp.asin(sp.sqrt((1 - end * argument) / 2))
                cosine = angle if end == 1 else sp.pi - angle
                return cosine if isinstance(call, sp.acos) else sp.pi / 2 - cosine
        return None

    def _function(self, function: Expr, inner: Leading) -> Leading:
        """`function` is of t, which stands for `inner`."""
        order, factor, smoothness, _ = inner
        if isinstance(function, sp.Abs):
            return Leading.of(order, around_zero(factor), Smoothness.BOUNDED, 1)
        if isinstance(function, sp.sign):
            return Leading.of(fmpq(0), around_zero(1), Smoothness.BOUNDED)
        if order == 0:
            return Leading.of(fmpq(0), value_of(function, factor, analytic=True), smoothness)
        if isinstance(function, sp.log):
            return self._logarithm(inner)
        if order > 0:
            outer = _regular(function, _ORIGIN, 1, factor * self._power(order))
            if outer is None:
                raise Unbounded
            raised = self._raised(inner, outer.order)
            return _times(raised, outer._replace(order=fmpq(0)))
        if isinstance(function, _BOUNDED):
            return Leading.of(fmpq(0), around_zero(2), Smoothness.BOUNDED)
        if isinstance(function, sp.exp) and factor.real < 0:
            # Half of the exponent gives the size, and half the order: exp(-y) < (8/(e y))^8.
            rate = (-factor.real).lower() / 2
            size = (-rate * power(self._reach, order) - 8).exp() * (8 / rate) ** 8
            return Leading.of(-8 * order, around_zero(size), Smoothness.BOUNDED, 1)
        raise Unbounded

    def _logarithm(self, inner: Leading) -> Leading:
        if not inner.factor.real > 0:
            raise Unbounded
        # With s = log(reach/abs(x)), abs(log(x)) < abs(log(reach)) + 2 + 2 s.
        # And s < exp(c s)/(e c) for any c > 0.
        most = abs(self._reach.log()) + 2 + 2 / (arb.const_e() * _LOGARITHM)
        size = (abs(inner.order) * most + abs(inner.factor.log())) * power(self._reach, _LOGARITHM)
        far = abs(inner.factor) * power(self._reach, inner.order)
        sign = -1 if inner.order > 0 and far < 1 else int(inner.order < 0 and far > 1)
        factor = acb(around_zero(size), around_zero(size) * self._on_disc)
        return Leading.of(-_LOGARITHM, factor, min(inner.smoothness, Smoothness.BRANCHED), sign)


def _is_folded(part: Expr) -> bool:
    return isinstance(part, sp.Abs | sp.sign) and bool(part.has(t))


def _times(first: Leading, second: Leading) -> Leading:
    return Leading.of(
        first.order + second.order,
        first.factor * second.factor,
        min(first.smoothness, second.smoothness),
        first.sign * second.sign,
    )


def _regular(part: Expr, edge: Edge, side: int, near: Big) -> Leading | None:
    """For a part that is analytic on the ball `near`, by Taylor's theorem about the edge."""
    value, order = value_of(part, near, analytic=True), 0
    while value.is_finite() and part != 0 and order < _HIGHEST_ORDER and edge.is_zero_of(part):
        part, order = derivative(part, t), order + 1
        value = value_of(part, near, analytic=True)
    if not value.is_finite():
        return None
    factor = ball(value) * side**order / math.factorial(order)
    return Leading.of(fmpq(order), factor, Smoothness.ANALYTIC, int(part == 0))
