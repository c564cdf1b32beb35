"""The one-parameter distributions of Taylor and Hansen."""

from functools import cached_property

import numpy as np

from ...core.aliases import Big
from ...core.progress import tracked
from ...derivations.apertures import formulas
from ...derivations.formula import Formula
from ..arithmetic.bulk import BigArray, from_gmpy, pack, unpack
from ..arithmetic.lambdified import evaluate, for_numpy
from ..arithmetic.roots import bracketed_root
from ..level import asked_ratio
from ..pattern.transforms import Floats
from .continuous import Aperture
from .products import precise_nodes

_LARGEST_FAST_B = 3
"""Near the edge, the rounding of t is magnified by about (pi B)^2/2."""


class _OneParameter(Aperture):
    peak_formula: Formula
    power_formula: Formula

    @cached_property
    def _nodes(self) -> list[Big]:
        return unpack(self.ctx, precise_nodes(self.basis, 5))

    @cached_property
    def sidelobe(self) -> Big:
        ctx, basis = self.ctx, self.basis
        first, second = self._nodes[:2]
        place = bracketed_root(lambda z: evaluate(basis.slope, ctx, z), first, second, ctx.prec)
        return -evaluate(basis.carrier, ctx, place)

    @cached_property
    def uniform_sidelobe_db(self) -> Big:
        return 20 * self.ctx.log10(self.sidelobe)

    def _peak_at(self, b: Big) -> Big:
        return evaluate(self.peak_formula, self.ctx, b) if b else self.ctx.one

    @cached_property
    def B(self) -> Big:
        ctx, gain = self.ctx, asked_ratio(self.values, self.ctx) * self.sidelobe
        if gain <= 1:
            return 0
        ends = ctx.zero, 1 + ctx.log(gain)
        return bracketed_root(lambda b: ctx.log(self._peak_at(b) / gain), *ends, ctx.prec)

    def residual(self) -> Big:
        return self.B and abs(self.peak / self.sidelobe / asked_ratio(self.values, self.ctx) - 1)

    @cached_property
    def peak(self) -> Big:
        return self._peak_at(self.B)

    @cached_property
    def power(self) -> Big:
        return evaluate(self.power_formula, self.ctx, self.B)

    def transform(self, z: Big) -> Big:
        shifted = evaluate(formulas.SHIFTED, self.ctx, z, self.B)
        return evaluate(self.basis.carrier, self.ctx, shifted).real if shifted else self.ctx.one

    def densities(self, places: BigArray) -> BigArray:
        ctx, formula = self.ctx, formulas.ONE_PARAMETER_DISTRIBUTION
        each = tracked(places, "sampling the distribution")
        return pack(evaluate(formula, ctx, from_gmpy(ctx, t), self.B).real for t in each)

    def fast_half(self, count: int) -> Floats | None:
        # Arrays too long for higher precision keep 13 digits to a far lower level.
        if _LARGEST_FAST_B * (1 if count <= 100_000 else 3) < self.B:
            return None
        places = for_numpy(formulas.CELL_CENTRE)(np.arange(float(count // 2), count), count)
        return np.asarray(for_numpy(formulas.ONE_PARAMETER_DISTRIBUTION)(places, float(self.B)))

    @cached_property
    def first_zeros(self) -> list[Big]:
        return [evaluate(formulas.SHIFTED_ZERO, self.ctx, node, self.B) for node in self._nodes]

    @cached_property
    def u3(self) -> Big:
        return self.half_power(self.first_zeros[0])

    @cached_property
    def beam_efficiency(self) -> Big:
        return self.share_within(self.first_zeros[0])


class OneParameterLine(_OneParameter):
    basis = formulas.LINE_SUM
    peak_formula, power_formula = formulas.LINE_PEAK, formulas.LINE_POWER


class OneParameterDisc(_OneParameter):
    basis = formulas.DISC_SUM
    peak_formula, power_formula = formulas.DISC_PEAK, formulas.DISC_POWER
    H = property(lambda self: self.B)
