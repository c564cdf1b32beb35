"""The shape of any pattern, from its positions and weights alone.

Turning points are isolated by the signs of local polynomials, not found on a grid, so lobes of any
narrowness are seen. float64 does this where its error bounds allow, and balls where they do not.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count, islice, pairwise
from typing import NamedTuple

from flint import arb, fmpq

from ...core.aliases import Big
from ...core.arithmetic.balls import (
    ball,
    compare,
    conjugate,
    exact,
    may_be_zero,
    mid,
    number,
    radius,
    sign,
    simplest_between,
    tie,
    upper,
)
from ...core.arithmetic.precision import take_as_tie
from ...core.arithmetic.roots import bracketed_root, root_near
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ..solvers.newton import newton
from .cells import Cells, Piece
from .lobes import Point, candidates
from .slopes import (
    is_lone_null,
    is_simple,
    is_under,
    level_within,
    local_survey,
    multiple_root,
    slope,
    slope_series,
)
from .sums import ElementSums
from .symmetry import Symmetry, common_period

_TOO_LOW_FOR_FLOATS = 1e-10
_NEAR = 1e-6
"""A fraction of its bracket within which a turning point is taken as a parabola's."""


class Facts(NamedTuple):
    """What proves a null or a tie, since no ball can.

    A pattern of `one_phase` has one where it changes sign. `null_order` is exact arithmetic at a
    rational u, and is tried at the simplest fraction that a null may be on.
    The level is even about `axis`, and `tops` are the u of maxima that are equally high.
    """

    one_phase: bool = False
    nulls: Sequence[Big] = ()
    null_order: Callable[[Big], int] | None = None
    axis: Big | None = None
    tops: Sequence[Big] = ()


class Turn(NamedTuple):
    """A turning point, and a bracket that holds no other."""

    u: Big
    bracket: tuple[Big, Big]


class _Sample(NamedTuple):
    """The sign of the slope at an exact u, or 0 for a stretch that the precision cannot resolve.

    `ceiling` bounds the level from here to the next sample.
    """

    u: Big
    sign: int
    ceiling: Big


@dataclass(eq=False)
class _Bracket:
    """It holds one simple turning point, unless it is smeared. Then the slope's sign is hidden."""

    low: Big
    high: Big
    signs: tuple[int, int]
    is_smeared: bool
    ceiling: Big

    @property
    def is_maximum(self) -> bool:
        return self.signs == (1, -1)

    @property
    def is_minimum(self) -> bool:
        return self.signs == (-1, 1)


class MeasuredShape:
    """For u within -`reach`..`reach`. At least two weights must be non-zero."""

    def __init__(
        self,
        positions: Sequence[Big],
        weights: Sequence[Big],
        spacing: Big | None,
        reach: Big,
        facts: Facts | None = None,
    ) -> None:
        places, self._facts = list(map(number, positions)), facts or Facts()
        centre = (min(places, key=mid) + max(places, key=mid)) / 2
        centre = centre if isinstance(centre, fmpq) or self._facts.one_phase else mid(centre)
        self.sums = sums = ElementSums([place - centre for place in places], weights, spacing)
        if not sums.total.is_finite():
            raise NeedsPrecision
        scaled = sums.weights / sums.total
        doubt = sum(map(radius, scaled)) + 7 * (reach + 1) * max(map(radius, sums.positions))
        floats = sums.positions.astype(float), scaled.astype(complex)
        self._cells = Cells(*floats, float(reach), float(upper(doubt)))
        period = common_period(places) if spacing is None else 1 / number(spacing)
        if period is None and len(places) < 3 + self._facts.one_phase:  # They are equally spaced.
            period = 1 / abs(places[1] - places[0])
        axis = 0 if all(weight.imag == 0 for weight in sums.weights) else self._facts.axis
        self._symmetry = Symmetry(lambda u: abs(sums.value(u)), period, axis)
        for null in self._facts.nulls:
            self._symmetry.remember(Point(null, 0))
        level = self._facts.tops and level_within(sums, self._facts.tops[0])
        for top in self._facts.tops:
            self._symmetry.remember(Point(top, level))
        self._samples, self._brackets = cache(self._sample_cell), cache(self._bracket_cell)
        self._refined = cache(self._refine)

    def stretches(self, low: Big, high: Big) -> list[tuple[Big, Big, Big]]:
        """The centre, the radius and a ceiling of each cell that meets low..high."""
        cells = self._cells
        indices = range(cells.index(float(low) - 1e-12), cells.index(float(high) + 1e-12) + 1)
        return [
            (exact(cells.centre(index)), exact(cells.radius), upper(share * self.sums.total))
            for index, share in zip(indices, cells.ceilings(indices).tolist(), strict=True)
        ]

    def level(self, u: Big) -> Big:
        return self._symmetry.level(u)

    def next_minimum(self, start: Big, stop: Big, *, closed: bool = False) -> Point | None:
        if not (way := compare(stop, start)):
            return None
        low, high = (start, stop)[::way]
        for point in self._minima(low, high, way):
            if closed or compare(point.u, start):
                return point
        return None

    def minima(self, low: Big, high: Big) -> list[Point]:
        return list(self._minima(low, high, 1, "finding nulls"))

    def _minima(self, low: Big, high: Big, way: int, label: str = "") -> Iterator[Point]:
        owners = self._owners(low, high)[::way]
        for index in tracked(owners, label) if label else owners:
            for bracket in self._meeting(index, low, high)[::way]:
                if bracket.is_minimum or bracket.is_smeared:
                    point = self._refined(bracket)
                    if point and bracket.is_minimum and _is_within(point.u, low, high):
                        yield point

    def highest(self, low: Big, high: Big) -> list[Point]:
        ends, maxima = (Point(low, self.level(low)), Point(high, self.level(high))), []
        best, owners = max(end.level.lower() for end in ends), self._owners(low, high)
        ceilings = self._cells.ceilings(owners).tolist()
        order, waiting = count(), list[tuple[Big, int, _Bracket]]()
        cells = sorted(zip(ceilings, owners, strict=True), reverse=True)
        for share, index in tracked([*cells, (0, None)], "measuring lobes"):
            ceiling = upper(share * self.sums.total)
            # Refine a lobe only once nothing that is still unseen could be higher.
            while waiting and -waiting[0][0] >= max(ceiling, best):
                bracket = heapq.heappop(waiting)[2]
                if (point := self._refined(bracket)) and bracket.is_maximum:
                    maxima.append(point)
                    best = max(best, point.level.lower()) if low <= point.u <= high else best
            if index is None or ceiling < best:
                break
            cell = exact(self._cells.centre(index)), exact(self._cells.radius)
            if share < _TOO_LOW_FOR_FLOATS and is_under(self.sums, *cell, best):
                continue
            for bracket in self._meeting(index, low, high):
                if bracket.is_maximum or bracket.is_smeared:
                    heapq.heappush(waiting, (-min(bracket.ceiling, ceiling), next(order), bracket))
        return candidates(maxima, *ends)

    def maxima(self, low: Big, high: Big, bar: Big) -> tuple[list[Turn], list[Point]]:
        """Those that may be above `bar`; and the place and ceiling of each smear that may be."""
        owners, found, smears = self._owners(low, high), [], []
        for share, index in zip(self._cells.ceilings(owners).tolist(), owners, strict=True):
            if share * self.sums.total < bar and self._samples(index)[-1].sign:
                continue
            for bracket in self._meeting(index, low, high):
                if bracket.ceiling < bar or not (bracket.is_maximum or bracket.is_smeared):
                    continue
                if bracket.is_smeared:
                    middle, width = (bracket.low + bracket.high) / 2, bracket.high - bracket.low
                    rise = 4 * self.sums.reach * self.sums.total * width
                    smears.append(Point(middle, upper(self.level(middle) + rise)))
                elif (point := self._refined(bracket)) and not point.level < bar:
                    found.append(Turn(ball(point.u), (bracket.low, bracket.high)))
        return found, smears

    def _owners(self, low: Big, high: Big) -> range:
        """The cells in which a bracket that meets low..high can start."""
        first = self._cells.index(float(low))
        while not any(sample.sign and sample.u < low for sample in self._samples(first)):
            first -= 1
        return range(first, self._cells.index(float(ball(high).upper()) + 1e-12) + 1)

    def _meeting(self, index: int, low: Big, high: Big) -> list[_Bracket]:
        return [b for b in self._brackets(index) if not (b.high < low or b.low > high)]

    def _bracket_cell(self, index: int) -> list[_Bracket]:
        samples = list(self._samples(index))
        if not any(sample.sign for sample in samples):
            return []
        samples += self._through_first_certain(index + 1)
        certain = [(place, sample) for place, sample in enumerate(samples) if sample.sign]
        return [
            _Bracket(
                left.u,
                right.u,
                (left.sign, right.sign),
                there > here + 1 and not self._is_simple(left, right),
                max(sample.ceiling for sample in samples[here:there]),
            )
            for (here, left), (there, right) in pairwise(certain)
            if left.sign != right.sign or there > here + 1
        ]

    def _is_simple(self, left: _Sample, right: _Sample) -> bool:
        """A turning point that merely fell where two pieces meet."""
        is_narrow = right.u - left.u < ball(self._cells.radius / 100)
        return left.sign != right.sign and is_narrow and is_simple(self.sums, left.u, right.u)

    def _through_first_certain(self, index: int) -> Iterator[_Sample]:
        while True:
            for sample in self._samples(index):
                yield sample
                if sample.sign:
                    return
            index += 1

    def _sample_cell(self, index: int) -> list[_Sample]:
        surveyed = self._cells.surveyed
        if not surveyed.start - len(surveyed) <= index < surveyed.stop + len(surveyed):
            raise NeedsPrecision
        centre, reach = exact(self._cells.centre(index)), exact(self._cells.radius)
        samples: list[_Sample] = []
        # A stack, not recursion: a multiple null takes one closer look for every few digits.
        pieces, unbounded = self._cells.slope_pieces(index), arb.pos_inf()
        pending = [(piece, centre, reach, True, unbounded) for piece in reversed(pieces)]
        while pending:
            piece, centre, reach, closer, ceiling = pending.pop()
            start, stop = (centre + reach * exact(end) for end in piece[:2])
            if piece.start_sign or not closer or stop - start < tie() / 4:
                samples += [
                    _Sample(start, piece.start_sign, ceiling),
                    _Sample(stop, piece.stop_sign, arb(0)),  # The next piece starts here.
                ]
                continue
            centre, reach = (start + stop) / 2, (stop - start) / 2
            inner, ceilings, closer = local_survey(self.sums, centre, reach)
            for part, ceiling in zip(inner[::-1], ceilings[::-1], strict=True):
                for half in _halves(part) if closer and not part.start_sign else [part]:
                    pending.append((half, centre, reach, closer, ceiling))
        return samples

    def _refine(self, bracket: _Bracket) -> Point | None:
        """None where the level only pauses."""
        low, high, symmetry = bracket.low, bracket.high, self._symmetry
        if bracket.is_smeared:
            return self._smeared(bracket)
        if axis := symmetry.axis_within(low, high):
            return self._point(bracket, *axis)
        rough = self._cells.turning_point(float(low), float(high))
        if rough is not None and (image := symmetry.image_within(low, high, ball(rough))):
            return image
        u = None if rough is None else self._by_newton(bracket, ball(rough))
        if u is None:
            u = bracketed_root(lambda at: slope(self.sums, at), low, high)
        if image := symmetry.image_within(low, high, u):
            return image
        point = self._point(bracket, u, level_within(self.sums, u))
        symmetry.remember(point)
        return point

    def _point(self, bracket: _Bracket, u: Big, level: Big) -> Point:
        if bracket.is_maximum or not may_be_zero(level):
            return Point(u, level)
        if order := self._facts.null_order:
            simplest = _likely_fraction(u)
            if simplest is not None and order(simplest):
                return Point(simplest, 0)
        if image := self._symmetry.image_within(bracket.low, bracket.high, u):
            return Point(u, image.level)
        if self._facts.one_phase:
            left, right = self.sums.value(bracket.low), self.sums.value(bracket.high)
            if (left * conjugate(right)).real < 0:
                return Point(u, 0)
        sign(level, self.sums.total)
        return Point(u, 0)

    def _smeared(self, bracket: _Bracket) -> Point | None:
        low, high = bracket.low, bracket.high
        simplest = simplest_between(low, high)
        if bracket.is_minimum and self._facts.null_order:
            order = self._facts.null_order(simplest)
            if order and not is_lone_null(self.sums, simplest, order, high - low):
                raise NeedsPrecision
            if order:
                return Point(simplest, 0)
        take_as_tie()
        if not (bracket.is_minimum or bracket.is_maximum):
            return None
        u = multiple_root(self.sums, low, high)
        if (axis := self._symmetry.axis_within(low, high)) and may_be_zero(u - axis.u):
            return self._point(bracket, *axis)
        return self._point(bracket, u, level_within(self.sums, u))

    def _by_newton(self, bracket: _Bracket, rough: Big) -> Big | None:
        """From float64's place for a simple turning point, if that proves to be near."""
        low, high, sums = ball(bracket.low).mid(), ball(bracket.high).mid(), self.sums

        def step(state: tuple[Big, Big, Big]) -> tuple[tuple[Big, Big, Big], Big]:
            u, longest, _ = state
            gradient, curvature = slope_series(list(islice(sums.series(u, 1), 3)))[:2]
            change, noise = -gradient / curvature, radius(gradient / curvature)
            if not abs(change.mid()) <= longest + noise:
                raise NeedsPrecision
            state = (u + change).mid(), 1000 * _NEAR * upper(change), noise
            return state, 0 if may_be_zero(change) else 256 * change / (high - low)

        try:
            u, _, noise = newton(step, (rough, _NEAR * min(mid(rough - low), mid(high - rough)), 0))
        except NeedsPrecision:
            return None
        rising = bracket.is_minimum
        return root_near(lambda at: slope(sums, at), u, 4 * noise, (low, high), rising=rising)


def _is_within(u: Big, low: Big, high: Big) -> bool:
    return compare(u, low) >= 0 and compare(u, high) <= 0


def _likely_fraction(u: Big) -> Big | None:
    """The simplest in a ball, if it is far simpler than the ball's width would give by chance."""
    if isinstance(u, fmpq):
        return u
    simplest = simplest_between(u.lower().fmpq(), u.upper().fmpq())
    return simplest if u.rad() * simplest.q**2 < _NEAR else None


def _halves(piece: Piece) -> list[Piece]:
    """A wide hidden piece in two, right half first, so that each closer look is at less."""
    if piece.stop - piece.start <= 1:
        return [piece]
    middle = (piece.start + piece.stop) / 2
    return [piece._replace(start=middle), piece._replace(stop=middle)]
