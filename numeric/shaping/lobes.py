"""The lobes of a pattern whose zeros are all on the circle, and of a beam that is not one lobe."""

import math
from bisect import bisect_left, bisect_right
from functools import cached_property

import gmpy2
import numpy as np

from ...core.aliases import Big, Context
from ...core.precision import tie
from ...core.progress import tracked
from ...derivations.shaping import formulas
from ..arithmetic.bulk import FUNCTIONS, from_gmpy, pack, to_gmpy, unpack
from ..arithmetic.roots import bracketed_root
from ..model import Model
from ..pattern.lobes import Lobes
from ..pattern.shape import Point
from .levels import Array, OnCircle, apply, peaks_between, polished

_NARROWEST_FLOAT_GAP = 1e-8
_PEAKS_AT_ONCE = 32


class CircleShape:
    """A product over the zeros, in which nothing cancels. One peak lies between neighbours.

    Nulls and gaps are numbered along u through all periods; gap i follows null i.
    """

    def __init__(self, ctx: Context, angles: list[Big], spacing: Big) -> None:
        self._ctx, self._tie = ctx, tie(ctx)
        self._period, self._rate = 1 / ctx.convert(spacing), 2 * ctx.pi * ctx.convert(spacing)
        turns = sorted((angle / (2 * ctx.pi) + self._tie) % 1 - self._tie for angle in angles)
        starts = [i for i, turn in enumerate(turns) if not i or turn - turns[i - 1] > self._tie]
        self._nulls = [turns[start] * self._period for start in starts]
        self._repeats = np.diff([*starts, len(turns)])
        self._angles = pack(null * self._rate for null in self._nulls)
        self._peaks: dict[int, Point] = {}

    def level(self, u: Big) -> Big:
        sines = FUNCTIONS.sin((to_gmpy(u * self._rate) - self._angles) / 2)
        distances = apply(formulas.DISTANCE, sines, 0) ** self._repeats.astype(object)
        return from_gmpy(self._ctx, gmpy2.sqrt(distances.prod()))

    def excess(self, u: Big, level: Big) -> Big:
        excess = self.level(u) - level
        return excess if abs(excess) > 8 * self._repeats.sum() * self._ctx.eps * level else 0

    def _null(self, number: int) -> Big:
        period, index = divmod(number, len(self._nulls))
        return self._nulls[index] + period * self._period

    def _numbers(self, low: Big, high: Big) -> range:
        """Of the nulls in the closed interval."""
        first, last = (
            int(self._ctx.floor((end - self._nulls[0]) / self._period)) for end in (low, high)
        )
        return range(
            first * len(self._nulls) + bisect_left(self._nulls, low - first * self._period),
            last * len(self._nulls) + bisect_right(self._nulls, high - last * self._period),
        )

    def minima(self, low: Big, high: Big) -> list[Point]:
        return [Point(self._null(n), 0) for n in self._numbers(low - self._tie, high + self._tie)]

    def next_minimum(self, start: Big, stop: Big) -> Point | None:
        way = 1 if stop > start else -1
        if way * (stop - start) <= 2 * self._tie:
            return None
        numbers = self._numbers(*sorted([start + way * self._tie, stop + way * self._tie]))[::way]
        return Point(self._null(numbers[0]), 0) if numbers else None

    def highest(self, low: Big, high: Big) -> list[Point]:
        inside, count = self._numbers(low - self._tie, high + self._tie), len(self._nulls)
        gaps, (_, levels) = range(inside.start - 1, inside.stop), self._rough
        whole = [levels[gap % count] for gap in gaps[1:-1]]
        bar = max((level for level in whole if level < math.inf), default=-math.inf) - 1e-5
        contenders = [gap for gap in gaps if levels[gap % count] >= bar]
        self._refine(sorted({gap % count for gap in contenders} - self._peaks.keys()))
        found = [Point(low, self.level(low)), Point(high, self.level(high))]
        for gap in contenders:
            u, level = self._peaks[gap % count]
            if low <= (place := u + gap // count * self._period) <= high:
                found.append(Point(place, level))
        return found

    def _probe(self, points: Array) -> OnCircle:
        return OnCircle(points, np.repeat(self._angles.astype(points.dtype), self._repeats))

    @cached_property
    def _rough(self) -> tuple[Array, Array]:
        """Each peak and its level in float64; an infinite level where that cannot tell."""
        low = self._angles.astype(float)
        high, peaks, levels = np.r_[low[1:], low[0] + 2 * np.pi], low.copy(), low + np.inf
        wide = high - low > _NARROWEST_FLOAT_GAP
        peaks[wide] = peaks_between(self._probe, low[wide], high[wide])
        levels[wide] = self._probe(peaks[wide]).level
        return peaks, levels

    def _refine(self, gaps: list[int]) -> None:
        peaks, levels = self._rough
        wide = [gap for gap in gaps if levels[gap] < math.inf]
        angles = {gap: self._narrow_peak(gap) for gap in gaps if levels[gap] == math.inf}
        for start in tracked(range(0, len(wide), _PEAKS_AT_ONCE), "measuring lobes"):
            some = wide[start : start + _PEAKS_AT_ONCE]
            angles |= zip(some, polished(self._probe, pack(peaks[some].tolist())), strict=True)
        for gap, angle in zip(angles, unpack(self._ctx, angles.values()), strict=True):
            self._peaks[gap] = Point(angle / self._rate, self.level(angle / self._rate))

    def _narrow_peak(self, gap: int) -> Big:
        low, high = (to_gmpy(self._null(number) * self._rate) for number in (gap, gap + 1))
        margin = (high - low) / (4 * int(self._repeats.sum()))
        return bracketed_root(
            lambda at: self._probe(pack([at])).slope[0], low + margin, high - margin, self._ctx.prec
        )


class WideLobes(Lobes):
    """The main lobe holds all of `span`, and runs on from there to the first minimum each way."""

    def __init__(self, model: Model, span: tuple[Big, Big]) -> None:
        assert model.shape is not None
        super().__init__(model.ctx, model.shape, model.sine, model.beam, False)
        self.span = span

    def peak_sidelobe_db(self, region: tuple[Big, Big] | None = None) -> Big | None:
        levels = []
        for start, end, way in zip(self.span, region or self.visible, (-1, 1), strict=True):
            # From just inside, so that a null at the very end of the span ends the main lobe.
            beyond = way * (end - start) > 0
            edge = self._shape.next_minimum(start - 8 * way * self._tie, end) if beyond else None
            if edge is not None and abs(end - edge.u) > self._tie:
                levels += [point.level for point in self._shape.highest(*sorted([edge.u, end]))]
        return self._decibels(max(levels)) if levels else None
