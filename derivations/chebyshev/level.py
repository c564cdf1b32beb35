"""From the sidelobe level that the user gives to the ratio R and to x0."""

import sympy as sp

from ...core.aliases import Expr
from ...core.catalogue.parameters import Values
from ..algebra import safe_acosh
from ..symbols import N, R, T, d, given, n, theta0, x0
from ..worksheet import Worksheet
from .formulas import RATIO_FROM_DB, X0_FROM_NULL, X0_FROM_RATIO, level_db, theta1
from .polynomials import by_angle


def known(values: Values) -> dict[Expr, Expr]:
    """What the user's parameters make of x0, R, n, d and theta0; the rest stay symbols."""
    order = given(values, "elements", N) - 1
    spacing = given(values, "spacing", d)
    if "first_null_deg" in values:
        beam = X0_FROM_NULL(given(values, "first_null_deg", theta1), spacing, order)
        growth = order * safe_acosh(beam)
        ratio = sp.cosh(growth)
    else:
        ratio = given_ratio(values)
        growth = safe_acosh(ratio)
        beam = X0_FROM_RATIO.expression.subs({sp.acosh(R): growth, n: order or n})
    return {
        sp.acosh(x0): growth / (order or n),
        sp.acosh(R): growth,
        x0: beam,
        R: ratio,
        n: order,
        d: spacing,
        theta0: given(values, "scan_deg", theta0),
    }


def given_ratio(values: Values) -> Expr:
    if "sidelobe_db" in values:
        return RATIO_FROM_DB(given(values, "sidelobe_db", level_db))
    return given(values, "ratio", R)


def state_ratio(sheet: Worksheet, values: Values) -> None:
    if "ratio" in values:
        sheet.define(R, given_ratio(values), "The beam over the sidelobes, as a ratio of voltages.")
    else:
        sheet.adopt(
            RATIO_FROM_DB,
            "The beam over the sidelobes, as a ratio of voltages, for a level of L dB.",
            where={level_db: given(values, "sidelobe_db", level_db)},
        )


def state_level(sheet: Worksheet, values: Values) -> None:
    state_ratio(sheet, values)
    sheet.solve(
        X0_FROM_RATIO,
        (T(n, x0), R),
        "The ripple has height 1, so the beam needs T_n(x0) = R; and T_n(cosh t) = cosh(n t).",
        using={T: by_angle},
        where=known(values),
    )
