"""Newton's equations for the heights of the lobes: Elliott's method."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_gamma_functions
from ..symbols import N, k, n, psi, subscripted
from ..worksheet import Worksheet
from . import formulas
from .formulas import apart, b, first, z
from .schelkunoff import as_polynomial, as_sum_of_terms

G = sp.Function("G")
angle, depth, peak, goal = (subscripted(name) for name in ("b", "H", "psi", "L"))
shift, deepening = subscripted("beta"), subscripted("eta")
constant = sp.Symbol("K")


def peaks_stay_put(sheet: Worksheet) -> None:
    moving, level = sp.Function("psi_peak")(b), sp.Function("P")
    following = level(moving, b).diff(b)
    held = following.subs(moving.diff(b), 0)
    sheet.establish(
        sp.Derivative(level(moving, b), b),
        level(psi, b).diff(b),
        "By the chain rule. At a peak the slope is 0, so the peak's own movement does not change "
        "its height to first order.",
        zeros=[following - held - level(moving, b).diff(moving) * moving.diff(b)],
        by=sp.expand,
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
        "The level of the far zeros of a line source in z = L u, kept one apart from n_0 outwards.",
    )
    gammas = sp.exp(sp.expand(tail.expression)).replace(sp.loggamma, lambda x: sp.log(sp.gamma(x)))
    sheet.deduce(
        tail,
        "Each rise of n_0 by 1 takes away one factor, and by Stirling's formula what is left tends "
        "to 1. At n_0 = 1 this is the uniform source's sin(pi z)/(pi z).",
        zeros=[
            gammas / gammas.subs(first, first + 1) - 1 + z**2 / first**2,
            sp.gammasimp(gammas.subs(first, 1)) - sp.sin(sp.pi * z) / (sp.pi * z),
        ],
        by=by_gamma_functions,
        status="cited",
        evidence="and checked exactly for n_0 = 1 and the step from n_0 to n_0 + 1",
    )
    for order, formula in enumerate(derivatives, 1):
        meaning = {formula.name: tail.expression.diff(z, order)}
        sheet.conclude(formula, f"Its derivative of order {order}.", using=meaning)
    own = sp.log(apart**2) / 2
    for order, formula in enumerate((formulas.LINE_SLOPE, formulas.LINE_CURVATURE), 1):
        reason = f"A zero that moves adds ln|g|, with g = z - z_n. Derivative of order {order}."
        sheet.conclude(formula, reason, using={formula.name: own.diff(apart, order)})


def exact_level(at: Expr, *more: Expr) -> Expr:
    return sp.Sum(G(at, angle(n), *more), (n, 1, N - 1)) + constant


def state_newton(sheet: Worksheet, reason: str, *, off_circle: bool) -> None:
    """The linear equations for one step."""
    more = [depth(n)] if off_circle else []
    at, step = (peak(k), angle(n), *more), sp.Symbol("epsilon")
    along, outward = sp.Function("G_psi")(*at), sp.Function("G_H")(*at)
    linear = outward * deepening(n) * int(off_circle) - along * shift(n)
    moved = G(peak(k), angle(n) + step * shift(n), *(h + step * deepening(n) for h in more))
    half, size = (psi - b) / 2, formulas.H * int(off_circle)
    distance = formulas.DISTANCE(sp.sin(half), size)
    term = formulas.TERM(distance).subs(
        {b: b + step * shift(n), formulas.H: size + step * deepening(n)}, simultaneous=True
    )
    slopes = {
        along: formulas.TERM_SLOPE(sp.sin(half), sp.cos(half), distance),
        outward: formulas.TERM_BY_DEPTH(size, distance),
    }
    changes = "beta in b and eta in H" if off_circle else "beta in b"
    sheet.establish(
        sp.Limit((moved - G(*at)) / step, step, 0),
        linear,
        f"What changes {changes} do to one term, to first order.",
        zeros=[term.diff(step).subs(step, 0) - linear.subs(slopes)],
    )
    sheet.define(goal(k) - exact_level(peak(k), *more), sp.Sum(linear, (n, 1, N - 1)), reason)


def derive_elliott(sheet: Worksheet, values: Values) -> None:
    as_polynomial(sheet)
    as_sum_of_terms(sheet)
    _line_source(sheet)
    sheet.define(
        goal(k),
        exact_level(peak(k)),
        "Ask for the level L_k at the peak in each gap, with L = 0 in a main lobe. Between two "
        "fixed zeros there is one gap more than there are zeros, and K is the last unknown.",
    )
    reason = "Newton's step asks this of the shifts and a new K. Then the peaks are found anew."
    state_newton(sheet, reason, off_circle=False)
    peaks_stay_put(sheet)
