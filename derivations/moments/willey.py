"""Willey's moment equations, and the polynomial whose roots solve them."""

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.catalogue.sources import default_aperture
from ...core.errors import no_closed_form
from ..algebra import by_expanding, by_simplifying
from ..formula import ExactArray
from ..sources.forms import source_form
from ..sums import telescoped
from ..symbols import N, given, k, m, p, t, x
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
    node,
    power_sum,
)

_VANDERMONDE_SIZES = range(1, 5)


def derive_willey(sheet: Worksheet, values: Values) -> None:
    count = given(values, "elements", N)
    state_source(sheet, values)
    nodes = (m, 1, count)
    sheet.define(power_sum(k), sp.Sum(node(m) ** k, nodes), "The power sums of N places t_m.")
    sheet.define(mean, mu(k) / mu(0), "The source's moment for a total of 1.")
    sheet.solve(
        POWER_SUM,
        (mu(0) / N * power_sum(k), mu(k)),
        "Willey's equations: N equal weights that add up to mu_0 have the moment mu_k, k = 1 to N.",
        using={mean: mu(k) / mu(0)},
    )
    sheet.conclude(
        SUM_SLOPE,
        "The derivative of p_k by the place t of one element: an entry of their Jacobian.",
        using={SUM_SLOPE.name: (t**k).diff(t)},
        by=by_simplifying,
    )
    _vandermonde(sheet)
    sheet.define(
        sp.Product(t - node(m), nodes),
        sp.Sum(coefficient(k) * t ** (count - k), (k, 0, count)),
        "So solve instead for the polynomial that has the t_m as roots; c_0 = 1.",
    )
    means = source_means(values, int(count) + 1 if count.is_Integer else 0)
    if means:
        _solve(sheet, values, means)
    _newton_identities(sheet)


def _vandermonde(sheet: Worksheet) -> None:
    determinant, to_earlier = sp.Symbol("det_J"), sp.Product(node(m) - node(p), (p, 1, m - 1))
    gaps = sp.Product(to_earlier, (m, 2, N))

    def case(size: int) -> dict[Expr, Expr]:
        jacobian = sp.Matrix(size, size, lambda row, at: SUM_SLOPE(node(at + 1), row + 1))
        product = sp.Mul(*(to_earlier.subs(m, at) for at in range(2, size + 1)))
        return {determinant: jacobian.det(method="berkowitz"), gaps: product, N: size}

    sheet.in_cases(
        determinant,
        sp.factorial(N) * gaps,
        "By Vandermonde's determinant: the Jacobian is singular where two elements meet.",
        cases=map(case, _VANDERMONDE_SIZES),
        scope=f"N = 1 to {_VANDERMONDE_SIZES[-1]}",
        status="cited",
    )


def _newton_identities(sheet: Worksheet) -> None:
    total = sp.Sum(coefficient(k - m) * power_sum(m), (m, 1, k))
    sheet.define(inner, total, "This needs the coefficients up to c_(k-1) only.")
    # One more root r multiplies the polynomial by t - r, and adds r^m to p_m.
    root = sp.Symbol("r")

    def grown(index: Expr) -> Expr:
        return coefficient(index) - root * coefficient(index - 1)

    (before,) = sp.solve(NEWTON_IDENTITY.expression - NEWTON_IDENTITY.name, inner)
    from_old_sums, from_root = before - root * before.subs(k, k - 1), root * coefficient(k - 1)
    new_part = sp.Sum(grown(k - m) * root**m, (m, 1, k))
    sheet.deduce(
        NEWTON_IDENTITY,
        "Newton's identities, for k > 0: both sides are 0 with no root, and one more keeps them "
        "equal.",
        zeros=[
            NEWTON_IDENTITY(0, k),
            before.subs(k, 0),
            *telescoped(new_part, from_root, -coefficient(k - m) * root**m),
            NEWTON_IDENTITY(from_old_sums + from_root, k) - grown(k),
        ],
        by=lambda difference: by_expanding(difference.subs(coefficient(-1), 0)),
        evidence="by induction on N",
    )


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
            sheet.prove(
                power_sum(order),
                count * means[order],
                "Willey's equation with this source's moment.",
                using={power_sum(order): POWER_SUM(means[order], count)},
                where={},
            )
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
