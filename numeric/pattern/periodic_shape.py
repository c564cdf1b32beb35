"""The shape of an equally spaced design whose turning points are known one by one."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache

from ...core.aliases import Big, Context
from ...core.precision import tie
from ...core.progress import tracked
from .lobes import Point


class PeriodicShape:
    """A pattern that is even and periodic in phi = pi d (u - offset), with period pi.

    Turning point 0 is the maximum at phi = 0, and number `last` is at pi/2. Between them
    nulls (odd) alternate with maxima (even), at `phase(index)`. Of any run of those maxima, one at
    an end is highest. So a question costs a few evaluations, however long the array.
    """

    def __init__(
        self,
        ctx: Context,
        spacing: Big,
        height: Callable[[Big], Big],
        phase: Callable[[int], Big],
        last: int,
        offset: Big = 0,
    ) -> None:
        self._ctx, self._height, self._last, self._offset = ctx, height, last, offset
        self._period = 1 / ctx.convert(spacing)
        self._tie = tie(ctx)
        self._fraction = cache(
            lambda i: phase(i) / ctx.pi if 0 < i < last else ctx.mpf(i) / (2 * last)
        )

    def level(self, u: Big) -> Big:
        cycles = (u - self._offset) / self._period
        return abs(self._height(self._ctx.pi * abs(cycles - self._ctx.nint(cycles))))

    def excess(self, u: Big, level: Big) -> Big:
        return self.level(u) - level

    def _turn(self, index: int) -> Point:
        u = self._place(index)
        return Point(u, 0 if index % 2 else self.level(u))

    def _place(self, index: int) -> Big:
        period, rest = divmod(index, 2 * self._last)
        mirrored = rest > self._last
        within = 1 - self._fraction(2 * self._last - rest) if mirrored else self._fraction(rest)
        return self._offset + (period + within) * self._period

    def _first_from(self, u: Big) -> int:
        start = 2 * self._last * int(self._ctx.floor((u - self._offset) / self._period))
        return start + bisect_left(range(start, start + 2 * self._last + 1), u, key=self._place)

    def _within(self, low: Big, high: Big) -> range:
        return range(self._first_from(low - self._tie), self._first_from(high + self._tie))

    def next_minimum(self, start: Big, stop: Big) -> Point | None:
        margin = 2 * self._tie
        if stop > start:
            indices = self._within(start + margin, stop)
        else:
            indices = self._within(stop, start - margin)[::-1]
        return next((self._turn(index) for index in indices[:2] if index % 2), None)

    def highest(self, low: Big, high: Big) -> list[Point]:
        indices = self._within(low, high)
        ends = indices[-indices.start % self._last :: self._last][:2]
        neighbours = (end + shift for end in ends for shift in range(-2, 3))
        candidates = {*indices[:2], *indices[-2:], *(i for i in neighbours if i in indices)}
        maxima = [self._turn(index) for index in sorted(candidates) if index % 2 == 0]
        return [*maxima, Point(low, self.level(low)), Point(high, self.level(high))]

    def minima(self, low: Big, high: Big) -> list[Point]:
        indices = self._within(low, high)
        return [
            self._turn(i) for i in tracked(indices[1 - indices.start % 2 :: 2], "placing nulls")
        ]
