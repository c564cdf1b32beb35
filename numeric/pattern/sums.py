"""The array factor and its Taylor series by direct summation, at the working precision."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from ...core.aliases import Big
from ..arithmetic.bulk import BULK, BigArray, pack, to_bulk, working_bits


class ElementSums:
    """Takes and gives bulk numbers. `spacing`, if the elements have one, saves exponentials."""

    def __init__(
        self, positions: Sequence[Big], weights: Sequence[Big], spacing: Big | None = None
    ) -> None:
        self.positions, self.weights = pack(positions), pack(weights)
        self._turn = BULK.mpc(0, 2 * BULK.pi)
        self._spacing = None if spacing is None else to_bulk(spacing)

    @cached_property
    def total(self) -> Big:
        """The sum of the weights' magnitudes, which no value of the pattern exceeds."""
        return np.abs(self.weights).sum()

    @cached_property
    def reach(self) -> Big:
        return np.abs(self.positions).max()

    def noise(self, u: Big) -> Big:
        """A bound on the rounding error of `value`."""
        roundings = 8 * (len(self.weights) + 8 * self.reach * abs(u))
        return BULK.div_2exp(self.total * roundings, working_bits())

    def terms(self, u: Big) -> BigArray:
        if not u:
            return self.weights
        if self._spacing is None:
            phasors = BULK.exp(self.positions * (self._turn * u))
        else:
            steps = np.full(len(self.weights), BULK.exp(self._turn * u * self._spacing), object)
            steps[0] = BULK.exp(self._turn * u * self.positions[0])
            phasors = np.multiply.accumulate(steps)
        return np.asarray(self.weights * phasors)

    def value(self, u: Big) -> Big:
        return BULK.mpc(self.terms(u).sum())

    def series(self, centre: Big, radius: Big) -> Iterator[Big]:
        """The coefficients of t^0, t^1, ... in the pattern at `centre + radius t`."""
        terms, factor, power = self.terms(centre), BULK.mpc(1), 0
        while True:
            yield factor * terms.sum()
            power += 1
            terms, factor = terms * self.positions, factor * self._turn * radius / power
