"""Newton's equations for the ripples and sidelobes of Orchard and Elliott's shaped beam."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..symbols import N, k, n, psi
from ..worksheet import Worksheet
from . import formulas
from .elliott import angle, deepening, depth, exact_level, goal, peak, peaks_stay_put, shift
from .formulas import H, Q, S, a, b, change, rate
from .schelkunoff import as_polynomial, as_sum_of_terms, multiplying_out
from .series import cosecant


def derive_orchard(sheet: Worksheet, values: Values) -> None:
    as_polynomial(sheet)
    as_sum_of_terms(sheet)
    sheet.conclude(
        formulas.TERM_BY_DEPTH,
        "The change of a term as its zero leaves the circle and fills its null.",
        using={formulas.TERM_BY_DEPTH.name: (sp.log(S**2 + H**2) / 2).diff(H), Q: S**2 + H**2},
    )

    def power(radius: Expr) -> Expr:
        return 1 - 2 * sp.exp(radius) * sp.cos(psi - b) + sp.exp(2 * radius)

    sheet.prove(
        power(-a),
        sp.exp(-2 * a) * power(a),
        "A zero moved to its image inside the circle only scales the power pattern. With M zeros "
        "off the circle, 2^M sets of weights have the same one.",
    )
    cosecant(sheet)
    peaks_stay_put(sheet)
    ripple, shape, level = sp.Symbol("r"), sp.Function("D"), exact_level(peak(k), depth(n))
    sheet.define(
        goal(k),
        sp.log(shape(peak(k))) + (-1) ** k * ripple,
        "M filled nulls give 2 M + 1 turning points, above and below the target in turn. The other "
        "N - 2 - M lobes get their levels against the highest point.",
    )
    sheet.define(
        goal(k) - level,
        sp.Sum(
            sp.Function("G_H")(peak(k), angle(n), depth(n)) * deepening(n)
            - sp.Function("G_psi")(peak(k), angle(n), depth(n)) * shift(n),
            (n, 1, N - 1),
        ),
        "Newton's equations for the changes beta in b and eta in H, Hansen's (37). They are one "
        "fewer than the unknowns.",
    )
    sheet.solve(
        formulas.EDGE_SHIFT,
        (change + rate * formulas.EDGE_SHIFT.name, 0),
        "The last one places the beam. Its edge, where the error passes -r with the slope e, "
        "moves by this when the step changes the level there by c.",
    )
    multiplying_out(sheet)
