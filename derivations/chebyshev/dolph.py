"""Dolph's array: coefficient matching, the choice of x0, and the widest spacing."""

import sympy as sp

from ...core.aliases import Expr
from ...core.catalogue.parameters import Values
from ..algebra import by_exponentials
from ..elementary.array_factor import state_lattice
from ..elementary.uniform import exact_positions
from ..formula import ExactArray
from ..symbols import F, N, R, T, alpha, d, given, n, phi, theta0, w, x, x0
from ..worksheet import Worksheet
from .closed_forms import state_closed_forms
from .formulas import ALPHA, DOLPH_ARGUMENT, DOLPH_PHASE, MAX_SPACING, X0_FROM_NULL, theta1
from .level import known, state_level
from .matching import matched_weights, matching_equations, symmetric_pattern
from .polynomials import by_angle, by_recurrence
from .van_der_maas import state_van_der_maas, weight_polynomials

_SAMPLE_ORDERS = range(1, 9)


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
