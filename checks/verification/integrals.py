"""Integrals of balls, with an error bound or no value.

A finite one is by tanh-sinh quadrature. One to infinity is by a change of variable, or is a series
of whole periods.
"""

import math
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import count, pairwise, product

import gmpy2
from gmpy2 import mpfr, mpq

from ...inputs.expressions import tree
from ...inputs.expressions.tree import Node, apply, infinite_sign, minus, name, ratio, substitute
from .balls import (
    ZERO,
    Ball,
    Evaluate,
    NoValue,
    Number,
    Point,
    Unsettled,
    bits,
    epsilon,
    exact,
    precision,
)
from .landmarks import landmarks, nearby_fraction, spread
from .series import FAR_GRID, falls_off, limit_of

_FIRST_LEVEL, _FIRST_TRUSTED_LEVEL = 3, 5
_DEEPEST = 12
"""Nodes come within 2^(-12 goal) of an end, which serves for 1/distance^0.9."""
_LOOKOUT = 3
_MOST_PIECES = 400
UNSETTLED = "has an integral that diverges, or that the quadrature cannot settle"
_WAVES = ("sin", "cos", "sinc", "besselj", "bessely", "exp")
_MOST_HARMONICS = 24
_LEAD_PERIODS = 8


def between(
    evaluate: Evaluate, body: Node, variable: str, point: Point, ends: tuple[Node, Node]
) -> tuple[Ball, Number]:
    """The integral, and about that of the absolute value.

    Each node is worked at a precision that grows as it nears an end, so that 1/sqrt(1 - t^2)
    keeps its digits there. The bound is the whole change from the level before, with no credit
    for convergence.
    """
    finest = bits() + _DEEPEST * evaluate.goal
    with precision(finest):
        low, high = (evaluate(end, point).as_real().rounded() for end in ends)
        if (high - low).may_be_zero:
            width = evaluate(ends[1], point) - evaluate(ends[0], point)
            if ends[0] == ends[1] or not width.size:
                return ZERO, mpfr(0)
            # As at x = pi in the integral from x to pi.
            height = evaluate(body, {**point, variable: low.widened(2 * (high - low).size)})
            return height * (high - low), mpfr(0)
        backward = high.mid < low.mid
        low, high = (high, low) if backward else (low, high)
        inner = landmarks(evaluate, body, variable, point, spread(low.mid, high.mid), finest)
        if len(inner) > _MOST_PIECES:
            raise NoValue(UNSETTLED)
        edges = [low, *(Ball(mpfr(place)) for place in inner), high]
        pieces = [_Piece(evaluate, body, variable, point, *pair) for pair in pairwise(edges)]
    for piece in pieces:
        while piece.level < _FIRST_TRUSTED_LEVEL:
            piece.refine()
    for piece in pieces:
        while not piece.is_settled(sum(other.size for other in pieces)):
            piece.refine()
    total = sum((piece.total.widened(piece.change + piece.tail) for piece in pieces), ZERO)
    return -total if backward else total, sum(piece.size for piece in pieces)


class _Piece:
    def __init__(
        self,
        evaluate: Evaluate,
        body: Node,
        variable: str,
        point: Point,
        low: Ball,
        high: Ball,
    ) -> None:
        self._evaluate, self._body, self._variable, self._point = evaluate, body, variable, point
        self._ends, self._half = (low, high), (high - low) * Ball(gmpy2.mpq(1, 2))
        self._offset = max(0, gmpy2.get_exp(max(low.size, high.size) / self._half.mid))
        self.level, self.total = _FIRST_LEVEL - 1, ZERO
        self.size = self.change = self.tail = mpfr(0)
        self._reach = [0.0, 0.0]

    def is_settled(self, size: Number) -> bool:
        goal = self._evaluate.goal
        if self.change <= max(size * gmpy2.exp2(20 - goal), 4 * self.total.radius):
            return True
        if self.level >= goal.bit_length() + 3:
            raise NoValue(UNSETTLED)
        return False

    def refine(self) -> None:
        self.level += 1
        self.size /= 2
        before, self.total = self.total, self.total * Ball(gmpy2.mpq(1, 2))
        for side in (0, 1):
            if self.level == _FIRST_LEVEL:
                self._explore(side)
                continue
            for index in range(1, int(self._reach[side] * 2**self.level), 2):
                self._add(side, index)
        self.change = abs(self.total.mid - before.mid)

    def _explore(self, side: int) -> None:
        """Go well past where the terms stop mattering, and note how far they did matter."""
        goal, negligible, beyond = self._evaluate.goal, False, ZERO
        for index in count(side):
            depth = _node(index, self.level, bits())[2]
            if negligible and depth > _LOOKOUT * goal:
                break
            if depth > _DEEPEST * goal:
                raise NoValue(UNSETTLED)
            try:
                term = self._add(side, index)
            except Unsettled:
                # As x/(e^x - 1) overflows, long after it has stopped mattering.
                if not negligible or depth < 10:
                    raise
                break
            was_negligible = negligible
            negligible = abs(term.mid) <= max(self.size * gmpy2.exp2(-goal), term.radius)
            if not (negligible and was_negligible and depth > goal):
                self._reach[side], beyond = index / 2**self.level, term
        self.tail += 4 * beyond.size

    def _add(self, side: int, index: int) -> Ball:
        self._evaluate.tick()
        distance, weight, depth = _node(index, self.level, bits())
        with precision(bits() + self._offset + 64 * (1 + depth // 32)):
            step = self._half * Ball(distance)
            at = self._ends[1] - step if side else self._ends[0] + step
            value = self._evaluate(self._body, {**self._point, self._variable: at})
        term = value * self._half * Ball(weight, 64 * weight * epsilon())
        self.total += term
        self.size += abs(term.mid)
        return term


@lru_cache(maxsize=40_000)
def _node(index: int, level: int, count: int) -> tuple[Number, Number, int]:
    """The distance from an end of -1..1, the weight, and the distance's leading zero bits."""
    with precision(count + 30):
        sinh, cosh = gmpy2.sinh_cosh(mpfr(index) / 2**level)
        distance = 2 / (gmpy2.exp(gmpy2.const_pi() * sinh) + 1)
        weight = gmpy2.const_pi() / 2 * cosh * distance * (2 - distance) / 2**level
        return distance, weight, max(0, -gmpy2.get_exp(distance))


@lru_cache(maxsize=16)
def gauss_rule(size: int, count: int) -> list[tuple[Number, Number]]:
    """Nodes and weights on 0..1, to `count` bits. `size` is even."""
    rule = []
    with precision(count + 30):
        for k in range(size // 2):
            x = gmpy2.cos(gmpy2.const_pi() * (4 * k + 3) / (4 * size + 2))
            for _ in range(count.bit_length()):
                before, value = mpfr(1), x
                for n in range(1, size):
                    before, value = value, ((2 * n + 1) * x * value - n * before) / (n + 1)
                slope = size * (x * value - before) / (x * x - 1)
                x -= value / slope
            rule += [((1 + sign * x) / 2, 1 / ((1 - x * x) * slope**2)) for sign in (1, -1)]
    return rule


def integral(evaluate: Evaluate, node: Node, point: Point) -> tuple[Ball, Ball]:
    """The integral and its scale. Each infinite end must converge by itself."""
    body, low, high = node.args
    signs = infinite_sign(low), infinite_sign(high)
    if not any(signs):
        total, size = between(evaluate, body, node.label, point, (low, high))
        return total, Ball(size)
    start = tree.ZERO if all(signs) else high if signs[0] else low
    total, size = ZERO, mpfr(0)
    for direction, counted in zip(signs, (-1, 1), strict=True):
        if direction:
            # A name that nobody can type, so that it captures none in `start`.
            distance = name(node.label + "~")
            place = apply("add", start, distance) if direction > 0 else minus(start, distance)
            outward = substitute(body, {node.label: place})
            part, more = _from_zero(evaluate, outward, distance.label, point)
            total, size = total + exact(direction * counted) * part, size + more
    return total, Ball(size)


def _from_zero(evaluate: Evaluate, body: Node, label: str, point: Point) -> tuple[Ball, Number]:
    rates = _rates(evaluate, body, label, point)
    if rates and not _dies_out(evaluate, body, label, point):
        return _by_periods(evaluate, body, label, point, rates)
    rest = minus(tree.ONE, name(label))
    moved = substitute(body, {label: ratio(name(label), rest)})
    stretched = ratio(moved, apply("pow", rest, tree.TWO))
    return between(evaluate, stretched, label, point, (tree.ZERO, tree.ONE))


def _rates(evaluate: Evaluate, body: Node, label: str, point: Point) -> list[Number]:
    """The angular frequencies of the waves at two far places, which differ for a chirp."""
    phases = [part for part in tree.walk(body) if part.head in _WAVES]
    rates = []
    for part, far in product(phases, (2**40, 2**55)):
        if tree.free_names(part.args[-1]).keys() <= {label, *point}:
            with precision(3 * bits()), suppress(Unsettled):
                first, second = (
                    evaluate(part.args[-1], {**point, label: exact(k * far)}) for k in (1, 2)
                )
                change = (second - first).rounded().mid
                rates.append(abs(change.imag if part.head == "exp" else change.real) / far)
    return [rate for rate in rates if rate > 2**-30]


def _dies_out(evaluate: Evaluate, body: Node, label: str, point: Point) -> bool:
    try:
        near, far = (evaluate(body, {**point, label: exact(k, 7)}).size for k in (5, 10**6))
    except Unsettled:
        return True
    return bool(far <= near * gmpy2.exp2(-2 * evaluate.goal))


def _by_periods(
    evaluate: Evaluate, body: Node, label: str, point: Point, rates: list[Number]
) -> tuple[Ball, Number]:
    """The integrals over whole periods fall off as powers, so their sum can be extrapolated."""
    ratios = [nearby_fraction(rate / max(rates), 2**-60, _MOST_HARMONICS) for rate in rates]
    harmonics = math.lcm(*(int(ratio.denominator) for ratio in ratios if ratio))
    if not all(ratios) or harmonics > _MOST_HARMONICS:
        raise NoValue("has an infinite integral of waves with no short common period")
    working, periods = 3 * evaluate.goal + 100, evaluate.goal // 3 + 20
    with precision(working):
        period = 2 * gmpy2.const_pi() * harmonics / max(rates)
        corner = max(landmarks(evaluate, body, label, point, FAR_GRID, 200), default=0)
        lead = int(2 * corner / period) + _LEAD_PERIODS
        if lead * harmonics > 400:
            raise NoValue(UNSETTLED)
        start = mpq(lead * period)
        rule = gauss_rule(2 * (working // 22), working)

        def panel(index: int, parts: int) -> tuple[Ball, Number]:
            width, total, size = period / parts, ZERO, mpfr(0)
            for part in range(index * parts, (index + 1) * parts):
                evaluate.tick()
                for place, weight in rule:
                    at = Ball(start + (part + place) * width)
                    term = evaluate(body, {**point, label: at}) * Ball(weight * width)
                    total, size = total + term, size + abs(term.mid)
            return total, size

        terms, sizes = zip(*(panel(index, harmonics) for index in range(periods)), strict=True)
        rule_error = (panel(0, 2 * harmonics)[0] - terms[0]).size
        far = [panel(index, harmonics) for index in (2**20, 2**21)]
        converges = falls_off([far[0][0]], [far[1][0]]) and far[1][1] < 0.97 * far[0][1]
        tail = limit_of(list(terms), evaluate.goal, lead) if converges else None
    if tail is None or rule_error > sizes[0] * gmpy2.exp2(-evaluate.goal):
        raise NoValue(UNSETTLED)
    end = tree.number(Fraction(int(start.numerator), int(start.denominator)))
    head, size = between(evaluate, body, label, point, (tree.ZERO, end))
    return head + tail.widened(periods * rule_error), size
