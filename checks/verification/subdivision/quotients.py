"""Products rearranged so that bounds on them are narrow, and common quotients without their 0/0."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations

import sympy as sp

from ....core.aliases import Expr
from ....inputs.expressions.tree import (
    BINDERS,
    ONE,
    TWO,
    Node,
    apply,
    free_names,
    minus,
    name,
    number,
    ratio,
)
from ....numeric.functions.table import FUNCTIONS
from ..asymptotics.numbers import built, form_of, vanishes
from ..structure import is_whole_number

_LARGEST_POWER, _MOST_FACTORS = 16, 12


def symbolic(node: Node) -> Expr:
    """In SymPy, with real variables. What SymPy might misjudge is left as a name."""
    if node.head == "name":
        return sp.Symbol(node.label, real=True)
    if not node.args:
        return form_of(node, {})
    if node.head in FUNCTIONS:
        return built(node.head, *map(symbolic, node.args))
    return sp.Function(repr(node))(*(symbolic(name(label)) for label in free_names(node)))


def _factors(node: Node, count: int) -> Iterator[tuple[Node, int]]:
    last = node.args[-1] if node.args else node
    if node.head in ("mul", "over"):
        for part in node.args:
            yield from _factors(part, count if node.head == "mul" else -count)
    elif node.head == "pow" and is_whole_number(last) and 0 < abs(last.value) <= _LARGEST_POWER:
        yield from _factors(node.args[0], count * int(last.value))
    else:
        yield node, count


def _raised(node: Node, count: int) -> Node:
    return node if count == 1 else apply("pow", node, number(count))


def _quotient(top: Node, bottom: Node) -> Node | None:
    """The same function, with a value where both vanish."""
    if bottom.head == "sin" and top.head in ("cos", "add"):
        return _of_dipole(top, *bottom.args)
    if (
        top.head not in ("sin", "besselj")
        or not free_names(bottom).keys() <= free_names(top).keys()
    ):
        return None
    angle = top.args[-1]
    if top.head == bottom.head == "sin":
        count = sp.cancel(symbolic(angle) / symbolic(bottom.args[0]))
        if count.is_Integer and 0 < count <= 200:
            return apply("chebyshevu", number(int(count) - 1), apply("cos", *bottom.args))
        return None
    inner = list(_factors(angle, 1))
    same = [p for p in inner if p[1] == 1 and vanishes(symbolic(p[0]) - symbolic(bottom))]
    if not same:
        return None
    inner.remove(same[0])
    rest = apply("mul", ONE, *(_raised(*pair) for pair in inner))
    if top.head == "sin":
        return apply("mul", rest, apply("sinc", angle))
    order = top.args[0].value if top.args[0].head == "number" else Fraction(0)
    if order < 1 or order.denominator != 1:
        return None
    pair = apply("add", *(apply("besselj", number(order + k), angle) for k in (-1, 1)))
    return ratio(apply("mul", rest, pair), number(2 * order))


def _of_dipole(top: Node, angle: Node) -> Node | None:
    """(cos(a cos x) - cos a)/sin x."""
    first, cosine = top.args[0] if top.head == "add" else top, apply("cos", angle)
    inner = list(_factors(first.args[0], 1)) if first.head == "cos" else []
    if (cosine, 1) not in inner:
        return None
    inner.remove((cosine, 1))
    a = apply("mul", ONE, *(_raised(*pair) for pair in inner))
    if not vanishes(symbolic(minus(top, minus(first, apply("cos", a))))):
        return None
    halves = (
        ratio(apply("mul", a, side), TWO)
        for side in (minus(ONE, cosine), apply("add", ONE, cosine))
    )
    return ratio(apply("mul", a, a, apply("sin", angle), *(apply("sinc", h) for h in halves)), TWO)


def filled(node: Node) -> Node:
    """With sin(n x)/sin(x), sin(x)/x, J_n(x)/x and a dipole given their limits, and with the
    factors of each product gathered by their variables. It has a value wherever `node` has."""
    if not node.args or node.head in BINDERS or not free_names(node):
        return node
    if node.head != "mul":
        return node._replace(args=tuple(map(filled, node.args)))
    factors = [(filled(part), count) for part, count in _factors(node, 1)]
    for i, k in permutations(range(len(factors)), 2) if len(factors) <= _MOST_FACTORS else ():
        (top, above), (bottom, below) = factors[i], factors[k]
        if (count := min(above, -below)) > 0 and (quotient := _quotient(top, bottom)):
            factors[i], factors[k] = (top, above - count), (bottom, below + count)
            factors.append((quotient, count))
    groups: dict[frozenset[str], list[Node]] = {}
    for part, count in factors:
        if count:
            groups.setdefault(frozenset(free_names(part)), []).append(_raised(part, count))
    return apply("mul", *(apply("mul", *group) for group in groups.values()))
