"""The derivative of a formula with respect to a real variable, as another formula.

It has a value on a box only if the formula is smooth all over that box. Three heads see to that:

=======  ==========================================================================
uncut    1, if its argument keeps off the negative axis or stays on it, and is not 0
flat     0, if its argument is a step that does not jump
derived  of the function `label`: a slot, an order, and then that function's arguments
=======  ==========================================================================
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial, reduce

from ...inputs.expressions import tree
from ...inputs.expressions.tree import ONE, TWO, ZERO, Node, apply, minus, number, ratio, substitute
from ...inputs.expressions.vocabulary import BESSEL, SPHERICAL
from ...numeric.functions import values
from ...numeric.functions.elementary import is_off_cut
from ...numeric.functions.table import FUNCTIONS
from ...numeric.functions.values import (
    Evaluate,
    NoValue,
    Point,
    Unsettled,
    Value,
    as_fraction,
    is_exact,
    is_real,
)
from .jumps import OF_REALS, STEPS
from .structure import is_whole_number
from .taylor import coefficients, enclosed

_NOT_SMOOTH = "is not known to be smooth"
_NOT_ANALYTIC = {*OF_REALS, "sign", "abs", "re", "im", "conj", "arg", "cases"}
_MOST_TERMS, _HIGHEST_ORDER, _LARGEST = 2000, 8, 200_000


def _uncut(z: Value) -> Value:
    if not (is_off_cut(z) or (is_real(z) and z < 0)):
        raise Unsettled(_NOT_SMOOTH)
    return values.ONE


def _flat(step: Value) -> Value:
    if not is_exact(step):
        raise Unsettled(_NOT_SMOOTH)
    return values.ZERO


def _derived(head: str, slot: Value, order: Value, *arguments: Value) -> Value:
    count = int(order)
    return coefficients(head, arguments, int(slot), count + 1)[count] * math.factorial(count)


GUARDS = {"uncut": _uncut, "flat": _flat}


def operation(node: Node) -> Callable[..., Value]:
    """What gives its values on balls of any width."""
    if node.head == "derived":
        return partial(_derived, node.label)
    if node.head in GUARDS:
        return GUARDS[node.head]
    if node.head not in FUNCTIONS:
        raise NoValue("has a part that cannot be bounded over a range")
    return partial(enclosed, node.head)


def plus(*terms: Node) -> Node:
    return apply("add", *([term for term in terms if term is not ZERO] or [ZERO]))


def times(*factors: Node) -> Node:
    if any(factor is ZERO for factor in factors):
        return ZERO
    return apply("mul", *([factor for factor in factors if factor is not ONE] or [ONE]))


def _power(base: Node, exponent: Fraction | int) -> Node:
    return base if exponent == 1 else apply("pow", base, number(exponent))


def _cut_power(base: Node, exponent: Fraction | int) -> Node:
    return times(_power(base, exponent), apply("uncut", base))


_ROOT = Fraction(-1, 2)
_SLOPES: dict[str, Callable[[Node], Node]] = {
    "over": lambda x: apply("neg", _power(apply("over", x), 2)),
    "exp": partial(apply, "exp"),
    "sin": partial(apply, "cos"),
    "cos": lambda x: apply("neg", apply("sin", x)),
    "tan": lambda x: _power(apply("cos", x), -2),
    "cot": lambda x: apply("neg", _power(apply("sin", x), -2)),
    "sinh": partial(apply, "cosh"),
    "cosh": partial(apply, "sinh"),
    "tanh": lambda x: _power(apply("cosh", x), -2),
    **dict.fromkeys(["log", "ln"], lambda x: _cut_power(x, -1)),
    "sqrt": lambda x: ratio(_cut_power(x, _ROOT), TWO),
    "atan": lambda x: _cut_power(plus(ONE, _power(x, 2)), -1),
    "asin": lambda x: _cut_power(minus(ONE, _power(x, 2)), _ROOT),
    "acos": lambda x: apply("neg", _SLOPES["asin"](x)),
    "Si": partial(apply, "sinc"),
    "Ci": lambda x: times(apply("cos", x), _cut_power(x, -1)),
    "erf": lambda x: times(TWO, apply("exp", apply("neg", _power(x, 2))), _power(tree.PI, _ROOT)),
    "gamma": lambda x: times(apply("gamma", x), apply("digamma", x)),
}


def _larger(sign: int, a: Node, b: Node) -> Node:
    return ratio(plus(a, b, times(number(sign), apply("abs", minus(a, b)))), TWO)


PLAINER: dict[str, Callable[..., Node]] = {
    "log10": lambda x: ratio(apply("ln", x), apply("ln", number(10))),
    "log2": lambda x: ratio(apply("ln", x), apply("ln", TWO)),
    "sec": lambda x: apply("over", apply("cos", x)),
    "csc": lambda x: apply("over", apply("sin", x)),
    "coth": lambda x: apply("over", apply("tanh", x)),
    "sech": lambda x: apply("over", apply("cosh", x)),
    "csch": lambda x: apply("over", apply("sinh", x)),
    "factorial": lambda x: apply("gamma", plus(x, ONE)),
    "beta": lambda a, b: ratio(
        times(apply("gamma", a), apply("gamma", b)), apply("gamma", plus(a, b))
    ),
    "arg": lambda z: apply("im", apply("ln", z)),
    "atan2": lambda y, x: apply("arg", plus(x, times(tree.IMAGINARY, y))),
    "mod": lambda x, period: minus(x, times(period, apply("floor", ratio(x, period)))),
}
"""The same functions, in terms of others."""


def derivative(node: Node, label: str) -> Node:
    """`ZERO` itself if nothing depends on the variable. Sums must have been written out."""
    known: dict[int, tuple[Node, Node]] = {}

    def slope(part: Node) -> Node:
        if id(part) not in known:
            known[id(part)] = part, _slope(part, label, slope)
        return known[id(part)][1]

    return slope(node)


def _slope(node: Node, label: str, slope: Callable[[Node], Node]) -> Node:
    head, args = node.head, node.args
    if not args:
        return ONE if (head, node.label) == ("name", label) else ZERO
    if head in tree.BINDERS:
        return _of_binder(node, label, slope)
    if head == "cases":
        relations = [p for c in args[1::2] for p in tree.walk(c) if p.head in tree.RELATIONS]
        jumps = [slope(apply("sign", minus(*relation.args))) for relation in relations]
        pieces = tuple(part if k % 2 else slope(part) for k, part in enumerate(args))
        is_flat = all(piece is ZERO for piece in pieces[::2])
        return plus(*jumps, ZERO if is_flat else Node("cases", pieces))
    inner = [slope(argument) for argument in args]
    varying = [k for k, part in enumerate(inner) if part is not ZERO]
    if not varying or head == "uncut":  # It is a factor of what varies, and so stays.
        return ZERO
    if head == "flat":
        return node
    if head == "add":
        return plus(*inner)
    if head == "mul":
        return plus(*(times(*args[:k], inner[k], *args[k + 1 :]) for k in varying))
    if head in ("neg", "re", "im", "conj"):
        return apply(head, *inner)
    if head in STEPS:
        return apply("flat", node)
    if head == "abs":
        along = apply("re", times(apply("conj", *args), *inner))
        return ratio(along, node)
    if head in ("min", "max"):
        return slope(reduce(partial(_larger, 1 if head == "max" else -1), args))
    if head in PLAINER:
        return slope(PLAINER[head](*args))
    if head in _SLOPES:
        return times(_SLOPES[head](*args), *inner)
    return plus(*(times(_partial(node, slot), inner[slot]) for slot in varying))


def _partial(node: Node, slot: int) -> Node:
    head, args = node.head, node.args
    is_whole = list(map(is_whole_number, args))
    if head == "pow" and slot == 1:
        return times(node, apply("ln", args[0]))
    if head == "pow" and is_whole[1]:
        return times(args[1], _power(args[0], args[1].value - 1)) if args[1].value else ZERO
    if head == "pow":
        return times(args[1], apply("pow", args[0], minus(args[1], ONE)), apply("uncut", args[0]))
    function, order = node.label or head, args[-2] if len(args) > 1 else ZERO

    def neighbour(step: int) -> Node:
        moved = number(order.value + step) if order.head == "number" else plus(order, number(step))
        return node._replace(args=(*args[:-2], moved, args[-1]))

    is_by_argument = slot == len(args) - 1 and (head != "derived" or not args[0].value)
    if function in BESSEL and is_by_argument:
        join = plus if function in ("besseli", "besselk") else minus
        is_entire = is_whole[-2] and head in ("besselj", "besseli")
        half = number(Fraction(-1 if function == "besselk" else 1, 2))
        return times(
            half, join(neighbour(-1), neighbour(1)), ONE if is_entire else apply("uncut", args[-1])
        )
    if head in SPHERICAL and is_by_argument and not is_whole[0]:
        join = plus if head == "spherical_in" else minus
        return join(times(order, _cut_power(args[1], -1), node), neighbour(1))
    if head != "derived":
        return Node("derived", (number(slot), ONE, *args), head)
    if args[0].value != slot - 2:
        raise NoValue(_NOT_SMOOTH)
    return node._replace(args=(args[0], number(args[1].value + 1), *args[2:]))


def _of_binder(node: Node, label: str, slope: Callable[[Node], Node]) -> Node:
    if label not in tree.free_names(node):
        return ZERO
    if node.head != "integral" or any(map(tree.infinite_sign, node.args[1:])):
        raise NoValue(_NOT_SMOOTH)
    body, low, high = node.args
    inside = ZERO if node.label == label else slope(body)
    lower, upper = (times(substitute(body, {node.label: end}), slope(end)) for end in (low, high))
    within = inside if inside is ZERO else node._replace(args=(inside, low, high))
    return plus(upper, times(number(-1), lower), within)


def written_out(evaluate: Evaluate, node: Node, point: Point, unknown: frozenset[str]) -> Node:
    """With finite sums term by term and derivatives taken, where the `unknown` names allow.

    A constant that is exact becomes a number.
    """
    evaluate.tick()
    names = tree.free_names(node).keys()
    if node.head in FUNCTIONS and not names & unknown and not tree.exceeds(node, 4, 12):
        try:
            value = evaluate(node, point) if tree.INFINITY not in tree.walk(node) else None
        except Unsettled:
            return node
        return number(as_fraction(value)) if is_exact(value) else node
    if not node.args or (node.head in tree.BINDERS and not names & unknown):
        return node
    inside = unknown | {node.label} if node.head in tree.BINDERS else unknown
    limits = node.args[1:2] if node.head == "diff" else node.args[1:]
    is_fixed = node.head in tree.BINDERS and not any(
        tree.infinite_sign(end) or tree.free_names(end).keys() & unknown for end in limits
    )
    if is_fixed and node.head in ("sum", "product"):
        indices = evaluate.indices(node, point)
        if len(indices) <= _MOST_TERMS:
            places = ({node.label: number(as_fraction(values.ONE * k))} for k in indices)
            terms = (substitute(node.args[0], place) for place in places)
            parts = [written_out(evaluate, term, point, unknown) for term in terms]
            return plus(*parts) if node.head == "sum" else apply("mul", ONE, *parts)
    args = tuple(
        written_out(evaluate, part, point, unknown if k else inside)
        for k, part in enumerate(node.args)
    )
    node = node._replace(args=args)
    if is_fixed and node.head == "diff":
        return _taken(node, evaluate.index(args[1], point))
    return _pulled_out(node) if node.head == "integral" else node


def factors(node: Node) -> list[Node]:
    """The exponential of a sum is one for each term."""
    inner = node.args[0] if node.head == "exp" else ZERO
    if inner.head == "neg" and inner.args[0].head == "add":
        inner = apply("add", *(apply("neg", term) for term in inner.args[0].args))
    if inner.head == "add":
        return [apply("exp", term) for term in inner.args]
    return [f for part in node.args for f in factors(part)] if node.head == "mul" else [node]


def _pulled_out(integral: Node) -> Node:
    """Its factors that do not use its variable, so that a double integral may come apart."""
    body, low, high = integral.args
    inside = [part for part in factors(body) if integral.label in tree.free_names(part)]
    outside = [part for part in factors(body) if part not in inside]
    if not outside:
        return integral
    if not inside and not (tree.infinite_sign(low) or tree.infinite_sign(high)):
        return times(body, minus(high, low))
    return (
        times(*outside, integral._replace(args=(times(*inside), low, high))) if inside else integral
    )


@lru_cache(maxsize=64)
def in_closed_form(body: Node, label: str, order: int) -> Node | None:
    """The derivative of what is analytic, if plain rules give it and it stays small."""
    if tree.contains(body, *_NOT_ANALYTIC, *tree.BINDERS):
        return None
    for _ in range(order):
        body = derivative(body, label)
        if tree.exceeds(body, 50, 300) or tree.contains(body, "derived"):
            return None
    return body


def _taken(node: Node, order: int) -> Node:
    body, _, place = node.args
    is_unsafe = tree.IMAGINARY in tree.walk(place) and tree.contains(body, *_NOT_ANALYTIC)
    if not 0 <= order <= _HIGHEST_ORDER or is_unsafe:
        return node
    try:
        for _ in range(order):
            body = derivative(body, node.label)
    except NoValue:
        return node
    return node if tree.exceeds(body, 300, _LARGEST) else substitute(body, {node.label: place})
