"""Cut -1..1 into pieces on which a function has no feature that a Gauss rule could miss.

On each the function is analytic and bounded in a disc three times as wide, which bounds the rule's
error. What is left closes in on the breaks: its corners, jumps and poles.
"""

import heapq
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import sympy as sp

from ...core.aliases import Big, Context, Expr
from ...core.precision import working
from ...derivations.formula import Formula
from ...derivations.symbols import t
from .discs import Discs, Unbounded
from .errors import Unresolved
from .formulas import evaluate
from .roots import bracketed_root

WIDENING = 3
GROWTH = 10**4
"""A piece's width times the bound on its disc is at most this many times the function's area."""
_NARROWEST = Fraction(1, 2**128)
_MOST_DISCS = 12_000
_BESIDE_A_BREAK = Fraction(1, 8)


class Break(NamedTuple):
    """Between `low` and `high`, where `function` changes sign; or at `low`, if there is none."""

    low: Fraction
    high: Fraction
    function: Formula | None = None

    @lru_cache(maxsize=256)  # noqa: B019
    def place(self, ctx: Context) -> Big:
        low, high, function = ctx.convert(self.low), ctx.convert(self.high), self.function
        if function is None:
            return low
        with working(ctx.dps + 60) as fine:
            ends = fine.convert(self.low), fine.convert(self.high)
            root = bracketed_root(lambda at: evaluate(function, fine, at).real, *ends, ctx.prec + 9)
        return min(max(+ctx.convert(root), low), high)


class Piece(NamedTuple):
    """One end may be a break."""

    low: Fraction | Break
    high: Fraction | Break


class _Leaf(NamedTuple):
    low: Fraction
    high: Fraction
    singular: Expr | None = None


def _leaves(expression: Expr) -> list[_Leaf]:
    """The piece with the worst bound is halved, until all are good against the area seen."""
    with working(100) as ctx:
        discs, area, stuck = Discs(ctx, expression), 0, []
        heap: list[tuple[Big, Fraction, Fraction]] = []
        new = [(Fraction(-1), Fraction(1))]
        for _ in range(_MOST_DISCS // 2):
            for low, high in new:
                half = ctx.convert(high - low) / 2
                try:
                    value, radius = discs.over(ctx.convert(low) + half, WIDENING * half)
                except Unbounded as problem:
                    if high - low > _NARROWEST:
                        heapq.heappush(heap, (ctx.ninf, low, high))
                    elif problem.where is None:
                        raise Unresolved("the function has too narrow a feature") from None
                    else:
                        stuck.append(_Leaf(low, high, problem.where))
                    continue
                if radius <= GROWTH * abs(value):
                    area = max(area, half * abs(value))
                heapq.heappush(heap, (-half * (abs(value) + radius), low, high))
            if not heap or -heap[0][0] <= GROWTH * area:
                return sorted([*stuck, *(_Leaf(low, high) for _, low, high in heap)])
            _, low, high = heapq.heappop(heap)
            new = [(low, (low + high) / 2), ((low + high) / 2, high)]
    raise Unresolved("the function cannot be bounded on few enough pieces")


def _break_in(leaves: list[_Leaf]) -> Break:
    low, high = leaves[0].low, leaves[-1].high
    simple = ((low + high) / 2).limit_denominator(10**15)
    causes = sorted({leaf.singular for leaf in leaves}, key=sp.default_sort_key)
    functions = [Formula(sp.Symbol("f"), (t,), cause) for cause in causes]
    with working(300) as ctx:
        for function in functions:
            at_low, at_high, at_simple = (
                evaluate(function, ctx, at).real for at in (low, high, simple)
            )
            if low <= simple <= high and abs(at_simple) < 1e-150 * abs(at_low - at_high) + ctx.eps:
                return Break(simple, simple)
            if at_low * at_high < 0:
                return Break(low, high, function)
    raise Unresolved("the function has a feature that is too narrow to place")


def _joined(run: list[_Leaf], edge: Break) -> int:
    """How many pieces from a break are narrow for no reason but that they are near it."""
    for count, leaf in enumerate(run):
        distance = max(abs(leaf.low - edge.low), abs(leaf.high - edge.low))
        if count > 3 and (distance > _BESIDE_A_BREAK or distance > 24 * (leaf.high - leaf.low)):
            return count
    return len(run)


def cover(expression: Expr) -> Iterator[Piece]:
    """In order. Each break has one piece on either side, for the tanh-sinh rule."""
    runs = [list(run) for _, run in groupby(_leaves(expression), lambda x: x.singular is None)]
    breaks = [None if run[0].singular is None else _break_in(run) for run in runs]
    for before, run, after in zip([None, *breaks], runs, [*breaks[1:], None], strict=False):
        if run[0].singular is not None:
            continue
        first = _joined(run, before) if before else 0
        last = len(run) - (_joined(run[first:][::-1], after) if after else 0)
        walls = [run[0].low, *(leaf.high for leaf in run)]
        if before:
            yield Piece(before, walls[first])
        yield from (Piece(leaf.low, leaf.high) for leaf in run[first:last])
        if after:
            yield Piece(walls[last], after)
