"""Branch and bound: the box with the worst bound is split first."""

import heapq
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from flint import arb

from ....core.arithmetic.balls import ball
from ....inputs.expressions.tree import Node, minus, substitute
from ....numeric.functions.values import SIGNS, Unsettled, Value, is_real, narrowed
from ..evaluator import Evaluator
from ..jumps import joined_truths
from .bounds import Bounds, Part, Unbounded, View
from .cells import Cell, Region, Side, centre_of

_FEW, _OVERTIME = 40, 40_000


class Box(NamedTuple):
    """The function is at least `floor` on it. `labels` are those best split, if that is known."""

    cell: Cell
    floor: Value
    labels: tuple[str, ...] = ()
    is_inside: bool = True
    """It meets the conditions everywhere."""

    @property
    def is_bounded(self) -> bool:
        return bool(self.floor.is_finite())


class Search:
    """For the least values of a real formula on a region."""

    def __init__(self, evaluate: Evaluator, region: Region, node: Node, deepest: int) -> None:
        self.bounds = Bounds(evaluate, region.conditions)
        self.region, self._deepest = region, deepest
        self.root = self.bounds.prepared(substitute(node, region.meaning))
        self._conditions = [self.bounds.prepared(condition) for condition in region.conditions]
        self._labels = {k for part in (self.root, *self._conditions) for k in part.labels}
        self._waiting: tuple[list[tuple[Value, int, Box]], ...] = [], []
        self._tickets, self.taken = count(), 0
        self.abandoned: list[Box] = []
        self.highest = arb(0)
        """The largest size of a value that was met."""

    def is_met(self, cell: Cell) -> set[bool]:
        view, found = self.bounds.on(cell), {True}
        for condition in self._conditions:
            truths = self._truths(view, cell, condition)
            if True not in truths:
                return truths
            found |= truths
        return found

    def _truths(self, view: View, cell: Cell, condition: Part) -> set[bool]:
        truths, head = view.truths(condition), condition.node.head
        if len(truths) == 1 or len(cell) > 1 or not condition.labels:
            return truths
        if head not in SIGNS:
            return joined_truths(head, [self._truths(view, cell, p) for p in condition.inputs])
        # The knot that an expansion leaves out is tried by itself.
        (side,), gap = cell.values(), self.bounds.part(minus(*condition.node.args))
        if not side.is_point and (side.low.is_simple or side.high.is_simple):
            for _, expansion in self.bounds.expansions(gap, side):
                with suppress(Unsettled):
                    if expansion.sign() not in SIGNS[head]:
                        return {False}
        return truths

    def bounded(self, cell: Cell, enough: Value) -> Box | None:
        """None outside the region. No more work is done once the floor is above `enough`."""
        self.bounds.evaluate.tick()
        if True not in (truths := self.is_met(cell)):
            return None
        view, box = self.bounds.on(cell), Box(cell, arb.neg_inf(), (), False not in truths)
        ways = [view.plain, view.sharp]
        if len(self.root.labels) == 1 and not cell[self.root.labels[0]].is_point:
            ways.append(view.expanded)
        for way in ways:
            try:
                value = narrowed(way(self.root))
            except Unbounded as problem:
                box = box if box.is_bounded else box._replace(labels=problem.labels)
                continue
            if is_real(value) and ball(value).lower() > box.floor:
                widest = sorted(view.spreads, key=lambda label: view.spreads[label])[-1:]
                box = box._replace(floor=ball(value).lower(), labels=tuple(widest))
            if box.floor > enough:
                return box
        if box.is_bounded and not box.is_inside and len(cell) > 1:
            return box._replace(floor=max(box.floor, view.on_edge(self.root)))
        return box

    def value(self, point: Cell) -> Value | None:
        """None if the point is surely outside the region, or the formula has no real value."""
        with suppress(Unsettled):
            if True in self.is_met(point):
                value = narrowed(self.bounds.on(point).plain(self.root))
                self.highest = max(self.highest, ball(value).abs_lower())
                return value if is_real(value) else None
        return None

    def keep(self, box: Box) -> None:
        # Boxes without a bound take turns with the rest, the largest first.
        depth = sum(side.depth for side in box.cell.values())
        rank = box.floor if box.is_bounded else arb(depth)
        heapq.heappush(self._waiting[not box.is_bounded], (rank, next(self._tickets), box))

    def take(self) -> Box | None:
        self.taken += 1
        queues = [queue for queue in self._waiting if queue]
        return heapq.heappop(queues[self.taken % len(queues)])[2] if queues else None

    def left(self) -> list[Box]:
        """All that are not settled, the worst first."""
        waiting = (box for queue in self._waiting for _, _, box in queue)
        return sorted([*self.abandoned, *waiting], key=lambda box: box.floor)

    def __len__(self) -> int:
        return sum(map(len, self._waiting))

    def floor(self) -> Value:
        bounded, unbounded = self._waiting
        return arb.neg_inf() if unbounded else bounded[0][0] if bounded else arb.pos_inf()

    def split(self, box: Box) -> tuple[list[Cell], Cell]:
        """Its halves, if it can be split, and a point in it that is worth trying."""
        cell, deepest = box.cell, self._deepest
        free = [label for label in cell if label in self._labels and cell[label].can_split(deepest)]
        if not free:
            return [], centre_of(cell)
        shallowest = min(cell[label].depth for label in free)
        lead = 8 if box.is_inside else 1 if box.is_bounded else 7
        liked = [k for k in box.labels if k in free and cell[k].depth < shallowest + lead]
        label = min(liked or free, key=lambda k: (not cell[k].integer, cell[k].depth))
        side = cell[label]
        point = {**centre_of(cell), label: Side(side.cut, side.cut)}
        return [{**cell, label: half} for half in side.halves], point

    def ends(self) -> Iterator[Cell]:
        """Of a region in one variable."""
        for label, side in self.region.cell.items() if len(self.region.cell) == 1 else ():
            finite = (knot for knot in (side.low, side.high) if not isinstance(knot.at, float))
            yield from ({label: Side(knot, knot)} for knot in finite)


class Least(NamedTuple):
    """The least value is at least `floor`. The lowest one met is `value`, at `point`."""

    floor: Value
    value: Value
    point: Cell | None


def least(
    search: Search, most_steps: int, *, share: float = 0, known: Value = None, below: Value = None
) -> Least:
    """It stops when the bounds are within `share` of each other. Given `below`, it asks only
    whether a value is lower than that. Nothing above a value `known` elsewhere matters."""
    best, where, passed = arb.pos_inf(), None, arb.pos_inf()
    cells = [search.region.cell]
    points = [centre_of(search.region.cell), *search.ends()]
    last = search.bounds.steps + most_steps
    while True:
        for point in points:
            value = search.value(point)
            if value is not None and ball(value).upper() < best and search.is_met(point) == {True}:
                best, where = ball(value).upper(), point
        lowest = best if known is None else min(best, known)
        enough = (lowest - abs(lowest) * share).mid() if lowest.is_finite() else lowest
        enough = enough if below is None else below
        for cell in cells:
            if (box := search.bounded(cell, enough)) and box.floor < enough:
                search.keep(box)
            elif box:
                passed = min(passed, box.floor)
        is_found = below is not None and best < below
        # A search that is closing in on a few places is let run on.
        overtime = _OVERTIME if len(search) < _FEW else 0
        is_spent = search.bounds.steps > last + overtime or len(search.abandoned) > _FEW
        if is_found or is_spent or search.floor() >= enough:
            return Least(
                min([search.floor(), passed, *(b.floor for b in search.abandoned)]), best, where
            )
        box = search.take()
        assert box is not None
        cells, point = search.split(box)
        points, search.bounds.steps = [point], search.bounds.steps + 20
        search.abandoned += [] if cells else [box]
