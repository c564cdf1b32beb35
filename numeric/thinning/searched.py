"""What the arrays that a search finds have in common."""

from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from ...core.aliases import Big
from ...core.precision import tie
from ...derivations.thinning import formulas
from ..arithmetic.lambdified import evaluate
from ..model import Model

POSITION_DECIMALS = 9


def decimal(value: float, places: int) -> Fraction:
    """A float64 search's result as a short decimal, which from then on counts as exact."""
    return Fraction(round(Fraction(value) * 10**places), 10**places)


class Searched(Model):
    """`searched` puts what the search found into the values, as `found`. Positions are exact."""

    @cached_property
    def smallest_gap(self) -> Fraction | None:
        return min((right - left for left, right in pairwise(self.positions)), default=None)

    def decibels(self, level: Big, beam: Big) -> Big | None:
        """None for a level of 0."""
        ratio = self.ctx.convert(level) / beam
        if ratio < tie(self.ctx):
            return None
        equal = abs(ratio - 1) < tie(self.ctx)
        return 0 if equal else evaluate(formulas.LEVEL_DB, self.ctx, level, beam)

    def highest_level(self, low: Fraction, high: Fraction) -> Big:
        if self.shape is None:
            return self.beam_level
        points = self.shape.highest(self.ctx.convert(low), self.ctx.convert(high))
        return max(point.level for point in points)
