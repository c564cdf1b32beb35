"""Bring plus-or-minus, O() and indefinite integrals down to a relation between two values."""

from collections.abc import Callable, Collection

from ...core.errors import InputError
from ...inputs.expressions.tree import (
    IMAGINARY,
    ONE,
    PI,
    TRUE,
    TWO,
    ZERO,
    Node,
    apply,
    contains,
    free_names,
    infinite_sign,
    minus,
    name,
    ratio,
    substitute,
    transformed,
    walk,
)
from ...inputs.expressions.vocabulary import BESSEL

TWO_SIGNS = ("pm", "mp")
ORDERS = ("O", "o")
_BRANCHED = (*BESSEL, "expint", "Ci", "Chi", "hyperu", "uppergamma", "lowergamma")
_CONSTANTS_OF_INTEGRATION = ("C", "c", "K", "C_0", "C_1", "const", "constant")
Terms = list[tuple[Node, Node]]
"""Coefficients, each with the part that it multiplies."""


def replaced(node: Node, old: Node, new: Node) -> Node:
    """That very part, and not others that are written alike."""
    if node is old:
        return new
    return node._replace(args=tuple(replaced(part, old, new) for part in node.args))


def with_sign(node: Node, upper: bool) -> Node:
    def chosen(part: Node) -> Node:
        if part.head not in TWO_SIGNS:
            return part
        return part.args[0] if upper == (part.head == "pm") else apply("neg", *part.args)

    return transformed(node, chosen)


def is_either_sign(left: Node, right: Node) -> bool:
    """a = b +/- c says that one sign is right, and (a +/- b)^2 = c that both are."""
    plain, signed = sorted((left, right), key=lambda side: contains(side, *TWO_SIGNS))
    if contains(plain, *TWO_SIGNS) or not contains(signed, *TWO_SIGNS):
        return False
    found = _linear(signed, TWO_SIGNS)
    return found is not None and not any(contains(part.args[0], *TWO_SIGNS) for _, part in found[1])


def squared_sides(left: Node, right: Node) -> tuple[Node, Node]:
    """(a - b)^2 and c^2, which are equal where a = b + c or a = b - c."""
    plain, signed = sorted((left, right), key=lambda side: contains(side, *TWO_SIGNS))
    upper, lower = with_sign(signed, True), with_sign(signed, False)
    gaps = minus(plain, ratio(apply("add", upper, lower), TWO)), ratio(minus(upper, lower), TWO)
    return apply("pow", gaps[0], TWO), apply("pow", gaps[1], TWO)


def nearer_sign(left: Node, right: Node) -> tuple[Node, Node]:
    """With the sign that brings the sides closer. Squaring them would change their distance."""
    upper, lower = ([with_sign(side, way) for side in (left, right)] for way in (True, False))
    is_upper = apply("<=", *(apply("abs", minus(*pair)) for pair in (upper, lower)))
    left, right = (
        a if a == b else apply("cases", a, is_upper, b, TRUE)
        for a, b in zip(upper, lower, strict=True)
    )
    return left, right


def turned(side: Node, labels: Collection[str]) -> Node:
    """With each limit in these variables at a finite point taken along the imaginary direction."""

    def upright(part: Node) -> Node:
        if part.head != "limit" or part.label not in labels or infinite_sign(part.args[1]):
            return part
        body = substitute(part.args[0], {part.label: across(part.label, part.args[1])})
        return part._replace(args=(body, *part.args[1:]))

    return transformed(side, upright)


def across(label: str, point: Node) -> Node:
    """It passes through the point along the imaginary direction, as `label` does along the real."""
    if point.head == "number" and not point.value:
        return apply("mul", IMAGINARY, name(label))
    return apply("add", point, apply("mul", IMAGINARY, minus(name(label), point)))


def without_orders(left: Node, right: Node) -> tuple[Node, Node, str, Node]:
    """The sides without their O() or o(), which of the two it was, and the gauge."""
    found = _linear(right, ORDERS)
    kinds = {part.head for _, part in found[1]} if found else ()
    if not found or len(kinds) > 1 or contains(left, *ORDERS):
        allowed = "terms of one kind on one side, each times any factor"
        raise InputError(
            "formula", f"has an O() or o() that cannot be taken out; allowed: {allowed}"
        )
    rest, terms = found
    sizes = [_times(coefficient, *part.args) for coefficient, part in terms]
    gauge = sizes[0] if len(sizes) == 1 else apply("add", *(apply("abs", size) for size in sizes))
    return left, rest or ZERO, terms[0][1].head, gauge


def without_constant(side: Node, known: Collection[str]) -> Node:
    """Without the + C of an indefinite integral."""
    last = side.args[-1] if side.head == "add" else ZERO
    is_constant = last.head == "name" and last.label in _CONSTANTS_OF_INTEGRATION
    return apply("add", *side.args[:-1]) if is_constant and last.label not in known else side


def differentiated(
    left: Node, right: Node, expanded: Callable[[Node], Node]
) -> tuple[Node, Node, str]:
    """Both sides of an equation between indefinite integrals, as typed, and their variable."""
    parts = [_linear(side, ("antiderivative",)) for side in (left, right)]
    terms = [term for found in parts if found for term in found[1]]
    labels = {part.label for _, part in terms}
    is_plain = all(
        not free_names(expanded(part.args[1])).keys() & free_names(expanded(coefficient))
        for coefficient, part in terms
    )
    if None in parts or len(labels) != 1 or not is_plain:
        raise not_removed()
    (label,) = labels
    sides = []
    for rest, own in filter(None, parts):
        slope = [Node("diff", (rest, ONE, name(label)), label)] if rest else []
        sides.append(apply("add", *slope, *(_times(c, part.args[0]) for c, part in own)))
    return sides[0], sides[1], label


def not_removed() -> InputError:
    cause = "has an indefinite integral that differentiating both sides does not remove"
    return InputError("formula", f"{cause}; allowed: constant multiples of those in one variable")


def leaves_the_sheet(side: Node) -> bool:
    """J(z exp(i pi m)) is printed for the continuation of J round its branch point."""

    def is_a_turn(factor: Node) -> bool:
        return factor.head == "exp" and {PI, IMAGINARY} <= {*walk(factor)}

    calls = (part for part in walk(side) if part.head in _BRANCHED and part.args[-1].head == "mul")
    return any(any(map(is_a_turn, call.args[-1].args)) for call in calls)


def _times(first: Node, second: Node) -> Node:
    return second if first == ONE else first if second == ONE else apply("mul", first, second)


def _linear(node: Node, heads: tuple[str, ...]) -> tuple[Node | None, Terms] | None:
    """What is left without the parts that have these heads, and those parts, if it is linear."""
    if node.head in heads:
        return None, [(ONE, node)]
    if not contains(node, *heads):
        return node, []
    parts = [_linear(argument, heads) for argument in node.args]
    found = [part for part in parts if part]
    if len(found) < len(parts) or node.head not in ("add", "neg", "mul", *TWO_SIGNS):
        return None
    if node.head == "add":
        rests = [rest for rest, _ in found if rest]
        return apply("add", *rests) if rests else None, [t for _, terms in found for t in terms]
    marked = [part for part in found if part[1]]
    if len(marked) > 1:
        return None
    others = [rest for rest, terms in found if rest and not terms]
    factor = apply("mul", *others) if others else apply(node.head, ONE)
    rest, terms = marked[0]
    return rest and _times(factor, rest), [(_times(factor, c), part) for c, part in terms]
