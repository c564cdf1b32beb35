"""The uniform and the maximum-slope difference patterns of a line."""

from functools import cached_property

import numpy as np

from ...core.aliases import Big
from ...derivations.apertures import formulas
from ...derivations.formula import Formula
from ..arithmetic.bulk import BigArray
from ..arithmetic.lambdified import evaluate
from ..arithmetic.roots import bracketed_root
from .continuous import Aperture


class _PowerOfT(Aperture):
    """g = t^degree. The peak is in z = 0.5..1, and the first sidelobe is in `lobe`."""

    basis = formulas.LINE_DIFFERENCE
    degree: int
    shape: Formula
    derivative: Formula
    lobe: tuple[float, float]

    def transform(self, z: Big) -> Big:
        return evaluate(self.shape, self.ctx, z) if z else self.ctx.zero

    def densities(self, places: BigArray) -> BigArray:
        return np.asarray(places**self.degree)

    def _turn(self, *ends: float) -> Big:
        ctx = self.ctx
        low, high = map(ctx.mpf, ends)
        return bracketed_root(lambda z: evaluate(self.derivative, ctx, z), low, high, ctx.prec)

    @cached_property
    def u0(self) -> Big:
        return self._turn(0.5, 1)

    @cached_property
    def peak(self) -> Big:
        return self.transform(self.u0)

    @cached_property
    def sidelobe(self) -> Big:
        return abs(self.transform(self._turn(*self.lobe)))

    @cached_property
    def power(self) -> Big:
        return self.ctx.one / (2 * self.degree + 1)

    @cached_property
    def slope(self) -> Big:
        return self.null_slope(self.ctx.pi / (self.degree + 2))


class UniformDifference(_PowerOfT):
    degree, lobe = 0, (2.5, 3.5)
    shape, derivative = formulas.UNIFORM_DIFFERENCE_PATTERN, formulas.UNIFORM_DIFFERENCE_SLOPE


class MaxSlope(_PowerOfT):
    degree, lobe = 1, (1.5, 2.4)
    shape, derivative = formulas.MAX_SLOPE_PATTERN, formulas.MAX_SLOPE_SLOPE
