"""The one-parameter distributions: Taylor's on a line and Hansen's on a disc."""

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.catalogue.levels import LEVELS
from ..algebra import by_exponentials
from ..chebyshev.polynomials import given_ratio, state_ratio
from ..roots import Root
from ..symbols import F, R, k, p, t, x
from ..worksheet import Worksheet
from . import formulas as f
from . import modes
from .formulas import B, Basis, nu

_TERMS = 4


def uniform_ratio(basis: Basis) -> Expr:
    """The beam over the first sidelobe of the uniform aperture."""
    start = sp.Rational(13, 8) if basis.is_disc else sp.Rational(10, 7)
    return -1 / basis.carrier(Root("z_lobe", basis.slope(x), start))


def exact_b(basis: Basis, values: Values) -> Expr:
    gain = given_ratio(values) / uniform_ratio(basis)
    if gain.evalf(50) <= 1:
        return sp.S.Zero
    peak = f.DISC_PEAK if basis.is_disc else f.LINE_PEAK
    # The logarithm of the peak is convex, so Newton's method comes down to the root from above.
    return Root("B", sp.log(peak(x) / gain), sp.ceiling(1 + sp.log(gain).evalf()))


def derive_taylor_one_parameter(sheet: Worksheet, values: Values) -> None:
    derive_one_parameter(sheet, values, f.LINE_SUM)


def derive_one_parameter(sheet: Worksheet, values: Values, basis: Basis) -> None:
    peak, power = (f.DISC_PEAK, f.DISC_POWER) if basis.is_disc else (f.LINE_PEAK, f.LINE_POWER)
    modes.state_transform(sheet, basis)
    modes.state_carrier(sheet, basis)
    name = " Hansen writes H for B." if basis.is_disc else ""
    sheet.adopt(f.SHIFTED, f"One parameter B shifts the near zeros and leaves the far ones.{name}")
    sheet.define(
        F,
        basis.carrier(f.SHIFTED.name),
        "The pattern. It is a series in y^2, so it is real for z < B and is 1 at z = B.",
    )
    sheet.solve(f.SHIFTED_ZERO, (f.SHIFTED(f.zeta, B), nu), "Its zeros, from the zeros nu of C.")
    sheet.conclude(
        peak,
        "Its peak, at z = 0.",
        using={peak.name: basis.carrier(f.SHIFTED(0, B))},
        by=by_exponentials,
    )
    _transform_pair(sheet, basis)
    _level(sheet, values, basis, peak.expression)
    where = {B: exact_b(basis, values)} if values.keys() & LEVELS else {}
    squared = sp.expand(
        _series(f.ONE_PARAMETER_DISTRIBUTION.expression) ** 2 * modes.measure(basis)
    )
    mean = sp.Poly(squared, t).integrate().eval(1).as_expr()
    sheet.establish(
        power.name,
        power.expression,
        "The mean of g^2."
        + (" It is the integral of I_0 up to 2 pi B, over 2 pi B." if not basis.is_disc else ""),
        zeros=[_series(mean) - _series(power.expression)],
        status="checked",
        evidence=f"exactly for the series to B^{2 * _TERMS - 2}",
        where=where,
    )
    sheet.mark(power)
    modes.state_beam_power(sheet, basis)
    numbers = {f.peak: peak.expression, f.power: power.expression, **where} if where.get(B) else {}
    sheet.adopt(f.APERTURE_EFFICIENCY, "The efficiency.", where=numbers)
    modes.state_sampling(sheet, basis)
    sheet.adopt(f.ONE_PARAMETER_DISTRIBUTION, "Each weight is this at the element's t.")


def _series(expression: Expr) -> Expr:
    """In B, from the defining series of each function."""

    def bessel(order: Expr, at: Expr) -> Expr:
        terms = (
            (at / 2) ** (2 * i + order) / (sp.factorial(i) * sp.factorial(i + order))
            for i in range(_TERMS)
        )
        return sp.Add(*terms)

    def hyper(tops: Expr, bottoms: Expr, at: Expr) -> Expr:
        def rising(group: Expr, i: int) -> Expr:
            return sp.Mul(*(sp.rf(a, i) for a in group))

        return sp.Add(*(rising(tops, i) / rising([*bottoms, 1], i) * at**i for i in range(_TERMS)))

    whole = sp.expand(expression.replace(sp.besseli, bessel).replace(sp.hyper, hyper))
    return sp.Add(*(whole.coeff(B, order) * B**order for order in range(2 * _TERMS)))


def _transform_pair(sheet: Worksheet, basis: Basis) -> None:
    # The coefficients of (pi B/2)^(2 p) (-1)^k (pi z/2)^(2 k), with order -1/2 for the cosine.
    order = sp.S.Zero if basis.is_disc else -sp.S.Half
    of_kernel = sp.gamma(order + 1) / (sp.factorial(k) * sp.gamma(k + order + 1))
    integral = (order + 1) * sp.gamma(k + order + 1) * sp.factorial(p) / sp.gamma(k + p + order + 2)
    of_carrier = sp.gamma(order + 2) / (sp.factorial(k + p) * sp.gamma(k + p + order + 2))
    wanted = sp.Add(
        *(
            (sp.pi * B / 2) ** (2 * i) * (1 - t**2) ** i / sp.factorial(i) ** 2
            for i in range(_TERMS)
        )
    )
    sheet.establish(
        f.g,
        f.ONE_PARAMETER_DISTRIBUTION.expression,
        "This has that pattern: by a beta integral, each term in B and z is F's.",
        zeros=[
            sp.expand_func(
                (
                    of_kernel
                    * integral
                    / sp.factorial(p) ** 2
                    / (of_carrier * sp.binomial(k + p, p))
                ).rewrite(sp.gamma)
            )
            - 1,
            _series(f.ONE_PARAMETER_DISTRIBUTION.expression) - wanted,
        ],
    )
    sheet.mark(f.ONE_PARAMETER_DISTRIBUTION)


def _level(sheet: Worksheet, values: Values, basis: Basis, peak: Expr) -> None:
    lobe, ratio = sp.Symbol("z_lobe"), sp.Symbol("R_0")
    sheet.define(
        sp.Symbol("L_0"),
        20 * sp.log(ratio) / sp.log(10),
        f"The sidelobes keep the heights of C. The first is 1/R_0, at the root {lobe} of C_z.",
        where={ratio: uniform_ratio(basis)},
    )
    state_ratio(sheet, values)
    sheet.define(R, ratio * peak, "This equation fixes B.")
    if values.keys() & LEVELS:
        solved = sp.Symbol("B_root")
        sheet.define(
            B, solved, "Its root, or 0 if R is under R_0.", where={solved: exact_b(basis, values)}
        )


def one_parameter_density(values: Values) -> Expr:
    return f.ONE_PARAMETER_DISTRIBUTION(t, exact_b(f.LINE_SUM, values))
