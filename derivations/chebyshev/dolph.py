"""Dolph's array: coefficient matching, the choice of x0, and its weights in closed form."""

from functools import cache

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials, by_fractions, if_arccosine
from ..elementary.array_factor import state_lattice
from ..elementary.uniform import exact_positions
from ..formula import ExactArray
from ..symbols import F, N, R, T, alpha, d, given, n, phi, s, theta0, w, x, x0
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
    reach,
    theta1,
)
from .polynomials import by_angle, by_recurrence, known, state_level
from .weights import (
    ALPHA_FROM_X0,
    state_closed_forms,
    state_term_ratio,
    state_van_der_maas,
    weights_by_definition,
)


def derive_dolph(sheet: Worksheet, values: Values) -> None:
    count = given(values, "elements", N)
    state_lattice(sheet, count)
    if count == 1:
        sheet.define(w(0), 1, "One element has no sidelobes to shape; any weight will do.")
        return
    sheet.define(n, count - 1, "The number of gaps.")
    sheet.adopt(
        DOLPH_ARGUMENT, "Dolph stretches cos(phi) by x0 > 1. The lecture notes write z and z0."
    )
    sheet.define(F, T(n, x), "The pattern asked for, with T_n from the derivation `chebyshev`.")
    if count.is_Integer:
        _match(sheet, int(count) - 1)
    _choose_x0(sheet, values)
    state_closed_forms(sheet)
    state_van_der_maas(sheet, known(values))
    if count.is_Integer:
        _list_weights(sheet, int(count) - 1, known(values))
    state_term_ratio(sheet)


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
    weights, by_definition = matched_weights(order), {w: weights_by_definition(order).__getitem__}
    for index, (ours, wanted) in enumerate(matching_equations(order)):
        reason = f"Equate the coefficients of cos(phi)^{order - 2 * index}."
        if index == 0:
            reason = "Write each cosine in powers of cos(phi). " + reason
        sheet.prove(ours, wanted, reason, using=by_definition, by=by_fractions)
    for index in range(order // 2 + 1):
        reason = "The system is triangular: solve from the edge." if index == 0 else "Substitute."
        sheet.prove(w(index), weights[index], reason, using=by_definition, by=by_fractions)


def _choose_x0(sheet: Worksheet, values: Values) -> None:
    where = known(values)
    by_level = bool({"sidelobe_db", "ratio"} & values.keys())
    if "first_null_deg" not in values:
        state_level(sheet, values)
    if not by_level:
        largest = TURNING_POINT(1, n)
        at_null = DOLPH_ARGUMENT(sp.pi * d * sp.sin(theta1), X0_FROM_NULL.expression)
        sheet.deduce(
            X0_FROM_NULL,
            "To have the first null at theta1, put it on the largest zero of T_n, where n acos(x) "
            "is pi/2.",
            zeros=[at_null - largest, n * largest.args[0] - sp.pi / 2],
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
    sheet.deduce(
        DOLPH_PHASE,
        "The phase in 0..pi at which the pattern is T_n(x): for its zeros, the nulls of the array.",
        zeros=if_arccosine(DOLPH_PHASE.expression, x / DOLPH_ARGUMENT(0, x0)),
    )
    farthest = sp.pi * MAX_SPACING.expression * (1 + abs(sp.sin(theta0)))
    sheet.deduce(
        MAX_SPACING,
        "The widest spacing for a scan to theta0: x first reaches -1 at the far horizon"
        + ("." if "scan_deg" in values else " (the value is for theta0 = 0)."),
        zeros=[farthest - DOLPH_PHASE(-1, x0)],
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
    cosines = {
        index: sp.Poly(by_recurrence(order - 2 * index), x) * (1 if 2 * index == order else 2)
        for index in range(order // 2 + 1)
    }
    wanted = sp.Poly(by_recurrence(order), x)
    return [
        (
            sp.Add(*(w(i) * own.nth(power) for i, own in cosines.items())),
            wanted.nth(power) * x0**power,
        )
        for power in range(order, -1, -2)
    ]


@cache
def matched_weights(order: int) -> list[Expr]:
    """All `order + 1` weights as polynomials in x0, by forward substitution."""
    ring, solved = sp.ring([x0], sp.QQ)[0], list[Expr]()
    for index, (ours, wanted) in enumerate(matching_equations(order)):
        factors = ours.as_coefficients_dict()
        rest = sum(weight * factors[w(i)] for i, weight in enumerate(solved))
        solved.append((ring(wanted) - rest) / factors[w(index)])
    half = [weight.as_expr() for weight in solved]
    return [half[min(index, order - index)] for index in range(order + 1)]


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


def _list_weights(sheet: Worksheet, order: int, where: Meanings) -> None:
    polynomials = weight_polynomials(order)
    for index in range(1, order // 2 + 1):
        sheet.prove(
            w(index) / w(0),
            polynomials[index],
            "The weights over the edge weight." if index == 1 else "Likewise.",
            using={w: matched_weights(order).__getitem__, alpha: ALPHA_FROM_X0},
            by=by_fractions,
            where={alpha: ALPHA_FROM_X0, **where},
        )
