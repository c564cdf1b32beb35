"""A formula at one point in balls, at whatever precision that takes; or else its limit there."""

import operator
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import lru_cache, reduce
from itertools import combinations
from typing import TypeAlias

from flint import acb, acb_poly, arb_poly, fmpq, fmpq_poly

from ...core.aliases import Big
from ...core.arithmetic import functions
from ...core.arithmetic.balls import (
    ball,
    log2_of,
    may_be_zero,
    number,
    power_of_two,
    upper,
    widened,
)
from ...core.arithmetic.precision import at_bits, working_bits
from ...core.assurance import Assurance
from ...core.errors import InputError, UndecidedError
from ...inputs.expressions.tree import Node, free_names
from ..functions.table import CONSTANTS, FUNCTIONS
from ..functions.values import (
    AT_A_JUMP,
    SIGNS,
    NoValue,
    Unsettled,
    Value,
    has_radius,
    is_exact,
    is_real,
    narrowed,
    sign,
    whole,
)

Exact: TypeAlias = Big
"""An `fmpq`, or a pair of them for a complex number."""
Point: TypeAlias = dict[str, Exact]
Part: TypeAlias = Callable[[dict[str, Value]], Value]

FLOAT_BITS = 58
_UNDER_FLOAT64 = power_of_two(-1080)
_GUARD_BITS, _MOST_BITS, _DEEPEST_BITS = 64, 1 << 19, 5000
_MOST_TERMS, _MOST_MOVED = 1_000_000, 4
_SPEEDS = [fmpq(7, bottom) for bottom in (7, 11, 13, 17, 19, 23, 29, 31)]
_TIES = "take ties"
"""In a point, where no precision has told the sides of a condition apart: they are then equal."""
_OPERATIONS: dict[str, Callable[..., Value]] = {
    **FUNCTIONS,
    "sinpi": functions.sinpi,
    "cospi": functions.cospi,
    "expjpi": functions.expjpi,
}
HEADS = frozenset(
    {*_OPERATIONS, *SIGNS, "number", "name", "constant", "cases", "and", "or", "true"}
    | {"sum", "product", "polynomial"}
)


class Precise:
    """`fixed` are the arguments that are whole numbers, in which no limit is taken."""

    def __init__(self, node: Node, fixed: Collection[str] = ()) -> None:
        self._parts: list[Part] = []
        self._whole, _ = self._compiled(node)
        self._movable = [label for label in free_names(node) if label not in fixed]

    def _compiled(self, node: Node) -> tuple[Part, bool]:
        """With whether it is constant. A constant is worked out once for a precision."""
        if node.head == "name":
            self._parts.append(operator.itemgetter(node.label))
            return self._parts[-1], False
        compiled = [self._compiled(argument) for argument in node.args]
        part = _operation(node, [part for part, _ in compiled])
        # A relation reads from the point whether to take a tie.
        if is_constant := node.head not in SIGNS and all(fixed for _, fixed in compiled):
            cached = lru_cache(maxsize=4)(lambda _bits, own=part: own({}))
            part = lambda _: cached(working_bits())  # noqa: E731
        self._parts.append(part)
        return part, is_constant

    def at(self, point: Point, bits: int) -> tuple[Value, Assurance]:
        """To `bits` in each part, unless that is a tiny ball about 0.

        For `FLOAT_BITS`, against the magnitude of the whole.
        """
        try:
            value = self._enclosed(point, bits)
        except Unsettled as fault:
            if str(fault) == AT_A_JUMP:
                with suppress(Unsettled):
                    return self._enclosed(point, bits, takes_ties=True), "agreed"
            return self._limit(point, bits, str(fault)), "agreed"
        return value, "enclosed" if has_radius(value) else "exact"

    def _enclosed(
        self, point: Point, bits: int, patience: int = 4, *, takes_ties: bool = False
    ) -> Value:
        precision, far = bits + _GUARD_BITS, 0
        values = (
            {label: ball(value) for label, value in point.items()} if bits == FLOAT_BITS else {}
        )
        while precision < _MOST_BITS:
            with at_bits(precision):
                values = values or {
                    label: ball(value) if isinstance(value, tuple) else value
                    for label, value in point.items()
                }
                try:
                    found = self._whole(values | {_TIES: takes_ties and 0 < far < precision})
                    if _is_narrow(found, bits, far if precision > far else 0):
                        return narrowed(found)
                except Unsettled as fault:
                    if isinstance(fault, NoValue) or 0 < far < precision:
                        raise
            far = far or 1100 + patience * (precision + _height(point))
            precision, values = 2 * precision, {}
        raise UndecidedError(f"cannot evaluate at {shown(point)}: {_MOST_BITS} bits are too few")

    def _limit(self, point: Point, bits: int, fault: str) -> Value:
        """Along several paths, each at a tiny distance and at the square of that.

        The distance is far below every scale that the formula has there, so that a pole cannot
        hide behind a small factor. That the values agree is evidence, and not proof.
        """
        depth = self._depth(point)
        if depth > _DEEPEST_BITS:
            raise UndecidedError(f"cannot take the limit at {shown(point)}, where it {fault}")
        shift = 2 * (bits + depth) + _GUARD_BITS
        near, nearer = fmpq(1, 2**shift), fmpq(1, 4**shift)

        def moved(path: dict[str, tuple[Big, int]], distance: Big) -> Value | None:
            steps = {
                label: _plus(point[label], way, distance**n) for label, (way, n) in path.items()
            }
            with suppress(Unsettled):
                return ball(self._enclosed(point | steps, bits + 8, patience=16))
            return None

        paths = self._paths(point, lambda path: moved(path, near) is not None)
        with at_bits(bits + _GUARD_BITS):
            tried = ((moved(path, near), moved(path, nearer)) for path in paths)
            pairs = [(a, b) for a, b in tried if a is not None and b is not None]
            if not pairs:
                raise _no_value(point, fault)
            fall = power_of_two(-shift // 4)
            if all(may_be_zero(b) or upper(b) < upper(a) * fall for a, b in pairs):
                return fmpq(0)
            last = pairs[0][1]
            spread = max(upper(value - last) for pair in pairs for value in pair)
            if spread < upper(last) * power_of_two(-bits - 2):
                return narrowed(widened(last, spread))
            has_pole = any(upper(b) > 1.5 * upper(a) for a, b in pairs)
        kind = "grows without bound" if has_pole else "shows no single limit"
        raise _no_value(point, f"{fault} and {kind}")

    def _depth(self, point: Point) -> int:
        """In bits: how far from 1 its parts lie, of those that have a value here."""
        sizes = [float(_height(point))]
        with at_bits(2 * _GUARD_BITS):
            values = {label: ball(value) for label, value in point.items()}
            for part in self._parts:
                with suppress(Unsettled, KeyError):  # A part of a sum lacks its index.
                    value = part(values)
                    if not isinstance(value, bool) and not may_be_zero(value):
                        sizes.append(
                            value.height_bits() if is_exact(value) else abs(log2_of(value))
                        )
        return int(min(max(sizes), _MOST_BITS))

    def _paths(
        self, point: Point, has_value: Callable[[dict[str, tuple[Big, int]]], bool]
    ) -> Iterator[dict[str, tuple[Big, int]]]:
        """Each gives some arguments a direction, and a power of the distance.

        Only those move that are needed to leave the singularity: in sin(N x)/sin(x) at pi, N stays.
        """
        ways = {label: fmpq(89 + 55 * i * i, 89 + 34 * i) for i, label in enumerate(self._movable)}
        for size in range(1, _MOST_MOVED + 1):
            groups = [
                group
                for group in combinations(ways, size)
                if any(has_value({label: (s * ways[label], 1) for label in group}) for s in (1, -1))
            ]
            if groups:
                break
        everyone = tuple(label for label in ways if any(label in group for group in groups))
        for group in dict.fromkeys([*groups, everyone] if groups else []):
            straight = {label: (ways[label], 1) for label in group}
            # At several speeds, lest a step that flips without end should agree by chance.
            for speed in _SPEEDS:
                yield {label: (ways[label] * speed, 1) for label in group}
            for label in group:
                yield straight | {label: (-ways[label], 1)}
                if isinstance(point[label], tuple):
                    yield straight | {label: ((fmpq(0), ways[label]), 1)}
                if len(group) > 1:
                    yield from (straight | {label: (ways[label], power)} for power in (2, 3))


def _operation(node: Node, parts: list[Part]) -> Part:
    head = node.head
    if head == "number":
        exact = number(node.value)
        return lambda _: exact
    if head == "constant":
        return lambda _: CONSTANTS[node.label]()
    if head in ("and", "or", "true"):
        join = any if head == "or" else all
        return lambda point: join(part(point) for part in parts)
    if head in SIGNS:
        return lambda point: _holds(head, narrowed(parts[0](point) - parts[1](point)), point)
    if head == "cases":
        return lambda point: _case(parts, point)
    if head in ("sum", "product"):
        return lambda point: _total(node, parts, point)
    if head == "polynomial":
        return _polynomial(parts[0], fmpq_poly([number(c.value) for c in node.args[1:]]))
    function = _OPERATIONS[head]
    return lambda point: narrowed(function(*[part(point) for part in parts]))


def _holds(relation: str, gap: Value, point: dict[str, Value]) -> bool:
    if point.get(_TIES) and may_be_zero(gap):
        return 0 in SIGNS[relation]
    if relation in ("=", "!=") and not may_be_zero(gap):
        return relation == "!="
    if not is_real(gap) and may_be_zero(gap.imag):
        raise Unsettled(AT_A_JUMP)
    return sign(gap) in SIGNS[relation]


def _case(parts: list[Part], point: dict[str, Value]) -> Value:
    for value, condition in zip(parts[::2], parts[1::2], strict=True):
        if condition(point):
            return value(point)
    raise NoValue("meets none of its cases")


def _total(node: Node, parts: list[Part], point: dict[str, Value]) -> Value:
    term, first, last = parts[0], parts[1](point), parts[2](point)
    if (gap := whole(narrowed(last - first))) is None:
        failure = Unsettled if has_radius(last - first) else NoValue
        raise failure(f"has a {node.head} whose limits are not a whole number apart")
    if gap >= _MOST_TERMS:
        raise UndecidedError(f"cannot evaluate a {node.head} of more than {_MOST_TERMS} terms")
    join, start = (operator.add, fmpq(0)) if node.head == "sum" else (operator.mul, fmpq(1))
    terms = (term(point | {node.label: narrowed(first + step)}) for step in range(gap + 1))
    return reduce(lambda total, each: narrowed(join(total, each)), terms, start)


def _polynomial(variable: Part, exact: Big) -> Part:
    in_balls = lru_cache(maxsize=8)(lambda kind, _bits: kind(exact))

    def value(point: dict[str, Value]) -> Value:
        at = variable(point)
        if is_exact(at) and at.height_bits() * exact.degree() < 4 * working_bits():
            return exact(at)
        return narrowed(in_balls(arb_poly if is_real(at) else acb_poly, working_bits())(ball(at)))

    return value


def _is_narrow(value: Value, bits: int, far: int) -> bool:
    """Once `far` bits have been spent, a part may also be a ball about 0 that is half as deep."""
    if is_exact(value):
        return True
    if not value.is_finite():
        raise Unsettled("takes a function at a pole")
    if bits == FLOAT_BITS:
        return bool(value.rel_accuracy_bits() >= bits or upper(value) < _UNDER_FLOAT64)
    return all(
        part.rel_accuracy_bits() >= bits
        or (far and may_be_zero(part) and log2_of(part) < _scale(value) - far // 2)
        for part in (value.real, value.imag)
    )


def _scale(value: Value) -> float:
    return 0 if may_be_zero(value) else log2_of(value)


def _parts_of(value: Exact) -> tuple[Big, ...]:
    return value if isinstance(value, tuple) else (value,)


def _height(point: Point) -> int:
    parts = (part for value in point.values() for part in _parts_of(value))
    return max((int(part.height_bits()) for part in parts), default=0)


def _plus(value: Exact, way: Exact, distance: Big) -> Exact:
    if not isinstance(value, tuple):
        return value + way * distance
    real, imaginary = (*_parts_of(way), 0)[:2]
    return value[0] + real * distance, value[1] + imaginary * distance


def shown(point: Point) -> str:
    def text(value: Exact) -> str:
        with at_bits(_GUARD_BITS):
            number = complex(acb(ball(value)))
        return f"{number if number.imag else number.real:.15g}"

    return ", ".join(f"{label} = {text(value)}" for label, value in point.items()) or "any point"


def _no_value(point: Point, cause: str) -> InputError:
    allowed = "points where it has a value or a finite limit"
    cause = f"there is none at {shown(point)}, where the expression {cause}"
    return InputError("values", f"{cause}; allowed: {allowed}")
