"""A sum and a difference from one array: by subarrays, or by a tandem feed."""

from functools import cached_property
from itertools import accumulate, pairwise

import gmpy2
import numpy as np

from ...core.aliases import Big
from ...core.catalogue.apertures import difference_values, sum_values
from ...core.catalogue.parameters import Values
from ...derivations.apertures import formulas
from ..arithmetic.bulk import BigArray, from_gmpy, pack, unpack
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk
from ..model import EquallySpaced
from ..numerical import Numerical
from .sampled import BaylissArray, SampledLine, TaylorArray, whole

Channel = tuple[type[SampledLine], Values]


def _channels(values: Values) -> list[Channel]:
    both: dict[str, Channel] = {
        "sum": (TaylorArray, sum_values(values)),
        "difference": (BaylissArray, difference_values(values)),
    }
    return [channel for name, channel in both.items() if values.get("channel", name) == name]


class _Feed(EquallySpaced):
    has_real_weights = True

    @classmethod
    def require_valid(cls, values: Values) -> None:
        for kind, own in _channels(values):
            kind.require_valid(own)

    @classmethod
    def searched(cls, values: Values) -> Values:
        return {**values, "channels": [(kind, kind.searched(v)) for kind, v in _channels(values)]}

    @classmethod
    def remarks(cls, values: Values, numerical: Numerical) -> list[str]:
        return [text for kind, own in values["channels"] for text in kind.remarks(own, numerical)]

    @classmethod
    def cautions(cls, values: Values, numerical: Numerical) -> list[str]:
        return [text for kind, own in values["channels"] for text in kind.cautions(own, numerical)]

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return max(kind.lost_digits(own) for kind, own in _channels(values))

    @cached_property
    def smooth(self) -> list[SampledLine]:
        return [kind(own, self.ctx) for kind, own in self.values["channels"]]

    def residual(self) -> Big:
        return max(array.residual() for array in self.smooth)


def _sidelobe_db(array: EquallySpaced) -> Big | None:
    return array.lobes and array.lobes.peak_sidelobe_db()


class StairStep(_Feed):
    weights_may_vanish = True

    @cached_property
    def _sizes(self) -> list[int]:
        if "sizes" in self.values:
            return list(self.values["sizes"])
        size, larger = divmod(self.count // 2, self.values["pairs"])
        return [size + (index < larger) for index in range(self.values["pairs"])]

    @cached_property
    def steps(self) -> list[Big]:
        ctx, smooth = self.ctx, self.smooth[0].weights
        spans = pairwise(accumulate(self._sizes, initial=self.count // 2))
        means = [
            evaluate(formulas.STEP_WEIGHT, ctx, ctx.fsum(smooth[a:b]), b - a) for a, b in spans
        ]
        largest = max(map(abs, means))
        return [mean / largest for mean in means]

    @cached_property
    def weights(self) -> list[Big]:
        half = np.repeat(np.array(self.steps), self._sizes)
        return list(whole(half, self.count, odd=self.values["channel"] == "difference"))

    @cached_property
    def smooth_sidelobe_db(self) -> Big | None:
        return _sidelobe_db(self.smooth[0])

    @cached_property
    def sidelobe_cost_db(self) -> Big | None:
        stepped, smooth = _sidelobe_db(self), self.smooth_sidelobe_db
        return None if stepped is None or smooth is None else stepped - smooth


def _onward(terms: BigArray) -> BigArray:
    """For each term but the last, the sum of those after it."""
    return np.asarray(np.cumsum(terms[:0:-1])[::-1])


def _couplers(taps: BigArray) -> BigArray:
    """The end of the line is the last tap, with a coupling of 1 or -1."""
    return np.asarray(evaluate_in_bulk(formulas.COUPLER, taps, np.append(_onward(taps**2), 0)))


class TandemFeed(_Feed):
    @cached_property
    def weights(self) -> list[Big]:
        return self.smooth[0].weights

    @cached_property
    def difference_weights(self) -> list[Big]:
        largest = max(map(abs, self.smooth[1].weights))
        return [weight / largest for weight in self.smooth[1].weights]

    @cached_property
    def difference_sidelobe_db(self) -> Big | None:
        return _sidelobe_db(self.smooth[1])

    @cached_property
    def _sum_and_rest(self) -> tuple[BigArray, BigArray]:
        """Over the right half: the sum at unit power, and what it leaves of the difference."""
        halves = (pack(array.weights[self.count // 2 :]) for array in self.smooth)
        total, difference = (half / gmpy2.sqrt((half**2).sum()) for half in halves)
        return total, difference - total * (total * difference).sum()

    @cached_property
    def difference_coupler(self) -> Big:
        return self.ctx.sqrt(from_gmpy(self.ctx, (self._sum_and_rest[1] ** 2).sum()))

    @cached_property
    def front_couplers(self) -> list[Big]:
        return unpack(self.ctx, _couplers(self._sum_and_rest[0]))

    @cached_property
    def rear_couplers(self) -> list[Big]:
        total, rest = self._sum_and_rest
        onward, overlap = _onward(total**2), _onward(total * rest)
        rungs = evaluate_in_bulk(formulas.RUNG, total[:-1], onward, rest[:-1], overlap)
        return unpack(self.ctx, _couplers(rungs))
