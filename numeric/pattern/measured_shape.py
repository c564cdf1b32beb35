"""The shape of any pattern, from its positions and weights alone.

Turning points are isolated by the signs of local polynomials, not found on a grid, so lobes of any
narrowness are seen. float64 does this where it can, the working precision where it cannot.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from ...core.aliases import Big, Context
from ...core.precision import NeedsPrecision, tie
from ...core.progress import tracked
from ..arithmetic.bulk import BULK, BigArray, from_bulk, imaginary_part, pack, real_part, to_bulk
from ..solvers.newton import is_final, newton
from ..solvers.roots import bracketed_root
from .cells import ROUNDING, Cells, Piece, ceilings, pieces
from .lobes import Point
from .sums import ElementSums

_NEAR = 1e-6
"""A fraction of its bracket within which a turning point is taken as a parabola's."""
_CONTOUR_POINTS = 32
_SHORT_SERIES = 1e-22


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
        return from_bulk(self._ctx, abs(self._sums.value(to_bulk(u))))

    def excess(self, u: Big, level: Big) -> Big:
        excess = self.level(u) - level
        return excess if to_bulk(abs(excess)) > self._sums.noise(to_bulk(u)) else 0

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
        best, owners = to_bulk(max(point.level for point in found)), self._owners(low, high)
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
                        waiting, (-ceiling_here * (1 + 2 * to_bulk(self._tie)), True, bracket)
                    )
                    continue
                maxima = self._inside([bracket], low, high)
                best = max([best, *(to_bulk(point.level) for point in maxima)])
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
        first, edge = self._cells.index(float(low)), to_bulk(low - self._tie)
        while not any(sample.sign and sample.u < edge for sample in self._samples(first)):
            first -= 1
        return range(first, self._cells.index(float(high)) + 1)

    def _minima(self, index: int, low: Big, high: Big) -> list[Point]:
        return self._inside([b for b in self._brackets(index) if not b.is_maximum], low, high)

    def _inside(self, brackets: list[_Bracket], low: Big, high: Big) -> list[Point]:
        low, high = low - self._tie, high + self._tie
        first, last = to_bulk(low), to_bulk(high)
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
        centre, radius = to_bulk(self._cells.centre(index)), to_bulk(self._cells.radius)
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
            if piece.start_sign or not closer or stop - start < to_bulk(self._tie) / 4:
                samples += [
                    _Sample(start, piece.start_sign, ceiling),
                    _Sample(stop, piece.stop_sign, ceiling),
                ]
                continue
            centre, radius = (start + stop) / 2, (stop - start) / 2
            inner, ceilings, closer = local_survey(self._sums, centre, radius)
            for part, ceiling in zip(inner[::-1], ceilings[::-1], strict=True):
                for half in _halves(part) if closer and not part.start_sign else [part]:
                    pending.append((half, centre, radius, closer, ceiling))
        return samples

    def _start(self, bracket: _Bracket) -> "tuple[Big, TurningStep] | None":
        """float64's place for a simple turning point, if Newton's method finds it near."""
        ends = float(bracket.low), float(bracket.high)
        if bracket.is_smeared or (rough := self._cells.turning_point(*ends)) is None:
            return None
        u = to_bulk(rough)
        first, margin = turning_step(self._sums, u), min(u - bracket.low, bracket.high - u)
        return (u, first) if first and abs(first.step) < _NEAR * margin else None

    def _by_newton(self, bracket: _Bracket) -> Big | None:
        if (start := self._started(bracket)) is None:
            return None
        width = bracket.high - bracket.low

        def step(state: tuple[Big, Big]) -> tuple[tuple[Big, Big], Big]:
            u, change = state
            following = turning_step(self._sums, u + change)
            if following is None or abs(following.step) > 1000 * _NEAR * abs(change):
                raise NeedsPrecision
            return (u + change, following.step), 256 * following.step / width

        u, change = start[0], start[1].step
        try:
            if not is_final(256 * change / width):
                u, change = newton(step, (u, change))
        except NeedsPrecision:
            return None
        return u + change

    def _refine(self, bracket: _Bracket) -> Point:
        sums, bits = self._sums, self._ctx.prec
        if bracket.is_smeared:
            u = multiple_root(sums, bracket.low, bracket.high)
        elif (u := self._by_newton(bracket)) is None:
            u = bracketed_root(lambda at: slope(sums, at), bracket.low, bracket.high, bits)
        level = abs(sums.value(u))
        is_null = not bracket.is_maximum and level < BULK.mul_2exp(sums.noise(u), bits // 8)
        return Point(from_bulk(self._ctx, u), 0 if is_null else from_bulk(self._ctx, level))


def _halves(piece: Piece) -> list[Piece]:
    """A wide hidden piece in two, right half first, so that each closer look is at less."""
    if piece.stop - piece.start <= 1:
        return [piece]
    middle = (piece.start + piece.stop) / 2
    return [piece._replace(start=middle), piece._replace(stop=middle)]


def slope(sums: ElementSums, u: Big) -> Big:
    """0 where it is lost in rounding, so that a search for its root stops there."""
    value, derivative = islice(sums.series(u, 1), 2)
    product = value.real * derivative.real + value.imag * derivative.imag
    noise = sums.noise(u) * (abs(derivative) + 7 * sums.reach * abs(value))
    return product if abs(product) > noise else 0


class TurningStep(NamedTuple):
    """Newton's step to a turning point, the level here, and its change on the way."""

    step: Big
    level: Big
    change: Big


def turning_step(sums: ElementSums, u: Big) -> TurningStep | None:
    series = list(islice(sums.series(u, 1), 3))
    gradient, curvature = _slope_series(series)[:2]
    if not curvature or series[0] == 0:
        return None
    return TurningStep(
        -gradient / curvature, abs(series[0]), gradient**2 / abs(curvature * series[0]) / 2
    )


def _slope_series(series: list[Big]) -> BigArray:
    """Re(conj(F) F') from the series of F."""
    terms = np.array(series, object)
    real, imaginary = real_part(terms), imaginary_part(terms)
    powers = np.arange(1, len(series)).astype(object)
    return np.asarray(sum(np.convolve(part, part[1:] * powers) for part in (real, imaginary)))


def _local_series(
    sums: ElementSums, centre: Big, radius: Big, fraction: float = 0.0
) -> tuple[list[Big], Big, Big]:
    """The series down to the rounding error, or to this fraction of its derivative's size.

    With it come bounds on the errors of the series and of its derivative.
    """
    phase, noise = 2 * BULK.pi * sums.reach * radius, sums.noise(abs(centre) + radius)
    series: list[Big] = []
    tail, steepness = sums.total, to_bulk(0)
    for power, coefficient in enumerate(sums.series(centre, radius)):
        series.append(coefficient)
        tail, steepness = tail * phase / (power + 1), steepness + power * abs(coefficient)
        enough = max(noise * min(phase, 1), fraction * steepness) / (power + 2)
        if power and power > 2 * phase and tail < enough:
            break
    while len(series) > 2 and abs(series[-1]) < enough / len(series):
        series.pop()
    error = 4 * noise * BULK.exp(phase)
    return series, error + 4 * enough, error * phase + 4 * fraction * steepness


class LocalSurvey(NamedTuple):
    """Where the magnitude rises and falls, each piece's ceiling, and whether to look closer."""

    pieces: list[Piece]
    ceilings: list[Big]
    closer: bool


def local_survey(sums: ElementSums, centre: Big, radius: Big) -> LocalSurvey:
    for fraction in (_SHORT_SERIES, 0.0):
        series, error, derivative_error = _local_series(sums, centre, radius, fraction)
        size, steepness = sum(map(abs, series)), sum(k * abs(a) for k, a in enumerate(series))
        noise = error * steepness + (size + error) * derivative_error
        coefficients = _slope_series(series)
        scale = np.abs(coefficients).sum()
        if noise < ROUNDING * scale:
            break
    if scale <= noise:
        return LocalSurvey([Piece(-1, 1, 0, 0)], [size + error], False)
    floats = (coefficients / scale).astype(float)
    degree = int(np.flatnonzero(np.abs(floats) > 1e-19)[-1])
    found = pieces(floats[: degree + 1], float(noise / scale))
    heights = ceilings((np.array(series) / size).astype(complex), found)
    return LocalSurvey(
        found, [size * height + error for height in heights], bool(noise < ROUNDING * scale)
    )


def multiple_root(sums: ElementSums, low: Big, high: Big) -> Big:
    """The place of a multiple null or a flat top, which rounding has smeared over low..high.

    The argument principle counts the roots of the slope there. A root of order m is a simple root
    of derivative m - 1, and Newton's method finds that to full precision.
    """
    centre, radius = (low + high) / 2, high - low
    coefficients = _slope_series(_local_series(sums, centre, radius)[0])[::-1]
    derivative = coefficients[:-1] * np.arange(len(coefficients) - 1, 0, -1).astype(object)
    circle = np.array([BULK.root_of_unity(_CONTOUR_POINTS, k) for k in range(_CONTOUR_POINTS)])
    counts = circle * np.polyval(derivative, circle) / np.polyval(coefficients, circle)
    count = complex(counts.sum()) / _CONTOUR_POINTS
    order = round(count.real) if np.isfinite(count) else 0
    if order % 2 == 0 or order < 0 or abs(count - order) > 0.05:
        raise NeedsPrecision

    def step(u: Big) -> tuple[Big, Big]:
        local = _slope_series(list(islice(sums.series(u, radius), order + 2)))
        change = radius * local[order - 1] / (order * local[order])
        if not low <= u - change <= high:
            raise NeedsPrecision
        return u - change, change / (abs(u - change) + radius)

    return newton(step, centre, spare_steps=20)
