"""The Fourier series of a target field."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..formula import ExactArray
from ..sums import by_conjugates, projection
from ..symbols import F, N, d, given, k, t, theta0, u, w
from ..worksheet import Worksheet
from . import formulas
from .formulas import centre, half, level, level2, near, omega, s, s1, s2, slope
from .series import (
    WAVE,
    D,
    c,
    conjugate_mirrored,
    cosecant,
    for_given_target,
    line_beam,
    line_rate,
    orthogonal_waves,
    place,
    transform,
)
from .target import target_form


def derive_fourier(sheet: Worksheet, values: Values) -> None:
    sheet.define(
        F,
        sp.Sum(w(k) * sp.exp(2 * sp.pi * sp.I * place(k) * u), (k, 0, N - 1)),
        "The array factor.",
    )
    period = orthogonal_waves(sheet)
    sheet.define(
        c(k),
        d * sp.Integral(D(u) * sp.exp(-2 * sp.pi * sp.I * place(k) * u), period),
        "The Fourier coefficients of the target, which is 0 outside its sector. A line source "
        "is the same integral at every x.",
    )
    change = sp.Abs(w(k) - c(k)) ** 2 - sp.Abs(c(k)) ** 2
    sheet.establish(
        sp.Integral(sp.Abs(F - D(u)) ** 2, period),
        sp.Integral(D(u) ** 2, period) + sp.Sum(change, (k, 0, N - 1)) / d,
        "By induction on the elements: only each one's terms with itself and with the target stay. "
        "The error is least when w = c.",
        zeros=[projection(w(k), c(k), sp.integrate(1, period)) - change / d],
        by=by_conjugates,
    )
    line_beam(sheet)
    _integrals(sheet)
    for_given_target(sheet, values, exact_fourier)
    phasor = formulas.PHASOR
    sheet.deduce(
        phasor,
        "With omega = 2 pi x and u = s - sin(theta0), w is d times that integral, times this at "
        "u = -sin(theta0).",
        zeros=[WAVE.subs(s, s - sp.sin(theta0)) - WAVE * phasor(omega, -sp.sin(theta0))],
    )


def _cosecant_primitive(sheet: Worksheet) -> None:
    formula, integrand = formulas.COSECANT_PRIMITIVE, near / s * WAVE
    reason = "The cosecant's primitive on either side of 0. It tends to -j pi s_near/2."
    positive = sp.Symbol("v", positive=True)
    zeros = [
        sign * formula.expression.subs(s, sign * positive).diff(positive)
        - integrand.subs(s, sign * positive)
        for sign in (1, -1)
    ]
    zeros.append(formula.expression.subs(s, sp.oo) + sp.I * sp.pi * near / 2)
    sheet.deduce(formula, reason, zeros=zeros, by=by_exponentials)


def _integrals(sheet: Worksheet) -> None:
    """Of the targets that have formulas, against exp(-j omega s) and against themselves."""
    sheet.conclude(
        formulas.FLAT_TRANSFORM,
        "The integral of D(s) exp(-j omega s) for a flat sector, h either side of s_c.",
        using={formulas.FLAT_TRANSFORM.name: sp.integrate(WAVE, (s, centre - half, centre + half))},
        by=by_exponentials,
    )
    ramp, line = formulas.RAMP_PRIMITIVE, level + slope * s
    sheet.deduce(
        ramp,
        "Its primitive between two samples, where the target is D_1 and has the slope m.",
        zeros=[ramp.expression.subs(level, line).diff(s) - line * WAVE],
    )
    between = level + (level2 - level) * t
    for formula, power, reason in (
        (formulas.RAMP_AREA, 1, "For omega = 0, from the sample D_1 at s_1 to D_2 at s_2."),
        (formulas.RAMP_POWER, 2, "The integral of the square there."),
    ):
        exact = (s2 - s1) * sp.Poly(between**power, t).integrate().eval(1)
        sheet.conclude(formula, reason, using={formula.name: exact})
    cosecant(sheet)
    _cosecant_primitive(sheet)
    for formula, power, reason in (
        (formulas.COSECANT_AREA, 1, "Its integral for omega = 0."),
        (formulas.COSECANT_POWER, 2, "The integral of its square."),
    ):
        zeros = [
            formula.expression.diff(s2) - (near / s2) ** power,
            formula.expression.subs(s2, s1),
        ]
        sheet.deduce(formula, reason, zeros=zeros)


def exact_fourier(values: Values) -> ExactArray:
    form = target_form(values)
    integral = transform(form)
    return conjugate_mirrored(
        values, lambda rate: integral(rate) * formulas.PHASOR(rate, -form.steering)
    )


def exact_fourier_line(values: Values) -> dict[str, Expr]:
    rate = line_rate(values)
    integral = given(values, "aperture", None) * transform(target_form(values))(abs(rate))
    return {"distribution": integral.subs(sp.I, -sp.I) if rate < 0 else integral}
