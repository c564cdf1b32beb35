"""Ready a formula for algebra, which shows on the way that it has a value all over a box."""

import math
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from ...core.errors import InputError
from ...inputs.expressions.symbolic import as_tree
from ...inputs.expressions.tree import (
    ONE,
    TWO,
    ZERO,
    Node,
    apply,
    free_names,
    infinite_sign,
    minus,
    number,
    ratio,
    substitute,
)
from ...inputs.expressions.vocabulary import BESSEL, POLYNOMIALS
from ...numeric.functions.values import Unsettled, as_fraction, is_exact
from .asymptotics.limits import limit_of
from .asymptotics.numbers import NoForm
from .evaluator import Evaluator
from .slopes import PLAINER
from .structure import is_whole_number
from .subdivision.intervals import Bound, Interval, enclose

_MOST_STEPS = 300_000
_ENTIRE = {"add", "mul", "neg", "exp", "sin", "cos", "erf", "Si"}
Box: TypeAlias = Mapping[str, Interval]
_MOST_PIECES = 200


sin, cos, exp, ln, sqrt, neg = (
    partial(apply, h) for h in ("sin", "cos", "exp", "ln", "sqrt", "neg")
)


def _plus(x: Node, amount: Fraction | int) -> Node:
    return apply("add", x, number(amount))


def _lifted(x: Node, amount: int) -> Node:
    return ln(apply("add", x, sqrt(_plus(apply("pow", x, TWO), amount))))


_REWRITTEN: dict[str, Callable[..., Node]] = {
    "tan": lambda x: ratio(sin(x), cos(x)),
    "cot": lambda x: ratio(cos(x), sin(x)),
    "sinc": lambda x: ratio(sin(x), x),
    "sinh": lambda x: ratio(minus(exp(x), exp(neg(x))), TWO),
    "cosh": lambda x: ratio(apply("add", exp(x), exp(neg(x))), TWO),
    "tanh": lambda x: ratio(apply("sinh", x), apply("cosh", x)),
    "coth": lambda x: ratio(apply("cosh", x), apply("sinh", x)),
    # SymPy takes acosh of a number near 1 for 0, so it never sees one.
    "acosh": lambda x: _lifted(x, -1),
    "asinh": lambda x: _lifted(x, 1),
    "atanh": lambda x: ratio(minus(ln(_plus(x, 1)), ln(minus(ONE, x))), TWO),
    "log": ln,
    "erfc": lambda x: minus(ONE, apply("erf", x)),
    **{h: PLAINER[h] for h in ("sec", "csc", "sech", "csch", "log10", "log2", "factorial", "beta")},
}


class Preparer:
    """Work at a precision: constants that come out exact are folded.

    Algebra alone would prove x/x = 1 at 0. So every divisor must be shown never to vanish, and
    every root, logarithm and inverse function to stay on its real branch. Cases must be settled
    one way for the whole box. What is left is continuous, and built from a few functions.
    """

    def __init__(self, evaluate: Evaluator) -> None:
        self._evaluate, self._steps = evaluate, 0
        self.excluded: list[Node] = []
        """What the conditions say is not 0."""

    def ready(self, node: Node, box: Box, smooth: bool = False) -> Node:
        """With `smooth`, under a derivative, the edges of the branches are excluded too."""
        self._steps += 1
        self._evaluate.tick()
        if self._steps > _MOST_STEPS or infinite_sign(node):
            raise NoProof
        if not node.args:
            return node
        if node.head == "limit":
            return self.ready(self._limit(node), box, smooth)
        if node.head in ("sum", "product", "integral", "diff", "cases"):
            return self._structure(node, box, smooth)
        node = node._replace(args=tuple(self.ready(a, box, smooth) for a in node.args))
        if all(argument.head == "number" for argument in node.args):
            try:
                value = self._evaluate(node, {})
            except Unsettled:
                raise NoProof from None
            if is_exact(value):
                return number(as_fraction(value))
        if node.head in _REWRITTEN:
            return self.ready(_REWRITTEN[node.head](*node.args), box, smooth)
        return node if node.head in _ENTIRE else self._guarded(node, box, smooth)

    def _limit(self, node: Node) -> Node:
        before = self._evaluate.estimates
        with suppress(Unsettled, NoForm, InputError):
            if not free_names(node):
                found = as_tree("formula", limit_of(self._evaluate, node, {}).form)
                if self._evaluate.estimates == before:
                    return found
        raise NoProof

    def _guarded(self, node: Node, box: Box, smooth: bool) -> Node:
        head, first, last = node.head, node.args[0], node.args[-1]
        if head == "over":
            fine = _nonzero(first, box, self.excluded)
        elif head == "pow" and is_whole_number(last):
            fine = last.value >= 0 or _nonzero(first, box, self.excluded)
        elif head in ("pow", "sqrt"):
            at_zero_too = not smooth and (head == "sqrt" or _above(last, box, True))
            fine = _above(first, box, not at_zero_too)
        elif head in ("ln", "gamma", "Ci"):
            fine = _above(first, box, True)
        elif head in ("asin", "acos"):
            fine = all(_above(_plus(side, 1), box, smooth) for side in (first, neg(first)))
        elif head in (*BESSEL, *POLYNOMIALS):
            entire = is_whole_number(first) and head not in ("bessely", "besselk")
            fine = entire or (head in BESSEL and _above(last, box, True))
        elif head in ("abs", "sign"):
            for sign, side in ((1, first), (-1, neg(first))):
                if _above(side, box, smooth or head == "sign"):
                    return side if head == "abs" else number(sign)
            fine = head == "abs" and not smooth
        else:
            fine = head in ("re", "im", "conj") or (
                head == "atan" and isinstance(enclose(first, box), Interval)
            )
        if not fine:
            raise NoProof
        return node

    def _structure(self, node: Node, box: Box, smooth: bool) -> Node:
        if node.head == "cases":
            for value, condition in zip(node.args[::2], node.args[1::2], strict=True):
                if self._decided(condition, box, smooth):
                    return self.ready(value, box, smooth)
            raise NoProof
        body, (first, last) = node.args[0], (self.ready(a, box, smooth) for a in node.args[1:])
        if node.head == "integral":
            inner = {**box, node.label: hull(enclose(first, box), enclose(last, box))}
            return node._replace(args=(self.ready(body, inner, smooth), first, last))
        if node.head == "diff" and is_whole_number(first) and first.value > 0:
            inner = {**box, node.label: hull(enclose(last, box))}
            return node._replace(args=(self.ready(body, inner, True), first, last))
        if node.head == "diff" and is_whole_number(first) and first.value == 0:
            return self.ready(substitute(body, {node.label: last}), box, smooth)
        steps = last.value - first.value
        if node.head == "diff" or {first.head, last.head} != {"number"} or steps.denominator > 1:
            raise NoProof
        indices = (number(first.value + k) for k in range(int(steps) + 1))
        terms = (substitute(body, {node.label: index}) for index in indices)
        head, empty = ("add", ZERO) if node.head == "sum" else ("mul", ONE)
        return apply(head, empty, *(self.ready(term, box, smooth) for term in terms))

    def _decided(self, condition: Node, box: Box, smooth: bool) -> bool:
        if condition.head in ("true", "and", "or"):
            parts = [self._decided(part, box, smooth) for part in condition.args]
            return any(parts) if condition.head == "or" else all(parts)
        gap = self.ready(minus(*condition.args), box, smooth)
        if gap.head == "number":
            return self._evaluate.is_true(condition._replace(args=(gap, ZERO)), {})
        for side, yes, no in ((gap, ">=", "<"), (neg(gap), "<=", ">")):
            if _above(side, box, smooth or condition.head not in (yes, no)):
                return condition.head in (yes, yes[0], "!=")
        raise NoProof


def _above(node: Node, box: Box, strictly: bool) -> bool:
    def test(value: Bound) -> bool:
        return isinstance(value, Interval) and (value.low > 0 if strictly else value.low >= 0)

    return everywhere(node, box, test)


def _nonzero(node: Node, box: Box, excluded: Collection[Node]) -> bool:
    if node in excluded:
        return True
    if node.head in ("mul", "neg"):
        return all(_nonzero(factor, box, excluded) for factor in node.args)
    if node.head == "pow":
        return _nonzero(node.args[0], box, excluded)

    def test(value: Bound) -> bool:
        return not value.low <= 0 <= value.high if isinstance(value, Interval) else bool(value != 0)

    return node.head in ("exp", "over") or everywhere(node, box, test)


class NoProof(Exception):
    pass


def hull(*parts: Bound) -> Interval:
    if not all(isinstance(part, Interval) for part in parts):
        raise NoProof
    return Interval(min(part.low for part in parts), max(part.high for part in parts))


def everywhere(node: Node, box: Box, test: Callable[[Bound], bool]) -> bool:
    """True only if the test passes on pieces that cover the box."""
    labels, waiting = list(free_names(node)), [box]

    def share(piece: Box, label: str) -> float:
        width = box[label].high - box[label].low
        return float((piece[label].high - piece[label].low) / width) if 0 < width < math.inf else 0

    def middle(piece: Box) -> Box:
        """If the test fails even there, no halving will help."""
        centres = {k: (piece[k].low + piece[k].high) / 2 for k in labels if share(piece, k)}
        return {**piece, **{label: Interval(at, at) for label, at in centres.items()}}

    for _ in range(_MOST_PIECES):
        piece = waiting.pop()
        if not test(enclose(node, piece)):
            widest = max(labels, key=partial(share, piece), default="")
            if not widest or not share(piece, widest) or not test(enclose(node, middle(piece))):
                return False
            low, high = piece[widest]
            halves = Interval(low, (low + high) / 2), Interval((low + high) / 2, high)
            waiting += [{**piece, widest: half} for half in halves]
        if not waiting:
            return True
    return False
