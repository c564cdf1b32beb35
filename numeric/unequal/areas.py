"""Elements at equal steps of the source's cumulative distribution: Doyle, Ishimaru and Maffett."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from ...core.aliases import Big
from ...derivations.moments.formulas import PLACE
from ...derivations.unequal import formulas
from ..arithmetic.bulk import BigArray, from_gmpy, pack, to_gmpy
from ..arithmetic.lambdified import evaluate_in_bulk, rationally
from ..model import Obstacle
from ..moments.imitating import mirrored
from ..pattern.transforms import Floats
from .placing import Placed


class EqualArea(Placed):
    def level(self, k: int) -> Fraction:
        """Of element k, counted from 1."""
        return Fraction(rationally(formulas.MIDDLE_LEVEL, Fraction(k), self.count))

    @cached_property
    def _steps(self) -> tuple[Fraction, Fraction]:
        return self.level(1), self.level(2) - self.level(1)

    @property
    def _skipped(self) -> int:
        """The elements that follow by symmetry."""
        return self.count - self.count // 2 if self.distribution.is_even else 0

    def _levels(self, indices: range) -> BigArray:
        first, step = map(to_gmpy, self._steps)
        return np.asarray(pack(indices) * step + first)

    @cached_property
    def fault(self) -> Obstacle | None:
        shared = self.distribution.shared_place(*self._steps, self.count)
        if shared is None:
            return None
        position = float(rationally(PLACE, shared[0], self.length))
        return Obstacle(
            f"{shared[1]} elements coincide at x = {position:.6g}, where an impulse holds their "
            "share of the source; take fewer elements, or a source without impulses",
            {"fault": "coincide", "elements_there": shared[1]},
            {},
        )

    @cached_property
    def nodes(self) -> list[Big]:
        levels = self._levels(range(self._skipped, self.count))
        found = self.unpacked(self.distribution.inverse(levels))
        return mirrored(found, self.count) if self.distribution.is_even else found

    def fast_positions(self) -> Floats:
        (first, step), skipped = self._steps, self._skipped
        nodes = self.distribution.fast_inverse(first + skipped * step, step, self.count - skipped)
        if self.distribution.is_even:
            nodes = np.concatenate([-nodes[::-1], np.zeros(self.count % 2), nodes])
        return nodes * float(rationally(PLACE, 1, self.values["aperture"]))

    def residual(self) -> Big:
        return self.level_error(self.nodes, self._levels(range(self.count)))

    @cached_property
    def weighted_error(self) -> Big:
        """The integral of (I - J)^2 is a sum of mean distances within and between the two."""
        source, nodes, shares = self.distribution, pack(self.nodes), pack(self.weights)
        shares = shares / shares.sum()
        rule = source.rule(lambda t, level: t * level)
        within_source = rule.nodes * (2 * rule.levels - 1) @ rule.weights / source.total
        within_array = nodes * (2 * np.cumsum(shares) - shares - 1) @ shares
        area = source.mean_distances(nodes) @ shares - within_source - within_array
        return from_gmpy(self.ctx, evaluate_in_bulk(formulas.PARSEVAL, area, self.length))


class Ishimaru(EqualArea):
    def level(self, k: int) -> Fraction:
        number = rationally(formulas.SOURCE_NUMBER, Fraction(k), self.count)
        return Fraction(rationally(formulas.NUMBER_LEVEL, number))


class Maffett(EqualArea):
    def level(self, k: int) -> Fraction:
        return Fraction(rationally(formulas.TRAPEZOID_LEVEL, Fraction(k), self.count))

    @cached_property
    def weights(self) -> list[Big]:
        end = self.ctx.convert(rationally(formulas.END_WEIGHT, 1))
        return [end, *[self.ctx.one] * (self.count - 2), end]

    def fast_weights(self) -> Floats:
        weights = np.ones(self.count)
        weights[[0, -1]] = rationally(formulas.END_WEIGHT, 1)
        return weights
