"""What the metrics need to know about the magnitude of a pattern."""

from typing import NamedTuple, Protocol

from ...core.aliases import Big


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
