"""Interval bounds on a formula over a box, to show that a divisor is never 0 and the like."""

import operator
from collections.abc import Callable, Mapping
from functools import cache, reduce
from typing import Any, TypeAlias

from mpmath.ctx_iv import MPIntervalContext

from ...inputs.expressions.tree import Node, free_names, infinite_sign

Interval: TypeAlias = Any
Box: TypeAlias = Mapping[str, Interval]

_MOST_PIECES = 200


class NoProof(Exception):
    pass


@cache
def intervals() -> Any:
    ctx = MPIntervalContext()
    ctx.prec = 100
    return ctx


def is_real(value: Interval) -> bool:
    return hasattr(value, "_mpi_")


def hull(*parts: Interval) -> Interval:
    if not all(map(is_real, parts)):
        raise NoProof
    return intervals().mpf([min(part.a for part in parts), max(part.b for part in parts)])


def enclose(node: Node, box: Box) -> Interval:
    """For a formula already shown to be defined on the box, with its functions real there."""
    ctx, head = intervals(), node.head
    anything = ctx.mpf([-ctx.inf, ctx.inf])
    if sign := infinite_sign(node):
        return sign * ctx.inf
    if head == "name":
        return box[node.label]
    if head == "number":
        return ctx.mpf(node.value.numerator) / node.value.denominator
    if head == "constant":
        return +{"pi": ctx.pi, "e": ctx.e, "i": ctx.mpc(0, 1), "euler_gamma": ctx.euler}[node.label]
    if head in ("integral", "diff"):
        inside = enclose(node.args[0], {**box, node.label: anything})
        return anything if is_real(inside) else ctx.mpc(anything, anything)
    values = [enclose(argument, box) for argument in node.args]
    first, unknown = values[0], ctx.mpc(anything, anything)
    match head:
        case "add" | "mul":
            return reduce(operator.add if head == "add" else operator.mul, values)
        case "neg":
            return -first
        case "over":
            return 1 / first if is_real(first) or abs(first).a > 0 else unknown
        case "abs":
            return abs(first)
        case "re" | "im":
            return anything
        case "exp" | "sin" | "cos":
            if is_real(first) and abs(first).b < 1e6:
                return getattr(ctx, head)(first)
            if is_real(first):
                return ctx.mpf([0, ctx.inf] if head == "exp" else [-1, 1])
            return getattr(ctx, head)(first) if abs(first).b < 1e6 else unknown
    if not all(map(is_real, values)):
        return unknown
    exponent = node.args[-1]
    if head == "pow" and exponent.head == "number" and exponent.value.denominator == 1:
        return first ** int(exponent.value)
    above_zero = ctx.mpf([max(first.a, ctx.zero), max(first.b, ctx.zero)])
    if head in ("sqrt", "ln"):
        return ctx.sqrt(above_zero) if head == "sqrt" else ctx.log(above_zero)
    if head == "pow":
        power = values[1] * ctx.log(above_zero)
        return ctx.exp(power) if abs(power).b < 1e6 else ctx.mpf([0, ctx.inf])
    # Gamma is taken only above 0, where it never falls below 0.88.
    return ctx.mpf([0.88, ctx.inf]) if head == "gamma" else anything


def everywhere(node: Node, box: Box, test: Callable[[Interval], Any]) -> bool:
    """True only if the test passes on pieces that cover the box."""
    ctx, labels, waiting = intervals(), list(free_names(node)), [box]
    for _ in range(_MOST_PIECES):
        piece = waiting.pop()
        if not test(enclose(node, piece)):
            finite = [label for label in labels if 0 < piece[label].delta.b < ctx.inf]
            if not finite:
                return False
            widest = max(finite, key=lambda label: (piece[label].delta / box[label].delta).b)
            whole = piece[widest]
            halves = [whole.a, whole.mid.b], [whole.mid.a, whole.b]
            waiting += [{**piece, widest: ctx.mpf(half)} for half in halves]
        if not waiting:
            return True
    return False
