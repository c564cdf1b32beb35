"""Orthogonality, and from it the Fourier series and Woodward and Lawson's beams."""

import sympy as sp

from ...core.aliases import Expr
from ...core.catalogue.parameters import Values
from ...core.errors import InputError
from ..algebra import by_exponentials
from ..formula import Formula
from ..symbols import F, N, d, k, m, phi, subscripted, t, u, w
from ..worksheet import Worksheet
from . import formulas
from .coefficients import exact_fourier, exact_woodward
from .formulas import centre, half, length, level, level2, near, offset, omega, s, s1, s2, slope
from .targets import target_form

_MOST_WRITTEN_WEIGHTS = 12
D, c, place = sp.Function("D"), subscripted("c"), subscripted("x")
_WAVE = sp.exp(-sp.I * omega * s)


def cosecant(sheet: Worksheet) -> None:
    shape, *derivatives = formulas.COSECANT
    sheet.adopt(shape, "The cosecant in s = sin(theta), made 1 at the end nearer broadside.")
    for order, formula in enumerate(derivatives, 1):
        meaning = {formula.name: (near / s).diff(s, order)}
        sheet.conclude(formula, f"Its derivative of order {order}.", using=meaning)


def _primitive(sheet: Worksheet, formula: Formula, integrand: Expr, reason: str) -> None:
    positive = sp.Symbol("v", positive=True)
    zeros = [
        sign * formula.expression.subs(s, sign * positive).diff(positive)
        - integrand.subs(s, sign * positive)
        for sign in (1, -1)
    ]
    sheet.establish(formula.name, formula.expression, reason, zeros=zeros, by=by_exponentials)
    sheet.mark(formula)


def _integrals(sheet: Worksheet) -> None:
    """Of the targets that have formulas, against exp(-j omega s) and against themselves."""
    sheet.conclude(
        formulas.FLAT_TRANSFORM,
        "The integral of D(s) exp(-j omega s) for a flat sector, h either side of s_c.",
        using={
            formulas.FLAT_TRANSFORM.name: sp.integrate(_WAVE, (s, centre - half, centre + half))
        },
        by=by_exponentials,
    )
    ramp, line = formulas.RAMP_PRIMITIVE, level + slope * s
    sheet.establish(
        ramp.name,
        ramp.expression,
        "Its primitive between two samples, where the target is D_1 and has the slope m.",
        zeros=[ramp.expression.subs(level, line).diff(s) - line * _WAVE],
    )
    sheet.mark(ramp)
    between = level + (level2 - level) * t
    for formula, power, reason in (
        (formulas.RAMP_AREA, 1, "For omega = 0, from the sample D_1 at s_1 to D_2 at s_2."),
        (formulas.RAMP_POWER, 2, "The integral of the square there."),
    ):
        exact = (s2 - s1) * sp.Poly(between**power, t).integrate().eval(1)
        sheet.conclude(formula, reason, using={formula.name: exact})
    cosecant(sheet)
    _primitive(sheet, formulas.COSECANT_PRIMITIVE, near / s * _WAVE, "The cosecant's primitive.")
    for formula, power, reason in (
        (formulas.COSECANT_AREA, 1, "Its integral for omega = 0."),
        (formulas.COSECANT_POWER, 2, "The integral of its square."),
    ):
        zeros = [
            formula.expression.diff(s2) - (near / s2) ** power,
            formula.expression.subs(s2, s1),
        ]
        sheet.establish(formula.name, formula.expression, reason, zeros=zeros)
        sheet.mark(formula)


def _line_beam(sheet: Worksheet) -> None:
    formula, away = formulas.LINE_BEAM, sp.Symbol("g", positive=True)
    mean = sp.integrate(sp.cos(sp.pi * away * t), (t, 0, 1)).subs(away, formulas.apart)
    sheet.conclude(
        formula,
        "On a line source of length L, a distribution exp(-j pi z_i t) has this pattern in "
        "g = L u - z_i. It is Hansen's (35), and 1 at g = 0.",
        using={formula.name: mean},
    )


def _for_given_target(sheet: Worksheet, values: Values, weights_of: Expr) -> None:
    """The right half of the weights, if the target and a small count are given."""
    if {"from_deg", "to_deg"} <= values.keys() and values.get(
        "elements", 99
    ) <= _MOST_WRITTEN_WEIGHTS:
        known = {"shape": "flat", **values}
        if "aperture" in values:
            known["spacing"] = values["aperture"] / values["elements"]
        try:
            weights = weights_of(known).weights
        except InputError as problem:
            if problem.parameter != "exact":
                raise
            return
        for position in range(len(weights) // 2, len(weights)):
            reason = (
                f"For {target_form(known).name}, up to a scale. Its mirror image is the conjugate."
            )
            sheet.define(w(position), weights[position], reason, where={})


def derive_fourier(sheet: Worksheet, values: Values) -> None:
    period = (u, s1, s1 + 1 / d)
    sheet.define(
        F,
        sp.Sum(w(k) * sp.exp(2 * sp.pi * sp.I * place(k) * u), (k, 0, N - 1)),
        "The array factor.",
    )
    wave = sp.exp(2 * sp.pi * sp.I * m * d * u)
    primitive = wave / (2 * sp.pi * sp.I * m * d)
    sheet.establish(
        sp.Integral(wave, period),
        0,
        "Two elements are a whole number m of spacings apart, for odd and even N alike. So their "
        "waves are orthogonal over any one period.",
        zeros=[primitive.diff(u) - wave, primitive.subs(u, s1 + 1 / d) - primitive.subs(u, s1)],
        by=by_exponentials,
    )
    sheet.define(
        c(k),
        d * sp.Integral(D(u) * sp.exp(-2 * sp.pi * sp.I * place(k) * u), period),
        "The Fourier coefficients of the target, which is 0 outside its sector. A line source "
        "is the same integral at every x.",
    )
    weight, own = (
        sp.Symbol(f"{n}_r", real=True) + sp.I * sp.Symbol(f"{n}_i", real=True) for n in "wc"
    )
    crossed = weight * sp.conjugate(weight) - 2 * sp.re(sp.expand(weight * sp.conjugate(own)))
    sheet.establish(
        sp.Integral(sp.Abs(F - D(u)) ** 2, period),
        sp.Integral(D(u) ** 2, period)
        + sp.Sum(sp.Abs(w(k) - c(k)) ** 2 - sp.Abs(c(k)) ** 2, (k, 0, N - 1)) / d,
        "Multiply out the square; only each element's terms with itself and with the target stay. "
        "The error is least when w = c.",
        zeros=[crossed - (weight - own) * sp.conjugate(weight - own) + own * sp.conjugate(own)],
    )
    _line_beam(sheet)
    _integrals(sheet)
    _for_given_target(sheet, values, exact_fourier)
    sheet.adopt(
        formulas.PHASOR,
        "With omega = 2 pi x, w is d times that integral, times this at u = -sin(theta0).",
    )


def derive_woodward(sheet: Worksheet, values: Values) -> None:
    beam, sample, i = sp.Function("B"), subscripted("u"), sp.Symbol("i", integer=True)
    turned = sp.exp(sp.I * phi * (2 * k - N + 1))
    partial = sp.exp(sp.I * phi * (2 * k - N)) / (2 * sp.I * sp.sin(phi))
    kernel = sp.sin(N * phi) / sp.sin(phi)
    sheet.establish(
        sp.Sum(turned, (k, 0, N - 1)),
        kernel,
        "The uniform array, with phi = pi d u. The sum telescopes, for odd and even N alike.",
        zeros=[
            partial.subs(k, k + 1) - partial - turned,
            partial.subs(k, N) - partial.subs(k, 0) - kernel,
        ],
        by=by_exponentials,
    )
    sheet.define(beam(u), kernel.subs(phi, sp.pi * d * u) / N, "One beam, which is 1 at u = 0.")
    sheet.define(length, N * d, "The length, counting a whole spacing for each element.")
    at_others = sp.sin(
        sp.pi
        * length
        * (formulas.SAMPLE(i + m, offset, length) - formulas.SAMPLE(i, offset, length))
    )
    sheet.establish(
        formulas.SAMPLE.name,
        formulas.SAMPLE.expression,
        "Aim beam i here. Then the numerator sin(pi L u) of each beam is 0 at every other's peak.",
        zeros=[at_others.replace(sp.sin, lambda angle: sp.sin(sp.cancel(angle)))],
    )
    sheet.mark(formulas.SAMPLE)
    sheet.prove(
        beam(m / (N * d)),
        0,
        "So for 0 < m < N. This is also the inner product of the weights of two beams m apart.",
        using={beam: lambda at: kernel.subs(phi, sp.pi * d * at) / N},
    )

    def summed(count: int, apart: int) -> Expr:
        """Over a period, only the terms of one element with itself are left."""
        phases = (sp.pi * apart * (2 * j - count + 1) / count for j in range(count))
        return sp.Add(*map(sp.cos, phases))

    sheet.establish(
        sp.Integral(beam(u) * beam(u - m / length), (u, 0, 1 / d)),
        0,
        "By Parseval's theorem the patterns are orthogonal over a period too.",
        zeros=[summed(count, apart) for count in range(2, 7) for apart in range(1, count)],
        status="cited",
        evidence="and checked exactly for N = 2 to 6",
    )
    _line_beam(sheet)
    sheet.prove(
        sp.Integral(sp.exp(sp.I * sp.pi * m * t), (t, -1, 1)),
        0,
        "Two such distributions, a whole number m apart, are orthogonal too.",
    )
    sheet.define(
        F,
        sp.Sum(D(sample(i)) * beam(u - sample(i)), (i, sp.Symbol("i_1"), sp.Symbol("i_2"))),
        "Weight each beam in the sector by the target at its peak. The sum meets the target there.",
    )
    cosecant(sheet)
    _for_given_target(sheet, values, exact_woodward)
    sheet.adopt(
        formulas.PHASOR,
        "With omega = 2 pi x, w is the sum over the beams of D(u_i)/N times this at u = u_i.",
    )
