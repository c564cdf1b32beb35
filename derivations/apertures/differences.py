"""The two simple difference patterns, and the slope and efficiency of any."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..elementary.uniform import exact_positions
from ..formula import ExactArray, Formula
from ..symbols import F, t, x
from ..worksheet import Worksheet
from . import formulas as f
from . import modes
from .formulas import Basis, g, z


def state_figures(sheet: Worksheet, basis: Basis) -> None:
    slope = f.DISC_NULL_SLOPE if basis.is_disc else f.LINE_NULL_SLOPE
    near_null = sp.pi * t * basis.kernel(x).diff(x).subs(x, 0)
    steepest = sp.sqrt(sp.integrate(near_null**2 * modes.measure(basis), (t, 0, 1)) * f.power)
    sheet.conclude(
        slope,
        "The slope F_z at 0 over the most that Cauchy and Schwarz allow, which g = t reaches.",
        using={slope.name: f.null_slope / steepest},
    )
    sheet.adopt(
        f.ARRAY_NULL_SLOPE,
        "The same for an array, from the sums of w x, w^2 and x^2, here M_wx, P and M_xx.",
    )
    if not basis.is_disc:
        sheet.adopt(f.APERTURE_EFFICIENCY, "The efficiency at one of the two peaks.")
        return
    around = sp.integrate(sp.cos(x) ** 2, (x, 0, 2 * sp.pi)) / (2 * sp.pi)
    sheet.conclude(
        f.DISC_DIFFERENCE_EFFICIENCY,
        "The efficiency at one of the two peaks. The factor cos(phi) halves the power fed.",
        using={f.DISC_DIFFERENCE_EFFICIENCY.name: f.peak**2 / (around * f.power)},
    )


def _derive(sheet: Worksheet, half: Expr, reason: str, pattern: Formula, slope: Formula) -> None:
    basis = f.LINE_DIFFERENCE
    modes.state_transform(sheet, basis)
    sheet.define(g, half, reason)
    wave = sp.pi * z
    primitive = -half * sp.cos(wave * t) / wave + half.diff(t) * sp.sin(wave * t) / wave**2
    sheet.establish(
        F,
        pattern.expression,
        "Integrate by parts. The limit at z = 0 is 0.",
        zeros=[
            primitive.diff(t) - half * sp.sin(wave * t),
            primitive.subs(t, 1) - primitive.subs(t, 0) - pattern.expression,
        ],
        by=by_exponentials,
    )
    sheet.mark(pattern)
    sheet.conclude(
        slope,
        "Its first root is the peak, and its second the first sidelobe.",
        using={slope.name: pattern.expression.diff(z)},
    )
    sheet.define(f.power, sp.integrate(half**2, (t, 0, 1)), "The mean of g^2.")
    state_figures(sheet, basis)
    modes.state_sampling(sheet, basis)


def derive_uniform_difference(sheet: Worksheet, values: Values) -> None:
    pattern, slope = f.UNIFORM_DIFFERENCE_PATTERN, f.UNIFORM_DIFFERENCE_SLOPE
    _derive(sheet, sp.S.One, "For t > 0. The other half is reversed.", pattern, slope)


def derive_max_slope(sheet: Worksheet, values: Values) -> None:
    reason = "The slope at z = 0 is the mean of pi g t, so for a given power this is steepest."
    _derive(sheet, t, reason, f.MAX_SLOPE_PATTERN, f.MAX_SLOPE_SLOPE)


def _simple(values: Values, weights: list[Expr]) -> ExactArray:
    places = exact_positions(values)
    moment = sp.Add(*(w * x for w, x in zip(weights, places, strict=True)))
    slope = f.ARRAY_NULL_SLOPE(moment, sum(w**2 for w in weights), sum(x**2 for x in places))
    return ExactArray(places, weights, {}, {"slope": slope}, None)


def exact_uniform_difference(values: Values) -> ExactArray:
    return _simple(values, [sp.sign(place) for place in exact_positions(values)])


def exact_max_slope(values: Values) -> ExactArray:
    return _simple(values, exact_positions(values))
