"""An array as a polynomial: from its zeros to its weights, or the other way."""

from fractions import Fraction
from functools import cached_property, lru_cache

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.catalogue.shapes import points_in
from ...core.precision import tie
from ...core.rationals import digits_in
from ...derivations.shaping import formulas
from ..arithmetic.bulk import from_gmpy, pack, to_gmpy
from ..arithmetic.lambdified import evaluate
from ..model import EquallySpaced
from ..pattern.shape import Shape
from .lobes import CircleShape
from .polynomials import ZeroFinder, as_number, in_order, multiply_out, real_if_possible


@lru_cache(maxsize=4)
def _finder(weights: str) -> ZeroFinder:
    return ZeroFinder(points_in(weights))


class FromZeros(EquallySpaced):
    """Give `zeros`, in order of angle."""

    weights_may_vanish = True
    zeros: list[Big]

    def product_residual(self) -> Big:
        """How far the weights' polynomial is from the product over the zeros."""
        ctx, zeros, errors = self.ctx, pack(self.zeros), []
        for turns in (Fraction(0), Fraction(37, 200), Fraction(-61, 200)):
            product = (to_gmpy(ctx.expjpi(ctx.convert(2 * turns))) - zeros).prod()
            summed = self.sums.value(to_gmpy(turns / self.spacing))
            errors.append(abs(abs(summed) - abs(product * to_gmpy(self.weights[len(zeros)]))))
        return from_gmpy(ctx, max(errors) / self.sums.total)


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
