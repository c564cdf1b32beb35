"""Every turning point of a line's pattern, from its positions and weights alone."""

from itertools import pairwise
from typing import NamedTuple

from ...core.aliases import Big, Context
from ...core.progress import tracked
from .errors import Unresolved
from .roots import bracketed_root
from .series import Cells
from .signs import signs_in

_ABOVE_NOISE = 10**10
_MOST_WORK = 8 * 10**9
"""Elements, with 150 more for a cell's own cost, times cells times digits squared."""
_MOST_STEPS = 14


class Point(NamedTuple):
    """`level` is 0 at a null. The place is good to `doubt`; `blur` is a stretch lost in noise."""

    u: Big
    level: Big
    doubt: Big = 0
    blur: tuple[Big, Big] | None = None


class _Bracket(NamedTuple):
    low: Big
    high: Big
    is_maximum: bool
    is_blurred: bool


class Pattern:
    """The numbers are good to `digits`; a weight against `size`, if it is what is left of a sum.

    A minimum under `floor` is a null. Nulls with no lobe above that between them are one.
    """

    def __init__(
        self, ctx: Context, positions: list[Big], weights: list[Big], digits: int, size: Big = 0
    ) -> None:
        self.ctx, self._digits = ctx, digits
        unit = ctx.mpf(10) ** (2 - digits) * (1 + max(map(abs, positions)))
        self._noise = unit * (size or ctx.fsum(weights, absolute=True))
        self.floor, self.near = _ABOVE_NOISE * self._noise, ctx.mpf(10) ** (-2 * digits // 3)
        merged: list[list[Big]] = []
        for x, w in sorted(zip(positions, weights, strict=True), key=lambda pair: pair[0]):
            if merged and x - merged[-1][0] <= unit:
                merged[-1][1] += w
            else:
                merged.append([x, w])
        self.positions, self.weights = ([pair[i] for pair in merged] for i in (0, 1))
        fed = [pair for pair in merged if abs(pair[1]) > self._noise / len(merged)]
        self.is_flat = len(fed) < 2
        if not self.is_flat:
            self._cells = Cells(ctx, [x for x, _ in fed], [w for _, w in fed], self._noise)
        self._signs: dict[int, list[tuple[Big, int]]] = {}
        self._points: dict[_Bracket, Point] = {}

    def level(self, u: Big) -> Big:
        return abs(self.ctx.fsum(self.weights)) if self.is_flat else self._cells.level(u)

    def mean_power(self, low: Big, high: Big) -> Big:
        if self.is_flat:
            return self.level(0) ** 2
        self._indices(low, high)
        return self._cells.energy(low, high) / (high - low)

    def _indices(self, low: Big, high: Big) -> range:
        margin = self._cells.half / 1000
        first, last = self._cells.index(low - margin), self._cells.index(high + margin)
        if (len(self.weights) + 150) * (last - first) * max(self._digits, 100) ** 2 > _MOST_WORK:
            raise Unresolved("too many lobes and elements")
        return range(first, last + 1)

    def _signs_in(self, index: int) -> list[tuple[Big, int]]:
        if index not in self._signs:
            cells, centre = self._cells, self._cells.centre(index)
            found = list(signs_in(cells.series(index), cells.noise, cells.bits))
            # Of a run of one sign only the ends matter.
            signs = [None, *(sign for _, sign in found), None]
            self._signs[index] = [
                (centre + cells.half * at.numerator / at.denominator, sign)
                for i, (at, sign) in enumerate(found)
                if not signs[i] == sign == signs[i + 2]
            ]
        return self._signs[index]

    def _brackets(self, low: Big, high: Big) -> list[_Bracket]:
        if self.is_flat:
            return []
        indices = self._indices(low, high)
        new = [index for index in indices if index not in self._signs]
        for index in tracked(new, "measuring the lobes") if new else ():
            self._signs_in(index)
        first, last = indices[0], indices[-1]
        while not (self._signs_in(first)[0][1] and self._signs_in(last)[-1][1]):
            first -= not self._signs_in(first)[0][1]
            last += not self._signs_in(last)[-1][1]
            if last - first > len(indices) + 2 * len(self.weights):
                raise Unresolved("the pattern is lost in the rounding of the weights")
        signs = [pair for index in range(first, last + 1) for pair in self._signs_in(index)]
        clear = [(i, u, sign) for i, (u, sign) in enumerate(signs) if sign]
        return [
            _Bracket(a, b, before > 0, j > i + 1)
            for (i, a, before), (j, b, after) in pairwise(clear)
            if before != after and b >= low - self.near and a <= high + self.near
        ]

    def _point(self, bracket: _Bracket) -> Point:
        if bracket not in self._points:
            low, high, is_maximum, is_blurred = bracket
            if is_blurred:
                point = Point((low + high) / 2, 0, high - low, (low, high))
            else:
                u = bracketed_root(self._cells.slope, low, high, self._cells.bits - 20)
                point = Point(u, 0, self.near)
            if (level := self.level(point.u)) > self.floor or is_maximum:
                point = point._replace(level=level)
            elif is_blurred:
                point = self._multiple_null(point, low, high)
            self._points[bracket] = point
        return self._points[bracket]

    def _multiple_null(self, best: Point, low: Big, high: Big) -> Point:
        """Schroeder's steps, on the first derivative that stands clear of the noise."""
        ctx, u = self.ctx, best.u
        middle = (self.positions[0] + self.positions[-1]) / 2
        rates = [2 * ctx.pi * (x - middle) for x in self.positions]
        unit = self.floor / ctx.fsum(self.weights, absolute=True)
        for _ in range(_MOST_STEPS):
            terms = [w * ctx.expj(rate * u) for rate, w in zip(rates, self.weights, strict=True)]
            sizes, order = list(map(abs, self.weights)), None
            sums, floors = list[Big](), list[Big]()
            while order is None or len(sums) < order + 3:
                sums.append(ctx.fsum(terms) * (1, 1j, -1, -1j)[len(sums) % 4])
                floors.append(unit * ctx.fsum(sizes))
                if order is None and abs(sums[-1]) > floors[-1]:
                    order = len(sums) - 1
                elif len(sums) > len(rates) + 3:
                    return best
                terms = [term * rate for term, rate in zip(terms, rates, strict=True)]
                sizes = [size * abs(rate) for size, rate in zip(sizes, rates, strict=True)]
            value, slope, bend = sums[order:]
            if order and (doubt := floors[order - 1] / abs(value)) < best.doubt:
                best = best._replace(u=u - (sums[order - 1] / value).real, doubt=doubt)
            if best.doubt < self.near * self.near**0.15 or slope**2 == value * bend:
                break
            u -= (value * slope / (slope**2 - value * bend)).real
            if not low < u < high:
                break
        return best._replace(doubt=max(best.doubt, self.near))

    def _turns(self, low: Big, high: Big, *, maxima: bool) -> list[Point]:
        found = []
        for bracket in self._brackets(low, high):
            if bracket.is_maximum == maxima:
                point = self._point(bracket)
                for end in (low, high):
                    point = point._replace(u=end) if abs(point.u - end) <= point.doubt else point
                found += [point] if low <= point.u <= high else []
        return found

    def minima(self, low: Big, high: Big) -> list[Point]:
        """In order. One that cannot be told from an end is put at that end."""
        return self._turns(low, high, maxima=False)

    def maxima(self, low: Big, high: Big) -> list[Point]:
        return self._turns(low, high, maxima=True)

    def highest(self, low: Big, high: Big) -> list[Point]:
        """Points among which is the highest."""
        return [*self.maxima(low, high), *(Point(u, self.level(u)) for u in (low, high))]

    def peak(self, low: Big, high: Big) -> Big:
        return max(point.level for point in self.highest(low, high))
