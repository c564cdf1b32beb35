"""A double integral of what is holomorphic, as over the sphere, by a product of Gauss rules.

A rule's error is bounded by the integrand's size on an ellipse about its interval, as in Arb's own
quadrature. The other variable is a real ball meanwhile.
"""

import math
import operator
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, reduce
from itertools import product
from typing import NamedTuple

import numpy as np
from flint import acb, arb, fmpq

from ...core.arithmetic.balls import Balls, around_zero, ball, log2_of, power_of_two, upper, widened
from ...core.arithmetic.functions import cos, exp, sin
from ...core.arithmetic.precision import at_bits, working_bits
from ...inputs.expressions import tree
from ...inputs.expressions.tree import Node, apply, free_names, minus, substitute
from ...numeric.functions.values import Evaluate, Point, Unsettled, Value, is_real, narrowed
from .integrands import Integrand
from .slopes import factors, operation
from .subdivision.quotients import filled

_LABELS = _OUTER, _INNER = "~outer", "~inner"
_ELLIPSES = [fmpq(k, 8) for k in (10, 12, 14, 16, 20, 24, 32, 48, 80)]
_MOST_NODES, _MOST_POINTS, _MOST_CELLS = 320, 400_000, 64
_ENTIRE = {"exp": exp, "sin": sin, "cos": cos}
"""They fill most grids, and need none of the care that `operation` takes."""
_SPARE_BITS = 28
"""The goal has more guard bits than so costly a sum can afford."""


class _Stretch(NamedTuple):
    middle: Value
    half: Value

    def halves(self) -> list["_Stretch"]:
        return [_Stretch(self.middle + side * self.half / 2, self.half / 2) for side in (-1, 1)]


_WHOLE = _Stretch(fmpq(1, 2), fmpq(1, 2))


def _on_square(node: Node) -> Node | None:
    """The integrand over the unit square, if the body is one integral times other factors."""

    def scaled(integral: Node, body: Node, label: str) -> Node:
        _, low, high = integral.args
        place = apply("add", low, apply("mul", minus(high, low), tree.name(label)))
        return apply("mul", minus(high, low), substitute(body, {integral.label: place}))

    parts = factors(node.args[0])
    inner = [part for part in parts if part.head == "integral" and node.label in free_names(part)]
    if len(inner) != 1 or any(map(tree.infinite_sign, (*node.args[1:], *inner[0].args[1:]))):
        return None
    body = (scaled(part, part.args[0], _INNER) if part is inner[0] else part for part in parts)
    return filled(scaled(node, apply("mul", *body), _OUTER))


def double(evaluate: Evaluate, node: Node, point: Point) -> tuple[Value, Value] | None:
    """The integral and its scale. None if this method does not serve."""
    body = _on_square(node)
    if body is None or not point.keys().isdisjoint({_OUTER, _INNER}):
        return None
    with at_bits(working_bits() + 20), suppress(Unsettled):
        limits = (evaluate(end, point) for end in node.args[1:])
        if not all(map(is_real, limits)):
            return None
        rough = _grid(evaluate, body, point, [_WHOLE, _WHOLE], [7, 8])
        size = sum(ball(value).abs_lower() for value in rough.flat)
        tolerance = upper(
            (size if size > 0 else arb(1)) * power_of_two(_SPARE_BITS - evaluate.goal)
        )
        cells = list(_cells(evaluate, body, point, tolerance))
        if sum(math.prod(counts) for _, counts in cells) <= _MOST_POINTS:
            total = sum(_grid(evaluate, body, point, *cell).sum() for cell in cells)
            return narrowed(widened(ball(total), 2 * tolerance)), size
    return None


def _cells(
    evaluate: Evaluate, body: Node, point: Point, tolerance: Value
) -> Iterator[tuple[list[_Stretch], list[int]]]:
    """With enough nodes along each side for a mean error under the tolerance."""
    waiting = [[_WHOLE, _WHOLE]]
    for cell in waiting:
        counts = []
        for axis, label in enumerate(_LABELS):
            other, along, across = _LABELS[1 - axis], cell[axis], cell[1 - axis]
            counts.append(_MOST_NODES + 1)
            with suppress(Unsettled):
                held = {**point, other: across.middle + around_zero(across.half)}
                counts[-1] = _nodes_for(Integrand(evaluate, body, label, held), along, tolerance)
        if max(counts) <= _MOST_NODES:
            yield cell, counts
            continue
        if len(waiting) > _MOST_CELLS:
            raise Unsettled("is not known to be holomorphic")
        sides = (s.halves() if n > _MOST_NODES else [s] for s, n in zip(cell, counts, strict=True))
        waiting += map(list, product(*sides))


def _nodes_for(integrand: Integrand, along: _Stretch, tolerance: Value) -> int:
    counts = [_MOST_NODES + 1]
    with suppress(Unsettled):
        for rho in _ELLIPSES:
            width, height = (along.half * (rho + sign / rho) / 2 for sign in (1, -1))
            size = upper(
                integrand.around(acb(along.middle + around_zero(width), around_zero(height)))
            )
            needed = log2_of(3 * size / (rho * rho - 1) / tolerance) / (2 * math.log2(float(rho)))
            counts.append(math.ceil(min(max(needed, 0), _MOST_NODES)) + 2)
    return min(counts)


@lru_cache(maxsize=64)
def _rule(count: int, bits: int) -> Balls:
    """The nodes and the weights on -1..1."""
    return np.array([arb.legendre_p_root(count, k, weight=True) for k in range(count)], object).T


def _grid(
    evaluate: Evaluate, body: Node, point: Point, cell: list[_Stretch], counts: list[int]
) -> Balls:
    """The terms of the rule. A part in one variable is a row or a column, and so is found once."""
    known: dict[Node, Balls] = {}
    weights = []
    for label, side, count, shape in zip(
        (_OUTER, _INNER), cell, counts, ((-1, 1), (1, -1)), strict=True
    ):
        nodes, shares = _rule(count, working_bits())
        known[tree.name(label)] = (nodes * arb(side.half) + arb(side.middle)).reshape(shape)
        weights.append((shares * arb(side.half)).reshape(shape))

    def values(node: Node) -> Balls:
        evaluate.tick()
        if node in known:
            return known[node]
        if free_names(node).keys().isdisjoint({_OUTER, _INNER}):
            found = np.full((1, 1), evaluate(node, point), object)
        elif node.head in ("add", "mul"):
            parts = sorted(map(values, node.args), key=np.size)
            found = reduce(operator.add if node.head == "add" else operator.mul, parts)
        elif node.head in _ENTIRE:
            found = _ENTIRE[node.head](values(*node.args))
        else:
            function = operation(node)
            each = np.frompyfunc(lambda *row: function(*map(narrowed, row)), len(node.args), 1)
            found = each(*map(values, node.args))
        if found.size <= max(counts):
            known[node] = found
        return found

    with np.errstate(all="ignore"):
        terms: Balls = values(body) * weights[0] * weights[1]
    return terms
