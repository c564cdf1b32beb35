"""A formula as a function of one variable: on a stretch of the real axis, and continued off it.

Arb bounds the error of a Gauss rule by the size of the integrand on a complex box, and that holds
only if the integrand is holomorphic there. `around` gives a value only where it has shown so.
"""

import math
from functools import reduce

from flint import acb, arb

from ...core.arithmetic.balls import J, ball, conjugate, may_be_zero, upper, widened
from ...inputs.expressions import tree
from ...inputs.expressions.tree import Node, apply, free_names, number
from ...numeric.functions.elementary import exp, log, power
from ...numeric.functions.values import (
    HALF,
    ONE,
    SIGNS,
    Evaluate,
    Point,
    Unsettled,
    Value,
    is_exact,
    is_real,
    narrowed,
    whole,
)
from .jumps import OF_REALS, STEPS, joined_truths, truths_of
from .slopes import GUARDS, PLAINER, operation
from .structure import is_even_number
from .taylor import NOT_HOLOMORPHIC, holomorphic

_CUT_ON_THE_LEFT = ("sqrt", "pow", "log", "ln")


def _rewritten(node: Node) -> Node:
    """In fewer kinds of part."""
    head, first, last = node.head, node.args[0], node.args[-1]
    if head in ("mod", "arg", "atan2"):
        return _rewritten(PLAINER[head](*node.args))
    if head == "pow" and first.head == "abs" and is_even_number(last):
        square = apply("square", *first.args)
        return square if last.value == 2 else apply("pow", square, number(last.value / 2))
    return node


class Integrand:
    """Parts that do not depend on the variable are worked out once.

    Raises `Unsettled` if the variable is in a sum, an integral or a derivative that has not been
    written out.
    """

    def __init__(self, evaluate: Evaluate, node: Node, variable: str, point: Point) -> None:
        self.constant: Value = None
        self.parts: list[Integrand] = []
        evaluate.tick()
        is_condition = node.head in (*SIGNS, "and", "or", "true")
        if variable not in free_names(node) and not is_condition:
            self.constant = evaluate(node, point)
        elif node.args:
            node = _rewritten(node)
            if node.head in tree.BINDERS:
                raise Unsettled(NOT_HOLOMORPHIC)
            self.parts = [Integrand(evaluate, part, variable, point) for part in node.args]
        self.node, self.head = node, node.head

    def along(self, x: Value) -> Value:
        """Holds every value on the real ball `x`."""
        if not self.parts:
            return x if self.constant is None else self.constant
        if self.head == "cases":
            return reduce(acb.union, (acb(case.along(x)) for case in self._cases(x)))
        values = [narrowed(part.along(x)) for part in self.parts]
        if self.head in OF_REALS and not all(map(is_real, values)):
            raise Unsettled("is not known to be real")
        if self.head == "square":
            return power(narrowed(abs(values[0])), 2 * ONE)
        return operation(self.node)(*values)

    def around(self, z: Value) -> Value:
        """Holds a function that is holomorphic on the box `z`, and is this one where `z` is real.

        So a step, a corner or a case need only be settled on the real axis.
        """
        head, parts = self.head, self.parts
        if not parts:
            return z if self.constant is None else self.constant
        if (head in STEPS or head in GUARDS) and is_exact(step := self.along(z.real)):
            return step
        if head in ("cases", "min", "max"):
            chosen = self._cases(z.real) if head == "cases" else self._extremes(z.real)
            if len(chosen) == 1:
                return chosen[0].around(z)
        if head == "abs" and is_real(inner := narrowed(parts[0].along(z.real))) and inner != 0:
            return parts[0].around(z) * (1 if inner > 0 else -1)
        if head in ("conj", "re", "im", "abs", "square"):
            value, mirrored = parts[0].around(z), conjugate(parts[0].around(z.conjugate()))
            if head in ("abs", "square"):
                return holomorphic("sqrt", value * mirrored) if head == "abs" else value * mirrored
            parts_of = {"re": (value + mirrored) / 2, "im": (value - mirrored) / (2 * J)}
            return parts_of.get(head, mirrored)
        if head == "cases" or (head == "root" and parts[1].constant is None):
            raise Unsettled(NOT_HOLOMORPHIC)
        if head == "pow" and parts[1].constant is None:
            base = parts[0].around(z)
            logarithm = log(base) if parts[0].constant is not None else holomorphic("log", base)
            return exp(parts[1].around(z) * logarithm)
        values = [part.around(z) for part in parts]
        if head == "over" and may_be_zero(values[0]) and (least := parts[0].least(z)) > 0:
            return widened(acb(0), 1 / least)
        if head == "derived":
            return operation(self.node)(*values)
        try:
            return holomorphic(head, *values)
        except Unsettled:
            # Along its cut, a root or a logarithm is continued from above.
            inner = narrowed(parts[0].along(z.real)) if head in _CUT_ON_THE_LEFT else ONE
            if not (is_real(inner) and inner < 0):
                raise
        turned = holomorphic(head, -values[0], *values[1:])
        exponent = HALF if head == "sqrt" else values[-1]
        return turned + log(-ONE) if head in ("log", "ln") else turned * power(-ONE, exponent)

    def least(self, z: Value) -> Value:
        """Its size is no less on the box. A box about the values of exp(z) soon holds 0."""
        head, parts = self.head, self.parts
        if head in ("exp", "sinh", "cosh"):
            x = ball(parts[0].around(z)).real
            return (x.lower().exp() if head == "exp" else x.abs_lower().sinh()).lower()
        if head in ("mul", "neg"):
            return math.prod((part.least(z) for part in parts), start=arb(1)).lower()
        count = whole(parts[1].constant) if head == "pow" and parts[1].constant is not None else 0
        if count and count > 0:
            return (parts[0].least(z) ** count).lower()
        if head == "add":
            sizes = [upper(part.around(z)) for part in parts]
            top = max(range(len(parts)), key=sizes.__getitem__)
            spare = parts[top].least(z) - sum(sizes[:top] + sizes[top + 1 :])
            return max(spare.lower(), ball(self.around(z)).abs_lower())
        return ball(self.around(z)).abs_lower()

    def _extremes(self, x: Value) -> list["Integrand"]:
        """The arguments that may be the least or the greatest somewhere on `x`."""
        best, sign = self.along(x), 1 if self.head == "max" else -1
        return [part for part in self.parts if not sign * (narrowed(part.along(x)) - best) < 0]

    def _cases(self, x: Value) -> list["Integrand"]:
        """Those that may be taken somewhere on `x`, where they must leave no gap."""
        found = []
        for value, condition in zip(self.parts[::2], self.parts[1::2], strict=True):
            truths = condition.truths(x)
            found += [value] if True in truths else []
            if False not in truths:
                return found
        raise Unsettled("may meet none of its cases")

    def truths(self, x: Value) -> set[bool]:
        """Of a condition: what it may be on `x`."""
        if self.head in SIGNS:
            gap = narrowed(self.parts[0].along(x) - self.parts[1].along(x))
            if not is_real(gap):
                raise Unsettled("is not known to be real")
            return truths_of(self.head, gap)
        return joined_truths(self.head, [part.truths(x) for part in self.parts])
