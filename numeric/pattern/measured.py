"""The shape of any pattern, from its positions and weights alone.

Turning points are isolated by the signs of local polynomials, not found on a grid, so lobes of any
narrowness are seen. float64 does this where it can, the working precision where it cannot.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import gmpy2

from ...core.aliases import Big, Context
from ...core.precision import NeedsPrecision, tie
from ...core.progress import tracked
from ..arithmetic.bulk import from_gmpy, pack, to_gmpy
from ..arithmetic.roots import bracketed_root
from .bernstein import Piece
from .cells import Cells
from .shape import Point
from .slopes import Approach, approach, look, multiple_root, slope
from .sums import ElementSums

_NEAR = 1e-6
"""A share of its bracket within which a turning point is taken as a parabola's."""


class _Sample(NamedTuple):
    """The sign of the slope. A sign of 0 marks a stretch that the precision cannot resolve.

    `ceiling` bounds the level from here to the next sample.
    """

    u: Big
    sign: int
    ceiling: Big = math.inf


class _Bracket(NamedTuple):
    low: Big
    high: Big
    is_maximum: bool
    is_smeared: bool
    ceiling: Big


class MeasuredShape:
    """For u within `low`..`high`. At least two weights must be non-zero."""

    def __init__(
        self,
        ctx: Context,
        positions: Sequence[Big],
        weights: Sequence[Big],
        spacing: Big | None,
        low: Big,
        high: Big,
    ) -> None:
        places = pack(positions)
        self._sums = sums = ElementSums(
            list(places - (places.min() + places.max()) / 2), weights, spacing
        )
        scaled = (sums.weights / sums.total).astype(complex)
        self._cells = Cells(sums.positions.astype(float), scaled, float(low), float(high))
        self._ctx, self._tie = ctx, tie(ctx)
        self._samples, self._refined = cache(self._sample_cell), cache(self._refine)
        self._started = cache(self._start)

    def level(self, u: Big) -> Big:
        return from_gmpy(self._ctx, abs(self._sums.value(to_gmpy(u))))

    def excess(self, u: Big, level: Big) -> Big:
        excess = self.level(u) - level
        return excess if to_gmpy(abs(excess)) > self._sums.noise(to_gmpy(u)) else 0

    def next_minimum(self, start: Big, stop: Big) -> Point | None:
        direction = 1 if stop > start else -1
        low, high = sorted([start + 2 * direction * self._tie, stop])
        if direction * (stop - start) <= 2 * self._tie:
            return None
        for index in self._owners(low, high)[::direction]:
            for bracket in [b for b in self._brackets(index) if not b.is_maximum][::direction]:
                for point in self._inside([bracket], low, high):
                    return point
        return None

    def highest(self, low: Big, high: Big) -> list[Point]:
        found = [Point(low, self.level(low)), Point(high, self.level(high))]
        best, owners = to_gmpy(max(point.level for point in found)), self._owners(low, high)
        ceilings = self._cells.ceilings(owners).tolist()
        cells = sorted(
            zip((c * self._sums.total for c in ceilings), owners, strict=True), reverse=True
        )
        waiting: list[tuple[Big, bool, _Bracket]] = []
        for ceiling, index in tracked([*cells, (0, None)], "measuring lobes"):
            # Refine a lobe only once nothing that is still unseen could be higher.
            while waiting and -waiting[0][0] >= max(ceiling, best):
                _, is_tight, bracket = heapq.heappop(waiting)
                if not is_tight and (start := self._started(bracket)):
                    # One sum tells lobes apart that float64 cannot, so that few are refined.
                    u, first = start
                    ceiling_here = first.level + 4 * first.change + self._sums.noise(u)
                    heapq.heappush(
                        waiting, (-ceiling_here * (1 + 2 * to_gmpy(self._tie)), True, bracket)
                    )
                    continue
                maxima = self._inside([bracket], low, high)
                best = max([best, *(to_gmpy(point.level) for point in maxima)])
                found += maxima
            if index is None or ceiling < best:
                break
            for bracket in self._brackets(index):
                if bracket.is_maximum:
                    heapq.heappush(waiting, (-min(bracket.ceiling, ceiling), False, bracket))
        return found

    def minima(self, low: Big, high: Big) -> list[Point]:
        owners = tracked(self._owners(low, high), "finding nulls")
        return [point for index in owners for point in self._minima(index, low, high)]

    def _owners(self, low: Big, high: Big) -> range:
        """The cells in which a bracket that meets low..high can start."""
        first, edge = self._cells.index(float(low)), to_gmpy(low - self._tie)
        while not any(sample.sign and sample.u < edge for sample in self._samples(first)):
            first -= 1
        return range(first, self._cells.index(float(high)) + 1)

    def _minima(self, index: int, low: Big, high: Big) -> list[Point]:
        return self._inside([b for b in self._brackets(index) if not b.is_maximum], low, high)

    def _inside(self, brackets: list[_Bracket], low: Big, high: Big) -> list[Point]:
        low, high = low - self._tie, high + self._tie
        first, last = to_gmpy(low), to_gmpy(high)
        points = (self._refined(b) for b in brackets if b.high >= first and b.low <= last)
        return [point for point in points if low <= point.u <= high]

    def _brackets(self, index: int) -> Iterator[_Bracket]:
        samples = list(self._samples(index))
        if not any(sample.sign for sample in samples):
            return
        samples += self._through_first_certain(index + 1)
        certain = [(place, sample) for place, sample in enumerate(samples) if sample.sign]
        for (here, left), (there, right) in pairwise(certain):
            if left.sign != right.sign:
                yield _Bracket(
                    left.u,
                    right.u,
                    left.sign > 0,
                    there > here + 1,
                    max(sample.ceiling for sample in samples[here:there]),
                )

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
        centre, radius = gmpy2.mpfr(self._cells.centre(index)), gmpy2.mpfr(self._cells.radius)
        return list(self._resolve(self._cells.slope_pieces(index), centre, radius, closer=True))

    def _resolve(
        self, pieces: list[Piece], centre: Big, radius: Big, *, closer: bool
    ) -> list[_Sample]:
        samples: list[_Sample] = []
        # A stack, not recursion: a multiple null takes one closer look for every few digits.
        pending = [(piece, centre, radius, closer, math.inf) for piece in reversed(pieces)]
        while pending:
            piece, centre, radius, closer, ceiling = pending.pop()
            start, stop = centre + radius * piece.start, centre + radius * piece.stop
            if piece.start_sign or not closer or stop - start < to_gmpy(self._tie) / 4:
                samples += [
                    _Sample(start, piece.start_sign, ceiling),
                    _Sample(stop, piece.stop_sign, ceiling),
                ]
                continue
            centre, radius = (start + stop) / 2, (stop - start) / 2
            inner, ceilings, closer = look(self._sums, centre, radius)
            for part, ceiling in zip(inner[::-1], ceilings[::-1], strict=True):
                for half in _halves(part) if closer and not part.start_sign else [part]:
                    pending.append((half, centre, radius, closer, ceiling))
        return samples

    def _start(self, bracket: _Bracket) -> tuple[Big, Approach] | None:
        """float64's place for a simple turning point, if Newton's method finds it near."""
        ends = float(bracket.low), float(bracket.high)
        if bracket.is_smeared or (rough := self._cells.turning_point(*ends)) is None:
            return None
        u = gmpy2.mpfr(rough)
        first, room = approach(self._sums, u), min(u - bracket.low, bracket.high - u)
        return (u, first) if first and abs(first.step) < _NEAR * room else None

    def _by_newton(self, bracket: _Bracket) -> Big | None:
        if (start := self._started(bracket)) is None:
            return None
        u, step, width = start[0], start[1].step, bracket.high - bracket.low
        # Each step squares the error, so one under the root of the precision is the last.
        while gmpy2.mul_2exp(abs(step), self._ctx.prec // 2 + 8) > width:
            u += step
            following = approach(self._sums, u)
            if following is None or abs(following.step) > 1000 * _NEAR * abs(step):
                return None
            step = following.step
        return u + step

    def _refine(self, bracket: _Bracket) -> Point:
        sums, bits = self._sums, self._ctx.prec
        if bracket.is_smeared:
            u = multiple_root(sums, bracket.low, bracket.high)
        elif (u := self._by_newton(bracket)) is None:
            u = bracketed_root(lambda at: slope(sums, at), bracket.low, bracket.high, bits)
        level = abs(sums.value(u))
        is_null = not bracket.is_maximum and level < gmpy2.mul_2exp(sums.noise(u), bits // 8)
        return Point(from_gmpy(self._ctx, u), 0 if is_null else from_gmpy(self._ctx, level))


def _halves(piece: Piece) -> list[Piece]:
    """A wide hidden piece in two, right half first, so that each closer look is at less."""
    if piece.stop - piece.start <= 1:
        return [piece]
    middle = (piece.start + piece.stop) / 2
    return [piece._replace(start=middle), piece._replace(stop=middle)]
