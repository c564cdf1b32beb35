"""The binomial array."""

from functools import cached_property
from typing import Literal, SupportsIndex

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.elementary import BINOMIAL
from ...core.catalogue.parameters import Normalize
from ...core.rationals import Scalar
from ...derivations.elementary import formulas
from ...derivations.elementary.binomial import exact_binomial
from ..arithmetic.bulk import pack, unpack
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk
from ..designs import Digits, Exact, RealDesign, Recipe, design_as
from ..model import EquallySpaced
from ..pattern.lobes import Shape
from ..pattern.periodic_shape import PeriodicShape


class Binomial(EquallySpaced):
    has_real_weights, beam = True, 0

    def residual(self) -> Big:
        return self.formula_residual()

    @cached_property
    def weights(self) -> list[Big]:
        order = self.count - 1
        ratios = evaluate_in_bulk(formulas.BINOMIAL_RATIO, pack(range(order // 2)), order)
        half = [self.ctx.one, *unpack(self.ctx, np.multiply.accumulate(ratios))]
        return half + half[: self.count // 2][::-1]

    @cached_property
    def shape(self) -> Shape | None:
        ctx, order = self.ctx, self.count - 1

        def height(phi: Big) -> Big:
            return evaluate(formulas.BINOMIAL_PATTERN, ctx, phi, order)

        return PeriodicShape(ctx, self.spacing, height, lambda _: ctx.pi / 2, 1) if order else None


class BinomialDesign(RealDesign[Digits, Exact]):
    """What `binomial` returns."""

    _recipe = Recipe(BINOMIAL, Binomial, exact_binomial)


def binomial(
    elements: SupportsIndex,
    *,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
) -> BinomialDesign[Digits, Exact]:
    """Design the binomial array, which at broadside has no sidelobes up to half-wave spacing.

    Parameters
    ----------
    elements : int
        Number of elements.
    spacing : number
        Distance between neighbours, in wavelengths.
    scan_deg : number
        Steering angle from broadside, in degrees.
    normalize : {"peak", "edge", "centre", "sum"}
        What is made 1: the largest magnitude, the first weight, the middle one, or their sum.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.
    exact : bool
        Give SymPy expressions.

    Returns
    -------
    BinomialDesign
        A `Design`, with its positions, weights and metrics.

    Notes
    -----
    For N elements d wavelengths apart, the weights and the pattern are proportional to::

        w_k = binomial(N - 1, k),    F(u) = (2 cos(pi d u))^(N - 1)

    with ``u = sin(theta) - sin(scan_deg)``.

    References
    ----------
    Lecture notes (6.50) to (6.52).

    Examples
    --------
    >>> binomial(5, exact=True).directivity
    128/35
    """
    return design_as(BinomialDesign, **locals())
