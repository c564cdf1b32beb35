"""Integrals against a function on -1..1, by rules that its cover shows to be fine enough."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from itertools import accumulate, pairwise
from operator import mul
from typing import NamedTuple

import sympy as sp
from mpmath.calculus.quadrature import GaussLegendre

from ...core.aliases import Big, Context, Expr
from ...core.precision import working
from ...derivations.formula import Formula
from ...derivations.symbols import t
from .cover import GROWTH, WIDENING, Break, cover
from .errors import Unresolved
from .formulas import evaluate

_GAIN = 2 * math.log(WIDENING + math.sqrt(WIDENING**2 - 1))
"""Each node of a Gauss rule divides its error by the exponential of this."""
_MOST_PHASE = 8
_MOST_HALVINGS = 9


class Rule(NamedTuple):
    """On one piece. The masses are the weights times the function, and `is_gauss` or tanh-sinh."""

    places: list[Big]
    masses: list[Big]
    is_gauss: bool


@cache
def _gauss(degree: int, digits: int) -> list[tuple[Big, Big]]:
    """3 2^(degree - 1) nodes and weights, in order."""
    with working(digits) as ctx:
        return sorted(GaussLegendre(ctx).calc_nodes(degree, ctx.prec))


@lru_cache(maxsize=8)
def _tanh_sinh(halvings: int, digits: int) -> list[tuple[Big, Big]]:
    """For 0..1: the distance from the nearer end and the weight, from the middle outwards."""
    with working(digits + 5) as ctx:
        step, found = ctx.ldexp(1, -halvings), list[tuple[Big, Big]]()
        while not found or found[-1][0] > ctx.mpf(10) ** -digits:
            at = len(found) * step
            gap = 1 / (1 + ctx.exp(ctx.pi * ctx.sinh(at)))
            found.append((gap, step * ctx.pi * ctx.cosh(at) * gap * (1 - gap)))
    return found


class Density:
    """Results are good to `digits` against the area under the function's magnitude."""

    def __init__(self, expression: Expr) -> None:
        self.formula = Formula(sp.Symbol("g"), (t,), expression)
        self._pieces = [] if expression == 0 else list(cover(expression))

    def at(self, ctx: Context, place: Big) -> Big:
        return ctx.convert(evaluate(self.formula, ctx, place)).real

    def walls(self, ctx: Context) -> list[Big]:
        """The ends of all pieces, in order."""
        return sorted({_place(ctx, end) for piece in self._pieces for end in piece})

    def breaks(self, ctx: Context) -> list[Big]:
        ends = {end for piece in self._pieces for end in piece if isinstance(end, Break)}
        return sorted(end.place(ctx) for end in ends)

    @cached_property
    def _decay(self) -> float:
        """The least power of the distance by which the integral beside a break vanishes."""
        decays = [1.0]
        with working(250) as ctx:
            for piece in self._pieces:
                for end, side in zip(piece, (1, -1), strict=True):
                    if isinstance(end, Break):
                        places = (end.place(ctx) + side * ctx.mpf(10) ** -k for k in (40, 60))
                        far, near = (abs(self.at(ctx, place)) for place in places)
                        decays += [1 + float(ctx.log10(far / near)) / 20] if far and near else []
        if min(decays) < 0.02:
            raise Unresolved("the function has too strong a pole")
        return min(decays)

    def rules(
        self, digits: int, rate: Big = 0, span: tuple[Big, Big] = (-1, 1), *, twice: bool = False
    ) -> Iterator[Rule]:
        """For a factor that grows no faster than exp(rate |t|) off the piece.

        With `twice` the nodes are enough to interpolate the function, and not only to sum it.
        """
        for piece in self._pieces:
            near = [Fraction(end.low) if isinstance(end, Break) else end for end in piece]
            if near[1] < float(span[0]) - 1e-9 or near[0] > float(span[1]) + 1e-9:
                continue
            is_smooth = not any(isinstance(end, Break) for end in piece)
            reach = math.ceil((digits + 3) / (1 if is_smooth else self._decay))
            # Twice the digits leave room for a place beside a break, and for a 0/0 there.
            with working(reach + 45 if is_smooth else 2 * reach + 20) as ctx:
                low, high = (_place(ctx, end) for end in piece)
                low, high = max(low, ctx.convert(span[0])), min(high, ctx.convert(span[1]))
                if high - low <= (0 if is_smooth else ctx.mpf(10) ** -reach):
                    continue
                found = (
                    list(self._smooth(ctx, low, high, digits, float(rate), twice))
                    if is_smooth
                    else [self._singular(ctx, low, high, digits, reach, rate)]
                )
            yield from found

    def _smooth(
        self, ctx: Context, low: Big, high: Big, digits: int, rate: float, twice: bool
    ) -> Iterator[Rule]:
        phase = rate * float(high - low) / 2
        parts = 1 + int(phase / _MOST_PHASE)
        count = (math.log(GROWTH) + digits * math.log(10) + WIDENING * phase / parts) / _GAIN
        nodes = _gauss(max(2, math.ceil(math.log2(count / 3)) + 1 + twice), 20 * (digits // 20 + 2))
        for a, b in pairwise(ctx.linspace(low, high, parts + 1)):
            middle, half = (a + b) / 2, (b - a) / 2
            places = [middle + half * node for node, _ in nodes]
            pairs = zip(places, nodes, strict=True)
            yield Rule(places, [half * w * self.at(ctx, at) for at, (_, w) in pairs], True)

    def _singular(
        self, ctx: Context, low: Big, high: Big, digits: int, reach: int, rate: Big
    ) -> Rule:
        """The step is halved until that changes nothing."""
        width, before, value = high - low, None, cache(lambda at: self.at(ctx, at))
        for halvings in range(3, _MOST_HALVINGS + 1):
            nodes = _tanh_sinh(halvings, reach)
            pairs = [(low + width * gap, w) for gap, w in nodes[:0:-1]]
            pairs += [(high - width * gap, w) for gap, w in nodes]
            places, masses = [at for at, _ in pairs], [width * w * value(at) for at, w in pairs]
            total = ctx.fdot(masses, (ctx.expj(rate * at) if rate else 1 + at / 2 for at in places))
            size = ctx.fsum(masses, absolute=True)
            if before is not None and abs(total - before) <= size / 10**digits:
                return Rule(places, masses, False)
            before = total
        raise Unresolved("the integral beside a corner or a pole does not settle")

    def as_array(
        self, ctx: Context, digits: int, rate: Big = 0, span: tuple[Big, Big] = (-1, 1)
    ) -> tuple[list[Big], list[Big]]:
        """The places and masses of all the rules."""
        rules = list(self.rules(digits, rate, span))
        return (
            [ctx.convert(place) for rule in rules for place in rule.places],
            [ctx.convert(mass) for rule in rules for mass in rule.masses],
        )

    def mean_distance(self, ctx: Context, digits: int) -> Big:
        """The double integral of |s - t| g(s) g(t), which is 2 of t g(t) (2 G(t) - G(1))."""
        below, moment, total = ctx.zero, ctx.zero, ctx.zero
        for rule in self.rules(digits, 1, twice=True):
            terms = [ctx.convert(at) * m for at, m in zip(rule.places, rule.masses, strict=True)]
            running = (_running_gauss if rule.is_gauss else _running_sinc)(rule, digits)
            total += ctx.fdot(terms, running) + below * ctx.fsum(terms)
            below, moment = below + ctx.fsum(rule.masses), moment + ctx.fsum(terms)
        return 4 * total - 2 * below * moment


def _place(ctx: Context, end: Fraction | Break) -> Big:
    return end.place(ctx) if isinstance(end, Break) else ctx.convert(end)


@lru_cache(maxsize=4)
def _legendre(count: int, digits: int) -> list[list[Big]]:
    """P_0 to P_count at the nodes of that Gauss rule."""
    nodes = [node for node, _ in _gauss((count // 3).bit_length(), 20 * (digits // 20 + 2))]
    rows = [[node**0 for node in nodes], nodes]
    for k in range(1, count):
        triples = zip(nodes, rows[-1], rows[-2], strict=True)
        rows.append([((2 * k + 1) * x * p - k * q) / (k + 1) for x, p, q in triples])
    return rows


def _running_gauss(rule: Rule, digits: int) -> list[Big]:
    """The integral up to each node, from the function's series of Legendre polynomials."""
    rows = _legendre(len(rule.places), digits)
    with working(digits + 10) as ctx:
        halves = [ctx.fdot(rule.masses, row) / 2 for row in rows[:-1]] + [0, 0]
        series = [halves[max(k - 1, 0)] - halves[k + 1] for k in range(len(rows))]
        return [ctx.fdot(series, column) for column in zip(*rows, strict=True)]


def _running_sinc(rule: Rule, digits: int) -> list[Big]:
    """The same from its series of sinc functions, in the tanh-sinh rule's variable."""
    count = len(rule.places)
    with working(digits + 5) as ctx:
        bits, size = ctx.prec, ctx.fsum(rule.masses, absolute=True) or 1
        steps = [step.to_fixed(bits) for step in _sinc_integrals(count, digits)]
        shares = [(1 << bits - 1) + step for step in [*steps[:0:-1], *(-s for s in steps)]]
        masses = [(ctx.convert(mass) / size).to_fixed(bits) for mass in rule.masses]
        sums = (sum(map(mul, masses, shares[count - 1 - k :])) for k in range(count))
        return [ctx.ldexp(total, -2 * bits) * size for total in sums]


@lru_cache(maxsize=4)
def _sinc_integrals(count: int, digits: int) -> list[Big]:
    """Of sin(pi x)/(pi x), from 0 to each whole number under `count`."""
    with working(digits + 5) as ctx:
        nodes = _gauss((digits // 5).bit_length() + 1, 20 * (digits // 20 + 2))
        terms = [(w * ctx.cospi(x / 2) / (2 * ctx.pi), (1 + ctx.convert(x)) / 2) for x, w in nodes]
        lobes = ((-1) ** k * ctx.fsum(w / (k + x) for w, x in terms) for k in range(count - 1))
        return list(accumulate(lobes, initial=ctx.zero))


@lru_cache(maxsize=32)
def density_of(expression: Expr) -> Density:
    return Density(expression)
