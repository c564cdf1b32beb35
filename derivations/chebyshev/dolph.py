"""Dolph's array: coefficient matching, the choice of x0, and the closed forms of its weights.

Of those forms, van der Maas's short sums of positive terms are the one that float64 can hold.
"""

from collections.abc import Sequence
from functools import cache

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import (
    Cosine,
    Reduction,
    by_expanding,
    by_exponentials,
    by_gamma_functions,
    by_roots_of_unity,
)
from ..derivation import Status
from ..elementary.array_factor import state_lattice
from ..elementary.uniform import exact_positions
from ..formula import ExactArray
from ..symbols import F, N, R, T, alpha, d, given, k, m, n, p, phi, s, t, theta0, w, x, x0
from ..worksheet import Meanings, Worksheet
from .formulas import (
    ALPHA,
    DOLPH_ARGUMENT,
    DOLPH_PHASE,
    FIRST_TERM,
    MAX_SPACING,
    REACH,
    TERM_RATIO,
    TURNING_POINT,
    X0_FROM_NULL,
    X0_FROM_RATIO,
    reach,
    term,
    theta1,
)
from .polynomials import by_angle, by_recurrence, coefficient, known, state_level

_SAMPLE_ORDERS = range(1, 9)
_SERIES_TERMS = 8


def derive_dolph(sheet: Worksheet, values: Values) -> None:
    count = given(values, "elements", N)
    state_lattice(sheet, count)
    if count == 1:
        sheet.define(w(0), 1, "One element has no sidelobes to shape; any weight will do.")
        return
    sheet.define(
        n, count - 1, "With symmetric weights, F is a polynomial of this degree in cos(phi)."
    )
    sheet.adopt(DOLPH_ARGUMENT, "Dolph stretches cos(phi), so that the beam falls at x0 > 1.")
    sheet.define(F, T(n, x), "He asks for the Chebyshev polynomial, whose ripples are all equal.")
    if count.is_Integer:
        _match(sheet, int(count) - 1)
    _choose_x0(sheet, values)
    orders = [int(count) - 1] if count.is_Integer else list(_SAMPLE_ORDERS)
    state_closed_forms(sheet, orders)
    state_van_der_maas(sheet, orders, known(values))


def _match(sheet: Worksheet, order: int) -> None:
    folded = symmetric_pattern(order)
    terms = (w(min(i, order - i)) * sp.exp(sp.I * (2 * i - order) * phi) for i in range(order + 1))
    sheet.prove(
        F,
        folded,
        "Pair the elements, counting w_0 from the edge.",
        using={F: sp.Add(*terms)},
        by=by_exponentials,
    )
    sheet.prove(
        T(order, x),
        by_recurrence(order),
        "The polynomial to match, from the recurrence.",
        using={T: sp.chebyshevt},
    )
    weights, by_definition = matched_weights(order), {w: _fourier_coefficients(order).__getitem__}
    for index, (ours, wanted) in enumerate(matching_equations(order)):
        reason = f"Equate the coefficients of cos(phi)^{order - 2 * index}."
        if index == 0:
            reason = "Write each cosine in powers of cos(phi). " + reason
        sheet.prove(ours, wanted, reason, using=by_definition)
    for index in range(order // 2 + 1):
        reason = "The system is triangular: solve from the edge." if index == 0 else "Substitute."
        sheet.prove(w(index), weights[index], reason, using=by_definition)


def _fourier_coefficients(order: int) -> list[Expr]:
    """The weights by definition: the coefficients of T_n(x0 cos(phi)) in exp(2 j phi)."""
    z = sp.Dummy()
    argument, square = sp.Poly(x0 * (z + 1), z, x0), sp.Poly(z, z, x0)
    lower, upper = sp.Poly(1, z, x0), argument * sp.S.Half
    for _ in range(order):
        lower, upper = upper, argument * upper - square * lower
    return list(lower.eject(x0).all_coeffs())


def _choose_x0(sheet: Worksheet, values: Values) -> None:
    where = known(values)
    by_level = bool({"sidelobe_db", "ratio"} & values.keys())
    if "first_null_deg" not in values:
        state_level(sheet, values)
    if not by_level:
        sheet.solve(
            X0_FROM_NULL,
            (T(n, x0 * sp.cos(sp.pi * d * sp.sin(theta1))), 0),
            "To have the first null at theta1, put it on the largest zero of T_n.",
            using={T: by_angle},
            where={theta1: given(values, "first_null_deg", theta1), **where},
        )
    if "first_null_deg" in values:
        sheet.prove(
            T(n, x0),
            sp.cosh(n * sp.acosh(x0)),
            "The ratio R of beam to sidelobes that follows.",
            using={T: lambda order, at: by_angle(order, sp.cosh(sp.acosh(at), evaluate=False))},
            where=where,
        )
    sheet.solve(
        DOLPH_PHASE,
        (DOLPH_ARGUMENT.name, DOLPH_ARGUMENT.expression),
        "Each zero and extreme of T_n gives a null or a sidelobe of the array at this phase.",
    )
    farthest = sp.pi * MAX_SPACING.name * (1 + abs(sp.sin(theta0)))
    sheet.solve(
        MAX_SPACING,
        (DOLPH_ARGUMENT(farthest, x0), -1),
        "The widest spacing for a scan to theta0: x reaches -1 at the far horizon"
        + ("." if "scan_deg" in values else " (the value is for theta0 = 0)."),
        where={**where, theta0: given(values, "scan_deg", 0)},
    )


def exact_dolph(values: Values) -> ExactArray:
    positions, order = exact_positions(values), values["elements"] - 1
    if order == 0:
        return ExactArray(positions, [sp.S.One], {}, {"x0": None, "max_spacing": None})
    where = known(values)
    beam = where[x0]
    definition = (
        1 - 1 / beam**2
        if "first_null_deg" in values
        else ALPHA.expression.subs({sp.acosh(R): where[sp.acosh(R)], n: order})
    )
    quantities = {"x0": beam, "max_spacing": MAX_SPACING(beam, where[theta0])}
    return ExactArray(positions, weight_polynomials(order), {alpha: definition}, quantities)


def symmetric_pattern(order: int) -> Expr:
    """The array factor of `order + 1` symmetric weights."""
    return sp.Add(*(w(min(i, order - i)) * sp.cos((order - 2 * i) * phi) for i in range(order + 1)))


@cache
def matching_equations(order: int) -> list[tuple[Expr, Expr]]:
    """Both sides for each power of cos(phi), highest first."""
    in_powers = symmetric_pattern(order).replace(sp.cos, lambda angle: by_recurrence(angle / phi))
    ours, wanted = sp.Poly(in_powers, x), sp.Poly(by_recurrence(order, x0 * x), x)
    return [(ours.nth(power), wanted.nth(power)) for power in range(order, -1, -2)]


@cache
def matched_weights(order: int) -> list[Expr]:
    """All `order + 1` weights as polynomials in x0, by forward substitution."""
    solved: dict[Expr, Expr] = {}
    for index, (ours, wanted) in enumerate(matching_equations(order)):
        pivot = ours.coeff(w(index))
        solved[w(index)] = sp.expand((wanted - (ours - pivot * w(index)).xreplace(solved)) / pivot)
    return [solved[w(min(index, order - index))] for index in range(order + 1)]


def state_for_orders(
    sheet: Worksheet,
    relation: tuple[Expr, Expr],
    reason: str,
    orders: Sequence[int],
    cases: list[Meanings],
    by: Reduction = by_expanding,
) -> None:
    """A proof if the derivation is about one size; a check if the sizes are samples."""
    single = len(orders) == 1
    sizes = f"N = {orders[0] + 1}" + ("" if single else f" to {orders[-1] + 1}")
    status: Status = "proved" if single else "checked"
    sheet.in_cases(*relation, reason, cases=cases, scope=sizes, status=status, by=by)


def weight_cases(orders: Sequence[int], first: int = 0) -> list[Meanings]:
    """Each weight from `first` to the centre, with its value from matching."""
    return [
        {n: order, k: index, w: matched_weights(order).__getitem__}
        for order in orders
        for index in range(first, order // 2 + 1)
    ]


def state_closed_forms(sheet: Worksheet, orders: Sequence[int]) -> None:
    angle = sp.pi * m / (n + 1)
    fourier = sp.Sum(T(n, x0 * sp.cos(angle)) * sp.cos((2 * k - n) * angle), (m, 1, n + 1)) / (
        n + 1
    )
    state_for_orders(
        sheet,
        (w(k), fourier),
        "Stegen's finite Fourier series, from N samples of the pattern, gives the matched weights.",
        orders,
        weight_cases(orders),
        by_roots_of_unity,
    )
    summand = coefficient(n, s) * sp.binomial(n - 2 * s, k - s) * x0 ** (n - 2 * s)
    state_for_orders(
        sheet,
        (w(k), sp.Sum(summand, (s, 0, k))),
        "So does Barbiere's sum for k <= n/2, from expanding each power in T_n.",
        orders,
        weight_cases(orders),
    )
    factor = x0 * sp.cos(phi) - TURNING_POINT(2 * p - 1, n)
    state_for_orders(
        sheet,
        (F, 2 ** (n - 1) * sp.Product(factor, (p, 1, n))),
        "The product over the zeros of T_n is the pattern of those same weights.",
        orders,
        [{n: order, F: _matched_pattern(order)} for order in orders],
        by_roots_of_unity,
    )


def _matched_pattern(order: int) -> Expr:
    pattern = symmetric_pattern(order).replace(w, matched_weights(order).__getitem__)
    return pattern.replace(sp.cos, lambda angle: by_recurrence(angle / phi, Cosine(phi)))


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
