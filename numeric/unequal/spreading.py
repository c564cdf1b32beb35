"""Equal weights spread over a long aperture: exponentially, at random, or at random on a grid."""

import random
from abc import abstractmethod
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import gmpy2
import numpy as np

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.precision import tie
from ...derivations.unequal import formulas
from ..arithmetic.bulk import BigArray, from_gmpy, pack, to_gmpy
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk
from ..model import Obstacle, lattice
from ..moments.imitating import mirrored
from ..numerical import Numerical
from .placing import Placed


class Exponential(Placed):
    @classmethod
    def remarks(cls, values: Values, numerical: Numerical) -> list[str]:
        return ["plateau_db is an estimate for many elements; the pattern ripples about it."]

    @cached_property
    def fault(self) -> None:
        return None

    @cached_property
    def growth(self) -> Big | None:
        """None if there is only one size of gap."""
        sizes = self.count // 2
        return (
            evaluate(formulas.GROWTH, self.ctx, self.values["spread"], sizes) if sizes > 1 else None
        )

    @cached_property
    def nodes(self) -> list[Big]:
        # With an even count the centre lies halfway along the first gap.
        half, growth = Fraction(1 - self.count % 2, 2), self.growth or 2
        sums = range(1, self.count // 2 + 1)
        places = [evaluate(formulas.GAP_SUM, self.ctx, growth, k) - half for k in sums]
        return mirrored([place / places[-1] for place in places], self.count)

    @cached_property
    def plateau_db(self) -> Big | None:
        if self.growth is None:
            return None
        return 20 * self.ctx.log10(evaluate(formulas.PLATEAU, self.ctx, self.growth, self.count))

    def residual(self) -> Big:
        gaps = [right - left for left, right in pairwise(self.nodes)]
        return abs(max(gaps) / min(gaps) / self.values["spread"] - 1) if self.growth else 0


class _ByChance(Placed):
    @classmethod
    def remarks(cls, values: Values, numerical: Numerical) -> list[str]:
        return [
            "The estimates are for many elements far apart, over all seeds. They leave out the "
            "source's own sidelobes."
        ]

    def draws(self, count: int) -> list[float]:
        """Python promises the same numbers from a seed in every version. Each is exact."""
        generator = random.Random(self.values["seed"])
        return [generator.random() for _ in range(count)]

    @cached_property
    @abstractmethod
    def random_power(self) -> Big:
        """The variance of the pattern away from the beam."""

    @property
    def reach(self) -> Big:
        """The range of u in which the pattern does not repeat itself."""
        return 1 + abs(self.sine)

    @cached_property
    def mean_sidelobe_db(self) -> Big | None:
        power = self.random_power
        return 10 * self.ctx.log10(power) if power > tie(self.ctx) else None

    @cached_property
    def estimated_sidelobe_db(self) -> Big | None:
        if self.mean_sidelobe_db is None:
            return None
        ctx, samples = self.ctx, max(1, 2 * self.reach * self.values["aperture"])
        chance = self.values["probability"]
        power = evaluate(formulas.PEAK_POWER, ctx, self.random_power, samples, chance)
        return 10 * ctx.log10(power) if power < 1 else 0


class Random(_ByChance):
    @cached_property
    def _levels(self) -> BigArray:
        return pack(sorted(self.draws(self.count)))

    @cached_property
    def nodes(self) -> list[Big]:
        return self.unpacked(self.distribution.inverse(self._levels))

    @cached_property
    def random_power(self) -> Big:
        return evaluate(formulas.RANDOM_POWER, self.ctx, self.count)

    def residual(self) -> Big:
        return self.level_error(self.nodes, self._levels)


class DensityTapered(_ByChance):
    @cached_property
    def _sites(self) -> list[Fraction]:
        return lattice(self.values["aperture"] // self.values["grid"], self.values["grid"])

    @cached_property
    def _chances(self) -> BigArray:
        """The count times the source's share of each site's cell."""
        walls = pack((a + b) / self.values["aperture"] for a, b in pairwise(self._sites))
        levels = np.concatenate([pack([0]), self.distribution.levels(walls), pack([1])])
        return np.asarray(np.diff(levels) * self.count)

    @cached_property
    def fault(self) -> Obstacle | None:
        highest = self._chances.max() / (1 + to_gmpy(tie(self.ctx)))
        if highest <= 1:
            return None
        most = int(gmpy2.floor(self.count / highest))
        return Obstacle(
            f"elements would coincide: with this source, the {len(self._sites)} sites hold at most "
            f"{most}; widen the aperture or refine the grid",
            {"fault": "coincide", "most_elements": most},
            {},
        )

    @cached_property
    def positions(self) -> list[Big]:
        """Lay the chances end to end in a random order, and take those under a comb of pitch 1."""
        offset, *keys = self.draws(1 + len(self._sites))
        order = np.argsort(keys, kind="stable")
        teeth = pack(range(self.count)) + offset
        chosen = order[np.searchsorted(np.cumsum(self._chances[order]), teeth, "right")]
        return [self._sites[index] for index in np.sort(chosen)]

    @cached_property
    def nodes(self) -> list[Big]:
        return [2 * position / self.values["aperture"] for position in self.positions]

    @cached_property
    def random_power(self) -> Big:
        powers = evaluate_in_bulk(formulas.SITE_POWER, self._chances, self.count)
        return from_gmpy(self.ctx, powers.sum())

    @property
    def reach(self) -> Big:
        return min(super().reach, self.ctx.convert(1 / (2 * self.values["grid"])))

    def residual(self) -> Big:
        return self.count - len(set(self.positions))
