"""The value of a tree at a point."""

import math
import operator
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from flint import arb, fmpq

from ...core.arithmetic.balls import J, ball, may_be_zero, power_of_two, upper, widened
from ...core.arithmetic.precision import at_bits, working_bits
from ...inputs.expressions.tree import (
    BINDERS,
    IMAGINARY,
    Node,
    contains,
    infinite_sign,
    minus,
    walk,
)
from ...numeric.functions.table import CONSTANTS, FUNCTIONS
from ...numeric.functions.values import (
    AT_A_JUMP,
    ONE,
    SIGNS,
    ZERO,
    NoValue,
    Point,
    Unsettled,
    Value,
    centre,
    has_radius,
    is_exact,
    is_real,
    magnitude,
    narrowed,
    sign,
    whole,
)
from . import series
from .asymptotics.expander import constant
from .asymptotics.limits import limit_of
from .half_turns import PERIODIC, exact_if_known
from .integrals import integral
from .jumps import OF_REALS, STEPS
from .slopes import in_closed_form, operation

MOST_TERMS = 1_000_000
HIGHEST_DERIVATIVE = 50
_UNDERFLOW = power_of_two(-(10**7))
_SATURATING = ("tanh", "coth", "erf", "erfc")


class OutOfTime(Exception):
    pass


class Evaluator:
    """Arithmetic is at the precision in force. Integrals and series aim at `goal` bits.

    `estimates` counts the steps whose error was estimated, not bounded. A value is an estimate if
    the count rose while it was found. Then it is never exact, whatever function it goes through.

    `smallest` is the size of the smallest number met that is surely not 0. A result must be far
    below that before it can be taken for 0.
    """

    def __init__(self, goal: int, deadline: float = math.inf) -> None:
        self.goal, self.deadline = goal, deadline
        self.estimates = self.steps = 0
        self.smallest = arb(0.5)
        self._noting = True

    def __call__(self, node: Node, point: Point) -> Value:
        if node.head == "name":
            return point[node.label]
        self.steps += 1
        before = self.estimates
        value = narrowed(_STRUCTURES.get(node.head, Evaluator._function)(self, node, point))
        if not (is_exact(value) or value.is_finite()):
            raise NoValue("is too large to compute")
        self.note(value)
        return value if self.estimates == before else ball(value)

    def _function(self, node: Node, point: Point) -> Value:
        head, arguments = node.head, [self(argument, point) for argument in node.args]
        value = (FUNCTIONS.get(head) or operation(node))(*arguments)
        if head in OF_REALS and not all(map(is_real, arguments)):
            self.estimates += 1
        if head in STEPS and is_real(value) and has_radius(value):
            return self._at_a_jump(node, point)
        if head in PERIODIC and has_radius(value):
            return exact_if_known(node, point, value)
        if head in _SATURATING and is_real(arguments[0]):
            # They come within exp(-2x) or exp(-x^2) of 1, with no small number on the way.
            x = magnitude(arguments[0])
            depth = 2 * x if head in ("tanh", "coth") else x * x
            self.note(power_of_two(-int(1.5 * float(depth))) if depth < 1000 else ONE)
        return value

    def _at_a_jump(self, node: Node, point: Point) -> Value:
        """It has a value only if its argument is shown to be exactly there."""
        inner = minus(*node.args) if node.head == "kronecker" else node.args[0]
        count = None if contains(inner, *BINDERS) else constant(self, inner, point).whole()
        if count is None:
            raise Unsettled(AT_A_JUMP)
        arguments = [fmpq(count), ZERO] if node.head == "kronecker" else [fmpq(count)]
        return FUNCTIONS[node.head](*arguments)

    def note(self, value: Value) -> None:
        if self._noting and abs(value) < self.smallest:
            # A ball about 0 with next to no radius is what exp gives far down.
            size = upper(value)
            if not may_be_zero(value) or 0 < size < _UNDERFLOW:
                self.smallest = size

    @contextmanager
    def unnoted(self) -> Iterator[None]:
        """For the terms of a series or a quadrature, which are meant to become tiny."""
        before, self._noting = self._noting, False
        try:
            yield
        finally:
            self._noting = before

    def tick(self) -> None:
        if time.monotonic() > self.deadline:
            raise OutOfTime

    def is_true(self, condition: Node, point: Point) -> bool:
        if condition.head in SIGNS:
            left, right = (self(side, point) for side in condition.args)
            gap = narrowed(left - right)
            if condition.head in ("=", "!=") and not may_be_zero(gap):
                return condition.head == "!="
            if (
                has_radius(gap)
                and may_be_zero(gap)
                and constant(self, minus(*condition.args), point).is_zero()
            ):
                gap = ZERO
            self.estimates += not is_real(gap)
            return sign(gap) in SIGNS[condition.head]
        parts = (self.is_true(part, point) for part in condition.args)
        return any(parts) if condition.head == "or" else all(parts)

    def index(self, limit: Node, point: Point) -> int:
        count = whole(self(limit, point))
        if count is None:
            raise NoValue("has a limit of a sum, or an order, that is not a whole number")
        return count

    def indices(self, node: Node, point: Point) -> Sequence[Value]:
        """Limits a whole number apart will do, as from -(N - 1)/2 to (N - 1)/2 for an even N."""
        first, last = (self(limit, point) for limit in node.args[1:])
        is_shifted = is_exact(first) and is_exact(last) and whole(last - first) is not None
        shift = first - first.floor() if is_shifted else ZERO
        low, high = (whole(end - shift if shift else end) for end in (first, last))
        if low is None or high is None:
            raise NoValue("has a sum whose limits are not a whole number apart")
        if high - low >= MOST_TERMS:
            raise NoValue(f"has more than {MOST_TERMS} terms")
        return [k + shift for k in range(low, high + 1)] if shift else range(low, high + 1)

    def _constant(self, node: Node, _: Point) -> Value:
        if node.label not in CONSTANTS:
            raise NoValue("is infinite")
        return CONSTANTS[node.label]()

    def _cases(self, node: Node, point: Point) -> Value:
        for value, condition in zip(node.args[::2], node.args[1::2], strict=True):
            if self.is_true(condition, point):
                return self(value, point)
        raise NoValue("meets none of its cases")

    def _terms(self, node: Node, point: Point) -> Value:
        if any(map(infinite_sign, node.args[1:])):
            with self.unnoted():
                total, scale = series.infinite(self, node, point)
            self.note(scale)
            return total
        total, join = (ZERO, operator.add) if node.head == "sum" else (ONE, operator.mul)
        for index in self.indices(node, point):
            self.tick()
            total = narrowed(join(total, self(node.args[0], {**point, node.label: fmpq(index)})))
        return total

    def _integral(self, node: Node, point: Point) -> Value:
        with self.unnoted():
            total, scale = integral(self, node, point)
        self.note(scale)
        return total

    def _limit(self, node: Node, point: Point) -> Value:
        with self.unnoted():
            return limit_of(self, node, point).value

    def _derivative(self, node: Node, point: Point) -> Value:
        """By rule, or else from both sides with unlike steps: at a corner they give no value.

        The second step is sideways if the variable is complex, so that conj(z) has none."""
        body, count, place = node.args
        order = self.index(count, point)
        if not 0 <= order <= HIGHEST_DERIVATIVE:
            raise NoValue(f"has a derivative of an order outside 0 to {HIGHEST_DERIVATIVE}")
        goal, step_bits = self.goal, self.goal + 10
        self.note(self(body, {**point, node.label: (at := self(place, point))}))
        self.estimates += 1  # Nor do the rules see a jump at this very point, as on a cut.
        with suppress(Unsettled):
            if (slope := in_closed_form(body, node.label, order)) is not None:
                return self(slope, {**point, node.label: at})
        back = -3 * J if not is_real(at) or IMAGINARY in walk(place) else fmpq(-3)
        self.goal += order * (step_bits + 2)
        try:
            with at_bits(working_bits() + self.goal - goal), self.unnoted():
                ahead, behind = (
                    self._difference(node, _at_edges(point, side), order, k / 2**step_bits)
                    for side, k in ((1, ONE), (-1, back))
                )
        finally:
            self.goal = goal
        gap = upper(ahead - behind)
        if gap * 2 ** (goal // 4) > max(arb(1), upper(ahead)):
            raise Unsettled("has no derivative")
        return widened(ahead, 2 * gap + upper(ahead) * power_of_two(3 - working_bits()))

    def _difference(self, node: Node, point: Point, order: int, step: Value) -> Value:
        start, total = self(node.args[2], point), ZERO
        for k in range(order + 1):
            self.tick()
            value = self(node.args[0], {**point, node.label: narrowed(start + k * step)})
            total += fmpq((-1) ** (order - k) * math.comb(order, k)) * value
        return total / step**order


def _at_edges(point: Point, side: int) -> Point:
    """A difference quotient would magnify the radii, so each ball gives way to a point past its
    edge. The gap between the quotients on the two sides then covers them."""
    return {
        label: centre(x.mid() + side * (2 + rank**2) * x.rad()) if has_radius(x) else x
        for rank, (label, x) in enumerate(point.items(), 1)
    }


_STRUCTURES: dict[str, Callable[[Evaluator, Node, Point], Value]] = {
    "number": lambda _, node, __: fmpq(*node.value.as_integer_ratio()),
    "constant": Evaluator._constant,
    "cases": Evaluator._cases,
    "sum": Evaluator._terms,
    "product": Evaluator._terms,
    "integral": Evaluator._integral,
    "limit": Evaluator._limit,
    "diff": Evaluator._derivative,
}
