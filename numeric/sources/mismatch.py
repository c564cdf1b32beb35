"""How far an array's pattern is from a source's, measured as any pattern is: not on a grid."""

from collections.abc import Sequence

import numpy as np

from ...core.aliases import Big, Context
from ..arithmetic.bulk import BULK, from_bulk, pack, to_bulk
from ..pattern.lobes import Point, Shape
from ..pattern.measured_shape import MeasuredShape
from ..pattern.sums import ElementSums
from ..pattern.transforms import routes
from ..solvers.roots import bracketed_root
from .source import Source

_SAMPLES_PER_LOBE = 32


class Mismatch:
    """The source less the array, both 1 at u = 0, as one array. Good for abs(u) up to `reach`."""

    def __init__(
        self,
        ctx: Context,
        source: Source,
        length: Big,
        array: tuple[Sequence[Big], Sequence[Big]],
        reach: int = 1,
    ) -> None:
        (places, masses), (positions, weights) = source.as_array(length, reach), map(pack, array)
        differences = np.append(masses / source.total, -weights / weights.sum())
        both = list(np.append(places, positions)), list(differences)
        self._ctx, self._sums, self._reach = ctx, ElementSums(*both), ctx.mpf(reach)
        self._is_even = not any(weight.imag for weight in weights)
        sampled = max(abs(self._sums.value(1 / BULK.sqrt(square))) for square in (1, 2, 3))
        is_rounding = sampled < 1000 * self._sums.noise(1)
        self._shape = None if is_rounding else MeasuredShape(ctx, *both, None, -reach, reach)

    def largest(self) -> Big:
        """For u in -1..1. Rounding alone is returned as it is: it shrinks with the precision."""
        if self._shape is None:
            return from_bulk(self._ctx, self._sums.noise(1))
        return _peak(self._shape, -self._ctx.one, self._ctx.one).level

    def within(self, level: Big) -> Big:
        """The u out to which it stays under `level`."""
        if self._shape is None:
            return self._reach
        span = self._ctx.zero, self._reach
        return first_above(self._ctx, self._shape, self._sums, level, span, even=self._is_even)


def _peak(shape: Shape, low: Big, high: Big) -> Point:
    return max(shape.highest(low, high), key=lambda point: point.level)


def first_above(
    ctx: Context,
    shape: Shape,
    sums: ElementSums,
    level: Big,
    span: tuple[Big, Big],
    *,
    even: bool = False,
) -> Big:
    """The least u of the span at which the pattern passes `level`, or else its end.

    A grid suggests where; the shape then looks for a lobe before that which the grid has missed.
    An `even` pattern is looked at on both sides of 0, which spares resolving its deep null there.
    """
    low, high = span
    if shape.level(low) > level:
        return low
    step = 1 / (_SAMPLES_PER_LOBE * (1 + 2 * float(sums.reach)))
    u = np.append(np.arange(float(low), float(high), step), float(high))
    route = routes(sums.positions.astype(float), u)[0]
    heights = np.abs(route.run((sums.weights / sums.total).astype(complex)))
    for at in u[heights > float(to_bulk(level) / sums.total)][:1].tolist():
        high = ctx.mpf(at) if shape.level(ctx.mpf(at)) > level else high
    while (before := max(low, high - step)) > low:
        top = _peak(shape, -before if even else low, before)
        if top.level <= level:
            break
        high = abs(top.u)
    top = _peak(shape, before, high)
    if top.level <= level:
        return high
    return bracketed_root(lambda at: shape.excess(at, level), before, top.u, ctx.prec)
