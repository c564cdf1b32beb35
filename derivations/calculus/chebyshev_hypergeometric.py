"""Chebyshev coefficients from a power series at 0, whose terms are in a rational ratio.

Everything here is a function of v > 0, and `index` is the multiple of theta with v = cos(theta).
"""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from ...core.aliases import Expr
from ..rewriting import cancelled_orders
from .chebyshev_coefficients import Coefficients, k
from .chebyshev_theorems import of_end_power
from .ranges import Ranges

v = sp.Dummy("v", positive=True)
_H, _Q = sp.S.Half, sp.Rational(1, 4)
_Shape = tuple[Expr, list[Expr], list[Expr], Expr]
SERIES: dict[Expr, Callable[..., _Shape]] = {
    sp.exp: lambda u: (1, [], [], u),
    sp.cos: lambda u: (1, [], [_H], -(u**2) / 4),
    sp.cosh: lambda u: (1, [], [_H], u**2 / 4),
    sp.sin: lambda u: (u, [], [3 * _H], -(u**2) / 4),
    sp.sinh: lambda u: (u, [], [3 * _H], u**2 / 4),
    sp.Si: lambda u: (u, [_H], [3 * _H, 3 * _H], -(u**2) / 4),
    sp.Shi: lambda u: (u, [_H], [3 * _H, 3 * _H], u**2 / 4),
    sp.erf: lambda u: (2 * u / sp.sqrt(sp.pi), [_H], [3 * _H], -(u**2)),
    sp.erfi: lambda u: (2 * u / sp.sqrt(sp.pi), [_H], [3 * _H], u**2),
    sp.atan: lambda u: (u, [_H, 1], [3 * _H], -(u**2)),
    sp.asin: lambda u: (u, [_H, _H], [3 * _H], u**2),
    sp.asinh: lambda u: (u, [_H, _H], [3 * _H], -(u**2)),
    sp.fresnelc: lambda u: (u, [_Q], [_H, 5 * _Q], -(sp.pi**2) * u**4 / 16),
    sp.fresnels: lambda u: (sp.pi * u**3 / 6, [3 * _Q], [3 * _H, 7 * _Q], -(sp.pi**2) * u**4 / 16),
    sp.elliptic_k: lambda u: (sp.pi / 2, [_H, _H], [1], u),
    sp.elliptic_e: lambda u: (sp.pi / 2, [-_H, _H], [1], u),
    sp.besselj: lambda n, u: ((u / 2) ** n / sp.gamma(n + 1), [], [n + 1], -(u**2) / 4),
    sp.besseli: lambda n, u: ((u / 2) ** n / sp.gamma(n + 1), [], [n + 1], u**2 / 4),
    sp.hyper: lambda above, below, u: (1, list(above), list(below), u),
}
"""A factor, and the upper and lower parameters and the argument of a hypergeometric function."""
_CONSTANT: _Shape = sp.S.One, [], [], sp.S.Zero


class PowerSeries(NamedTuple):
    """`factor` v^`power` times the hypergeometric function of `rate` v^`step`."""

    factor: Expr
    power: Expr
    above: list[Expr]
    below: list[Expr]
    rate: Expr
    step: int

    @classmethod
    def of(cls, term: Expr, ranges: Ranges) -> "PowerSeries | None":
        calls = [part for part in sp.Mul.make_args(term) if part.func in SERIES and part.has(v)]
        if len(calls) > 1 or any(part.has(v) for call in calls for part in call.args[:-1]):
            return None
        own, above, below, argument = SERIES[calls[0].func](*calls[0].args) if calls else _CONSTANT
        outside = sp.expand_power_base(own * term / sp.Mul(*calls))
        factor, power = sp.powsimp(outside, combine="exp").as_coeff_exponent(v)
        rate, step = sp.expand(argument).as_coeff_exponent(v) if calls else (sp.S.Zero, 2)
        if sp.Tuple(factor, rate).has(v) or step not in (2, 4, 6, 8):
            return None
        is_entire = len(above) <= len(below)
        if not (is_entire or ranges.sign(1 - rate) == ranges.sign(1 + rate) == 1):
            return None
        return cls(factor, power, above, below, rate, int(step))

    def size(self, number: Expr) -> Expr:
        """Of term `number`, without its power of v."""

        def rising(orders: list[Expr]) -> Expr:
            if number.is_Integer:
                return sp.Mul(*(sp.rf(order, number) for order in orders))
            return sp.Mul(*(sp.gamma(order + number) / sp.gamma(order) for order in orders))

        ratio = rising(self.above) / rising([*self.below, sp.S.One])
        sign = -1 if self.rate.could_extract_minus_sign() else 1
        return self.factor * sign**number * (sign * self.rate) ** number * ratio

    def poles(self) -> Expr:
        """The terms in whole negative powers, which `coefficients` leaves out."""
        numbers = range(sp.ceiling(-self.power / self.step) if self.power.is_Integer else 0)
        terms = (self.size(sp.S(j)) * v ** (self.power + self.step * j) for j in numbers)
        return sp.Add(*terms)

    def coefficients(self, parity: int) -> Coefficients:
        """Of the even (0) or odd (1) function that it is for v > 0."""
        is_whole = self.power.is_Integer and (self.power - parity) % 2 == 0
        if not is_whole:
            cycle = [self._from_term(sp.S.Zero, k), sp.S.Zero][:: -1 if parity else 1]
            return Coefficients.of(*cycle)

        def coefficient(index: Expr, like: int) -> Expr:
            """A power under the index adds nothing to it, so the sum starts there."""
            if (like - parity) % 2:
                return sp.S.Zero
            start = (index - self.power + (self.power - like) % self.step) / self.step
            return self._from_term(sp.Max(start, 0) if start.is_number else start, index)

        first = (coefficient(sp.S(index), index) for index in range(max(self.power, 1)))
        return Coefficients(tuple(first), tuple(coefficient(k, like) for like in range(self.step)))

    def _from_term(self, start: Expr, index: Expr) -> Expr:
        power, half = self.power + self.step * start, self.step // 2
        if self.rate == 0 and start != 0:
            return sp.S.Zero
        above = [order + start for order in self.above] + [sp.S.One]
        below = [order + start for order in (*self.below, 1)]
        above += [(power + i) / self.step for i in range(1, self.step + 1)]
        below += [
            ((power + way * index) / 2 + i) / half for way in (1, -1) for i in range(1, half + 1)
        ]
        above, below = cancelled_orders(above, below)
        weight = of_end_power(power / 2, index / 2) / 2 ** (power / 2)
        first = (self.size(start) * weight).replace(
            sp.gamma, lambda order: sp.gamma(sp.expand(order))
        )
        return _by_primes(first) * (sp.hyper(above, below, self.rate) if self.rate != 0 else 1)


def _by_primes(product: Expr) -> Expr:
    """With one power in k of each small prime."""
    powers: Counter[int] = Counter()
    rest = sp.S.One
    for factor in sp.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if base.is_Rational and base > 0 and exponent.has(k) and max(base.p, base.q) < 10**9:
            powers.update({prime: n * exponent for prime, n in sp.factorrat(base).items()})
        else:
            rest *= factor
    return rest * sp.Mul(*(prime ** sp.expand(power) for prime, power in powers.items()))
