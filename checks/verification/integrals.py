"""Integrals: enclosed by Arb where the integrand allows it, and estimated where it does not.

Beside a singular point and towards infinity, the integrand's expansion is integrated instead. That
also shows whether the integral converges, and none is given a value unless it does.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import pairwise

from flint import acb, arb, fmpq

from ...core.arithmetic.balls import ball, may_be_zero, power_of_two, upper
from ...core.arithmetic.precision import at_bits, working_bits
from ...inputs.expressions import tree
from ...inputs.expressions.tree import Node, apply, infinite_sign
from ...numeric.functions.values import (
    ONE,
    ZERO,
    Diverges,
    Evaluate,
    Point,
    Undecidable,
    Unsettled,
    Value,
    as_fraction,
    as_real,
    is_real,
    radius,
)
from .asymptotics import tails
from .asymptotics.expander import Expander, Path, constant, endless
from .asymptotics.models import Frame
from .asymptotics.terms import UNIT, Expansion, disc
from .cubature import double
from .integrands import Integrand
from .landmarks import critical, landmarks, nearby_fraction, spread
from .slopes import written_out
from .tanh_sinh import DEEPEST, UNSETTLED, estimated

_MOST_PIECES = 400
_GUARD_BITS = 64
_PROBES = [fmpq(k, 29) for k in (3, 10, 18, 27)]
_UNKNOWN = "has an integral that is not known to converge"
_MOST_DOUBLINGS = 24


def integral(evaluate: Evaluate, node: Node, point: Point) -> tuple[Value, Value]:
    """The integral and its scale. Each infinite end must converge by itself."""
    body, low, high = node.args
    body = written_out(evaluate, body, point, frozenset({node.label}))
    if found := double(evaluate, node._replace(args=(body, low, high)), point):
        return found
    over = partial(between, evaluate, body, node.label, point)
    signs = infinite_sign(low), infinite_sign(high)
    if not any(signs):
        return over((low, high))
    start = tree.ZERO if all(signs) else high if signs[0] else low
    total, size = ZERO, arb(0)
    for side, counted in zip(signs, (-1, 1), strict=True):
        if side:
            end = _End(evaluate, Expander(evaluate, body, node.label, point), endless(side))
            part, more = _to_infinity(end, over, start, side * evaluate(start, point), side)
            total, size = total + counted * part, size + more
    return total, size


def _to_infinity(
    end: "_End",
    over: Callable[[tuple[Node, Node]], tuple[Value, Value]],
    start: Node,
    distance: Value,
    side: int,
) -> tuple[Value, Value]:
    while not 1 / end.reach > as_real(distance):
        end.reach /= 2
    near = tree.number(as_fraction(side / end.reach))
    head, size = over((start, near))
    rest = end.integral(size)
    middle, more = over((near, tree.number(as_fraction(side / end.reach))))
    return head + middle + side * rest, size + more + ball(rest).abs_lower()


class _End:
    """The integral over the part of a path where t is under `reach`, against the length of a step.

    Raises `Diverges` or `Undecidable` unless it converges.
    """

    def __init__(self, evaluate: Evaluate, expander: Expander, path: Path) -> None:
        self._goal, self._expander, self._path = evaluate.goal, expander, path
        for order in (4, 14):
            for found in expander.nearing(path, order):
                self._rough, self.reach = self._weighted(found), found.frame.reach
                converges = tails.convergence(self._rough, is_sum=False)
                if converges:
                    return
                if converges is False:
                    raise Diverges("has an integral that diverges")
        raise Undecidable(_UNKNOWN)

    def _weighted(self, found: Expansion) -> Expansion:
        return found if self._path.is_endless else found.times(UNIT.shifted(2))

    def _at(self, order: int) -> Expansion:
        return self._weighted(self._expander.along(self._path, Frame(self.reach, order)))

    def integral(self, size: Value) -> Value:
        """It shortens the reach until the error is negligible beside `size`, if it can."""
        negligible, goal = upper(size * power_of_two(-self._goal)), self._goal
        is_endless, best = self._path.is_endless, None
        if not is_endless:
            self.reach = min(self.reach, fmpq(1, 32))
        for attempt in range(_MOST_DOUBLINGS):
            with suppress(Unsettled):
                self._rough = self._at(self._rough.frame.order) if attempt else self._rough
            bound = partial(tails.bound, self._rough, is_sum=False)
            rest, found = bound(1 / self.reach), None
            if rest <= negligible:
                return disc(rest).real if self._rough.is_real else disc(rest)
            # Where it dies out, Arb covers a long stretch at little cost unless it oscillates.
            stretch = 1024 if all(term.scale.is_positive for term in self._rough.terms) else 8
            if not (is_endless and bound(stretch / self.reach) <= negligible):
                with suppress(Unsettled):
                    fine = self._at(goal // (3 if is_endless else 4) + 4)
                    # With nothing before it, the tail sets its own scale.
                    if tails.remainder(fine, False) <= 2**16 * negligible or size == 0:
                        found = tails.tail(fine, False, negligible)
            if found is not None:
                best = found, self.reach
                if radius(found) <= 2**16 * (negligible + upper(found) * power_of_two(-goal)):
                    break
            self.reach /= 2 if is_endless else 4 << 2 * attempt
        if best is None:
            raise Undecidable(UNSETTLED)
        self.reach = best[1]
        return best[0]


def between(
    evaluate: Evaluate, body: Node, variable: str, point: Point, ends: tuple[Node, Node]
) -> tuple[Value, Value]:
    """The integral, and about that of the absolute value. It is split at its landmarks."""
    finest = working_bits() + DEEPEST * evaluate.goal
    with at_bits(finest):
        limits = [evaluate(end, point) for end in ends]
        evaluate.estimates += not all(map(is_real, limits))
        low, high = map(as_real, limits)
        if may_be_zero(high - low):
            if ends[0] == ends[1] or high == low:
                return ZERO, arb(0)
            # As at x = pi in the integral from x to pi.
            height = evaluate(body, {**point, variable: ball(low).union(ball(high))})
            return height * (high - low), arb(0)
        direction = 1 if low < high else -1
        low, high = (low, high)[::direction]
        inner = landmarks(evaluate, body, variable, point, spread(low, high), finest)
        if len(inner) > _MOST_PIECES:
            raise Undecidable(UNSETTLED)
        first, last = ends[::direction]
        places = [first, *(_named(place, high - low) for place in inner), last]
    with at_bits(working_bits() + _GUARD_BITS):
        integrand = None
        with suppress(Unsettled):
            integrand = Integrand(evaluate, body, variable, point)
        halves = [
            (_Half(evaluate, integrand, body, variable, point, pair[::side]), side)
            for pair in pairwise(places)
            for side in (1, -1)
        ]
        found = _enclosed(evaluate, halves) if integrand else None
    if found is None:
        if _may_hide_a_peak(body, variable):
            raise Undecidable("has a double integral that cannot be enclosed")
        evaluate.estimates += 1
        found = estimated(evaluate, body, variable, point, [low, *inner, high], finest)
    return direction * found[0], found[1]


def _may_hide_a_peak(body: Node, variable: str) -> bool:
    """No landmark is found for a corner or a peak that depends on an inner integral's variable."""
    return any(
        {variable, inner.label} <= tree.free_names(watched).keys()
        for inner in tree.walk(body)
        if inner.head == "integral"
        for part in tree.walk(inner.args[0])
        for watched, _ in critical(part)
    )


def _named(place: Value, width: Value) -> Node:
    """The fraction, or fraction of pi, that a landmark seems to be. Any place would be sound."""
    for largest, closeness in ((1000, 50), (10**40, 350)):
        for unit, factors in ((ONE, []), (arb.pi(), [tree.PI])):
            within = width * power_of_two(-closeness)
            if (near := nearby_fraction(place / unit, within, largest)) is not None:
                return apply("mul", tree.number(as_fraction(near)), *factors)
    return tree.number(as_fraction(place))


def _enclosed(evaluate: Evaluate, halves: list[tuple["_Half", int]]) -> tuple[Value, Value] | None:
    probes = [value for half, _ in halves for value in half.probes()]
    size = sum((value.abs_lower() for value in probes), arb(0)) / len(_PROBES)
    noise = sum(value.rad() for value in probes)
    tolerance = upper((size if size + noise > 0 else 1) * power_of_two(-evaluate.goal) + noise)
    total = arb(0)
    for half, side in halves:
        part = half.integral(tolerance)
        if not part.rad() <= (tolerance + upper(part) * power_of_two(-evaluate.goal)) * 2**40:
            if not all(other.is_bounded() for other, _ in halves):
                raise Undecidable(_UNKNOWN)
            return None
        total += side * part
    return total, max(size.mid(), total.abs_lower())


class _Half:
    """From the first of `ends` half way to the other, as an integral over u in 0..1."""

    def __init__(
        self,
        evaluate: Evaluate,
        integrand: Integrand | None,
        body: Node,
        variable: str,
        point: Point,
        ends: tuple[Node, ...],
    ) -> None:
        start, other = (constant(evaluate, end, point) for end in ends)
        step = (other - start) * fmpq(1, 2)
        self._evaluate, self._end = evaluate, None
        self._start, self._span = ball(as_real(start.value)), ball(as_real(step.value))
        near = self._start + self._span * disc(power_of_two(-40))
        if integrand:
            self._integrand = integrand
        with suppress(Unsettled):
            if integrand:
                integrand.around(near)
            else:
                evaluate(body, {**point, variable: start.value})
            return
        try:
            self._end = _End(evaluate, Expander(evaluate, body, variable, point), Path(start, step))
        except Undecidable:
            # Arb can still halve its way towards the start, if the integrand is bounded there.
            if not (integrand and self.is_bounded()):
                raise

    def probes(self) -> list[Value]:
        places = (self._start + self._span * share for share in _PROBES)
        found = []
        for x in places:
            with suppress(Unsettled):
                found.append(acb(ball(self._integrand.along(x)) * self._span))
        return found

    def is_bounded(self) -> bool:
        """Outside the part that is known to converge."""
        waiting = [(self._end.reach if self._end else ZERO, ONE)]
        for _ in range(_MOST_PIECES):
            low, high = waiting.pop()
            if not self._at(acb(arb(low).union(arb(high))), False).is_finite():
                waiting += [((low + high) / 2, high), (low, (low + high) / 2)]
            if not waiting:
                return True
        return False

    def _at(self, u: Value, analytic: bool) -> Value:
        self._evaluate.tick()
        x = self._start + self._span * (u if analytic else u.real)
        # A wide ball needs few digits.
        known = max(0, x.rel_accuracy_bits()) + _GUARD_BITS
        try:
            with at_bits(min(known, working_bits())):
                value = self._integrand.around(x) if analytic else self._integrand.along(x)
        except Unsettled:
            return acb("nan")
        return acb(value * self._span)

    def integral(self, tolerance: Value) -> Value:
        goal, first, start = self._evaluate.goal, ZERO, ZERO
        if self._end:
            with suppress(Undecidable):
                size = upper(tolerance * power_of_two(goal) / self._span)
                first, start = self._end.integral(size) * self._span, self._end.reach
        stops: list[BaseException] = []

        def integrand(u: Value, analytic: bool) -> Value:
            """Arb cannot pass an exception on, so it is given zeros until it returns."""
            try:
                return acb(0) if stops else self._at(u, analytic)
            except BaseException as stop:
                stops.append(stop)
                return acb(0)

        found = acb.integral(
            integrand,
            start,
            1,
            rel_tol=power_of_two(-goal),
            abs_tol=tolerance,
            eval_limit=5000 + goal**2 // 3,  # Enough to halve its way to a jump.
        )
        if stops:
            raise stops[0]
        return first + found
