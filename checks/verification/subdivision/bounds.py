"""A ball that holds every value of a formula on a box.

Plain ball arithmetic errs in proportion to the box's width. Taylor's formula of the second order
errs by its cube, and in one variable a Taylor model errs by its tenth power.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial, reduce
from itertools import combinations_with_replacement

from flint import acb, arb, fmpq

from ....core.arithmetic.balls import ball, may_be_zero, upper
from ....inputs.expressions import tree
from ....inputs.expressions.tree import Node, free_names, minus
from ....inputs.expressions.vocabulary import CIRCULAR, HYPERBOLIC, INVERSES
from ....numeric.functions.elementary import power
from ....numeric.functions.table import FUNCTIONS
from ....numeric.functions.values import (
    HALF,
    SIGNS,
    NoValue,
    Unsettled,
    Value,
    as_fraction,
    is_exact,
    is_real,
    narrowed,
    radius,
)
from ..asymptotics.expander import Expander, Path, constant, endless
from ..asymptotics.models import Frame
from ..asymptotics.numbers import vanishes
from ..asymptotics.terms import Expansion
from ..evaluator import Evaluator
from ..jumps import OF_REALS, STEPS, joined_truths, truths_of
from ..slopes import GUARDS, derivative, operation, written_out
from ..structure import is_nonnegative, is_whole_number
from .cells import Cell, Knot, Side, centre_of
from .quotients import filled, symbolic

_ORDER, _PANELS = 10, 16
_EXPANSION_STEPS = 150
"""What an expansion costs for each part of the formula, in operations on balls."""
_COSTS = {"add": 1, "mul": 1, "neg": 1, "name": 1, "derived": 150}
_CHEAP = {"over", "pow", "sqrt", "exp", "ln", "log", "sinc", *CIRCULAR, *HYPERBOLIC}
_CHEAP |= {"abs", "re", "im", "conj", "cases", "min", "max", *GUARDS, *STEPS, *INVERSES.values()}


class Unbounded(Unsettled):
    """`labels` are the variables of the part that has no bound."""

    def __init__(self, labels: tuple[str, ...]) -> None:
        super().__init__("has no bound")
        self.labels = labels


@dataclass(eq=False)
class Part:
    """Parts that are written alike are one object, so that each is worked out once."""

    node: Node
    labels: tuple[str, ...]
    inputs: Sequence["Part"] = ()
    function: Callable[..., Value] | None = None
    value: Value = None
    uses: int = 0
    """How often a variable occurs in it."""
    slopes: dict[str, "Part | None"] = field(default_factory=dict)


class Bounds:
    """For formulas in the same variables. Where `conditions` fail, a bound need not hold."""

    def __init__(self, evaluate: Evaluator, conditions: Sequence[Node] = ()) -> None:
        self.evaluate, self.steps = evaluate, 0
        self._by_identity: dict[int, tuple[Node, Part]] = {}
        self._by_form: dict[object, Part] = {}
        self._given: set[Part] = set()
        self._expanders: dict[Part, Expander] = {}
        self._signed = [gap for condition in conditions for gap in _nonnegative_gaps(condition)]

    @cached_property
    def gaps(self) -> list[Part]:
        """What the conditions keep from being negative."""
        return [self.part(gap) for gap in self._signed]

    def prepared(self, node: Node) -> Part:
        names = frozenset(free_names(node))
        node = written_out(self.evaluate, node, {}, names)
        found = self.part(filled(node) if len(names) > 1 else node)
        self._given.update(part for _, part in self._by_identity.values())
        return found

    def part(self, node: Node) -> Part:
        if id(node) not in self._by_identity:
            is_whole = node.head in tree.BINDERS
            inputs = () if is_whole else tuple(map(self.part, node.args))
            key = node if is_whole else (node.head, node.label, node.value, inputs)
            if key not in self._by_form:
                self._by_form[key] = self._new(node, inputs)
            self._by_identity[id(node)] = node, self._by_form[key]
        return self._by_identity[id(node)][1]

    def _new(self, node: Node, inputs: Sequence[Part]) -> Part:
        self.evaluate.tick()
        names = {label for part in inputs for label in part.labels} if inputs else free_names(node)
        part = Part(
            node, tuple(sorted(names)), inputs, uses=sum(p.uses for p in inputs) or len(names)
        )
        if node.head in (*SIGNS, "and", "or", "true"):
            return part
        if not names:
            with suppress(Unsettled):
                part.value = self.evaluate(node, {})
        elif node.head in ("sqrt", "pow") and self._is_signed(node):
            part.function = _power_of_nonnegative
        elif node.head in ("add", "mul", "neg"):
            part.function = FUNCTIONS[node.head]
        elif inputs and node.head != "cases":
            part.function = partial(_checked, node.head, operation(node))
        return part

    def _is_signed(self, node: Node) -> bool:
        if node.head == "pow" and is_whole_number(node.args[1]):
            return False
        base = node.args[0]
        if is_nonnegative(base):
            return True
        return any(vanishes(symbolic(minus(base, gap))) for gap in self._signed)

    def slope(self, part: Part, label: str) -> Part | None:
        """None if it is 0. Raises `NoValue` if it cannot be taken."""
        if label not in part.slopes:
            found = derivative(part.node, label) if label in part.labels else tree.ZERO
            part.slopes[label] = None if found is tree.ZERO else self.part(found)
        return part.slopes[label]

    def on(self, cell: Cell) -> "View":
        return View(self, cell)

    def expansions(self, part: Part, side: Side) -> Iterator[tuple[Knot, Expansion]]:
        """In its one variable, over the side but for the knot that each starts from."""
        # A slope must be smooth at the knot too, or a jump there would go unseen.
        if part not in self._given and tree.contains(part.node, *GUARDS):
            return
        if part not in self._expanders:
            self._expanders[part] = Expander(self.evaluate, part.node, part.labels[0], {})
        ends = [(side.low, side.high), (side.high, side.low)]
        chosen = [pair for pair in ends if pair[0].is_simple] or ends[:1]
        for start, end in chosen:
            self.steps += _EXPANSION_STEPS * (part.uses + 3)
            if sign := tree.infinite_sign(start.node):
                if tree.infinite_sign(end.node) or not sign * end.value >= 2:
                    continue
                path, reach = endless(sign), 1 / ball(sign * end.value).lower().fmpq()
            elif side.is_finite:
                first, last = (constant(self.evaluate, knot.node, {}) for knot in (start, end))
                path, reach = Path(first, (last - first) * 16), fmpq(1, 16)
            else:
                continue
            with suppress(Unsettled):
                frame = Frame(reach, _ORDER, side.integer and path.is_endless)
                yield start, self._expanders[part].along(path, frame)


def _nonnegative_gaps(condition: Node) -> Iterator[Node]:
    if condition.head == "and":
        yield from (gap for part in condition.args for gap in _nonnegative_gaps(part))
    elif condition.head in ("<", "<=", ">", ">="):
        yield minus(*condition.args[:: 1 if condition.head[0] == ">" else -1])


def _power_of_nonnegative(base: Value, exponent: Value = HALF) -> Value:
    if is_exact(base) or not (
        is_real(base) and is_real(exponent) and exponent > 0 and base.contains(0)
    ):
        return power(base, exponent)
    return arb(0).union(ball(power(narrowed(base.upper()), exponent)))


def _checked(head: str, function: Callable[..., Value], *values: Value) -> Value:
    values = tuple(map(narrowed, values))
    if head in OF_REALS and not all(map(is_real, values)):
        raise Unsettled("is not known to be real")
    return narrowed(function(*values))


def _common(first: Value, second: Value) -> Value:
    """Both hold it."""
    if is_exact(first) or not second.is_finite():
        return first
    if is_real(first):
        return first.intersection(second.real)
    return acb(first.real.intersection(second.real), first.imag.intersection(second.imag))


class View:
    """What is known on one box. Each method raises `Unsettled` if it has no bound."""

    def __init__(self, bounds: Bounds, cell: Cell) -> None:
        self._bounds, self._cell = bounds, cell
        self._known: dict[object, Value] = {}
        self._centre: View | None = None
        self.spreads: dict[str, Value] = {}
        """How much each variable adds to the width of the last Taylor form."""

    def _kept(self, part: Part, kind: str, find: Callable[[Part], Value]) -> Value:
        known = self._cell[part.labels[0]].known if len(part.labels) == 1 else self._known
        if (found := known.get((part, kind))) is None:
            try:
                found = find(part)
            except Unsettled as problem:
                found = problem if isinstance(problem, Unbounded) else Unbounded(part.labels)
            known[part, kind] = found
        if isinstance(found, Unbounded):
            raise Unbounded(found.labels)
        return found

    def plain(self, part: Part) -> Value:
        return self._kept(part, "plain", self._plain) if part.value is None else part.value

    def _plain(self, part: Part) -> Value:
        node = part.node
        self._bounds.steps += _COSTS.get(node.head, 2 if node.head in _CHEAP else 25)
        if part.function:
            is_mixed, values = len(part.labels) > 1, []
            for inner in part.inputs:
                is_apart = is_mixed and len(inner.labels) == 1
                is_worth = inner.uses > 1 and (is_apart or node.head == "abs")
                values.append(self.sharp(inner) if is_worth else self.plain(inner))
            value = part.function(*values)
        elif node.head == "name":
            value = self._cell[node.label].ball
        elif node.head == "cases":
            value = self._cases(part)
        else:
            value = self._whole(part)
        if not (is_exact(value) or value.is_finite()):
            raise Unbounded(part.labels)
        return value

    def _cases(self, part: Part) -> Value:
        found = []
        for value, condition in zip(part.inputs[::2], part.inputs[1::2], strict=True):
            truths = self.truths(condition)
            found += [self.plain(value)] if True in truths else []
            if False not in truths:
                return found[0] if len(found) == 1 else narrowed(reduce(acb.union, map(acb, found)))
        raise Unbounded(part.labels)

    def _whole(self, part: Part) -> Value:
        """A sum, an integral or a limit."""
        node, bounds = part.node, self._bounds
        if all(self._cell[label].is_point for label in part.labels):
            before = bounds.evaluate.steps
            value = bounds.evaluate(node, {k: self._cell[k].ball for k in part.labels})
            bounds.steps += bounds.evaluate.steps - before + 500 * (node.head == "integral")
            return value
        if node.head != "integral":
            raise Unbounded(part.labels)
        body = bounds.part(node.args[0])
        low, high = (self.plain(bounds.part(end)) for end in node.args[1:])
        total = arb(0)
        for k in range(_PANELS):
            x = ball(low + (high - low) * arb(fmpq(2 * k + 1, 2 * _PANELS), fmpq(1, 2 * _PANELS)))
            if not is_real(x):
                raise Unbounded(part.labels)
            first, last = (Knot.exactly(as_fraction(end)) for end in (x.lower(), x.upper()))
            total += bounds.on({**self._cell, node.label: Side(first, last)}).plain(body)
        return total * (high - low) / _PANELS

    def truths(self, condition: Part) -> set[bool]:
        """What it may be on the box."""
        head = condition.node.head
        if head not in SIGNS:
            return joined_truths(head, list(map(self.truths, condition.inputs)))
        try:
            gap = narrowed(self.plain(condition.inputs[0]) - self.plain(condition.inputs[1]))
        except Unsettled:
            return {True, False}
        return truths_of(head, gap)

    def sharp(self, part: Part) -> Value:
        if all(self._cell[label].is_point for label in part.labels):
            return self.plain(part)
        return self._kept(part, "sharp", self._sharp)

    def _sharp(self, part: Part) -> Value:
        try:
            found = self.plain(part)
        except Unsettled:
            if len(part.labels) > 1:
                raise
            return self.expanded(part)
        with suppress(Unsettled):
            return _common(found, self._taylor(part))
        return found

    def expanded(self, part: Part) -> Value:
        """Of a part in one variable, which may be 0/0 at an end of its side."""
        (label,) = part.labels
        for start, expansion in self._bounds.expansions(part, self._cell[label]):
            with suppress(Unsettled):
                found = ball(expansion.range(tight=True))
                # A whole number without a value cannot be passed over.
                is_optional = not self._cell[label].integer or tree.infinite_sign(start.node)
                with suppress(Unsettled):
                    first = self._bounds.on({label: Side(start, start)}).plain(part)
                    return narrowed(acb(found).union(acb(first)))
                if is_optional:
                    return found
        raise Unbounded(part.labels)

    def on_edge(self, part: Part) -> Value:
        """A lower bound where the conditions hold. Taking off a multiple of what a condition keeps
        from being negative cancels the slope across its edge."""
        bounds, cell, best = self._bounds, self._cell, arb.neg_inf()
        centre = bounds.on(centre_of(cell))

        def slopes(view: View, of: Part) -> list[Value]:
            found = (None if side.is_point else bounds.slope(of, k) for k, side in cell.items())
            return [ball(view.plain(slope)).real if slope else arb(0) for slope in found]

        for gap in bounds.gaps:
            with suppress(Unsettled):
                if not (is_real(room := narrowed(self.plain(gap))) and may_be_zero(room)):
                    continue
                pairs = list(zip(slopes(centre, part), slopes(centre, gap), strict=True))
                share = ball(sum(a * b for a, b in pairs) / sum(b * b for _, b in pairs)).mid()
                total = ball(centre.plain(part) - share * centre.plain(gap)).real
                for side, a, b in zip(
                    cell.values(), slopes(self, part), slopes(self, gap), strict=True
                ):
                    total += (a - share * b) * (side.ball - side.middle.value)
                if share > 0 and total.is_finite():
                    best = max(best, total.lower())
        return best

    def _taylor(self, part: Part) -> Value:
        bounds, cell = self._bounds, self._cell
        if self._centre is None:
            self._centre = bounds.on(centre_of(cell))
        steps = {
            k: cell[k].ball - cell[k].middle.value for k in part.labels if not cell[k].is_point
        }
        slopes = {k: slope for k in steps if (slope := bounds.slope(part, k))}
        if len(slopes) > 4:
            raise NoValue("has too many variables")
        total = ball(self._centre.plain(part))
        terms = {k: self._centre.plain(slope) * steps[k] for k, slope in slopes.items()}
        try:
            for a, b in combinations_with_replacement(slopes, 2):
                if bend := bounds.slope(slopes[a], b):
                    square = (
                        arb(0).union(upper(steps[a]) ** 2 / 2) if a == b else steps[a] * steps[b]
                    )
                    share = self.plain(bend) * square / 2
                    terms[a] += share
                    terms[b] += share
        except Unsettled:
            terms = {k: self.plain(slope) * steps[k] for k, slope in slopes.items()}
        self.spreads = {label: radius(ball(term)) for label, term in terms.items()}
        return sum(terms.values(), total)
