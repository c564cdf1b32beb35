"""Dolph's weights as short sums of positive terms, the form that floating point can hold."""

from collections.abc import Sequence

import sympy as sp

from ...core.aliases import Expr
from ..algebra import by_exponentials, by_gamma_functions
from ..symbols import R, T, alpha, k, n, s, t, w, x, x0
from ..worksheet import Meanings, Worksheet
from .closed_forms import state_for_orders, weight_cases
from .formulas import ALPHA, FIRST_TERM, REACH, TERM_RATIO, X0_FROM_RATIO, reach, term
from .matching import matched_weights
from .polynomials import by_recurrence

_SERIES_TERMS = 8


def weight_polynomials(order: int) -> list[Expr]:
    """All `order + 1` weights over the edge weight, in alpha, from the term ratio."""
    top, bottom = sp.fraction(TERM_RATIO(reach, s, order, 1))
    ratios = [sp.Poly(top.subs(s, i) / bottom.subs(s, i), reach) for i in range(1, order // 2)]
    half = [sp.S.One]
    for index in range(1, order // 2 + 1):
        coefficients, span = [FIRST_TERM(order, 1)], REACH(index, order)
        for ratio in ratios[: index - 1]:
            coefficients.append(coefficients[-1] * ratio.eval(span))
        half.append(sp.Add(*(c * alpha**power for power, c in enumerate(coefficients, 1))))
    return [half[min(index, order - index)] for index in range(order + 1)]


def state_van_der_maas(sheet: Worksheet, orders: Sequence[int], where: Meanings) -> None:
    if orders == [1]:
        return
    _generating_function(sheet)
    explicit = n / s * sp.binomial(k - 1, s - 1) * sp.binomial(n - k - 1, s - 1) * alpha**s
    sheet.define(
        term(s),
        explicit,
        "In minus its logarithm, order s in alpha adds t_s/n to the coefficient of a^k b^(n-k).",
    )
    terms = {term: lambda index: explicit.subs(s, index)}
    cases: list[Meanings] = [
        {**case, term: sp.Lambda(s, explicit.subs({n: case[n], k: case[k]})), alpha: 1 - 1 / x0**2}
        for case in weight_cases(orders, first=1)
    ]
    state_for_orders(
        sheet,
        (w(k) / w(0), sp.Sum(term(s), (s, 1, k))),
        "Van der Maas's sum for 0 < k < n gives the matched weights too. No term is negative.",
        orders,
        cases,
    )
    sheet.conclude(
        ALPHA,
        "The same alpha with no subtraction, for x0 is close to 1 in a long array.",
        using={alpha: 1 - 1 / x0**2, x0: X0_FROM_RATIO.expression, sp.acosh(R): t},
        by=by_exponentials,
        where=where,
    )
    if len(orders) == 1:
        _list_weights(sheet, orders[0], where)
    sheet.conclude(FIRST_TERM, "The first term.", using=terms)
    sheet.adopt(REACH, "The element enters the later terms only through this product.")
    sheet.conclude(
        TERM_RATIO,
        "Each term from the one before. The sum stops at s = k, or once its terms are negligible.",
        using={**terms, reach: REACH.expression},
        by=by_gamma_functions,
    )


def _generating_function(sheet: Worksheet) -> None:
    logarithm = -sp.log(1 - 2 * x * t + t**2)
    series = sp.Sum(2 * T(n, x) * t**n / n, (n, 1, sp.oo))
    start: Expr = sum(series.function.subs(n, i) for i in range(1, _SERIES_TERMS + 1))
    remainder = (start.replace(T, by_recurrence) - logarithm).diff(t) * (1 - 2 * x * t + t**2)
    sheet.establish(
        series,
        logarithm,
        "Those forms cancel in floating point. The generating function leads to a better.",
        zeros=sp.Poly(sp.cancel(remainder), t).all_coeffs()[-_SERIES_TERMS:],
        status="cited",
        evidence=f"and checked exactly through t^{_SERIES_TERMS}",
    )
    a, b = sp.symbols("a b")
    sheet.define(alpha, 1 - 1 / x0**2, "This lies between 0 and 1.")
    wave = sp.Symbol("wave")
    sheet.prove(
        1 - 2 * x * t + t**2,
        (1 - a) * (1 - b) * (1 - alpha * a * b / ((1 - a) * (1 - b))),
        "Put a = x0 t exp(j phi) and b = x0 t exp(-j phi); then w_k goes with a^k b^(n-k).",
        using={
            a: x0 * t * wave,
            b: x0 * t / wave,
            x: x0 * (wave + 1 / wave) / 2,
            alpha: 1 - 1 / x0**2,
        },
    )


def _list_weights(sheet: Worksheet, order: int, where: Meanings) -> None:
    polynomials = weight_polynomials(order)
    for index in range(1, order // 2 + 1):
        sheet.prove(
            w(index) / w(0),
            polynomials[index],
            "The weights over the edge weight." if index == 1 else "Likewise.",
            using={w: matched_weights(order).__getitem__, alpha: 1 - 1 / x0**2},
            where={alpha: 1 - 1 / x0**2, **where},
        )
