"""A bound on an expression over a disc of the complex plane, which shows that it is analytic."""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import sympy as sp

from ...core.aliases import Big, Context, Expr
from ...derivations.formula import Formula
from ...derivations.symbols import t
from .errors import Unresolved
from .formulas import evaluate

_HUGE = 10**400
_WAVES = {
    sp.sin: ("sin", "cos"),
    sp.cos: ("cos", "sin"),
    sp.sinh: ("sinh", "cosh"),
    sp.cosh: ("cosh", "sinh"),
}


class Disc(NamedTuple):
    centre: Big
    radius: Big


class Unbounded(ArithmeticError):
    """`where` is an expression that is 0 at the singularity which the disc may hold, if any."""

    def __init__(self, where: Expr | None = None) -> None:
        self.where = where


def _times(a: Disc, b: Disc) -> Disc:
    radius = abs(a.centre) * b.radius + a.radius * (abs(b.centre) + b.radius)
    return Disc(a.centre * b.centre, radius)


class Discs:
    """Abs and sign are continued from the real axis. Constants are worked out once."""

    def __init__(self, ctx: Context, expression: Expr) -> None:
        self._ctx, self._expression = ctx, expression
        self._constants: dict[Expr, Disc] = {}
        self._t = Disc(0, 0)

    def over(self, centre: Big, radius: Big) -> Disc:
        self._t = Disc(centre, radius)
        return self._of(self._expression)

    def _of(self, node: Expr) -> Disc:
        if node == t:
            return self._t
        if node in self._constants:
            return self._constants[node]
        if node.is_number:
            value = evaluate(Formula(sp.Symbol("c"), (t,), node), self._ctx, 0)
            return self._constants.setdefault(node, Disc(self._ctx.convert(value), 0))
        if node.is_Add:
            centres, radii = zip(*map(self._of, node.args), strict=True)
            return Disc(sum(centres), sum(radii) + self._ctx.eps * max(map(abs, centres)))
        if node.is_Mul:
            return reduce(_times, map(self._of, node.args))
        if node.is_Pow:
            base, exponent = node.args
            if exponent.is_number:
                return self._power(self._of(base), exponent, base)
            return self._exp(_times(self._of(exponent), self._log(self._of(base), base)))
        return self._call(node, node.args[-1])

    def _share(self, disc: Disc, where: Expr | None) -> Big:
        """Of the way from the centre to 0."""
        if disc.radius >= 0.9 * abs(disc.centre):
            raise Unbounded(where)
        return disc.radius / abs(disc.centre)

    def _power(self, base: Disc, exponent: Expr, where: Expr | None) -> Disc:
        if exponent.is_Integer and exponent > 0:
            size, power = abs(base.centre), int(exponent)
            return Disc(base.centre**power, (size + base.radius) ** power - size**power)
        share, power = self._share(base, where), self._of(exponent).centre
        value = base.centre**power
        return Disc(value, abs(value) * ((1 - share) ** -abs(power) - 1))

    def _exp(self, disc: Disc) -> Disc:
        if abs(disc.centre) + disc.radius > _HUGE:
            raise Unbounded
        value = self._ctx.exp(disc.centre)
        return Disc(value, abs(value) * (self._ctx.exp(disc.radius) - 1))

    def _log(self, disc: Disc, where: Expr) -> Disc:
        share = self._share(disc, where)
        return Disc(self._ctx.log(disc.centre), share / (1 - share))

    def _call(self, node: Expr, argument: Expr) -> Disc:
        ctx, head, disc = self._ctx, node.func, self._of(argument)
        c, r = disc
        if abs(c) + r > _HUGE:
            raise Unbounded
        if head is sp.exp:
            return self._exp(disc)
        if head is sp.log:
            return self._log(disc, argument)
        if head in _WAVES:
            value, slope = (getattr(ctx, name)(c) for name in _WAVES[head])
            return Disc(value, abs(value) * (ctx.cosh(r) - 1) + abs(slope) * ctx.sinh(r))
        if head in (sp.tan, sp.cot):
            top, bottom = (f(argument) for f in (sp.sin, sp.cos)[:: 1 if head is sp.tan else -1])
            return _times(self._of(top), self._power(self._of(bottom), sp.S.NegativeOne, bottom))
        if head is sp.hyper and all(p.is_positive for p in (*node.ap, *node.bq)):
            top, bottom = ([self._of(p).centre for p in part] for part in (node.ap, node.bq))
            if len(top) <= len(bottom):
                rise = _majorised(lambda z: ctx.hyper(top, bottom, z), disc)
                return Disc(ctx.hyper(top, bottom, c), rise)
        if head in (sp.besselj, sp.besseli) and node.args[0].is_number:
            return self._bessel(node, disc)
        if not c.imag:
            return self._of_real(node, argument, c.real, r)
        raise Unresolved(f"the check has no bound for {head.__name__} here")

    def _bessel(self, node: Expr, disc: Disc) -> Disc:
        ctx, (order, argument), is_j = self._ctx, node.args, node.func is sp.besselj
        if not order.is_Integer:
            series = sp.hyper([], [order + 1], (-1 if is_j else 1) * argument**2 / 4)
            return self._of((argument / 2) ** order * series / sp.gamma(order + 1))
        if disc.radius > 1000:
            raise Unbounded
        rise = _majorised(lambda z: ctx.besseli(abs(int(order)), z), disc)
        if is_j:
            rise = min(rise, disc.radius * ctx.exp(disc.radius + abs(disc.centre.imag)))
        return Disc((ctx.besselj if is_j else ctx.besseli)(int(order), disc.centre), rise)

    def _of_real(self, node: Expr, argument: Expr, c: Big, r: Big) -> Disc:
        ctx, head = self._ctx, node.func
        if head in (sp.Abs, sp.sign):
            self._share(Disc(c, r), argument)
            return Disc(abs(c), r) if head is sp.Abs else Disc(ctx.sign(c), 0)
        if head is sp.erf:
            return Disc(ctx.erf(c), 2 * r * ctx.exp(r**2 - max(abs(c) - r, 0) ** 2))
        if head is sp.tanh:
            small = self._exp(Disc(-2 * abs(c), 2 * r))
            inverse = self._power(Disc(1 + small.centre, small.radius), sp.S.NegativeOne, None)
            return Disc(ctx.tanh(c), 2 * inverse.radius)
        if head is sp.atan:
            distance = ctx.hypot(c, 1)
            self._share(Disc(distance, r), None)
            return Disc(ctx.atan(c), r / (distance - r) ** 2)
        if head in (sp.asin, sp.acos):
            for end in (-1, 1):
                self._share(Disc(c - end, r), argument - end)
            value = (ctx.asin if head is sp.asin else ctx.acos)(c)
            return Disc(value, r / ctx.sqrt((abs(c - 1) - r) * (abs(c + 1) - r)))
        raise Unresolved(f"the check has no bound for {head.__name__}")


def _majorised(majorant: Callable[[Big], Big], disc: Disc) -> Big:
    """How far a series can move in the disc, from that with the magnitudes of its terms."""
    return majorant(abs(disc.centre) + disc.radius) - majorant(abs(disc.centre))
