"""The value of a tree at a point, as a ball."""

import math
import operator
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import reduce
from typing import NamedTuple

import gmpy2
from gmpy2 import mpq

from ...inputs.expressions.tree import IMAGINARY, PI, Node, infinite_sign
from . import functions, series
from .balls import (
    ONE,
    ZERO,
    Ball,
    NoValue,
    Number,
    Point,
    Unsettled,
    bits,
    epsilon,
    exact,
    pi,
    precision,
    times_i,
)
from .integrals import integral

MOST_TERMS = 1_000_000
HIGHEST_DERIVATIVE = 50
_SATURATING = ("tanh", "coth", "erf", "erfc")
_SIGNS = {"<": (-1,), "<=": (-1, 0), "=": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}
HEADS = ("sin", "cos", "exp", "sinc")
_COSINES = {mpq(k, 6): mpq(twice, 2) for k, twice in ((0, 2), (2, 1), (3, 0), (4, -1), (6, -2))}
"""The rational ones, by half turns."""


class OutOfTime(Exception):
    pass


class Evaluator:
    """Arithmetic is at the precision in force. Integrals and series aim at `goal` bits.

    `smallest` is the binary exponent of the smallest number met that is surely not 0. A result
    must be far below that before it can be taken for 0.
    """

    def __init__(self, goal: int, deadline: float = math.inf) -> None:
        self.goal, self.deadline = goal, deadline
        self.smallest = self.steps = 0
        self._noting = True

    def __call__(self, node: Node, point: Point) -> Ball:
        head = node.head
        if head == "name":
            return point[node.label]
        self.steps += 1
        if head in functions.FUNCTIONS:
            arguments = [self(argument, point) for argument in node.args]
            value = functions.FUNCTIONS[head](*arguments)
            if self._noting and head in HEADS and value.radius:
                value = exactly(node, point, value)
            elif self._noting and head in _SATURATING and arguments[0].is_real:
                self._note_saturation(head, abs(arguments[0].mid))
        else:
            value = _STRUCTURES[head](self, node, point)
        if not gmpy2.is_finite(value.radius + abs(value.mid)):
            raise NoValue("is too large to compute")
        if self._noting:
            self.note(value)
        return value

    def note(self, value: Ball) -> None:
        # A ball about 0 with next to no radius is what an underflow leaves.
        underflow = value.mid == 0 and value.radius and gmpy2.get_exp(value.radius) < -(10**7)
        if self._noting and (underflow or not value.may_be_zero):
            self.smallest = min(self.smallest, gmpy2.get_exp(gmpy2.mpfr(value.size)))

    def _note_saturation(self, head: str, x: Number) -> None:
        """tanh and erf come within exp(-2x) and exp(-x^2) of 1, with no small number on the way."""
        exponent = 2 * x if head in ("tanh", "coth") else x * x
        self.smallest = min(self.smallest, -int(1.5 * exponent) if exponent < 1000 else 0)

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
        if condition.head in _SIGNS:
            left, right = (self(side, point) for side in condition.args)
            return (left - right).sign() in _SIGNS[condition.head]
        parts = (self.is_true(part, point) for part in condition.args)
        return any(parts) if condition.head == "or" else all(parts)

    def index(self, limit: Node, point: Point) -> int:
        whole = self(limit, point).whole
        if whole is None:
            raise NoValue("has a limit of a sum, or an order, that is not a whole number")
        return whole

    def indices(self, node: Node, point: Point) -> Sequence[Number]:
        """Limits a whole number apart will do, as from -(N - 1)/2 to (N - 1)/2 for an even N."""
        first, last = (self(limit, point) for limit in node.args[1:])
        is_shifted = first.is_exact and last.is_exact and (last - first).whole is not None
        shift = first.mid % 1 if is_shifted else 0
        low, high = (end.whole if not shift else int(end.mid - shift) for end in (first, last))
        if low is None or high is None:
            raise NoValue("has a sum whose limits are not a whole number apart")
        if high - low >= MOST_TERMS:
            raise NoValue(f"has more than {MOST_TERMS} terms")
        return [k + shift for k in range(low, high + 1)] if shift else range(low, high + 1)

    def _constant(self, node: Node, _: Point) -> Ball:
        match node.label:
            case "pi":
                return pi()
            case "i":
                return functions.IMAGINARY
            case "e":
                return functions.exp(ONE)
            case "euler_gamma":
                return Ball(gmpy2.const_euler(), epsilon())
        raise NoValue("is infinite")

    def _cases(self, node: Node, point: Point) -> Ball:
        for value, condition in zip(node.args[::2], node.args[1::2], strict=True):
            if self.is_true(condition, point):
                return self(value, point)
        raise NoValue("meets none of its cases")

    def _terms(self, node: Node, point: Point) -> Ball:
        if any(map(infinite_sign, node.args[1:])):
            with self.unnoted():
                total, scale = series.infinite(self, node, point)
            self.note(scale)
            return total
        total, join = (ZERO, operator.add) if node.head == "sum" else (ONE, operator.mul)
        for index in self.indices(node, point):
            self.tick()
            total = join(total, self(node.args[0], {**point, node.label: exact(index)}))
        return total

    def _integral(self, node: Node, point: Point) -> Ball:
        with self.unnoted():
            total, scale = integral(self, node, point)
        self.note(scale)
        return total

    def _derivative(self, node: Node, point: Point) -> Ball:
        """From both sides, with unlike steps: at a corner they differ, and so give no value."""
        body, count, place = node.args
        order = self.index(count, point)
        if not 0 <= order <= HIGHEST_DERIVATIVE:
            raise NoValue(f"has a derivative of an order outside 0 to {HIGHEST_DERIVATIVE}")
        goal, step_bits = self.goal, self.goal + 10
        self.note(self(body, {**point, node.label: self(place, point)}))
        self.goal += order * (step_bits + 2)
        try:
            with precision(bits() + self.goal - goal), self.unnoted():
                ahead, behind = (
                    self._difference(node, _at_edges(point, side), order, exact(k, 2**step_bits))
                    for side, k in ((1, 1), (-1, -3))
                )
        finally:
            self.goal = goal
        gap = (ahead - behind).size
        if gap * 2 ** (goal // 4) > max(1, ahead.size):
            raise Unsettled("has no derivative")
        return ahead.widened(2 * gap + ahead.size * epsilon())

    def _difference(self, node: Node, point: Point, order: int, step: Ball) -> Ball:
        centre, total = self(node.args[2], point), ZERO
        for k in range(order + 1):
            self.tick()
            value = self(node.args[0], {**point, node.label: centre + exact(k) * step})
            total += exact((-1) ** (order - k) * math.comb(order, k)) * value
        return total / step**order


def _at_edges(point: Point, side: int) -> Point:
    """A difference quotient would magnify the radii, so each ball gives way to a point past its
    edge. The gap between the quotients on the two sides then covers them."""
    return {
        label: Ball(ball.mid + side * (2 + rank**2) * ball.radius) if ball.radius else ball
        for rank, (label, ball) in enumerate(point.items(), 1)
    }


_STRUCTURES = {
    "number": lambda _, node, __: Ball(mpq(node.value.numerator, node.value.denominator)),
    "add": lambda self, node, point: reduce(operator.add, [self(a, point) for a in node.args]),
    "mul": lambda self, node, point: reduce(operator.mul, [self(a, point) for a in node.args]),
    "constant": Evaluator._constant,
    "cases": Evaluator._cases,
    "sum": Evaluator._terms,
    "product": Evaluator._terms,
    "integral": Evaluator._integral,
    "diff": Evaluator._derivative,
}


class _Monomial(NamedTuple):
    factor: Number
    power_of_pi: int = 0
    power_of_i: int = 0


def exactly(node: Node, point: Mapping[str, Ball], value: Ball) -> Ball:
    """`value` is that of a call of one of `HEADS`. It comes back unless an exact one is known.

    No precision tells on which side of 0 a rounded sin(pi n) lies, or on which side of the cut
    exp(j pi) does. The form of the argument can.
    """
    found = _monomial(node.args[0], point)
    if found is None or found.power_of_pi != 1 or found.power_of_i % 2 != (node.head == "exp"):
        return value
    halves = found.factor * (-1) ** (found.power_of_i % 4 // 2)
    cosine, sine = _cosine(halves), _cosine(halves - mpq(1, 2))
    if node.head == "exp" and cosine == 0:
        return times_i(Ball(sine))
    known = {"cos": cosine, "sin": sine, "exp": cosine if sine == 0 else None}
    exact = known.get(node.head, sine if halves and sine == 0 else None)
    return value if exact is None else Ball(exact)


def _cosine(halves: Number) -> Number:
    return _COSINES.get(abs((halves + 1) % 2 - 1))


def _monomial(node: Node, point: Mapping[str, Ball]) -> _Monomial | None:
    if node.head == "number":
        return _Monomial(mpq(*node.value.as_integer_ratio()))
    if node.head == "name":
        return _Monomial(point[node.label].mid) if point[node.label].is_exact else None
    if node.head not in ("add", "mul", "neg", "over"):
        return _Monomial(mpq(1), node == PI, node == IMAGINARY) if node in (PI, IMAGINARY) else None
    parts = []
    for argument in node.args:
        if (part := _monomial(argument, point)) is None:
            return None
        parts.append(part)
    factor, of_pi, of_i = parts[0]
    if node.head == "neg":
        return _Monomial(-factor, of_pi, of_i)
    if node.head == "over":
        return _Monomial(1 / factor, -of_pi, -of_i) if factor else None
    for part in parts[1:]:
        if node.head == "mul":
            factor, of_pi, of_i = factor * part[0], of_pi + part[1], of_i + part[2]
        elif part[1:] == (of_pi, of_i):
            factor += part.factor
        else:
            return None
    return _Monomial(factor, of_pi, of_i)
