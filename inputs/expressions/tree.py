"""A formula exactly as it was written, its size, and its spelling as plain text.

SymPy would cancel x/x, and forget where it is undefined.
"""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from ...core.rationals import plain

BINDERS = frozenset({"sum", "product", "integral", "diff", "limit", "antiderivative", "at"})
RELATIONS = frozenset({"<", "<=", ">", ">=", "=", "!="})
_MOST_DIGITS = 10**6
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_PLAIN: dict[str, Callable[..., Fraction | int]] = {
    "add": lambda *terms: sum(terms),
    "mul": lambda *factors: math.prod(factors),
    "over": lambda value: 1 / value,
    **{head: getattr(operator, head) for head in ("neg", "abs", "mod", "pow")},
    **{"floor": math.floor, "ceil": math.ceil, "min": min, "max": max},
}
_TWO_SIGNS = {"pm": "+/-", "mp": "-/+"}


class Node(NamedTuple):
    """`head` is a function of the vocabulary, or one of these:

    ======================  =============================================================
    number, name            `value` as typed in `label`; the name in `label`
    constant                `label` is pi, e, i, euler_gamma or inf
    add, mul                any number of terms; `neg` and `over` subtract and divide
    pow                     base, exponent
    sum, product, integral  body, first, last; `label` is bound in the body
    diff                    body, order, place; `label` is bound in the body
    limit                   body, point, side (0, 1 from above, -1), 1 for a sequence; as diff
    antiderivative, at      body, place; as diff
    pm, mp                  what follows a plus-or-minus or a minus-or-plus
    dots                    terms that are left out
    weight                  the index of one of the arbitrary weights `label`
    O, o                    the function that bounds the term
    cases                   value, condition, value, condition, ...
    call                    the arguments of the definition or catalogue formula `label`
    ======================  =============================================================
    """

    head: str
    args: tuple["Node", ...] = ()
    label: str = ""
    value: Fraction = Fraction(0)


def number(value: Fraction | int) -> Node:
    return Node("number", value=Fraction(value))


def name(label: str) -> Node:
    return Node("name", label=label)


def apply(head: str, *args: Node) -> Node:
    return args[0] if head in ("add", "mul", "and", "or") and len(args) == 1 else Node(head, args)


def minus(first: Node, second: Node) -> Node:
    return apply("add", first, apply("neg", second))


def ratio(top: Node, bottom: Node) -> Node:
    return apply("mul", top, apply("over", bottom))


ZERO, ONE, TWO, TRUE = number(0), number(1), number(2), Node("true")
PI, E, IMAGINARY, INFINITY = (Node("constant", label=label) for label in ("pi", "e", "i", "inf"))


def infinite_sign(node: Node) -> int:
    """1 or -1 for an infinite limit, and 0 for any other."""
    return -infinite_sign(node.args[0]) if node.head == "neg" else int(node == INFINITY)


def walk(node: Node) -> Iterator[Node]:
    """Every part, from left to right."""
    waiting = [node]
    while waiting:
        part = waiting.pop()
        yield part
        waiting += reversed(part.args)


def exceeds(node: Node, depth: int, size: int) -> bool:
    level = [node]
    while level and depth >= 0:
        # Parts may be shared, so the next level is counted before it is listed.
        depth, size = depth - 1, size - sum(len(part.args) for part in level)
        if size < 0:
            return True
        level = [argument for part in level for argument in part.args]
    return bool(level)


def free_names(node: Node) -> dict[str, None]:
    """As an ordered set."""
    found = {node.label: None} if node.head == "name" else {}
    for index, argument in enumerate(node.args):
        inner = free_names(argument)
        if index == 0 and node.head in BINDERS:
            inner.pop(node.label, None)
        found |= inner
    return found


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    """A bound name that would capture a name in `values` is changed first."""
    if not node.args or not values:
        return values.get(node.label, node) if node.head == "name" else node
    if node.head not in BINDERS:
        return node._replace(args=tuple(substitute(argument, values) for argument in node.args))
    body, *others = node.args
    used = free_names(body)
    inner = {key: value for key, value in values.items() if key != node.label and key in used}
    incoming = {label for value in inner.values() for label in free_names(value)}
    bound = node.label
    if bound in incoming:
        while bound in incoming or bound in used:
            bound += "'"
        inner[node.label] = name(bound)
    limits = (substitute(other, values) for other in others)
    return Node(node.head, (substitute(body, inner), *limits), bound)


def transformed(node: Node, change: Callable[[Node], Node]) -> Node:
    """With `change` applied to every part, from the leaves up."""
    return change(node._replace(args=tuple(transformed(part, change) for part in node.args)))


def contains(node: Node, *heads: str) -> bool:
    return any(part.head in heads for part in walk(node))


def rough_value(node: Node, values: Mapping[str, Fraction] | None = None) -> Fraction | None:
    """Of plain arithmetic, exact but for pi, which has 16 digits. None for anything else."""
    if node.head == "number":
        return node.value
    if node.head == "name":
        return (values or {}).get(node.label)
    if node == PI:
        return Fraction(math.pi)
    parts = [rough_value(part, values) for part in node.args]
    known = [part for part in parts if part is not None]
    if node.head not in _PLAIN or len(known) < len(parts):
        return None
    if node.head == "pow" and (known[1].denominator > 1 or abs(known[1]) * _bits(known[0]) > 1000):
        return None
    try:
        return Fraction(_PLAIN[node.head](*known))
    except ZeroDivisionError:
        return None


def _bits(value: Fraction) -> int:
    return max(value.as_integer_ratio(), key=abs).bit_length()


def too_large(node: Node) -> bool:
    try:
        _digits(node)
    except OverflowError:
        return True
    return False


def _digits(node: Node) -> float | None:
    """About log10 of the size of a constant, or None if that cannot be told at a glance."""
    sizes = [_digits(argument) for argument in node.args]
    known = [size for size in sizes if size is not None]
    if len(known) < len(sizes):
        return None
    sign = -1 if node.args and node.args[-1].head == "neg" else 1
    match node.head:
        case "number" if node.value:
            size = math.log10(abs(node.value.numerator)) - math.log10(node.value.denominator)
        case "constant" if node.label in ("e", "pi"):
            size = math.log10(getattr(math, node.label))
        case "add" if all(term.head != "neg" for term in node.args):
            size = max(known)
        case "neg" | "mul":
            size = sum(known)
        case "over":
            size = -known[0]
        case "pow":
            size = sign * known[0] * 10 ** known[1]
        case "exp":
            size = sign * math.log10(math.e) * 10 ** known[0]
        case "factorial" | "factorial2" | "gamma":
            size = math.lgamma(1 + 10 ** known[0]) / math.log(10)
        case _:
            return None
    if abs(size) > _MOST_DIGITS:
        raise OverflowError
    return size


def written(node: Node) -> str:
    return _written(node)[0]


def _within(node: Node, level: int) -> str:
    text, own = _written(node)
    return text if own >= level else f"({text})"


def _written(node: Node) -> tuple[str, int]:
    head, args = node.head, node.args
    match head:
        case "number":
            text = node.label or str(plain(node.value))
            return text, _SUM if node.value < 0 else _PRODUCT if "/" in text else _ATOM
        case "name" | "constant" | "call" if not args:
            return node.label, _ATOM
        case "add":
            return _within(args[0], _SUM) + "".join(map(_later_term, args[1:])), _SUM
        case "neg":
            return "-" + _within(args[0], _PRODUCT), _SUM
        case "pm" | "mp":
            return _TWO_SIGNS[head] + _within(args[0], _PRODUCT), _SUM
        case "limit":
            towards = approach_text(node.label, args[1], int(args[2].value))
            return f"limit({written(args[0])}, {towards})", _ATOM
        case "antiderivative":
            return f"integral({written(args[0])}, {node.label})", _ATOM
        case "at":
            return f"[{written(args[0])}]_{{{node.label} = {written(args[1])}}}", _ATOM
        case "mul":
            leading = _SUM if args[0].head == "neg" else _PRODUCT
            text = _within(args[0], leading) + "".join(map(_later_factor, args[1:]))
            return text, leading
        case "over":
            return "1" + _later_factor(node), _PRODUCT
        case "pow":
            return f"{_within(args[0], _ATOM)}^{_within(args[1], _ATOM)}", _POWER
        case "dots":
            return "...", _ATOM
        case "true":
            return "otherwise", _ATOM
        case "and" | "or":
            return f" {head} ".join(map(written, args)), _SUM
        case "cases":
            pairs = zip(args[::2], args[1::2], strict=True)
            return f"cases({', '.join(f'({written(v)}, {written(c)})' for v, c in pairs)})", _ATOM
        case "diff":
            return _derivative(node), _ATOM
        case "sum" | "product" | "integral":
            args = (args[0], name(node.label), *args[1:])
    if head in RELATIONS:
        return f" {head} ".join(map(written, args)), _SUM
    return f"{node.label if head == 'call' else head}({', '.join(map(written, args))})", _ATOM


def approach_text(label: str, point: Node, side: int) -> str:
    return f"{label} -> {_within(point, _ATOM if side else _SUM)}{('', '+', '-')[side]}"


def _later_term(term: Node) -> str:
    if term.head == "neg":
        return " - " + _within(term.args[0], _PRODUCT)
    if term.head in _TWO_SIGNS:
        return f" {_TWO_SIGNS[term.head]} {_within(term.args[0], _PRODUCT)}"
    return " + " + _within(term, _PRODUCT)


def _later_factor(factor: Node) -> str:
    if factor.head == "over":
        return "/" + _within(factor.args[0], _POWER)
    return "*" + _within(factor, _POWER)


def _derivative(node: Node) -> str:
    body, order, place = node.args
    has_primes = order.head == "number" and not order.label
    if node.label.endswith("'") and body.args[-1:] == (name(node.label),) and has_primes:
        function, _, _ = written(body).partition("(")
        arguments = ", ".join(map(written, (*body.args[:-1], place)))
        return function + "'" * int(order.value) + f"({arguments})"
    later = "" if order._replace(label="") == ONE else f", {written(order)}"
    if place.head == "name" and (place.label == node.label or place.label not in free_names(body)):
        return f"diff({written(substitute(body, {node.label: place}))}, {place.label}{later})"
    return f"[diff({written(body)}, {node.label}{later}) at {node.label} = {written(place)}]"
