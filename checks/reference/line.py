"""The metrics of a line, as docs/conventions.md defines them."""

from functools import cached_property

from ...core.aliases import Big
from .errors import Unresolved
from .lobes import Pattern, Point
from .roots import bracketed_root

_CLEAR = 10**10


class Line:
    """`sine` is that of the scan angle, and `beam` the u of the beam or None for the highest point.

    `span` is a range of u that belongs to the main lobe, whatever minima it holds.
    """

    def __init__(
        self,
        pattern: Pattern,
        sine: Big,
        beam: Big | None = None,
        span: tuple[Big, Big] | None = None,
    ) -> None:
        self.pattern, self._ctx, self.sine = pattern, pattern.ctx, sine
        self._beam, self._span = beam, span
        self.visible = -1 - sine, 1 - sine

    @cached_property
    def beam(self) -> Point:
        pattern = self.pattern
        if self._beam is not None or pattern.is_flat:
            return Point(self._beam or 0, pattern.level(self._beam or 0))
        points = pattern.highest(*self.visible)
        top = max(point.level for point in points)
        equals = [point for point in points if point.level >= top - pattern.floor]
        nearest = min(abs(point.u) + point.doubt for point in equals)
        return max((p for p in equals if abs(p.u) - p.doubt <= nearest + pattern.near), key=_place)

    @cached_property
    def minima(self) -> list[Point]:
        return self.pattern.minima(*self.visible)

    @property
    def _has_twin(self) -> bool:
        pattern, reach = self.pattern, abs(self.beam.u)
        x, w = pattern.positions, pattern.weights
        is_odd = all(
            abs(w[i] + w[-1 - i]) <= pattern.floor
            and abs(x[i] + x[-1 - i] - x[0] - x[-1]) <= pattern.near
            for i in range(len(x))
        )
        return is_odd and not any(point.u for point in pattern.minima(0, reach))

    def sidelobe_db(self) -> Big | None:
        if self.pattern.is_flat:
            return None
        (left, right), beam = self.visible, self.beam
        low, high = self._span or ((-abs(beam.u), abs(beam.u)) if self._has_twin else [beam.u] * 2)
        before = [p.u for p in self.minima if left < p.u <= low + p.doubt]
        after = [p.u for p in self.minima if high - p.doubt <= p.u < right]
        outside = [(left, u) for u in before[-1:]] + [(u, right) for u in after[:1]]
        if not outside:
            if any(p.doubt > self.pattern.near**0.5 for p in self.minima):
                raise Unresolved("a minimum cannot be told from the horizon")
            return None
        level = max(self.pattern.peak(*stretch) for stretch in outside)
        if level < _CLEAR * self.pattern.floor:
            raise Unresolved("the sidelobes are lost in the rounding of the weights")
        return self.decibels(level)

    def decibels(self, level: Big) -> Big:
        if abs(level - self.beam.level) <= self.pattern.floor:
            return 0
        return 20 * self._ctx.log10(level / self.beam.level)

    def beamwidth_deg(self) -> Big | None:
        if self.pattern.is_flat:
            return None
        sides = [
            way * self.degrees(u) for way in (-1, 1) if (u := self._half_power(way)) is not None
        ]
        return sum(sides) if len(sides) == 2 else 180 + 2 * sides[0] if sides else None

    def _half_power(self, way: int) -> Big | None:
        pattern, start, end = self.pattern, self.beam.u, self.visible[way > 0]
        half = self.beam.level / self._ctx.sqrt(2)
        beyond = [point.u for point in self.minima if way * (point.u - start) > 0][::way]
        for stop in [*beyond, end]:
            excess = pattern.level(stop) - half
            if abs(excess) <= pattern.floor:
                return stop
            if excess < 0:
                bits = self._ctx.mag(1 / pattern.near)
                return bracketed_root(lambda u: pattern.level(u) - half, start, stop, bits)
            start = stop
        return None

    def degrees(self, u: Big, doubt: Big = 0) -> Big:
        if u in self.visible:
            return 90 if u == self.visible[1] else -90
        sine = u + self.sine
        return 0 if abs(sine) <= doubt else self._ctx.degrees(self._ctx.asin(sine))


def _place(point: Point) -> Big:
    return point.u
