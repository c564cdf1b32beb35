"""The expansion of a formula in one of its variables."""

import operator
from collections.abc import Iterator
from contextlib import suppress
from functools import partial, reduce
from typing import NamedTuple

from flint import fmpq

from ....core.arithmetic.balls import upper
from ....inputs.expressions import tree
from ....inputs.expressions.tree import Node, free_names
from ....numeric.functions.values import SIGNS, Evaluate, NoValue, Point, Unsettled, Value
from ..slopes import GUARDS, PLAINER, derivative, written_out
from ..structure import is_even_number
from . import bessel, elementary, incomplete, polynomials, special
from .models import Frame, Model
from .numbers import Number, form_of, of
from .terms import NO_EXPANSION, UNIT, Expansion, Term

_SINGULAR = {
    head: rule
    for family in (elementary, special, incomplete, bessel, polynomials)
    for head, rule in family.SINGULAR.items()
}
_BY_RULE_FIRST = ("binomial", "pochhammer", "gegenbauer", "jacobi", "assoc_laguerre", "hermite")
"""Their rules keep the coefficients exact."""
_UNDER_TWO = ("erf", "tanh", "atan", "Si", "sinc")


class Path(NamedTuple):
    """The variable is `start` + `step` t, or if `is_endless`, `start` + `step`/t."""

    start: Number
    step: Number
    is_endless: bool = False

    def variable(self, frame: Frame) -> Expansion:
        if self.is_endless:
            term = Term(UNIT.shifted(-1), Model.of(frame, self.step, self.start))
        else:
            term = Term(UNIT, Model.of(frame, self.start, self.step))
        return Expansion(frame, [term], self.start.is_real() and self.step.is_real())


def endless(side: int, start: Value = 0) -> Path:
    return Path(Number(start), Number(side), True)


def constant(evaluate: Evaluate, node: Node, point: Point) -> Number:
    return Number(evaluate(node, point), partial(form_of, node, point))


class Expander:
    """Of a formula in `label`, with the other names at `point`."""

    def __init__(self, evaluate: Evaluate, node: Node, label: str, point: Point) -> None:
        self._evaluate, self._label, self._point = evaluate, label, point
        self._node = written_out(evaluate, node, point, frozenset({label}))
        self._known: dict[Node, Expansion] = {}

    def along(self, path: Path, frame: Frame) -> Expansion:
        self._variable = path.variable(frame)
        self._known = {tree.name(self._label): self._variable}
        return self._expanded(self._node)

    def nearing(self, path: Path, order: int, is_whole: bool = False) -> Iterator[Expansion]:
        """At ever shorter reaches, wherever there is one."""
        for halvings in (2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 26, 34, 50, 80, 130):
            try:
                yield self.along(path, Frame(fmpq(1, 2**halvings), order, is_whole))
            except NoValue:
                return
            except Unsettled:
                continue

    def _expanded(self, node: Node) -> Expansion:
        if node not in self._known:
            self._evaluate.tick()
            if self._label in free_names(node):
                self._known[node] = self._varying(node)
            else:
                self._known[node] = self._variable.lifted(self._constant(node))
        return self._known[node]

    def _constant(self, node: Node) -> Number:
        return constant(self._evaluate, node, self._point)

    def _varying(self, node: Node) -> Expansion:
        head = node.head
        if head in ("sum", "product") and self._label not in free_names(
            node._replace(args=node.args[:2])
        ):
            return self._partial_sum(node) if head == "sum" else self._partial_product(node)
        if head in tree.BINDERS:
            raise NoValue(NO_EXPANSION)
        if head in PLAINER:
            return self._expanded(PLAINER[head](*node.args))
        if head == "pow" and node.args[0].head == "abs" and is_even_number(node.args[1]):
            inner = self._expanded(*node.args[0].args)
            square = (inner * inner.conjugate()).real_if(True)
            return elementary.power(square, int(node.args[1].value) // 2)
        if head == "cases":
            for value, condition in zip(node.args[::2], node.args[1::2], strict=True):
                if self._is_true(condition):
                    return self._expanded(value)
            raise NoValue("meets none of its cases")
        arguments = [self._expanded(argument) for argument in node.args]
        if head in ("add", "mul"):
            return reduce(operator.add if head == "add" else operator.mul, arguments)
        if head in GUARDS:
            inner = arguments[0].factored()[1] if head == "uncut" else arguments[0]
            return inner.lifted(
                GUARDS[head](inner.constant.value if inner.constant else inner.range())
            )
        if head == "derived":
            slot, order = (int(part.value) for part in node.args[:2])
            return elementary.composed(node.label, arguments[2:], slot, order)
        return _function(head, arguments)

    def _partial_product(self, node: Node) -> Expansion:
        """Of factors in arithmetic progression."""
        body, first, last = node.args
        step = derivative(body, node.label)
        if node.label in free_names(step) or tree.infinite_sign(last):
            raise NoValue(NO_EXPANSION)
        count = tree.apply("add", tree.minus(last, first), tree.ONE)
        elementary.require(
            elementary.is_whole(self._expanded(count)) and self._expanded(count).sign() > 0
        )
        start = tree.ratio(tree.substitute(body, {node.label: first}), step)
        return self._expanded(
            tree.apply(
                "mul", tree.apply("pow", step, count), tree.apply("pochhammer", start, count)
            )
        )

    def _partial_sum(self, node: Node) -> Expansion:
        """Only a bound, for terms that grow no faster than a power."""
        body, first, last = node.args
        count = self._expanded(last)
        inner = Expander(self._evaluate, body, node.label, self._point)
        terms = next(inner.nearing(endless(1), 4, is_whole=True), None)
        if terms is None or not elementary.is_whole(count):
            raise NoValue(NO_EXPANSION)
        start = 1 / terms.frame.reach
        degree = next((k for k in range(20) if terms.times(UNIT.shifted(k)).trend() <= 0), 20)
        elementary.require((count - start).sign() > 0 and self._constant(first).value <= start)
        head = self._constant(node._replace(args=(body, first, tree.number(int(start))))).value
        size = upper(head) + upper(terms.times(UNIT.shifted(degree)).range())
        return elementary.at_most(elementary.power(count, degree + 1) * Number(size), False)

    def _is_true(self, condition: Node) -> bool:
        if condition.head in SIGNS:
            return self._expanded(tree.minus(*condition.args)).sign() in SIGNS[condition.head]
        parts = map(self._is_true, condition.args)
        return any(parts) if condition.head == "or" else all(parts)


def _function(head: str, arguments: list[Expansion]) -> Expansion:
    varying = [slot for slot, argument in enumerate(arguments) if argument.constant is None]
    if not varying:
        return arguments[0].lifted(of(head, *(a.constant for a in arguments if a.constant)))
    rule = elementary.ALWAYS.get(head) or _SINGULAR.get(head)
    ways = [partial(rule, *arguments)] if rule else []
    if head not in elementary.ALWAYS:
        by_taylor = partial(elementary.composed, head, arguments, varying[0])
        ways = [*ways, by_taylor] if head in _BY_RULE_FIRST else [by_taylor, *ways]
    for way in ways:
        with suppress(Unsettled):
            return way()
    if head in _UNDER_TWO and arguments[0].is_real and arguments[0].trend() > 0:
        return elementary.at_most(arguments[0].lifted(2), True)
    return elementary.bounded(head, *arguments)
