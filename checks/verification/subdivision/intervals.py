"""Bounds with exact ends, which may be infinite.

A ball cannot say that a square is never under 0, or a sine never over 1. These can.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from typing import NamedTuple, TypeAlias

from flint import acb, arb

from ....core.arithmetic.balls import ball, number
from ....inputs.expressions.tree import BINDERS, Node, infinite_sign
from ....numeric.functions.table import FUNCTIONS
from ....numeric.functions.values import Unsettled, Value, as_fraction, is_exact, is_real, narrowed
from ..evaluator import Evaluator
from ..slopes import operation

End: TypeAlias = Fraction | float
_LARGEST, _MOST_BITS = 10**150, 2000
_RISING = {"exp", "sinh", "tanh", "atan", "asinh", "erf", "Shi", "cbrt", "floor", "ceil", "sign"}
_RISING |= {"heaviside"}
_RISING_FROM = {"sqrt": 0, "acosh": 1, **dict.fromkeys(["ln", "log", "log10", "log2"], 0)}
_LIMITS: dict[str, tuple[End, End]] = {
    **dict.fromkeys(["sin", "cos", "sinc", "tanh", "erf", "sign"], (Fraction(-1), Fraction(1))),
    **dict.fromkeys(["atan", "Si"], (Fraction(-2), Fraction(2))),
    **dict.fromkeys(["exp", "sqrt", "acosh"], (Fraction(0), math.inf)),
    **dict.fromkeys(["heaviside", "sech", "kronecker"], (Fraction(0), Fraction(1))),
    "cosh": (Fraction(1), math.inf),
    "erfc": (Fraction(0), Fraction(2)),
}


class Interval(NamedTuple):
    """Holds real numbers only."""

    low: End
    high: End

    @classmethod
    def of(cls, value: Value) -> "Interval":
        if is_exact(value):
            return _tidy(as_fraction(value), as_fraction(value))
        return cls(-_above(-value), _above(value))

    @property
    def ball(self) -> Value:
        if math.inf in (-self.low, self.high):
            raise Unsettled("is not bounded")
        low, high = number(self.low), number(self.high)
        return low if low == high else arb(low).union(arb(high))


ANYTHING = Interval(-math.inf, math.inf)
Bound: TypeAlias = Interval | Value
"""An `acb` is for what may be complex, and is NaN if nothing is known."""


def _above(value: Value) -> End:
    top = value.upper()
    if not abs(top) < _LARGEST:
        return Fraction(-_LARGEST) if top < 0 else math.inf
    return as_fraction(top) if abs(top) * _LARGEST > 1 else Fraction(int(top > 0), _LARGEST)


def _tidy(low: End, high: End) -> Interval:
    """Rounded outwards, if an end has grown long."""

    def raised(end: End) -> End:
        if isinstance(end, float):
            return end
        is_short = abs(end) <= _LARGEST and end.denominator.bit_length() < _MOST_BITS
        return end if is_short else _above(arb(number(end)))

    return Interval(-raised(-low), raised(high))


def _product(a: Interval, b: Interval) -> Interval:
    def times(x: End, y: End) -> End:
        if isinstance(x, float) or isinstance(y, float):
            return Fraction(0) if not (x and y) else math.inf if (x > 0) == (y > 0) else -math.inf
        return x * y

    corners = [times(x, y) for x in a for y in b]
    return _tidy(min(corners), max(corners))


def _size(x: Interval) -> Interval:
    return Interval(max(x.low, -x.high, Fraction(0)), max(-x.low, x.high))


def _reciprocal(x: Interval) -> Interval:
    if x.low <= 0 <= x.high:
        raise Unsettled("divides by 0")
    return _tidy(*(Fraction(0) if isinstance(end, float) else 1 / end for end in x[::-1]))


def _rising(head: str, x: Interval, *others: Value) -> Interval:
    low, high = (
        ANYTHING
        if isinstance(end, float)
        else Interval.of(narrowed(FUNCTIONS[head](number(end), *others)))
        for end in x
    )
    return Interval(low.low, high.high)


def _power(base: Interval, exponent: Interval) -> Interval:
    if exponent.low == exponent.high and Fraction(exponent.low).denominator == 1:
        if exponent.low < 0:
            return _power(_reciprocal(base), Interval(-exponent.low, -exponent.low))
        found = _rising("pow", base if exponent.low % 2 else _size(base), exponent.ball)
        return found if exponent.low % 2 else Interval(max(found.low, Fraction(0)), found.high)
    if base.low == 0 and exponent.low > 0:
        return Interval(Fraction(0), Fraction(1) if base.high <= 1 else math.inf)
    if not base.low > 0:
        raise Unsettled("is not known to be real")
    return _real("exp", [_product(exponent, _rising("ln", base))])


def _real(head: str, parts: list[Interval]) -> Interval:
    """Raises `Unsettled` if there is no rule for it."""
    x, last = parts[0], parts[-1]
    match head:
        case "add":
            return _tidy(sum(part.low for part in parts), sum(part.high for part in parts))
        case "mul":
            return reduce(_product, parts)
        case "neg":
            return Interval(-x.high, -x.low)
        case "over":
            return _reciprocal(x)
        case "abs":
            return _size(x)
        case "re" | "conj":
            return x
        case "min" | "max":
            pick = min if head == "min" else max
            return Interval(pick(part.low for part in parts), pick(part.high for part in parts))
        case "pow":
            return _power(x, last)
    is_whole_order = x.low == x.high and Fraction(x.low).denominator == 1
    limits, found = Interval(*_LIMITS.get(head, ANYTHING)), None
    if (head == "besselj" and (is_whole_order or min(x.low, last.low) >= 0)) or (
        head in ("chebyshevt", "legendre") and is_whole_order and _size(last).high <= 1
    ):
        limits = Interval(*_LIMITS["sin"])
    elif head == "gamma" and x.low > 0:
        limits = Interval(Fraction(88, 100), math.inf)
    if head in _RISING or x.low >= _RISING_FROM.get(head, math.inf):
        found = _rising(head, x)
    elif head in _RISING_FROM or limits == ANYTHING:
        raise Unsettled("is not known to be real")
    else:
        with suppress(Unsettled):
            value = narrowed(operation(Node(head))(*(part.ball for part in parts)))
            found = Interval.of(value) if is_real(value) else None
    return Interval(max(found.low, limits.low), min(found.high, limits.high)) if found else limits


def enclose(node: Node, box: Mapping[str, Interval]) -> Bound:
    """An `Interval` only if the formula has a real value all over the box."""
    if sign := infinite_sign(node):
        return Interval(sign * math.inf, sign * math.inf)
    if node.head == "name":
        return box[node.label]
    if node.head in BINDERS or node.head == "cases":
        return acb("nan")
    try:
        if not node.args:
            return _as_bound(Evaluator(0)(node, {}))
        parts = [enclose(argument, box) for argument in node.args]
        if all(isinstance(part, Interval) for part in parts):
            with suppress(Unsettled):
                return _real(node.head, parts)
        balls = [part.ball if isinstance(part, Interval) else part for part in parts]
        if all(ball(value).is_finite() for value in balls):
            return _as_bound(operation(node)(*balls))
    except Unsettled:
        pass
    return acb("nan")


def _as_bound(value: Value) -> Bound:
    return Interval.of(value) if is_real(value := narrowed(value)) else value
