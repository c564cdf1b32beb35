"""Tanh-sinh quadrature of balls, which gives an error bound or no value.

Each node is worked at a precision that grows as it nears an end, so that 1/sqrt(1 - t^2) keeps its
digits there. The bound is the whole change from the level before, with no credit for convergence.
"""

from functools import lru_cache
from itertools import count, pairwise
from typing import TYPE_CHECKING

import gmpy2
from gmpy2 import mpfr

from ...inputs.expressions.tree import Node
from .balls import ZERO, Ball, NoValue, Number, Unsettled, bits, epsilon, precision
from .landmarks import landmarks, spread

if TYPE_CHECKING:
    from .evaluation import Evaluator, Point


_FIRST_LEVEL, _FIRST_TRUSTED_LEVEL = 3, 5
_DEEPEST = 12
"""Nodes come within 2^(-12 goal) of an end, which serves for 1/distance^0.9."""
_LOOKOUT = 3
_MOST_PIECES = 400
UNSETTLED = "has an integral that diverges, or that the quadrature cannot settle"


def between(
    evaluate: "Evaluator", body: Node, variable: str, point: "Point", ends: tuple[Node, Node]
) -> tuple[Ball, Number]:
    """The integral, and about that of the absolute value."""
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
        evaluate: "Evaluator",
        body: Node,
        variable: str,
        point: "Point",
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
