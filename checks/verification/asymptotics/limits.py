"""What a formula does as a variable nears a point or infinity, read from its expansion."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, islice
from typing import Literal, NamedTuple

from flint import acb

from ....core.arithmetic.balls import ball, may_be_zero
from ....inputs.expressions import tree
from ....inputs.expressions.tree import Node, apply, free_names, infinite_sign, minus, substitute
from ....numeric.functions.values import Diverges, Evaluate, Point, Undecidable, Unsettled
from .expander import Expander, Path, constant, endless
from .numbers import Number
from .terms import LINEAR, Expansion, Scale, Term

ORDERS = (6, 22)


class Behaviour(NamedTuple):
    """`value` is the limit, or the sign of an infinite one. Of what is only `bounded`, and of what
    is only `unbounded`, no more is known."""

    kind: Literal["tends", "infinite", "oscillates", "bounded", "unbounded", "unknown"]
    value: Number = Number(0)


class NoLimit(Diverges):
    """`sign` is that of an infinite limit, 0 if it is not infinite, and None if that is unknown."""

    def __init__(self, message: str, sign: int | None = None) -> None:
        super().__init__(message)
        self.sign = sign


def _are_unlike(first: Scale, second: Scale, is_whole: bool) -> bool:
    """Their phases surely drift apart."""
    zero, keys = Number(0), first.growth.keys() | second.growth.keys()
    gaps = {k: (first.growth.get(k, zero) - second.growth.get(k, zero)).value for k in keys}
    if not is_whole:
        return any(gap != 0 for gap in (*gaps.values(), (first.power - second.power).value))
    is_linear = all(key == LINEAR or may_be_zero(ball(gap).imag) for key, gap in gaps.items())
    return is_linear and bool(acb(ball(gaps.get(LINEAR, 0))).exp() != 1)


def _persist(top: list[Term], is_whole: bool) -> bool:
    """Terms of one size that cannot cancel."""
    are_known = all(model.order and not may_be_zero(model[0].value) for _, model in top)
    pairs = combinations(top, 2)
    return are_known and all(_are_unlike(a.scale, b.scale, is_whole) for a, b in pairs)


def behaviour_of(expansion: Expansion) -> Behaviour:
    is_whole = expansion.frame.is_whole
    if expansion.trend() > 0:
        with suppress(Unsettled):
            return Behaviour("infinite", Number(expansion.sign()))
        return Behaviour(
            "unbounded" if _persist(expansion.largest_terms(), is_whole) else "unknown"
        )
    _, value, rest = expansion.parts()
    if rest.trend() < 0:
        return Behaviour("tends", value)
    top, still = rest.largest_terms(), Scale({}, Number(0))
    are_waves = all(_are_unlike(term.scale, still, is_whole) for term in top)
    return Behaviour("oscillates" if are_waves and _persist(top, is_whole) else "bounded")


def paths(evaluate: Evaluate, limit: Node, point: Point) -> Iterator[Path]:
    _, end, side, _ = limit.args
    if sign := infinite_sign(end):
        yield endless(sign)
        return
    for way in (int(side.value),) if side.value else (1, -1):
        yield Path(constant(evaluate, end, point), Number(way))


def behaviours(evaluate: Evaluate, limit: Node, point: Point) -> list[Behaviour]:
    """Of the body of a limit, from each side that it is taken from."""
    expander, found = Expander(evaluate, limit.args[0], limit.label, point), []
    for path in paths(evaluate, limit, point):
        best, is_whole = Behaviour("unknown"), bool(limit.args[3].value) and path.is_endless
        for expansion in (
            e for order in ORDERS for e in islice(expander.nearing(path, order, is_whole), 0, 10, 3)
        ):
            with suppress(Unsettled):
                read = behaviour_of(expansion)
                best = read if read.kind != "unknown" else best
            # A real function that is unbounded may yet show a sign farther out.
            is_open = best.kind == "unbounded" and expansion.is_real
            if best.kind not in ("unknown", "bounded") and not is_open:
                break
        found.append(best)
    return found


def limit_of(evaluate: Evaluate, limit: Node, point: Point) -> Number:
    """Raises `NoLimit` if it is shown to have none that is finite."""
    if series := _as_series(limit):
        return constant(evaluate, series, point)
    found = behaviours(evaluate, limit, point)
    kinds, first, last = {one.kind for one in found}, found[0].value, found[-1].value
    if kinds == {"infinite"} and first.value == last.value:
        raise NoLimit(f"tends to {'-' if first.value < 0 else ''}infinity", int(first.value))
    if "oscillates" in kinds:
        raise NoLimit("oscillates, and has no limit", 0)
    if (
        len(found) > 1
        and kinds <= {"tends", "infinite"}
        and (len(kinds) > 1 or first.value != last.value)
    ):
        raise NoLimit("has different limits from the two sides", 0)
    if kinds & {"infinite", "unbounded"}:
        raise NoLimit("is not bounded, and has no finite limit")
    if kinds != {"tends"} or not (first is last or (first - last).is_zero()):
        raise Undecidable("has a limit that no known expansion decides")
    return first.simplified()


def _as_series(limit: Node) -> Node | None:
    """Where the variable is the upper limit of a sum, a product or an integral."""
    body, end, _, is_whole = limit.args
    variable, terms = tree.name(limit.label), body.args if body.head == "add" else (body,)
    partial = [
        term
        for term in terms
        if term.head in ("sum", "product", "integral")
        and term.args[2] == variable
        and limit.label not in free_names(term._replace(args=term.args[:2]))
    ]
    if infinite_sign(end) <= 0 or len(partial) != 1:
        return None
    ((head, (term, first, _), label, _),) = partial
    if len(terms) == 1:
        return (
            None if head == "integral" and is_whole.value else Node(head, (term, first, end), label)
        )
    if head != "sum":
        return None

    def others(at: Node) -> Node:
        return substitute(
            apply("add", *(t for t in terms if t is not partial[0])), {limit.label: at}
        )

    # The other terms are spread over the sum by their differences.
    own = substitute(term, {label: variable})
    step = apply("add", own, minus(others(variable), others(minus(variable, tree.ONE))))
    rest = Node("sum", (step, apply("add", first, tree.ONE), end), limit.label)
    return apply("add", substitute(term, {label: first}), others(first), rest)
