"""Infinite sums and products: the first terms one by one, and the rest from their expansion."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from flint import arb, fmpq

from ...core.arithmetic.balls import ball, power_of_two, upper
from ...inputs.expressions.tree import Node, apply, infinite_sign
from ...numeric.functions.elementary import exp
from ...numeric.functions.values import (
    ONE,
    ZERO,
    Diverges,
    Evaluate,
    NoValue,
    Point,
    Undecidable,
    Unsettled,
    Value,
    magnitude,
    narrowed,
    radius,
)
from .asymptotics import tails
from .asymptotics.expander import Expander, endless
from .asymptotics.models import Frame
from .asymptotics.terms import Expansion, disc

_FIRST, _MOST_TERMS = 16, 2**15
_ORDERS = (4, 14)


def infinite(evaluate: Evaluate, node: Node, point: Point) -> tuple[Value, Value]:
    """The value and its scale. Each infinite end must converge by itself."""
    _, low, high = node.args
    signs = infinite_sign(low), infinite_sign(high)
    if signs[0] > 0 or signs[1] < 0:
        raise NoValue("has a series whose limits are the wrong way round")
    if all(signs):
        starts = [(0, 1), (-1, -1)]
    else:
        starts = [
            (evaluate.index(high, point), -1) if signs[0] else (evaluate.index(low, point), 1)
        ]
    total, scale = ONE if node.head == "product" else ZERO, arb(0)
    for start, direction in starts:
        series = _Series(evaluate, node, point, start, direction)
        part = series.value()
        total = total * part if node.head == "product" else total + part
        scale = max(scale, series.scale)
    return total, scale


class _Series:
    """The tail of a product is the exponential of that of the logarithms."""

    def __init__(
        self, evaluate: Evaluate, node: Node, point: Point, start: int, direction: int
    ) -> None:
        self._evaluate, self._point, self._direction = evaluate, point, direction
        self._body, self._label, self._multiplies = node.args[0], node.label, node.head == "product"
        # Counting from the index 0 keeps its powers simple, unless the series starts far from it.
        self._origin = 0 if abs(start) < _FIRST else start
        self._count = (start - self._origin) * direction
        self._total, self.scale = ball(ONE if self._multiplies else ZERO), arb(0)
        term = apply("log", self._body) if self._multiplies else self._body
        self._expander = Expander(evaluate, term, self._label, point)

    def _expansion(self, start: int, order: int) -> Expansion:
        path = endless(self._direction, self._origin)
        return self._expander.along(path, Frame(fmpq(1, start), order, is_whole=True))

    def _convergent(self) -> tuple[int, Expansion]:
        """From which term on it is shown to converge, and the expansion that shows it."""
        what = "product" if self._multiplies else "series"
        self._advance(_FIRST)
        for start, order in _attempts():
            try:
                found = self._expansion(start, order)
            except NoValue:
                break
            except Unsettled:
                continue
            converges = tails.convergence(found, is_sum=True)
            if converges:
                return start, found
            if converges is False:
                raise Diverges(f"has a {what} that diverges")
        raise Undecidable(f"has a {what} that is not known to converge")

    def value(self) -> Value:
        start, rough = self._convergent()
        goal, best, before = self._evaluate.goal, None, arb.pos_inf()
        while start <= _MOST_TERMS:
            negligible = self._advance(start)
            size = partial(tails.bound, rough, is_sum=True)
            rest = disc(size(fmpq(start))).real if rough.is_real else disc(size(fmpq(start)))
            if start >= goal and not size(fmpq(2 * start)) <= negligible:
                with suppress(Unsettled):
                    fine = tails.tail(self._expansion(start, goal // 6 + 8), True, negligible)
                    rest = min(rest, fine, key=_width)
            if rest.is_finite():
                best = self._total * exp(rest) if self._multiplies else self._total + rest
            # If more terms hardly help, what there is may still be enough to refute.
            is_slow = start > 2 * goal and 2**8 * _width(rest) > before and rest.is_finite()
            if _width(rest) <= 2**16 * negligible or (
                is_slow and not size(fmpq(_MOST_TERMS)) <= negligible
            ):
                break
            start, before = start * 3 // 2 if start < goal else 2 * start, _width(rest)
            if not before < 1:
                with suppress(Unsettled):
                    rough = self._expansion(start, rough.frame.order)
        if best is None:
            raise Undecidable("has a series that converges too slowly")
        return narrowed(best)

    def _advance(self, count: int) -> Value:
        """Take in the terms before `count`. Gives the size of a tail that would not matter."""
        while self._count < count:
            self._evaluate.tick()
            index = fmpq(self._origin + self._direction * self._count)
            term = ball(self._evaluate(self._body, {**self._point, self._label: index}))
            self._total = self._total * term if self._multiplies else self._total + term
            self.scale = max(magnitude(self._total), arb(0) if self._multiplies else self.scale)
            self._count += 1
        if self._multiplies:
            return power_of_two(-self._evaluate.goal)
        return upper(self.scale * power_of_two(-self._evaluate.goal) + self._total.rad())


def _width(value: Value) -> Value:
    return radius(value) if ball(value).is_finite() else arb.pos_inf()


def _attempts() -> Iterator[tuple[int, int]]:
    for start in (_FIRST, 64, 256, 1024, 4096, _MOST_TERMS // 2):
        for order in _ORDERS:
            yield start, order
