"""An inequality over its whole domain: a proof by subdivision, or a point where it fails."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import product

from flint import arb

from ...core.arithmetic.balls import ball, may_be_zero, power_of_two, upper
from ...core.arithmetic.precision import at_bits
from ...core.progress import tracked
from ...inputs.expressions import tree
from ...inputs.expressions.tree import Node, apply, free_names, minus, ratio, substitute
from ...inputs.where import Domain
from ...numeric.functions.values import Diverges, NoValue, Unsettled, Value, as_fraction, is_real
from .claims import Claim
from .evaluator import Evaluator
from .places import meets_conditions, rests_on_estimates
from .sides import NOT_REAL, Ladder, Outcome, Place, ordered
from .structure import is_nonnegative
from .subdivision.cells import Cell, Knot, Region, Side, centre_of, place_of, regions
from .subdivision.intervals import End, Interval, enclose
from .subdivision.search import Box, Search
from .subdivision.touching import Touching, by_exact_ends, factored, is_zero

MOST_STEPS = 4_000_000
_LEAST_STEPS, _FIRST_STEPS, _LAST_STEPS = 3000, 60_000, 200_000
_MOST_FAILURES, _MOST_LEFT, _MOST_POLISHED, _MOST_VOIDS = 300, 60, 12, 30
_UNTOLD = Outcome("unknown", reason="it cannot be told if the conditions are met")
_INNER = "~inner"
_BASES = {"log10": tree.number(10), "log2": tree.TWO, "ln": tree.E, "log": tree.E}


@dataclass
class Cover:
    """It is a proof if there is no `counterexample`, `obstacle` or `slack`."""

    counterexample: tuple[Place, Outcome] | None = None
    obstacle: str = ""
    slack: float | None = None
    """Where the sides touch, and no bound can part them: the most by which it may fail there."""
    near: Place | None = None
    """Where the obstacle or the touch is."""
    left_out: list[tuple[Place, Outcome]] = field(default_factory=list)
    boxes: int = 0
    steps: int = 0
    is_estimate: bool = False


def margin(evaluate: Evaluator, claim: Claim) -> Node:
    """What must not be negative."""
    if claim.relation == "!=":
        return apply("abs", minus(claim.left, claim.right))
    small, large = (claim.left, claim.right)[:: 1 if claim.relation[0] == "<" else -1]
    with suppress(Unsettled):
        if found := _unlogged(evaluate, small, large, 1) or _unlogged(evaluate, large, small, -1):
            return found
    return minus(large, small)


def _unlogged(evaluate: Evaluator, side: Node, bound: Node, sign: int) -> Node | None:
    """Of `side` <= `bound`, or >= for the sign -1, with a level in decibels solved for its
    argument. The level itself has no bound near a null."""
    varying = [part for part in side.args if free_names(part)]
    if len(varying) != 1:
        return None
    (inner,), fixed = varying, [part for part in side.args if not free_names(part)]
    is_level = not free_names(bound) or tree.contains(inner, "abs")
    if side.head in _BASES and is_level and is_nonnegative(inner):
        limit = apply("pow", _BASES[side.head], bound)
        return minus(limit, inner) if sign > 0 else minus(inner, limit)
    if side.head == "neg":
        return _unlogged(evaluate, inner, apply("neg", bound), -sign)
    if side.head == "add":
        return _unlogged(evaluate, inner, minus(bound, apply("add", *fixed)), sign)
    factor = evaluate(apply("mul", *fixed), {}) if side.head == "mul" else 0
    if is_real(factor) and factor != 0:
        turned = sign if factor > 0 else -sign
        return _unlogged(evaluate, inner, ratio(bound, apply("mul", *fixed)), turned)
    return None


def _as_node(end: End) -> Node:
    if isinstance(end, float):
        return tree.INFINITY if end > 0 else apply("neg", tree.INFINITY)
    return tree.number(end)


def cover(claim: Claim, ladder: Ladder, judge: Callable[[Place], Outcome]) -> Cover:
    found, bits = Cover(), next(ladder.rungs())
    with at_bits(bits + 40):
        evaluate = Evaluator(bits, ladder.deadline)
        node = margin(evaluate, claim)
        try:
            for region in tracked(list(regions(evaluate, claim.domain)), "subdividing"):
                _Covering(evaluate, region, node, claim.relation, judge, found).run()
                if found.counterexample:
                    break
        except Unsettled as problem:
            found.obstacle = f"it {problem}"
    found.is_estimate |= evaluate.estimates > 0 or rests_on_estimates(claim.domain)
    return found


class _Covering:
    def __init__(
        self,
        evaluate: Evaluator,
        region: Region,
        node: Node,
        relation: str,
        judge: Callable[[Place], Outcome],
        found: Cover,
    ) -> None:
        self._evaluate, self._region, self._judge, self._found = evaluate, region, judge, found
        self._is_strict, self._is_line = relation in ("<", ">", "!="), len(region.cell) <= 1
        self._search = Search(evaluate, region, node, evaluate.goal if self._is_line else 60)
        self._node = substitute(node, region.meaning)
        self._has_integers = any(side.integer for side in region.cell.values())
        self._touching = Touching(self._search.bounds)
        self._failures, self._voids, self._touches = 0, 0, False

    def run(self) -> None:
        search, found, left = self._search, self._found, self._search.abandoned
        cells, points = [self._region.cell], [centre_of(self._region.cell), *search.ends()]
        pause, most, counted = _FIRST_STEPS, max(MOST_STEPS - found.steps, _LEAST_STEPS), 0
        if not self._is_line and (self._is_a_square() or self._is_true_on_a_line()):
            cells, found.boxes = [], found.boxes + 1
        while not found.counterexample and found.obstacle != NOT_REAL:
            for point in points:
                self._probe(point)
            for cell in cells:
                search.bounds.steps += 20
                if (box := search.bounded(cell, arb(0))) is None or self._is_settled(box):
                    found.boxes += 1
                else:
                    search.keep(box)
            if search.bounds.steps > pause and not self._is_line:
                pause *= 4
                if self._polished(search.left()) and self._touches:
                    break
            # Once no proof is possible, only a counterexample is still sought.
            if len(left) > counted and not self._is_tie(left[-1]):
                most = min(most, search.bounds.steps + _LAST_STEPS)
            counted = len(left)
            if search.bounds.steps > most or counted > _MOST_LEFT or not (box := search.take()):
                break
            cells, point = ([], {}) if self._is_tie(box) else search.split(box)
            points = [point] if cells else [centre_of(box.cell)]
            left += [] if cells else [box]
        found.steps += search.bounds.steps
        if not found.counterexample and (left := search.left()):
            self._give_up(left)

    def _is_a_square(self) -> bool:
        node = None if self._is_strict else factored(self._search.root.node)
        found = node and by_exact_ends(self._search.bounds.part(node), self._region.cell)
        return bool(found and found.low >= 0)

    def _is_true_on_a_line(self) -> bool:
        """Where the variables enter only through one part, such as u^2 + v^2."""
        root, region, variable = self._search.root, self._region, tree.name(_INNER)
        if tree.exceeds(root.node, 50, 300):
            return False

        def through(part: Node, node: Node) -> Node:
            if node == part or node.head in tree.BINDERS:
                return variable if node == part else node
            return node._replace(args=tuple(through(part, inner) for inner in node.args))

        parts = (p for p in tree.walk(self._node) if len(free_names(p)) == len(root.labels) > 1)
        sole = [p for p in parts if set(free_names(through(p, self._node))) == {_INNER}]
        span = (
            enclose(sole[-1], {k: side.interval for k, side in region.cell.items()})
            if len(sole) > 1
            else None
        )
        if not isinstance(span, Interval) or span.low == span.high:
            return False
        node = through(sole[-1], self._node)
        known = (through(sole[-1], c) for c in region.conditions)
        conditions = tuple(c for c in known if set(free_names(c)) == {_INNER})
        low, high = (Knot.of(self._evaluate, _as_node(end)) for end in span)
        line, found = Region({_INNER: Side(low, high)}, conditions, {_INNER: variable}), Cover()
        relation = ">" if self._is_strict else ">="
        judge = partial(
            ordered, Ladder((node,), 50, self._evaluate.deadline), relation, node, tree.ZERO
        )
        _Covering(self._evaluate, line, node, relation, judge, found).run()
        self._found.steps += found.steps
        if found.counterexample or found.obstacle or found.slack is not None:
            return False
        self._found.boxes += found.boxes - 1
        return True

    def _is_settled(self, box: Box) -> bool:
        cell, root, is_strict = box.cell, self._search.root, self._is_strict
        if box.floor > 0 or (box.floor == 0 and not is_strict):
            return True
        if all(side.is_point for side in cell.values()):
            self._probe(cell, must=True)
            return True
        is_early = all(side.depth < 2 for side in cell.values())
        is_early &= len(cell) <= 4 or self._failures < 4  # Many variables make many early boxes.
        if not (self._is_line or is_early or self._may_touch(cell)):
            return False
        ends = by_exact_ends(root, cell)
        is_settled = bool(ends and (ends.low > 0 or (ends.low == 0 and not is_strict)))
        if box.is_bounded and not (is_settled or is_strict) and is_zero(root):
            return True
        if not is_settled and self._is_line and root.labels:
            for start, expansion in self._search.bounds.expansions(root, *cell.values()):
                with suppress(Unsettled):
                    if start.is_simple and expansion.sign() >= is_strict:
                        return True
        elif not is_settled and not is_strict:
            is_settled = self._touching.is_nonnegative(root, cell)
        self._failures += -10 if is_settled else 1
        return is_settled

    def _may_touch(self, cell: Cell) -> bool:
        """It is 0 at a simple corner or face, and the search for a reason has not proved idle."""
        if self._failures > _MOST_FAILURES or len(cell) > 4:
            return False
        choices = (
            [
                side.centre,
                *(Side(k, k) for k in (side.low, side.high) if k.is_simple and side.is_finite),
            ]
            for side in cell.values()
        )
        values = (
            self._search.value(dict(zip(cell, point, strict=True))) for point in product(*choices)
        )
        is_endless = not all(side.is_finite for side in cell.values())
        return is_endless or any(value is not None and may_be_zero(value) for value in values)

    def _probe(self, point: Cell, must: bool = False) -> None:
        """On a line, the points that expansions start from are part of the proof."""
        search, found = self._search, self._found
        if found.counterexample or True not in search.is_met(point):
            return
        value = search.value(point)
        is_needed = must or (self._is_line and all(s.low.is_simple for s in point.values()))
        is_suspect = value is not None and (value < 0 or (self._is_strict and value == 0))
        if value is None and not is_needed and self._voids < _MOST_VOIDS:
            self._voids, is_suspect = self._voids + 1, True
        if (value is not None and value > 0) or not (is_needed or is_suspect):
            return
        place = self._region.place(self._evaluate, point)
        is_met = meets_conditions(Domain((), self._region.conditions), place_of(point))
        outcome = self._judge(place) if is_met else _UNTOLD
        found.is_estimate |= is_needed and outcome.is_estimate
        if is_met is False or outcome.kind == "exact":
            return
        if outcome.is_false:
            found.counterexample = place, outcome
        elif outcome.reason == NOT_REAL:
            found.obstacle, found.near = NOT_REAL, place
        elif not is_needed or (outcome.passed and outcome.difference != 0):
            return
        elif outcome.passed:
            found.slack, found.near = found.slack or 0.0, found.near or place
        elif must or self._has_integers or outcome.problem not in (NoValue, Diverges):
            found.obstacle, found.near = outcome.reason, place
        else:
            found.left_out.append((place, outcome))

    def _is_tie(self, box: Box) -> bool:
        """On a line: it is so narrow, and so nearly settled, that the digits are spent."""
        goal = self._evaluate.goal
        is_deep = self._is_line and all(side.depth > goal // 2 for side in box.cell.values())
        return is_deep and -box.floor < min(self._search.highest, 1) * power_of_two(20 - goal)

    def _give_up(self, left: list[Box]) -> None:
        found, worst = self._found, min(left, key=lambda box: box.floor)
        near = self._region.place(self._evaluate, centre_of(worst.cell))
        if self._is_line:
            is_close = all(map(self._is_tie, left))
        else:
            is_close = self._polished(left) and -worst.floor < self._search.highest / 20
        if is_close and not self._is_strict:
            found.slack = max(found.slack or 0.0, float(-worst.floor))
            found.near = found.near or near
        elif not found.obstacle:
            found.near, found.obstacle = near, "the bounds cannot part the sides"
            if any(not side.is_finite for box in left for side in box.cell.values()):
                found.near, found.obstacle = None, "no bound is at hand for the endless range"
            elif not worst.is_bounded:
                found.obstacle = "no bound on the sides is found"

    def _polished(self, boxes: list[Box]) -> bool:
        """Newton's method finds a least value near each of some boxes, and none is negative."""
        is_finite = all(side.is_finite for side in self._region.cell.values())
        if not is_finite or not all(box.is_inside and box.is_bounded for box in boxes):
            return False
        stride = max(1, len(boxes) // _MOST_POLISHED)
        for box in [*boxes[:3], *boxes[3::stride]]:
            point, is_level = self._descent(centre_of(box.cell))
            self._probe(point)
            if self._found.counterexample or not is_level:
                return False
            value = self._search.value(point)
            self._touches |= value is not None and upper(value) < self._search.highest * 1e-40
        return True

    def _descent(self, point: Cell) -> tuple[Cell, bool]:
        """One variable at a time. It also says if it came to rest."""
        for _ in range(60):
            moves = []
            for label, whole in self._region.cell.items():
                try:
                    step = self._newton_step(point, label) if not whole.integer else Fraction(0)
                except Unsettled:
                    return point, False
                low, high, at = whole.low, whole.high, point[label].low.at
                to = Fraction(round((at - step) * 2**160), 2**160) if step else at
                knot = (
                    low if to <= low.at else high if to >= high.at else Knot.exactly(Fraction(to))
                )
                point = {**point, label: Side(knot, knot)}
                moves.append(abs(Fraction(knot.at - at)) / Fraction(high.at - low.at))
            if max(moves) < 1e-30:
                return point, True
        return point, False

    def _newton_step(self, point: Cell, label: str) -> Fraction:
        bounds, view = self._search.bounds, self._search.bounds.on(point)
        slope = bounds.slope(self._search.root, label)
        if slope is None or may_be_zero(rise := view.plain(slope)):
            return Fraction(0)
        bend = bounds.slope(slope, label)
        curve: Value = ball(view.plain(bend)).real if bend else 0
        side = self._region.cell[label]
        width = Fraction(side.high.at - side.low.at)
        return (
            as_fraction(ball(rise).real / curve)
            if curve > 0
            else width / 16 * (1 if ball(rise).real > 0 else -1)
        )
