"""The Chebyshev polynomials, from cos(m u), and the x0 at which they reach a sidelobe ratio."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials, by_gamma_functions, safe_acosh
from ..symbols import N, R, T, d, given, k, m, n, p, subscripted, t, theta0, u, x, x0
from ..worksheet import Worksheet
from .formulas import (
    CHEBYSHEV,
    RATIO_FROM_DB,
    TURNING_POINT,
    X0_FROM_NULL,
    X0_FROM_RATIO,
    level_db,
    theta1,
)

_LISTED_ORDER = 9


def by_recurrence(order: int, argument: Expr = x) -> Expr:
    """The Chebyshev polynomial, multiplied out."""
    ring, variable = sp.ring([x], sp.ZZ)
    lower, upper = ring.one, variable
    for _ in range(order):
        lower, upper = upper, 2 * variable * upper - lower
    return lower.as_expr(argument)


def by_angle(order: Expr, argument: Expr) -> Expr:
    """T_n of a cosine or a hyperbolic cosine, by the two identities derived below."""
    if argument.func not in (sp.cos, sp.cosh):
        return T(order, argument)
    return argument.func(order * argument.args[0])


def coefficient(order: Expr, index: Expr) -> Expr:
    """The coefficient of (2 x)^(order - 2 index) in T_order."""
    return (-1) ** index * order / (2 * (order - index)) * sp.binomial(order - index, index)


def _cosine_recurrence(sheet: Worksheet) -> None:
    sheet.prove(
        sp.cos((m + 1) * u),
        2 * sp.cos(u) * sp.cos(m * u) - sp.cos((m - 1) * u),
        "Each multiple of the angle follows from the two before it.",
        by=by_exponentials,
    )


def derive_cosine_powers(sheet: Worksheet, values: Values) -> None:
    orders = [values["order"]] if "order" in values else range(_LISTED_ORDER + 1)
    cosine = sp.cos(u)
    summand = sp.binomial(m, 2 * k) * cosine ** (m - 2 * k) * (cosine**2 - 1) ** k
    _cosine_recurrence(sheet)
    # The recurrence's last term is cos(u)^2 times itself, less cos(u)^2 - 1 times itself.
    before, square = summand.subs(m, m - 1), cosine**2
    rule = 2 * cosine * summand - square * before + (square - 1) * before.subs(k, k - 1)
    total = sp.Sum(summand, (k, 0, sp.floor(m / 2)))
    sheet.establish(
        sp.cos(m * u),
        total,
        "The real part of (cos u + j sin u)^m: right for m = 0 and 1, and it obeys that rule.",
        zeros=[
            *(total.subs(m, start).doit() - sp.cos(start * u) for start in (0, 1)),
            ((summand.subs(m, m + 1) - rule) / summand).subs(square - 1, t),
        ],
        by=by_gamma_functions,
        evidence="by induction on m",
    )
    for order in orders:
        sheet.prove(
            sp.cos(order * u, evaluate=False),
            by_recurrence(order, cosine),
            f"By the recurrence, for m = {order}.",
            by=by_exponentials,
        )


def derive_chebyshev(sheet: Worksheet, values: Values) -> None:
    sheet.define(T(n, sp.cos(u)), sp.cos(n * u), "The Chebyshev polynomial.")
    sheet.conclude(
        CHEBYSHEV,
        "The same with u = acos(x), for x in -1..1.",
        using={T: lambda order, at: by_angle(order, sp.cos(sp.acos(at), evaluate=False))},
    )
    _cosine_recurrence(sheet)
    recurrence = T(m + 1, x), 2 * x * T(m, x) - T(m - 1, x)
    sheet.prove(
        *recurrence,
        "The same with x = cos u. As T_0 = 1 and T_1 = x, each T_m is a polynomial of degree m.",
        using={x: sp.cos(u), T: by_angle},
        by=by_exponentials,
    )
    hyperbolic = (recurrence[0] - recurrence[1]).replace(T, lambda order, _: sp.cosh(order * t))
    sheet.establish(
        T(m, sp.cosh(t)),
        sp.cosh(m * t),
        "Beyond x = 1: cosh(m t) starts the same way and obeys the same recurrence.",
        zeros=[
            *(by_recurrence(start, sp.cosh(t)) - sp.cosh(start * t) for start in (0, 1)),
            hyperbolic.subs(x, sp.cosh(t)),
        ],
        by=by_exponentials,
        evidence="by induction on m",
    )
    quarter = sp.pi / 2
    sheet.deduce(
        TURNING_POINT,
        "Here n u is p right angles: T_n has a zero for odd p, and an extreme of +1 or -1 if not.",
        zeros=[
            TURNING_POINT.expression - sp.cos(u).subs(u, p * quarter / n),
            sp.cos(sp.expand((2 * k + 1) * quarter)),
            sp.cos(2 * k * quarter) ** 2 - 1,
        ],
    )
    _explicit_coefficients(sheet)
    for order in [values["order"]] if "order" in values else range(1, _LISTED_ORDER + 1):
        sheet.prove(
            T(order, x),
            _explicit(order),
            "The explicit sum, which the recurrence confirms.",
            using={T: by_recurrence},
        )


def _explicit_coefficients(sheet: Worksheet) -> None:
    c = subscripted("c")
    sheet.define(
        T(m, x),
        sp.Sum(c(k, m) * (2 * x) ** (m - 2 * k), (k, 0, sp.floor(m / 2))),
        "Name the coefficients. Those beyond the ends of the sum are 0.",
    )
    power = m + 1 - 2 * k

    def near_k(order: Expr) -> Expr:
        """Three terms of T_order in t = 2 x, over the power wanted."""
        return sum(
            c(index, order) * t ** (order - 2 * index - power) for index in (k - 1, k, k + 1)
        )

    rule = c(k, m) - c(k - 1, m - 1)
    following = sp.expand(t * near_k(m) - near_k(m - 1))
    sheet.prove(
        c(k, m + 1),
        rule,
        "Equate the powers of 2 x in the recurrence.",
        using={c(k, m + 1): following.as_independent(t)[0]},
    )
    step = (c(k, m + 1) - rule).replace(c, lambda index, order: coefficient(order, index))
    sheet.establish(
        c(k, m),
        coefficient(m, k),
        "These are right for m = 1 and 2, and obey that rule.",
        zeros=[
            *(_explicit(start) - by_recurrence(start) for start in (1, 2)),
            step / coefficient(m, k),
        ],
        by=by_gamma_functions,
        evidence="by induction on m",
    )


def _explicit(order: int) -> Expr:
    indices = range(order // 2 + 1)
    return sum(coefficient(sp.S(order), i) * (2 * x) ** (order - 2 * i) for i in indices)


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
        sheet.solve(
            RATIO_FROM_DB,
            (level_db, 20 * sp.log(R) / sp.log(10)),
            "The beam over the sidelobes, as a ratio of voltages, for L = 20 log10(R) in dB.",
            by=sp.expand,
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
