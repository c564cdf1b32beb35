"""The one-parameter distributions: Taylor's on a line and Hansen's on a disc."""

from collections.abc import Callable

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
from .formulas import B, Basis, nu, z
from .sum_form import by_factorials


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
    sheet.adopt(f.SHIFTED, f"The variable, shifted by one parameter B.{name}")
    sheet.define(F, basis.carrier(f.SHIFTED.name), "The pattern: C, in that variable.")
    place = f.SHIFTED_ZERO.expression
    sheet.establish(
        f.zeta,
        place,
        "Its positive zeros, from the zeros nu of C.",
        zeros=[f.SHIFTED(place, B) - nu, abs(place) - place],
    )
    sheet.mark(f.SHIFTED_ZERO)
    sheet.conclude(
        peak,
        "Its value at z = 0.",
        using={peak.name: basis.carrier(f.SHIFTED(0, B))},
        by=by_exponentials,
    )
    _transform_pair(sheet, basis)
    _level(sheet, values, basis, peak.expression)
    where = {B: exact_b(basis, values)} if values.keys() & LEVELS else {}
    modes.state_power(sheet, basis)
    (_disc_power if basis.is_disc else _line_power)(sheet, where)
    sheet.mark(power)
    modes.state_beam_power(sheet, basis)
    numbers = {f.peak: peak.expression, f.power: power.expression, **where} if where.get(B) else {}
    modes.state_efficiency(sheet, basis, numbers)
    modes.state_sampling(sheet, basis)
    sheet.adopt(f.ONE_PARAMETER_DISTRIBUTION, "Each weight is this at the element's t.")


def _series_term(order: Expr, index: Expr) -> Expr:
    """The coefficient of (x/2)^(2 index) in I_order(x)/x^order, scaled to be 1 at x = 0."""
    return sp.gamma(order + 1) / (sp.factorial(index) * sp.gamma(index + order + 1))


def _state_series(
    sheet: Worksheet,
    function: Expr,
    term: Expr,
    equation: Callable[[Expr], Expr],
    reason: str,
) -> None:
    """An entire function is the sum of `term` over k, if both are 1 at 0 and solve the equation.

    The equation must turn each power into a lower and a higher one, so that the terms telescope.
    """
    monomial = sp.expand(equation(x ** (2 * k)) / x ** (2 * k - 1))
    lower, higher = (sp.powsimp(monomial).coeff(x, power) for power in (0, 2))
    growth = sp.expand_power_exp(term.subs(k, k + 1)) / sp.expand_power_exp(term) / x**2
    sheet.establish(
        function,
        sp.Sum(term, (k, 0, sp.oo)),
        reason,
        zeros=[
            modes.by_recurrence(equation(function)),
            (x * function).diff(x).subs(x, 0) - 1,
            term.subs(k, 0) - 1,
            monomial - lower - higher * x**2,
            lower.subs(k, k + 1) * growth + higher,
        ],
        by=by_factorials,
    )


def _state_bessel_series(
    sheet: Worksheet, function: Expr, order: Expr, sign: int, reason: str
) -> None:
    _state_series(
        sheet,
        function,
        sign**k * _series_term(order, k) * x ** (2 * k) / 2 ** (2 * k),
        lambda y: x * y.diff(x, 2) + (2 * order + 1) * y.diff(x) - sign * x * y,
        reason,
    )


def _in_x() -> Expr:
    """The distribution, against x = pi B sqrt(1 - t^2)."""
    return f.ONE_PARAMETER_DISTRIBUTION(t, x / (sp.pi * sp.sqrt(1 - t**2)))


def _moment(order: Expr, power: Expr, taper: Expr) -> Expr:
    """The mean of t^(2 power) (1 - t^2)^taper: on a disc for order 0, on a line for -1/2."""
    start = power + order + 1
    return (order + 1) * sp.gamma(start) * sp.factorial(taper) / sp.gamma(start + taper + 1)


def _transform_pair(sheet: Worksheet, basis: Basis) -> None:
    order = sp.S.Zero if basis.is_disc else -sp.S.Half
    reason = "The kernel's series. Bessel's equation gives each term from the one before."
    _state_bessel_series(sheet, basis.kernel(x), order, -1, reason)
    reason = "Likewise for C, with x = pi y. It is a series in y^2, so F is real for z < B too."
    _state_bessel_series(sheet, basis.carrier(x / sp.pi), order + 1, -1, reason)
    _state_bessel_series(sheet, _in_x(), sp.S.Zero, 1, "Likewise.")
    weight, moment = modes.measure(basis), _moment(order, k, p)
    primitive = weight * t ** (2 * k + 1) / (2 * (k + order + 1))
    sheet.establish(
        sp.Integral(t ** (2 * k) * (1 - t**2) ** p * weight, (t, 0, 1)),
        moment,
        "A beta integral, by induction on p: one more factor takes away the integral for k + 1.",
        zeros=[
            sp.powsimp(primitive.diff(t) / (weight * t ** (2 * k))) - 1,
            primitive.subs(t, 1) - moment.subs(p, 0),
            (moment.subs(p, p + 1) + moment.subs(k, k + 1)) / moment - 1,
        ],
        by=by_factorials,
    )
    # The coefficients of (pi B/2)^(2 p) (-1)^k (pi z/2)^(2 k).
    radiated = _series_term(sp.S.Zero, p) * _series_term(order, k) * moment
    wanted = _series_term(order + 1, k + p) * sp.binomial(k + p, p)
    sheet.establish(
        f.g,
        f.ONE_PARAMETER_DISTRIBUTION.expression,
        "This has the pattern F: by those series and the binomial theorem, the terms in "
        "B^(2 p) z^(2 k) agree for every p and k.",
        zeros=[radiated / wanted - 1, f.SHIFTED.expression**2 - (z**2 - B**2)],
        by=by_factorials,
    )
    sheet.mark(f.ONE_PARAMETER_DISTRIBUTION)


def _line_power(sheet: Worksheet, where: dict[Expr, Expr]) -> None:
    def general_term(tops: Expr, bottoms: Expr, at: Expr) -> Expr:
        def rising(group: Expr) -> Expr:
            return sp.Mul(*(sp.gamma(a + k) / sp.gamma(a) for a in group))

        return rising(tops) / rising([*bottoms, 1]) * at**k

    term = sp.gamma(k + sp.S.Half) / (sp.sqrt(sp.pi) * sp.factorial(k) ** 3) * x ** (2 * k)
    _state_series(
        sheet,
        _in_x() ** 2,
        term,
        lambda y: (
            x**2 * y.diff(x, 3) + 3 * x * y.diff(x, 2) + (1 - 4 * x**2) * y.diff(x) - 4 * x * y
        ),
        "The square solves an equation of the third order, which gives its series in the same way.",
    )
    mean = term.subs(x, sp.pi * B) * _moment(-sp.S.Half, 0, k)
    integrated = _series_term(sp.S.Zero, k) * (sp.pi * B) ** (2 * k) / (2 * k + 1)
    sheet.establish(
        f.power,
        f.LINE_POWER.expression,
        "Term by term with the beta integral. It is the integral of I_0 up to 2 pi B, over 2 pi B.",
        zeros=[
            f.LINE_POWER.expression.replace(sp.hyper, general_term) / mean - 1,
            integrated / mean - 1,
        ],
        by=by_factorials,
        where=where,
    )


def _disc_power(sheet: Worksheet, where: dict[Expr, Expr]) -> None:
    primitive = x**2 * f.DISC_POWER(x / sp.pi)
    sheet.establish(
        f.power,
        f.DISC_POWER.expression,
        "With x = pi B sqrt(1 - t^2), P is the integral of 2 x I_0(x)^2 up to pi B, over (pi B)^2.",
        zeros=[
            (sp.pi**2 * B**2 * (1 - t**2)).diff(t) + (sp.pi * B) ** 2 * modes.measure(f.DISC_SUM),
            primitive.diff(x) - 2 * x * _in_x() ** 2,
            primitive.subs(x, 0),
        ],
        by=modes.by_recurrence,
        where=where,
    )


def _level(sheet: Worksheet, values: Values, basis: Basis, peak: Expr) -> None:
    lobe, ratio = sp.Symbol("z_lobe"), sp.Symbol("R_0")
    sheet.define(
        sp.Symbol("L_0"),
        20 * sp.log(ratio) / sp.log(10),
        f"The level of the first sidelobe of C, and so of F: 1/R_0, at the root {lobe} of C_z.",
        where={ratio: uniform_ratio(basis)},
    )
    state_ratio(sheet, values)
    sheet.define(R, ratio * peak, "Ask for the beam to be R times that sidelobe. This fixes B.")
    if values.keys() & LEVELS:
        solved = sp.Symbol("B_root")
        sheet.define(
            B, solved, "Its root, or 0 if R is under R_0.", where={solved: exact_b(basis, values)}
        )


def one_parameter_density(values: Values) -> Expr:
    return f.ONE_PARAMETER_DISTRIBUTION(t, exact_b(f.LINE_SUM, values))
