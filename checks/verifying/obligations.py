"""Ready a claim for algebra, showing on the way that it has a value all over its domain.

Algebra alone would prove x/x = 1 at 0. So every divisor must be shown never to vanish, and every
root, logarithm and inverse function to stay on its real branch. Cases must be settled one way
for the whole box. What is left is continuous, and built from a few functions.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ...inputs.expressions.tree import (
    ONE,
    TWO,
    ZERO,
    Node,
    apply,
    infinite_sign,
    minus,
    number,
    ratio,
    substitute,
)
from ...inputs.expressions.vocabulary import BESSEL, POLYNOMIALS
from .balls import Unsettled
from .enclosing import Box, NoProof, enclose, everywhere, hull, is_real
from .evaluation import Evaluator
from .places import as_fraction

_MOST_STEPS = 300_000
_ENTIRE = {"add", "mul", "neg", "exp", "sin", "cos", "erf", "Si"}


def _of(head: str) -> Callable[[Node], Node]:
    return lambda x: apply(head, x)


sin, cos, exp, ln, sqrt, over, neg, gamma = map(
    _of, ("sin", "cos", "exp", "ln", "sqrt", "over", "neg", "gamma")
)


def _plus(x: Node, amount: Fraction | int) -> Node:
    return apply("add", x, number(amount))


def _lifted(x: Node, amount: int) -> Node:
    return ln(apply("add", x, sqrt(_plus(apply("pow", x, TWO), amount))))


_REWRITTEN: dict[str, Callable[..., Node]] = {
    "tan": lambda x: ratio(sin(x), cos(x)),
    "cot": lambda x: ratio(cos(x), sin(x)),
    "sec": lambda x: over(cos(x)),
    "csc": lambda x: over(sin(x)),
    "sinc": lambda x: ratio(sin(x), x),
    "sinh": lambda x: ratio(minus(exp(x), exp(neg(x))), TWO),
    "cosh": lambda x: ratio(apply("add", exp(x), exp(neg(x))), TWO),
    "tanh": lambda x: ratio(apply("sinh", x), apply("cosh", x)),
    "coth": lambda x: ratio(apply("cosh", x), apply("sinh", x)),
    "sech": lambda x: over(apply("cosh", x)),
    "csch": lambda x: over(apply("sinh", x)),
    # SymPy takes acosh of a number near 1 for 0, so it never sees one.
    "acosh": lambda x: _lifted(x, -1),
    "asinh": lambda x: _lifted(x, 1),
    "atanh": lambda x: ratio(minus(ln(_plus(x, 1)), ln(minus(ONE, x))), TWO),
    "log": ln,
    "log10": lambda x: ratio(ln(x), ln(number(10))),
    "log2": lambda x: ratio(ln(x), ln(TWO)),
    "erfc": lambda x: minus(ONE, apply("erf", x)),
    "factorial": lambda x: gamma(_plus(x, 1)),
    "beta": lambda a, b: ratio(apply("mul", gamma(a), gamma(b)), gamma(apply("add", a, b))),
}


class Preparer:
    """Work at a precision: constants that come out exact are folded."""

    def __init__(self, evaluate: Evaluator) -> None:
        self._evaluate, self._steps = evaluate, 0

    def ready(self, node: Node, box: Box, smooth: bool = False) -> Node:
        """With `smooth`, under a derivative, the edges of the branches are excluded too."""
        self._steps += 1
        self._evaluate.tick()
        if self._steps > _MOST_STEPS or infinite_sign(node):
            raise NoProof
        if not node.args:
            return node
        if node.head in ("sum", "product", "integral", "diff", "cases"):
            return self._structure(node, box, smooth)
        node = node._replace(args=tuple(self.ready(a, box, smooth) for a in node.args))
        if all(argument.head == "number" for argument in node.args):
            try:
                value = self._evaluate(node, {})
            except Unsettled:
                raise NoProof from None
            if value.is_exact:
                return number(as_fraction(value.mid))
        if node.head in _REWRITTEN:
            return self.ready(_REWRITTEN[node.head](*node.args), box, smooth)
        return node if node.head in _ENTIRE else self._guarded(node, box, smooth)

    def _guarded(self, node: Node, box: Box, smooth: bool) -> Node:
        head, first, last = node.head, node.args[0], node.args[-1]
        if head == "over":
            fine = _nonzero(first, box)
        elif head == "pow" and _whole(last) is not None:
            fine = last.value >= 0 or _nonzero(first, box)
        elif head in ("pow", "sqrt"):
            at_zero_too = not smooth and (head == "sqrt" or _above(last, box, True))
            fine = _above(first, box, not at_zero_too)
        elif head in ("ln", "gamma", "Ci"):
            fine = _above(first, box, True)
        elif head in ("asin", "acos"):
            fine = all(_above(_plus(side, 1), box, smooth) for side in (first, neg(first)))
        elif head in (*BESSEL, *POLYNOMIALS):
            entire = _whole(first) is not None and head not in ("bessely", "besselk")
            fine = entire or (head in BESSEL and _above(last, box, True))
        elif head in ("abs", "sign"):
            for sign, side in ((1, first), (-1, neg(first))):
                if _above(side, box, smooth or head == "sign"):
                    return side if head == "abs" else number(sign)
            fine = head == "abs" and not smooth
        else:
            fine = head in ("re", "im", "conj") or (head == "atan" and is_real(enclose(first, box)))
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
        if node.head == "diff" and (_whole(first) or 0) > 0:
            inner = {**box, node.label: hull(enclose(last, box))}
            return node._replace(args=(self.ready(body, inner, True), first, last))
        if node.head == "diff" and _whole(first) == 0:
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


def _whole(node: Node) -> int | None:
    return int(node.value) if node.head == "number" and node.value.denominator == 1 else None


def _above(node: Node, box: Box, strictly: bool) -> bool:
    def test(value: Any) -> Any:
        return is_real(value) and (value.a > 0 if strictly else value.a >= 0)

    return everywhere(node, box, test)


def _nonzero(node: Node, box: Box) -> bool:
    if node.head in ("mul", "neg"):
        return all(_nonzero(factor, box) for factor in node.args)
    if node.head == "pow":
        return _nonzero(node.args[0], box)
    return node.head in ("exp", "over") or everywhere(node, box, lambda value: abs(value).a > 0)
