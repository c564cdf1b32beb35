"""Taylor's nbar distributions."""

from functools import cached_property
from typing import Any

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.levels import level_db
from ...core.catalogue.parameters import Values
from ...derivations.apertures import formulas
from ...derivations.apertures.formulas import Basis
from ..arithmetic.bulk import from_gmpy, pack, to_gmpy
from ..arithmetic.lambdified import evaluate
from ..level import asked_ratio
from ..pattern.transforms import Floats
from .harmonics import accurate_sums
from .nbar import MovedAperture
from .products import MovedZeros, Numbers, apply, precise_nodes, rough_nodes


def dilated(basis: Basis, undilated: Numbers, nodes: Numbers) -> tuple[Any, MovedZeros]:
    """sigma and the pattern, from the zeros 1 to nbar and the nodes up to nbar."""
    sigma = apply(formulas.DILATION, nodes[-1], undilated[-1])
    return sigma, MovedZeros(basis, undilated[:-1] * sigma, nodes)


class _Taylor(MovedAperture):
    @classmethod
    def rough(cls, values: Values, nbar: int) -> MovedZeros:
        a = apply(formulas.TAYLOR_A, 10 ** (level_db(values) / 20))
        undilated = apply(formulas.TAYLOR_ZERO, np.arange(1.0, nbar + 1), a)
        return dilated(cls.basis, undilated, rough_nodes(cls.basis, nbar))[1]

    @cached_property
    def A(self) -> Big:
        return evaluate(formulas.TAYLOR_A, self.ctx, asked_ratio(self.values, self.ctx))

    @cached_property
    def _dilated(self) -> tuple[Big, MovedZeros]:
        undilated = apply(formulas.TAYLOR_ZERO, pack(range(1, self.nbar_used + 1)), to_gmpy(self.A))
        return dilated(self.basis, undilated, precise_nodes(self.basis, self.nbar_used))

    @cached_property
    def moved(self) -> MovedZeros:
        return self._dilated[1]

    @cached_property
    def sigma(self) -> Big:
        return from_gmpy(self.ctx, self._dilated[0])

    @cached_property
    def peak(self) -> Big:
        return self.ctx.one

    @cached_property
    def u3(self) -> Big:
        return evaluate(
            formulas.TAYLOR_U3, self.ctx, asked_ratio(self.values, self.ctx), self.A
        ).real

    @cached_property
    def _first_zero(self) -> Big:
        return from_gmpy(self.ctx, [*self.moved.zeros, self.moved.anchor][0])

    @cached_property
    def actual_u3(self) -> Big:
        return self.half_power(self._first_zero)

    @cached_property
    def beam_efficiency(self) -> Big:
        return self.share_within(self._first_zero)


class TaylorLine(_Taylor):
    basis, most_nbar = formulas.LINE_SUM, 2000

    def fast_half(self, count: int) -> Floats | None:
        return accurate_sums(self.moved.modes, count)


class TaylorDisc(_Taylor):
    basis, most_nbar = formulas.DISC_SUM, 200
