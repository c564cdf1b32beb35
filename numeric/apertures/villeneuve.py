"""Villeneuve's array."""

import math
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.levels import NBAR, level_db, most_nbar
from ...core.catalogue.parameters import Values
from ...core.errors import InputError
from ...derivations.apertures import formulas
from ...derivations.chebyshev.formulas import X0_FROM_RATIO
from ..arithmetic.bulk import from_gmpy, pack, to_gmpy, unpack
from ..arithmetic.lambdified import evaluate
from ..level import asked_ratio
from ..model import EquallySpaced
from ..numerical import Numerical
from ..pattern.transforms import Floats
from .choosing import DEEPEST_RESOLVED_DB, ArrayTrial, choose, least, shortfall
from .continuous import digits_of_level
from .harmonics import accurate_sums, cosine_sums
from .products import Modes, Numbers, apply, moved_over_cancelled
from .sampled import whole


def _construct(count: int, orders: Numbers, x0: Any) -> tuple[Any, Numbers, Modes]:
    """sigma, the moved zeros and the distribution, for `orders` from 0 to nbar."""
    undilated = apply(formulas.DOLPH_ZERO, orders[1:], count + orders[0], x0)
    sigma = apply(formulas.DILATION, orders[-1], undilated[-1])
    zeros, nodes = undilated[:-1] * sigma, orders[1:-1]
    moved, cancelled = (apply(formulas.ARRAY_SQUARE, z, count) for z in (zeros, nodes))
    samples = apply(formulas.ARRAY_AT_NODE, nodes, count) * moved_over_cancelled(
        cancelled, moved, cancelled
    )
    return sigma, zeros, Modes(formulas.LINE_SUM, orders[:-1], np.append(orders[1], samples))


def _trial(count: int, level: float, nbar: int) -> ArrayTrial:
    x0 = apply(X0_FROM_RATIO, 10 ** (level / 20), count - 1.0)
    modes = _construct(count, np.arange(nbar + 1.0), x0)[2]
    return ArrayTrial(whole(cosine_sums(modes.weights, count), count))


def _limit(count: int) -> int:
    return min(int(NBAR.high), most_nbar(count, difference=False))


class Villeneuve(EquallySpaced):
    has_real_weights = True
    counts = ("nbar_used",)

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return super().lost_digits(values) + 2 * digits_of_level(values)

    @classmethod
    def searched(cls, values: Values) -> Values:
        count, level = values["elements"], level_db(values)
        if values["nbar"] == "least" and level > DEEPEST_RESOLVED_DB:
            allowed = f"up to {DEEPEST_RESOLVED_DB} dB, or give a number"
            raise InputError("nbar", f"least is not searched for at this level; allowed: {allowed}")
        trials = partial(_trial, count, level)
        return {**values, "nbar": choose(values["nbar"], trials, level, _limit(count))}

    @classmethod
    def cautions(cls, values: Values, numerical: Numerical) -> list[str]:
        count, asked, nbar = values["elements"], level_db(values), values["nbar"]

        def remedy() -> str:
            wanted = min(asked, DEEPEST_RESOLVED_DB)
            needed = least(lambda other: _trial(count, asked, other), wanted, _limit(count))
            at_least = "at least " * (asked > wanted)
            return f"{at_least}nbar = {needed} is needed" if needed else "give more elements"

        reached = _trial(count, asked, nbar).level_db
        reached = reached if reached < DEEPEST_RESOLVED_DB else math.inf
        return shortfall(reached, asked, f"nbar = {nbar} on {count} elements", remedy)

    @cached_property
    def nbar_used(self) -> int:
        return int(self.values["nbar"])

    @cached_property
    def ratio(self) -> Big:
        return to_gmpy(asked_ratio(self.values, self.ctx))

    @cached_property
    def x0(self) -> Big:
        return evaluate(X0_FROM_RATIO, self.ctx, asked_ratio(self.values, self.ctx), self.count - 1)

    @cached_property
    def _parts(self) -> tuple[Big, Numbers, Modes]:
        return _construct(self.count, pack(range(self.nbar_used + 1)), to_gmpy(self.x0))

    sigma = property(lambda self: from_gmpy(self.ctx, self._parts[0]))
    moved_zeros = property(lambda self: unpack(self.ctx, self._parts[1]))
    coefficients = property(lambda self: unpack(self.ctx, self._parts[2].samples))

    @cached_property
    def weights(self) -> list[Big]:
        count = self.count
        places = apply(formulas.CELL_CENTRE, pack(range(count // 2, count)), count)
        return unpack(self.ctx, whole(self._parts[2].distribution(places), count))

    def fast_weights(self) -> Floats | None:
        half = accurate_sums(self._parts[2], self.count)
        return None if half is None else whole(half, self.count)

    def residual(self) -> Big:
        zeros = [*self._parts[1][:2], *self._parts[1][-1:]]
        heights = (abs(self.sums.value(z / to_gmpy(self.count * self.spacing))) for z in zeros)
        return from_gmpy(self.ctx, max(heights, default=0) / self.sums.total)
