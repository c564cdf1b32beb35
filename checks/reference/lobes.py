"""The turning points of a pattern, from the signs of its slope on a fine grid."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.aliases import Big, Context
from .roots import bracketed_root

_POINTS_PER_LOBE = 400


class Point(NamedTuple):
    u: Big
    level: Big


class MeasuredShape:
    """For u within `reach` of 0."""

    def __init__(self, ctx: Context, positions: list[Big], weights: list[Big], reach: Big) -> None:
        self._ctx, self._positions, self._weights = ctx, positions, weights
        x, w = np.array(positions, float), np.array(weights, complex)
        count = int(2 * reach * _POINTS_PER_LOBE * (1 + np.ptp(x)))
        grid = (np.arange(count) + 1 / np.e) * 2 * float(reach) / count - float(reach)
        rising = []
        for block in np.array_split(grid, 1 + count * len(x) // 10**6):
            terms = np.exp(2j * np.pi * np.outer(block, x))
            rising += list(((terms @ w).conj() * (terms @ (1j * x * w))).real > 0)
        self._brackets = []
        for i in np.flatnonzero(np.diff(rising)):
            # A low lobe can hide between two nulls that the grid takes for one.
            places = [ctx.mpf(grid[i]), ctx.mpf(grid[i + 1])]
            if not rising[i]:
                null, step = (
                    bracketed_root(self._slope, places[0], places[1], 50),
                    places[1] - places[0],
                )
                near = (null + way * step / 1.7**k for k in range(1, 40) for way in (-1, 1))
                places = sorted([*places, *(u for u in near if places[0] < u < places[1])])
            signs = [(u, self._slope(u) > 0) for u in places]
            self._brackets += [(a, b, up) for (a, up), (b, then) in pairwise(signs) if up != then]
        self._found: dict[float, Point] = {}

    def _terms(self, u: Big) -> list[Big]:
        pairs = zip(self._positions, self._weights, strict=True)
        return [weight * self._ctx.expjpi(2 * x * u) for x, weight in pairs]

    def level(self, u: Big) -> Big:
        return abs(self._ctx.fsum(self._terms(u)))

    def _slope(self, u: Big) -> Big:
        terms = self._terms(u)
        return (
            1j * self._ctx.fdot(terms, self._positions) * self._ctx.fsum(terms).conjugate()
        ).real

    def _turns(self, low: Big, high: Big, *, maxima: bool) -> list[Point]:
        found = []
        for left, right, is_maximum in self._brackets:
            if is_maximum == maxima and right >= low and left <= high:
                if left not in self._found:
                    ends = self._ctx.mpf(left), self._ctx.mpf(right)
                    u = bracketed_root(self._slope, *ends, self._ctx.prec - 30)
                    self._found[left] = Point(u, self.level(u))
                found.append(self._found[left])
        return [point for point in found if low <= point.u <= high]

    def minima(self, low: Big, high: Big) -> list[Point]:
        return self._turns(low, high, maxima=False)

    def highest(self, low: Big, high: Big) -> list[Point]:
        """Points among which is the highest."""
        return [
            *self._turns(low, high, maxima=True),
            *(Point(u, self.level(u)) for u in (low, high)),
        ]

    def beamwidth_deg(self, beam: Big, sine: Big) -> Big | None:
        ctx, half, sides = self._ctx, self.level(beam) / self._ctx.sqrt(2), []
        for way in (-1, 1):
            minima = self.minima(*sorted([beam, way - sine]))[::way]
            for start, stop in pairwise([beam, *(point.u for point in minima), way - sine]):
                if self.level(stop) < half:
                    u = bracketed_root(lambda at: self.level(at) - half, start, stop, ctx.prec - 30)
                    sides.append(way * ctx.degrees(ctx.asin(u + sine)))
                    break
        return sum(sides) if len(sides) == 2 else 180 + 2 * sides[0] if sides else None
