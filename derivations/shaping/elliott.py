"""Newton's equations for the heights of the lobes: Elliott's method."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_gamma_functions
from ..symbols import N, k, n, psi, subscripted
from ..worksheet import Worksheet
from . import formulas
from .formulas import apart, b, first, z
from .schelkunoff import as_polynomial, as_sum_of_terms, multiplying_out

G = sp.Function("G")
angle, depth, peak, goal = (subscripted(name) for name in ("b", "H", "psi", "L"))
shift, deepening = subscripted("beta"), subscripted("eta")
constant = sp.Symbol("K")


def peaks_stay_put(sheet: Worksheet) -> None:
    moving, level = sp.Function("psi_peak")(b), sp.Function("P")
    across = level(psi, b).diff(b)
    terms = sp.symbols("c:6")
    local = sp.Add(*(c * m for c, m in zip(terms, (1, psi, b, psi**2, psi * b, b**2), strict=True)))
    (top,) = sp.solve(local.diff(psi), psi)
    sheet.establish(
        sp.Derivative(level(moving, b), b),
        across,
        "At a peak the slope is 0, so the peak's own movement does "
        "not change its height to first order.",
        zeros=[local.subs(psi, top).diff(b) - local.diff(b).subs(psi, top)],
        status="cited",
        evidence="and checked exactly for any P of the second degree",
    )
    parabola = formulas.height + formulas.rise * psi + formulas.bend * psi**2 / 2
    sheet.conclude(
        formulas.TURNING_LEVEL,
        "To second order, its height from a point nearby with slope P_1 and curvature P_2.",
        using={formulas.TURNING_LEVEL.name: parabola.subs(psi, *sp.solve(parabola.diff(psi), psi))},
    )


def _line_source(sheet: Worksheet) -> None:
    tail, *derivatives = formulas.TAILS
    product = sp.Product(1 - z**2 / (first + k) ** 2, (k, 0, sp.oo))
    sheet.define(
        tail.name,
        sp.log(product),
        "A line source in z = L u: its zeros from n_0 outwards stay one apart and give this.",
    )
    gammas = sp.exp(sp.expand(tail.expression)).replace(sp.loggamma, lambda x: sp.log(sp.gamma(x)))
    sheet.establish(
        tail.name,
        tail.expression,
        "Each rise of n_0 by 1 takes away one factor, and by Stirling's formula what is left tends "
        "to 1. At n_0 = 1 this is the uniform source's sin(pi z)/(pi z).",
        zeros=[gammas / gammas.subs(first, first + 1) - 1 + z**2 / first**2],
        by=by_gamma_functions,
        status="cited",
        evidence="and checked exactly for the step from n_0 to n_0 + 1",
    )
    sheet.mark(tail)
    for order, formula in enumerate(derivatives, 1):
        meaning = {formula.name: tail.expression.diff(z, order)}
        sheet.conclude(formula, f"Its derivative of order {order}.", using=meaning)
    own = sp.log(apart**2) / 2
    for order, formula in enumerate((formulas.LINE_SLOPE, formulas.LINE_CURVATURE), 1):
        reason = f"A zero that moves adds ln|g|, with g = z - z_n. Derivative of order {order}."
        sheet.conclude(formula, reason, using={formula.name: own.diff(apart, order)})


def exact_level(at: Expr, *more: Expr) -> Expr:
    return sp.Sum(G(at, angle(n), *more), (n, 1, N - 1)) + constant


def derive_elliott(sheet: Worksheet, values: Values) -> None:
    as_polynomial(sheet)
    as_sum_of_terms(sheet)
    _line_source(sheet)
    peaks_stay_put(sheet)
    sheet.define(
        goal(k),
        exact_level(peak(k)),
        "Ask for the level L_k at the peak in each gap, with L = 0 in a main lobe. Between two "
        "fixed zeros there is one gap more than there are zeros, and K is the last unknown.",
    )
    sheet.define(
        goal(k) - exact_level(peak(k)),
        -sp.Sum(sp.Function("G_psi")(peak(k), angle(n)) * shift(n), (n, 1, N - 1)),
        "Newton's equations for the shifts beta and a new K. Solve, and find the peaks anew.",
    )
    multiplying_out(sheet)
