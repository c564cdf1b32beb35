"""Beam, sidelobes, beamwidth and nulls, defined once for every shape. See docs/conventions.md."""

from functools import cached_property
from typing import NamedTuple, Protocol

from ...core.aliases import Big, Context
from ...core.precision import tie
from ..solvers.roots import bracketed_root


class Point(NamedTuple):
    """A place on the pattern and its height, which is the int 0 at a null."""

    u: Big
    level: Big


class Shape(Protocol):
    """The magnitude of a pattern at any scale. A turning point tied with an end is inside."""

    def level(self, u: Big) -> Big: ...

    def excess(self, u: Big, level: Big) -> Big:
        """The height over `level`, or 0 where that is lost in rounding."""

    def next_minimum(self, start: Big, stop: Big) -> Point | None:
        """The first minimum after `start` on the way to `stop`, in either direction."""

    def highest(self, low: Big, high: Big) -> list[Point]:
        """Points of the closed interval among which is the highest."""

    def minima(self, low: Big, high: Big) -> list[Point]:
        """All of them, from low to high."""


class Lobes:
    """`sine` is that of the scan angle. `beam` is the u of the beam, or None to search for it.

    `even` says that the level at -u equals that at u, and `odd` that the sign is opposite.
    """

    def __init__(
        self, ctx: Context, shape: Shape, sine: Big, beam: Big | None, even: bool, odd: bool = False
    ) -> None:
        self._ctx, self._shape, self._sine, self._given_beam = ctx, shape, sine, beam
        self._even, self._odd, self._tie = even, odd, tie(ctx)
        self.visible = -1 - sine, 1 - sine

    @cached_property
    def beam(self) -> Point:
        """The highest visible point. Of equals, the nearest to the scan angle, then the right."""
        if self._given_beam is not None:
            return Point(self._ctx.convert(self._given_beam), self._shape.level(self._given_beam))
        points = self._shape.highest(*self.visible)
        top = max(point.level for point in points) * (1 - self._tie)
        equals = (point for point in points if point.level >= top)
        return min(equals, key=lambda point: abs(point.u - 4 * self._tie))

    def peak_sidelobe_db(self, region: tuple[Big, Big] | None = None) -> Big | None:
        ends, start = list(region or self.visible), self.beam.u
        if (self._even and self.beam.u == 0) or self._has_twin:
            ends, start = [max(map(abs, ends))], self._ctx.zero
        levels = []
        for end in ends:
            edge = self._shape.next_minimum(start, end)
            if edge is not None and abs(end - edge.u) > self._tie:
                levels += [point.level for point in self._shape.highest(*sorted([edge.u, end]))]
        return self._decibels(max(levels)) if levels else None

    @property
    def _has_twin(self) -> bool:
        """The two lobes beside the null of a difference pattern are both main lobes."""
        return self._odd and self._shape.next_minimum(self._ctx.zero, abs(self.beam.u)) is None

    def half_power_beamwidth_deg(self) -> Big | None:
        left, right = (self._half_power_deg(end) for end in self.visible)
        if left is not None and right is not None:
            return right - left
        # A beam that is still above half power on the axis joins its mirror image there.
        if left is not None:
            return 2 * (90 - left)
        return None if right is None else 2 * (90 + right)

    def _half_power_deg(self, end: Big) -> Big | None:
        half, start = self.beam.level / self._ctx.sqrt(2), self.beam.u
        while True:
            minimum = self._shape.next_minimum(start, end)
            stop = minimum or Point(end, self._shape.level(end))
            if abs(stop.level / half - 1) < self._tie:
                return self.degrees(stop.u)
            if stop.level < half:
                crossing = bracketed_root(
                    lambda u: self._shape.excess(u, half), start, stop.u, self._ctx.prec
                )
                return self.degrees(crossing)
            if minimum is None:
                return None
            start = minimum.u

    def nulls_deg(self) -> list[Big]:
        return [self.degrees(point.u) for point in self._minima if not point.level]

    def filled_nulls(self) -> list[list[Big]]:
        filled = (point for point in self._minima if point.level)
        return [[self.degrees(point.u), self._decibels(point.level)] for point in filled]

    @cached_property
    def _minima(self) -> list[Point]:
        return self._shape.minima(*self.visible)

    def degrees(self, u: Big) -> Big:
        sine = u + self._sine
        for exact in (-1, 0, 1):
            if abs(sine - exact) <= 2 * self._tie:
                return 90 * exact
        return self._ctx.degrees(self._ctx.asin(sine))

    def _decibels(self, level: Big) -> Big:
        ratio = level / self.beam.level
        return 0 if abs(ratio - 1) < self._tie else 20 * self._ctx.log10(ratio)


class WideLobes(Lobes):
    """The main lobe holds all of `span`, and runs on from there to the first minimum each way."""

    def __init__(
        self, ctx: Context, shape: Shape, sine: Big, beam: Big | None, span: tuple[Big, Big]
    ) -> None:
        super().__init__(ctx, shape, sine, beam, False)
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
