"""The shape of an array whose zeros are all on the unit circle."""

import math
from functools import cached_property

import numpy as np
from flint import fmpq

from ...core.aliases import Big
from ...core.arithmetic.balls import Numbers, ball, compare, floor, mid, number, pack
from ...core.arithmetic.floats import Floats
from ...core.arithmetic.functions import pi, root_of, sinpi, whole_power
from ...core.arithmetic.roots import bracketed_root
from ...core.progress import tracked
from ...derivations.lambdified import evaluate
from ...derivations.shaping import formulas
from ..pattern.listed_shape import ListedShape
from ..pattern.lobes import Point, candidates
from ..pattern.symmetry import Symmetry
from ..solvers.peaks import enclose_turns, peaks_between, refine_peaks
from .log_pattern import Probe, with_zeros_on_circle

_NARROWEST_FLOAT_GAP = 1e-8
_PEAKS_AT_ONCE = 128


class CircleShape(ListedShape):
    """A product over the zeros, in which nothing cancels. `turns` are their angles over 2 pi.

    Its logarithm is concave between neighbours, so gap i, which follows null i, has one peak.
    `tops` are the u of peaks that are known to be equally high.
    """

    def __init__(
        self, turns: list[Big], spacing: Big, even: bool, tops: list[Big] | None = None
    ) -> None:
        reduced = {id(turn): turn - floor(turn) if floor(turn) else turn for turn in turns}
        self._turns: list[Big] = []
        repeats: list[int] = []
        for turn in sorted((reduced[id(turn)] for turn in turns), key=mid):
            if self._turns and not compare(turn, self._turns[-1]):
                repeats[-1] += 1
            elif self._turns and not compare(turn - 1, self._turns[0]):
                repeats[0] += 1
            else:
                self._turns.append(turn)
                repeats.append(1)
        super().__init__(1 / number(spacing), len(repeats), fmpq(0))
        self._repeats, self._rate = repeats, 2 * pi() / self._period
        self._symmetry = Symmetry(self._level, self._period, 0 if even else None)
        self._peaks: dict[int, Point] = {}
        for top in (tops := tops or []):
            level = next(iter(self._peaks.values())).level if self._peaks else self.level(top)
            periods, gap = divmod(self._first_null(top, closed=False) - 1, self._count)
            self._peaks[gap] = Point(top - periods * self._period, level)

    def level(self, u: Big) -> Big:
        return self._symmetry.level(u)

    def _level(self, u: Big) -> Big:
        sines = sinpi(ball(u / self._period) - pack(self._turns))
        factors = map(whole_power, evaluate(formulas.DISTANCE, sines, 0), self._repeats)
        square: Big = math.prod(factors)
        return square.sqrt() if square > 0 else root_of(square)

    def _place_of_null(self, index: int) -> Big:
        period, rest = divmod(index, self._count)
        return (self._turns[rest] + period) * self._period

    def highest(self, low: Big, high: Big) -> list[Point]:
        inside, count = self._nulls_in(low, high), self._count
        gaps, (_, floors, ceilings) = range(inside.start - 1, inside.stop), self._rough
        bar = max((floors[gap % count] for gap in gaps[1:-1]), default=-math.inf)
        contenders = [gap for gap in gaps if ceilings[gap % count] >= bar]
        self._refine(sorted({gap % count for gap in contenders} - self._peaks.keys()))
        peaks = ((self._peaks[gap % count], gap // count) for gap in contenders)
        maxima = [Point(peak.u + periods * self._period, peak.level) for peak, periods in peaks]
        return candidates(maxima, Point(low, self.level(low)), Point(high, self.level(high)))

    @cached_property
    def _angles(self) -> Numbers:
        return np.repeat(pack(self._turns) * (2 * pi()), self._repeats)

    def _probe(self, points: Numbers) -> Probe:
        return with_zeros_on_circle(points, self._angles.astype(points.dtype))

    @cached_property
    def _rough(self) -> tuple[Floats, Floats, Floats]:
        """Each peak in float64, and bounds on its level: infinite where that cannot tell."""
        low = 2 * np.pi * np.array(self._turns, float)
        high, peaks, levels = np.r_[low[1:], low[0] + 2 * np.pi], low.copy(), 0 * low
        wide, doubts = high - low > _NARROWEST_FLOAT_GAP, low + np.inf
        peaks[wide] = peaks_between(self._probe, low[wide], high[wide])
        at = self._probe(peaks[wide])
        # Under its tangent, and with a margin for the rounding of the zeros.
        levels[wide], doubts[wide] = at.level, np.abs(at.slope) * (high - low)[wide] + 1e-5
        return peaks, levels - doubts, levels + doubts

    def _refine(self, gaps: list[int]) -> None:
        peaks, _, ceilings = self._rough
        for gap in gaps:
            ends = self._null(gap), self._null(gap + 1)
            if axis := self._symmetry.axis_within(*ends):
                self._peaks[gap] = axis
            elif ceilings[gap] == math.inf:
                self._keep(gap, self._narrow_peak(*ends))
        wide = [gap for gap in gaps if gap not in self._peaks]
        for start in tracked(range(0, len(wide), _PEAKS_AT_ONCE), "measuring lobes"):
            some = wide[start : start + _PEAKS_AT_ONCE]
            turns = enclose_turns(self._probe, refine_peaks(self._probe, pack(peaks[some])))
            for gap, angle, level in zip(some, turns.places, turns.levels, strict=True):
                self._keep(gap, angle / self._rate, level.exp())

    def _keep(self, gap: int, u: Big, level: Big = None) -> None:
        image = self._symmetry.image_within(self._null(gap), self._null(gap + 1), u)
        self._peaks[gap] = image or Point(u, self.level(u) if level is None else level)
        self._symmetry.remember(self._peaks[gap])

    def _narrow_peak(self, low: Big, high: Big) -> Big:
        margin = (high - low) / (4 * sum(self._repeats))
        return bracketed_root(
            lambda u: self._probe(pack([u * self._rate])).slope[0], low + margin, high - margin
        )
