"""Write out the dots in a sum or a product, from the terms around them.

A pattern is taken only if it gives the printed terms again, as numbers at a test point.
"""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import count

from flint import fmpq

from ...core.arithmetic.balls import ball
from ...core.arithmetic.precision import at_bits
from ...core.errors import InputError
from ...inputs.expressions.operators import Approach
from ...inputs.expressions.tree import (
    INFINITY,
    ONE,
    ZERO,
    Node,
    apply,
    contains,
    free_names,
    minus,
    name,
    number,
    substitute,
    transformed,
    walk,
)
from ...inputs.settings import Setting
from ...numeric.functions.values import Unsettled, Value
from .evaluator import Evaluator, OutOfTime
from .forms import replaced

DOTS = Node("dots")
_BITS, _GOAL, _SECONDS = 1500, 100, 10
_FIRST_INDICES = range(-2, 14)
_SURE = 3
"""Terms that a progression must give before it is taken."""


class Elisions:
    """`approach` is set if some series was left as its printed terms and an o() of the last."""

    def __init__(self, setting: Setting) -> None:
        self._setting, self._deadline = setting, time.monotonic() + _SECONDS
        self.approach: Approach | None = None

    def written_out(self, side: Node, is_asymptotic: bool) -> Node:
        def change(node: Node) -> Node:
            is_elided = node.head in ("add", "mul") and any(map(_is_dots, node.args))
            return self._resolved(node, is_asymptotic) if is_elided else node

        with at_bits(_BITS):
            found = transformed(self._without_continued_fraction(side), change)
        if contains(found, "dots"):
            raise _unstated()
        return found

    def _without_continued_fraction(self, side: Node) -> Node:
        """Its last convergent, and an o() of the step from the one before."""
        levels = [part for part in walk(side) if part.head == "over" and contains(part, "dots")]
        last = levels[-1].args[0] if len(levels) >= _SURE else ZERO
        if last.head != "add" or not _is_dots(last.args[-1]) or contains(levels[0], "o"):
            return side
        whole = replaced(side, last.args[-1], ZERO)
        shorter = [replaced(side, level, ZERO) for level in (levels[-1], levels[-2])]
        steps = [minus(shorter[0], shorter[1]), minus(whole, shorter[0])]
        self.approach = self._setting.approach or self._towards(steps)
        if not self.approach or contains(whole, "dots"):
            raise _unstated()
        return apply("add", whole, apply("o", steps[-1]))

    def _resolved(self, node: Node, is_asymptotic: bool) -> Node:
        place = next(k for k, part in enumerate(node.args) if _is_dots(part))
        shown, later = list(node.args[:place]), node.args[place + 1 :]
        binder = "sum" if node.head == "add" else "product"
        if not shown or any(contains(part, "dots") for part in shown):
            raise _unstated()
        if later and not (binder == "product" and later[0].head == "over"):
            is_endless = len(later) > 1 and _is_dots(later[1])
            if not is_endless and free_names(later[0]).keys() < free_names(shown[-1]).keys():
                return self._resolved(node._replace(args=node.args[::-1]), is_asymptotic)
            parts = self._by_general_term(binder, shown, later[0], is_endless)
            whole = apply(node.head, *parts, *later[1 + is_endless :])
            return self._resolved(whole, is_asymptotic) if any(map(_is_dots, whole.args)) else whole
        if not is_asymptotic and (parts := self._by_progression(binder, shown)):
            return apply(node.head, *parts, *later)
        self.approach = self._setting.approach or self._towards(shown)
        if binder != "sum" or not self.approach:
            raise _unstated()
        return apply("add", *shown, apply("o", shown[-1]))

    def _by_general_term(
        self, binder: str, shown: list[Node], term: Node, is_endless: bool
    ) -> list[Node]:
        """1 + x + ... + x^n, whose last term gives the first ones at smaller n."""
        index = self._fresh(term, *shown)
        runs = []
        for label in free_names(term).keys() - free_names(shown[-1]).keys():
            general = substitute(term, {label: name(index)})

            def term_at(k: int, general: Node = general) -> Node:
                return substitute(general, {index: number(k)})

            for last in _FIRST_INDICES:
                length = self._run(shown, term_at, last)
                runs.append((length, -abs(last), last, label))
        length, _, last, label = max(runs, default=(0, 0, 0, ""))
        if not length:
            raise InputError(
                "formula", f"has dots before a term that does not continue the others; {_ALLOWED}"
            )
        ends = _whole(last - length + 1), INFINITY if is_endless else name(label)
        return [
            *shown[:-length],
            Node(binder, (substitute(term, {label: name(index)}), *ends), index),
        ]

    def _by_progression(self, binder: str, shown: list[Node]) -> list[Node]:
        """1 - 1/3 + 1/5 - ..., in which every number moves by equal steps."""
        if len(shown) < _SURE:
            return []
        index = self._fresh(*shown)
        (first, is_negative), (second, ends_negative) = map(_unsigned, shown[-2:])
        start = len(shown) - 2
        general = _between(first, second, name(index), start)
        if general is None:
            return []
        if is_negative != ends_negative:
            power = apply("add", name(index), ONE) if (start + is_negative) % 2 else name(index)
            general = apply("mul", apply("pow", apply("neg", ONE), power), general)
        elif is_negative:
            general = apply("neg", general)
        length = self._run(shown, lambda k: substitute(general, {index: number(k)}), start + 1)
        # x + 2x^2 + 3x^3 is in step, but after 1 it may be the start of Fibonacci's numbers.
        if length < _SURE or (length < len(shown) and self._towards(shown)):
            return []
        return [
            *shown[:-length],
            Node(binder, (general, _whole(len(shown) - length), INFINITY), index),
        ]

    def _run(self, shown: Sequence[Node], term: Callable[[int], Node], last: int) -> int:
        """How many of the printed terms it gives, counting back from the index `last`."""
        for length, printed in enumerate(reversed(shown)):
            first, second = self._values([printed, term(last - length)])
            if first is None or second is None or not abs(first - second) < 1e-25 * abs(first):
                return length
        return len(shown)

    def _towards(self, shown: list[Node]) -> Approach | None:
        """Where each term is small beside the one before: at 0 or at infinity, of one variable."""
        if len(shown) < 2:
            return None
        step = apply("mul", shown[-1], apply("over", shown[-2]))
        found = []
        for label in free_names(step).keys() & {*self._setting.dialect.variables}:
            for power, point, side in ((-12, ZERO, 1), (12, INFINITY, 0)):
                (size,) = self._values([substitute(step, {label: name("x'")})], fmpq(10) ** power)
                if size is not None and abs(size) < 1e-5:
                    found.append(Approach(label, point, side, False))
        usual = [approach for approach in found if approach.label in ("x", "z")]
        return (usual or found)[0] if len(usual or found) == 1 else None

    def _values(self, nodes: list[Node], far: Value = None) -> list[Value | None]:
        values: list[Value | None] = []
        point: dict[str, Value] = {"x'": far}
        for node in map(self._setting.expanded, nodes):
            for label in free_names(node):
                is_whole = label in self._setting.dialect.integers
                point.setdefault(
                    label, fmpq(17 + len(point)) if is_whole else fmpq(7 + len(point), 19)
                )
            values.append(None)
            with suppress(Unsettled, OutOfTime):
                if not contains(node, "weight", "pm", "mp", "O", "o", "antiderivative"):
                    values[-1] = ball(Evaluator(_GOAL, self._deadline)(node, point))
        return values

    def _fresh(self, *nodes: Node) -> str:
        taken = {*self._setting.dialect.variables, *(p.label for n in nodes for p in walk(n))}
        return next(label for k in count() if (label := f"k{k or ''}") not in taken)


_ALLOWED = r"allowed: \sum or \prod, a general term, or three terms in a progression"


def _unstated() -> InputError:
    return InputError("formula", f"has dots that leave terms unstated; {_ALLOWED}")


def _is_dots(node: Node) -> bool:
    return _unsigned(node)[0] == DOTS


def _unsigned(node: Node) -> tuple[Node, bool]:
    return (node.args[0], True) if node.head == "neg" else (node, False)


def _whole(value: Fraction | int) -> Node:
    return number(value) if value >= 0 else apply("neg", number(-value))


def _between(first: Node, second: Node, index: Node, start: int) -> Node | None:
    """The term that is `first` where the index is `start`, and `second` one later."""
    if first == second:
        return first
    if first.head == second.head == "number":
        step = second.value - first.value
        offset = first.value - step * start
        slope = index if step == 1 else apply("mul", _whole(step), index)
        return apply("add", slope, _whole(offset)) if offset else slope
    if second.head == "pow" and first == second.args[0]:
        first = apply("pow", first, ONE)
    is_alike = (first.head, first.label) == (second.head, second.label)
    if not is_alike or len(first.args) != len(second.args) or not first.args:
        return None
    parts = [_between(*pair, index, start) for pair in zip(first.args, second.args, strict=True)]
    known = tuple(part for part in parts if part)
    return first._replace(args=known) if len(known) == len(parts) else None
