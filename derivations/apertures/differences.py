"""The two simple difference patterns, and the slope and efficiency of any."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..calculus.distribution import Distribution
from ..calculus.theorems import by_rules
from ..elementary.uniform import exact_positions
from ..formula import ExactArray, Formula
from ..sums import summed
from ..symbols import t, x
from ..worksheet import Worksheet
from . import formulas as f
from . import modes
from .formulas import Basis, g, z


def state_figures(sheet: Worksheet, basis: Basis) -> None:
    slope = f.DISC_NULL_SLOPE if basis.is_disc else f.LINE_NULL_SLOPE
    ramp, weight = basis.kernel(sp.pi * z * t).diff(z).subs(z, 0), modes.measure(basis)
    spread = sp.integrate(ramp**2 * weight, (t, 0, 1))
    sheet.establish(
        f.null_slope,
        sp.Integral(g * ramp * weight, (t, 0, 1)),
        "The slope of the pattern at z = 0.",
        zeros=[sp.limit(basis.kernel(sp.pi * z * t) / z, z, 0) - ramp],
    )
    misfit = (g - f.null_slope * ramp / spread) ** 2
    means = {
        g**2: f.power,
        g * t: f.null_slope * t / ramp,
        t**2: sp.integrate(t**2 * weight, (t, 0, 1)),
    }
    left = f.power - f.null_slope**2 / spread
    sheet.establish(
        sp.Integral(misfit * weight, (t, 0, 1)),
        left,
        "This is not negative, and is 0 for g = t. So for a given power, g = t is the steepest.",
        zeros=[summed(misfit, means) - left],
    )
    steepest = sp.sqrt(spread * f.power)
    sheet.deduce(
        slope,
        "The slope over that steepest one.",
        zeros=[left.subs(f.null_slope, steepest), slope.expression - f.null_slope / steepest],
    )
    array, fed = f.ARRAY_NULL_SLOPE, sp.Symbol("w")
    sums = {fed**2: f.power, fed * x: f.moment, x**2: f.spread}
    unfitted = summed((fed - f.moment * x / f.spread) ** 2, sums)
    sheet.deduce(
        array,
        "The same for an array of any size, from the sums of w x, w^2 and x^2, here M_wx, P and "
        "M_xx. It is at most 1, and is 1 for w = x.",
        zeros=[
            f.power * (1 - array.expression**2) - unfitted,
            array(f.spread, f.spread, f.spread) - 1,
        ],
    )
    modes.state_efficiency(sheet, basis)


def _derive(sheet: Worksheet, half: Expr, reason: str, pattern: Formula, slope: Formula) -> None:
    basis = f.LINE_DIFFERENCE
    modes.state_transform(sheet, basis)
    sheet.define(g, half, reason)
    source = Distribution.of(sp.sign(t) * half.subs(t, abs(t)))
    found, steps = by_rules(sheet, source, z)
    sheet.deduce(
        pattern,
        f"By {steps}. The limit at z = 0 is 0.",
        zeros=[found / sp.I - pattern.expression, sp.limit(pattern.expression, z, 0)],
        by=by_exponentials,
    )
    sheet.conclude(
        slope,
        "Its derivative, for finding peaks.",
        using={slope.name: pattern.expression.diff(z)},
    )
    mean = sp.Integral(half**2, (t, 0, 1))
    modes.state_power(sheet, basis)
    sheet.prove(f.power, mean.doit(), "For this distribution.", using={f.power: mean})
    state_figures(sheet, basis)
    modes.state_sampling(sheet, basis)


def derive_uniform_difference(sheet: Worksheet, values: Values) -> None:
    pattern, slope = f.UNIFORM_DIFFERENCE_PATTERN, f.UNIFORM_DIFFERENCE_SLOPE
    _derive(sheet, sp.S.One, "For t > 0. The other half is reversed.", pattern, slope)


def derive_max_slope(sheet: Worksheet, values: Values) -> None:
    _derive(sheet, t, "A straight ramp.", f.MAX_SLOPE_PATTERN, f.MAX_SLOPE_SLOPE)


def _simple(values: Values, weights: list[Expr]) -> ExactArray:
    places = exact_positions(values)
    moment = sp.Add(*(w * x for w, x in zip(weights, places, strict=True)))
    slope = f.ARRAY_NULL_SLOPE(moment, sum(w**2 for w in weights), sum(x**2 for x in places))
    return ExactArray(places, weights, {}, {"slope": slope}, None)


def exact_uniform_difference(values: Values) -> ExactArray:
    return _simple(values, [sp.sign(place) for place in exact_positions(values)])


def exact_max_slope(values: Values) -> ExactArray:
    return _simple(values, exact_positions(values))
