"""Take a distribution apart into parts, each a plain factor times one shape.

A plain factor is a sum of rational functions times exponentials of quadratics, which covers sines
and cosines too. A shape is whatever else there is: powers that are not whole, Bessel functions.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple, TypeAlias

import sympy as sp

from ...core.aliases import Expr
from ..rewriting import cancelled_orders, without
from ..symbols import t
from .formulas import clifford
from .piecewise import Piece, polynomial_roots
from .ranges import Ranges

Terms: TypeAlias = dict[Expr, Expr]
_MOST_PRODUCTS = 20_000
_HALF = sp.S.Half
_WAVES = {sp.cos: (sp.I, 1), sp.sin: (sp.I, -1), sp.cosh: (1, 1), sp.sinh: (1, -1)}
"""The factor in the exponent, and the sign between the two exponentials."""
_BESSELS = {sp.besselj: -1, sp.besseli: 1, sp.cos: -1, sp.sin: -1, sp.cosh: 1, sp.sinh: 1}
"""The sign of the square in the Bessel-Clifford function."""


class NoRule(Exception):
    """None of the rules applies. That says nothing of whether a closed form exists."""


@dataclass
class Work:
    """What is known of the parameters, and the names of the rules used so far."""

    ranges: Ranges = field(default_factory=Ranges)
    rules: dict[str, None] = field(default_factory=dict)
    assumed: list[Expr] | None = None
    """If it is a list, it gets what must be positive where the ranges leave that open."""

    def use(self, rule: str) -> None:
        self.rules[rule] = None

    def require_integrable(self, exponent: Expr) -> None:
        """Of a power of the distance from an end."""
        if self.ranges.sign(exponent + 1) in (0, -1) or (exponent + 1).has(sp.I):
            raise NoRule  # Another part may yet cancel it.
        if self.assumed is None:
            self.ranges.require_positive(exponent + 1, "for the integral to converge")
        elif self.ranges.sign(exponent + 1) is None:
            self.assumed.append(exponent + 1)


class Part(NamedTuple):
    low: Expr
    high: Expr
    plain: Expr
    shape: Expr

    def moved(self, place: Expr, low: Expr, high: Expr) -> "Part":
        """With `place` for t."""
        return Part(low, high, self.plain.subs(t, place), self.shape.subs(t, place))


def distributed(
    value: Expr,
    leaf: Callable[[Expr], Terms | None],
    join: Callable[[Expr, Expr], tuple[Expr, Expr]],
) -> Terms:
    """Multiply out sums, products and whole powers, down to where `leaf` gives the terms.

    `join` gives the key of a product of two keys, and a factor for its coefficient. Unlike
    `expand`, this leaves the inside of everything else as it is.
    """

    def times(first: Terms, second: Terms) -> Terms:
        if len(first) * len(second) > _MOST_PRODUCTS:
            raise NoRule
        found = defaultdict(list)
        for left, one in first.items():
            for right, other in second.items():
                key, factor = join(left, right)
                found[key].append(sp.expand_mul(factor * one * other, deep=False))
        return {key: sp.Add(*terms) for key, terms in found.items()}

    if (known := leaf(value)) is not None:
        return known
    if value.is_Pow:
        return reduce(times, [distributed(value.base, leaf, join)] * int(value.exp))
    inner = [distributed(argument, leaf, join) for argument in value.args]
    if value.is_Mul:
        return reduce(times, inner)
    keys = dict.fromkeys(key for terms in inner for key in terms)
    return {key: sp.Add(*(terms.get(key, 0) for terms in inner)) for key in keys}


def collected(value: Expr, is_plain: Callable[[Expr], bool]) -> Terms:
    """The plain coefficient of each product of other things."""

    def leaf(part: Expr) -> Terms | None:
        if is_plain(part):
            return {sp.S.One: part}
        return None if is_compound(part) else {part: sp.S.One}

    def join(left: Expr, right: Expr) -> tuple[Expr, Expr]:
        whole = left * right if sp.S.One in (left, right) else merged(left * right)
        plain, others = sp.sift(sp.Mul.make_args(whole), is_plain, binary=True)
        return sp.Mul(*others), sp.Mul(*plain)

    return distributed(value, leaf, join)


def merged(product: Expr) -> Expr:
    """Powers of one base as one power."""
    return sp.Mul(*(base**power for base, power in product.as_powers_dict().items()))


def is_compound(part: Expr) -> bool:
    return bool(
        part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer and part.exp > 0)
    )


def _is_quadratic(part: Expr) -> bool:
    return bool(part.is_polynomial(t)) and sp.degree(part, t) <= 2


def is_plain(part: Expr) -> bool:
    if not part.has(t) or part.is_rational_function(t):
        return True
    if is_compound(part):
        return all(map(is_plain, part.args))
    if part.is_Pow:
        return not part.base.has(t) and _is_quadratic(part.exp)
    return part.func in (sp.exp, *_WAVES) and _is_quadratic(part.args[0])


def parts_of(pieces: list[Piece]) -> list[Part]:
    """A shape that goes on through a cut is put together again, since its rule may need that."""
    parts: list[Part] = []
    for low, high, value in pieces:
        value = without(value, sp.sinc)
        value = value.replace(lambda part: part.is_Mul and part.has(t), merged)
        value = value.replace(
            lambda part: part.is_Pow and part.exp == 2 and isinstance(part.base, sp.cos | sp.cosh),
            lambda part: (
                part if is_plain(part) else (1 + part.base.func(2 * part.base.args[0])) / 2
            ),
        )
        for shape, plain in collected(value, is_plain).items():
            for term in [plain] if shape == 1 else sp.Add.make_args(plain):
                before = [p for p in parts if shape != 1 and p[1:] == (low, term, shape)]
                parts = [p for p in parts if p not in before]
                parts.append(Part(before[0].low if before else low, high, term, shape))
    grouped = defaultdict(list)
    for low, high, plain, shape in parts:
        grouped[low, high, shape].append(plain)
    joined = (Part(low, high, sp.Add(*v), shape) for (low, high, shape), v in grouped.items())
    return [part for part in joined if part.plain != 0]


def waves(plain: Expr) -> Terms:
    """For each exponent, which is 0 at t = 0, the rational function that its exponential has."""

    def wave(exponent: Expr, factor: Expr = sp.S.One) -> Terms:
        constant, rest = sp.expand(exponent).as_independent(t, as_Add=True)
        return {rest: factor * sp.exp(constant)}

    def leaf(part: Expr) -> Terms | None:
        if part.is_rational_function(t):
            return {sp.S.Zero: part}
        if is_compound(part):
            return None
        if part.func not in _WAVES:
            base, exponent = part.as_base_exp()
            return wave(exponent * sp.log(base))
        unit, sign = _WAVES[part.func]
        half, angle = _HALF / (unit if sign < 0 else 1), unit * part.args[0]
        return wave(angle, half) | wave(-angle, sign * half)

    found = distributed(plain, leaf, lambda left, right: (left + right, sp.S.One))
    return {exponent: factor for exponent, factor in found.items() if factor != 0}


def powers_of(polynomial: Expr) -> dict[int, Expr]:
    """The coefficient of each power of t that it has."""
    if not polynomial.is_polynomial(t):
        raise NoRule
    found = defaultdict(list)
    for term in sp.Add.make_args(sp.expand(polynomial, power_exp=False, power_base=False)):
        constant, power = term.as_independent(t, as_Add=False)
        found[int(power.as_coeff_exponent(t)[1])].append(constant)
    return {power: sp.Add(*terms) for power, terms in found.items() if sp.Add(*terms) != 0}


class Shape:
    """A part as `plain`, times the distance from each root to its power, times Clifford functions.

    `series` holds the order and the argument of each of those. `plain` has no denominator in t.
    """

    def __init__(self, part: Part, work: Work) -> None:
        self.low, self.high, self._work = part.low, part.high, work
        self.powers: dict[Expr, Expr] = defaultdict(lambda: sp.S.Zero)
        self.series: list[tuple[Expr, Expr]] = []
        self.plain, below = part.plain, sp.S.One
        if any(p.exp.is_negative and p.base.has(t) for p in part.plain.atoms(sp.Pow)):
            self.plain, below = part.plain.as_numer_denom()
        for factor in sp.Mul.make_args(part.shape):
            self._take(*factor.as_base_exp())
        for factor in sp.Mul.make_args(below):
            if isinstance(factor, sp.exp):
                self.plain /= factor
            else:
                self._take(factor, -sp.S.One)

    def _take(self, base: Expr, exponent: Expr) -> None:
        if exponent.has(t):
            raise NoRule
        if not base.has(t):
            self.plain *= base**exponent
        elif base.is_polynomial(t):
            self._take_polynomial(base, exponent)
        elif base.is_Mul:
            constant, rest = base.as_independent(t, as_Add=False)
            self.plain *= constant**exponent
            for factor in sp.Mul.make_args(rest):
                self._take(factor, exponent)
        elif base.is_Pow:
            self._take(base.base, base.exp * exponent)
        elif base.func in _BESSELS and exponent.is_Integer and 0 < exponent <= 2:
            *given, at = base.args
            order = given[0] if given else _HALF * (1 if base.func in (sp.sin, sp.sinh) else -1)
            if order.has(t) or not (square := sp.expand(at**2)).is_polynomial(t):
                raise NoRule
            self.series += [(order, _BESSELS[base.func] * square / 4)] * int(exponent)
            if power := order if given else order + _HALF:
                self._take(at / 2, power * exponent)
            self.plain *= 1 if given else sp.sqrt(sp.pi) ** exponent
        else:
            raise NoRule

    def _take_polynomial(self, base: Expr, exponent: Expr) -> None:
        if exponent.is_Integer and exponent > 0 and not base.is_Mul and base != t:
            self.plain *= base**exponent
            return
        if (roots := polynomial_roots(base, t)) is None:
            raise NoRule
        constant = sp.LC(base, t)
        for root in roots:
            if root == 0 and exponent.is_Integer and exponent > 0 and self.side(root, 0) == 0:
                self.plain *= t**exponent
                continue
            constant *= self.side(root)
            self.powers[root] += exponent
        self.plain *= constant**exponent

    def side(self, root: Expr, otherwise: int | None = None) -> int:
        """The sign of t less the root, all along the part."""
        if root.is_real and self._work.ranges.sign(self.low - root) in (0, 1):
            return 1
        if root.is_real and self._work.ranges.sign(root - self.high) in (0, 1):
            return -1
        if otherwise is None:
            raise NoRule
        return otherwise

    def exponents(self, *roots: Expr) -> tuple[list[Expr], Expr]:
        """Those at these roots, and the plain factor with the others, which must be whole."""
        plain = self.plain
        for root, power in self.powers.items():
            if root not in roots:
                if not (power.is_Integer and power >= 0):
                    raise NoRule
                plain *= (self.side(root) * (t - root)) ** power
        return [self.powers.get(root, sp.S.Zero) for root in roots], plain

    def taper(self, low: Expr, high: Expr, *others: Expr) -> tuple[list[Expr], Expr]:
        """The same, with first the power of 1 - u^2, for u from -1 to 1 between two roots."""
        (left, right, *rest), plain = self.exponents(low, high, *others)
        while self.series and plain.is_polynomial(t) and plain != 0:
            inner, remainder = sp.div(plain, (t - low) * (high - t), t)
            if remainder != 0 or not (self.series[0][0] - right).is_positive:
                break
            left, right, plain = left + 1, right + 1, inner
        if not (excess := sp.expand(left - right)).is_Integer:
            raise NoRule
        least = right if excess > 0 else left
        plain *= (t - low) ** max(excess, 0) * (high - t) ** max(-excess, 0)
        return [least, *rest], plain * ((high - low) / 2) ** (2 * least)


def constant_ratio(top: Expr, bottom: Expr) -> Expr | None:
    ratio = sp.cancel(top / bottom)
    return None if ratio.has(t) else ratio


def as_clifford(above: list[Expr], below: list[Expr], at: Expr) -> Expr:
    """A hypergeometric series, in Bessel-Clifford functions where it is one or Lommel's square."""
    above, below = cancelled_orders(above, below)
    if at == 0:
        return sp.S.One
    if not above and len(below) == 1:
        return sp.gamma(below[0]) * clifford(below[0] - 1, at)
    if above == [1] and len(below) == 2 and 2 in below and (other := sum(below) - 3) != 0:
        return other * (as_clifford([], [other], at) - 1) / at
    order = above[0] - _HALF if len(above) == 1 else sp.nan
    if sorted(below, key=str) == sorted([order + 2, 2 * order + 1], key=str):
        lower, own, upper = (clifford(order + step, at / 4) for step in (-1, 0, 1))
        return sp.gamma(order + 1) * sp.gamma(order + 2) * (own**2 - lower * upper)
    return sp.hyper(above, below, at)
