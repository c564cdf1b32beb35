"""Woodward and Lawson's samples of a target, for an array or a line source."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.precision import tie
from ...derivations.shaping import formulas
from ..arithmetic.lambdified import evaluate
from ..model import Obstacle
from .targets import Target


class Beams:
    """`places` are the u of those in the closed sector, and `sine` is that of the scan angle.

    An array has `most` different beams: one more would be the first again, a period on.
    """

    def __init__(
        self,
        target: Target,
        values: Values,
        length: Fraction,
        sine: Big = 0,
        most: int | None = None,
    ) -> None:
        self._target, self._sine, ctx = target, sine, target.ctx
        offset, size = ctx.convert(values["sample_offset"]), ctx.convert(length)
        low, high = ((end - sine) * size - offset for end in (target.low, target.high))
        self.indices = range(int(ctx.ceil(low - tie(ctx))), int(ctx.floor(high + tie(ctx))) + 1)[
            :most
        ]
        self.places = [evaluate(formulas.SAMPLE, ctx, i, offset, size) for i in self.indices]

    @cached_property
    def _sines(self) -> list[Big]:
        """Exactly at an end or at broadside, where a shape can be steep enough to magnify noise."""
        ctx, sines = self._target.ctx, (place + self._sine for place in self.places)
        marks = self._target.low, self._target.high, ctx.zero
        return [next((mark for mark in marks if abs(s - mark) < tie(ctx)), s) for s in sines]

    @cached_property
    def angles_deg(self) -> list[Big]:
        ctx = self._target.ctx
        return [ctx.degrees(ctx.asin(sine)) for sine in self._sines]

    @cached_property
    def levels(self) -> list[Big]:
        return list(map(self._target.at, self._sines))

    def emptiness(self) -> Obstacle | None:
        target = self._target
        typical = np.abs(target.floats(np.linspace(float(target.low), float(target.high), 101)))
        if max(map(abs, self.levels), default=0) > tie(target.ctx) * typical.max():
            return None
        reason = "the target is 0 at every sample; it needs a greater length or a sample offset"
        return Obstacle(reason, {}, {})
