"""Schelkunoff's array: from its zeros to its weights, or the other way."""

from functools import cached_property, lru_cache
from typing import Literal, SupportsIndex

from ...core.aliases import Big, Values
from ...core.catalogue.parameters import Normalize
from ...core.catalogue.shapes import points_in
from ...core.catalogue.shaping import SCHELKUNOFF
from ...core.precision import tie
from ...core.rationals import Scalar, digits_in
from ...derivations.shaping import formulas
from ...derivations.shaping.schelkunoff import exact_schelkunoff
from ...inputs.arrays import ComplexList, NumberList
from ..arithmetic.lambdified import evaluate
from ..designs import ComplexArray, Design, Digits, Exact, Recipe, design_as
from ..pattern.lobes import Shape
from .polynomial import (
    CircleShape,
    FromZeros,
    ZeroFinder,
    as_number,
    in_order,
    multiply_out,
    real_if_possible,
)


@lru_cache(maxsize=4)
def _finder(weights: str) -> ZeroFinder:
    return ZeroFinder(points_in(weights))


class Schelkunoff(FromZeros):
    @classmethod
    def lost_digits(cls, values: Values) -> int:
        points = points_in(values.get("zeros") or values.get("weights") or "0")
        numbers = [*values.get("nulls_deg", ()), *(part for point in points for part in point)]
        return super().lost_digits(values) + max(map(digits_in, numbers))

    @cached_property
    def zeros(self) -> list[Big]:  # type: ignore[override]
        ctx, values = self.ctx, self.values
        if "weights" in values:
            return _finder(values["weights"]).zeros(ctx)
        if "zeros" in values:
            return in_order(ctx, [as_number(ctx, point) for point in points_in(values["zeros"])])
        sines = (ctx.sinpi(ctx.convert(null / 180)) for null in values["nulls_deg"])
        angles = (evaluate(formulas.NULL_ANGLE, ctx, s - self.sine, self.spacing) for s in sines)
        return in_order(ctx, [ctx.mpc(evaluate(formulas.ZERO, ctx, 0, b)) for b in angles])

    @cached_property
    def weights(self) -> list[Big]:
        if "weights" not in self.values:
            return real_if_possible(self.ctx, multiply_out(self.ctx, self.zeros))
        weights = [as_number(self.ctx, point) for point in points_in(self.values["weights"])]
        return weights if any(w.imag for w in weights) else [w.real for w in weights]

    def residual(self) -> Big:
        return self.product_residual()

    @cached_property
    def shape(self) -> Shape | None:
        zeros = [zero for zero in self.zeros if zero]
        if zeros and all(abs(abs(zero) - 1) < tie(self.ctx) for zero in zeros):
            return CircleShape(self.ctx, list(map(self.ctx.arg, zeros)), self.spacing)
        return super().shape


class SchelkunoffDesign(Design[Digits, Exact]):
    """What `schelkunoff` returns."""

    _recipe = Recipe(SCHELKUNOFF, Schelkunoff, exact_schelkunoff)

    zeros = ComplexArray()
    """Zeros of the polynomial in z = exp(2 pi j d u), in order of angle."""


def schelkunoff(
    elements: SupportsIndex | None = None,
    *,
    nulls_deg: NumberList = None,
    zeros: ComplexList = None,
    weights: ComplexList = None,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
) -> SchelkunoffDesign[Digits, Exact]:
    """Design an array from its nulls or zeros, or find the zeros of given weights.

    Give one of `nulls_deg`, `zeros` and `weights`.

    Parameters
    ----------
    elements : int, optional
        Number of elements, which follows from the zeros.
    nulls_deg : list of numbers, or str, optional
        Directions of the nulls, in degrees.
    zeros : list of complex, or str, optional
        Zeros in z = exp(2 pi j d u).
    weights : list of complex, or str, optional
        Weights whose zeros are wanted.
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
    SchelkunoffDesign
        A `Design` that also has ``zeros``.

    Notes
    -----
    An equally spaced array is a polynomial with the zeros z_n::

        F = sum(w_k z^k) = w_(N-1) prod(z - z_n),    z = exp(2 pi j d u)

    List a zero again to repeat it. ``"1@60"`` is the number of magnitude 1 at exactly 60
    degrees.

    References
    ----------
    Martin 1967, 1.3.1.

    Examples
    --------
    >>> schelkunoff(nulls_deg=[-90, 0, 90], spacing=0.25, exact=True).weights.tolist()
    [-1, 1, -1, 1]
    >>> schelkunoff(weights=[1, 3, 3, 1]).zeros.tolist()
    [(-1+0j), (-1+0j), (-1+0j)]
    """
    return design_as(SchelkunoffDesign, **locals())
