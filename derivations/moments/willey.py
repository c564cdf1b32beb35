"""Willey's moment equations, and the polynomial whose roots solve them."""

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.catalogue.sources import default_aperture
from ...core.errors import no_closed_form
from ..algebra import by_simplifying
from ..formula import ExactArray
from ..sources.forms import source_form
from ..symbols import N, given, k, m, subscripted, t, x
from ..worksheet import Worksheet
from .equations import exact_array, exact_means, exactly, real_roots, source_means, state_source
from .formulas import (
    NEWTON_IDENTITY,
    PLACE,
    POWER_SUM,
    SUM_SLOPE,
    coefficient,
    inner,
    length,
    mean,
    monic_coefficients,
    mu,
    power_sum,
)

node = subscripted("t")


def derive_willey(sheet: Worksheet, values: Values) -> None:
    count = given(values, "elements", N)
    state_source(sheet, values)
    sheet.define(
        power_sum(k), sp.Sum(node(m) ** k, (m, 1, count)), "The moments of N equal weights at t_m."
    )
    sheet.define(mean, mu(k) / mu(0), "The source's moment for a total of 1.")
    sheet.adopt(POWER_SUM, "Willey's equations, for k = 1 to N.")
    sheet.conclude(
        SUM_SLOPE,
        "Their Jacobian in each t_m is a Vandermonde matrix, so they are ill-conditioned.",
        using={SUM_SLOPE.name: (t**k).diff(t)},
        by=by_simplifying,
    )
    sheet.define(
        sp.Product(t - node(m), (m, 1, count)),
        sp.Sum(coefficient(k) * t ** (count - k), (k, 0, count)),
        "So solve instead for the polynomial that has the t_m as roots; c_0 = 1.",
    )
    means = source_means(values, int(count) + 1 if count.is_Integer else 0)
    if means:
        _solve(sheet, values, means)
    sheet.define(
        inner, sp.Sum(coefficient(k - m) * power_sum(m), (m, 1, k)), "Known once c_(k-1) is."
    )
    sizes = [int(count)] if count.is_Integer and count <= 6 else range(1, 6)
    sheet.in_cases(
        NEWTON_IDENTITY.name,
        NEWTON_IDENTITY.expression,
        "Newton's identities give each coefficient from the power sums, with no iteration.",
        cases=[case for size in sizes for case in _newton_cases(size)],
        scope=f"N = {sizes[0]}" if len(sizes) == 1 else "N = 1 to 5",
        status="proved" if len(sizes) == 1 else "cited",
    )
    sheet.mark(NEWTON_IDENTITY)


def _newton_cases(count: int) -> list[dict[Expr, Expr]]:
    roots = sp.symbols(f"r:{count}")
    known = sp.Poly(sp.Mul(*(t - root for root in roots)), t).all_coeffs()
    sums = [sp.Add(*(root**order for root in roots)) for order in range(count + 1)]
    return [
        {
            coefficient(k): known[order],
            inner: sum(known[order - step] * sums[step] for step in range(1, order + 1)),
            k: order,
        }
        for order in range(1, count + 1)
    ]


def _solve(sheet: Worksheet, values: Values, means: list[Expr]) -> None:
    count, complete = len(means) - 1, dict(values)
    default_aperture(complete)
    half = PLACE(1, given(complete, "aperture", length))
    scaled = [value * half**order for order, value in enumerate(means)]
    polynomial = sp.Poly(monic_coefficients(scaled, exactly), x)
    # The traces of the powers of the companion matrix are the power sums of the roots.
    companion, power, traces = sp.Matrix.companion(polynomial), sp.eye(count), []
    for order in range(1, count + 1):
        power = (power * companion).applyfunc(sp.cancel)
        traces.append(power.trace() - count * scaled[order])
        if means[order]:
            sheet.define(power_sum(order), count * means[order], "From this source.", where={})
    sheet.establish(
        sp.Symbol("P"),
        polynomial.as_expr(),
        f"For a length of {complete['aperture']}, the positions x are the roots of this.",
        zeros=traces,
    )
    if all(value.is_Rational for value in means):
        real = sum(factor.count_roots() * times for factor, times in polynomial.sqf_list()[1])
        verdict = "so the array exists" if real == count else "so no such array exists"
        sheet.establish(
            sp.Symbol("real_roots"),
            real,
            f"By Sturm's theorem, and by isolating them: of {count} needed, {verdict}.",
            zeros=[sp.S(real - len(polynomial.real_roots()))],
        )


def exact_willey(values: Values) -> ExactArray:
    if values["fit"] == "best":
        raise no_closed_form("the best fit is found by a search")
    count = values["elements"]
    coefficients = monic_coefficients(exact_means(source_form(values), count + 1), exactly)
    return exact_array(values, real_roots(sp.Poly(coefficients, t).as_expr()), [sp.S.One] * count)
