"""Newton's equations for the ripples and sidelobes of Orchard and Elliott's shaped beam."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..sums import by_conjugates
from ..symbols import k, psi
from ..worksheet import Worksheet
from . import formulas
from .elliott import goal, peak, peaks_stay_put, state_newton
from .formulas import H, Q, a, b, change, rate
from .schelkunoff import as_polynomial, as_sum_of_terms
from .series import cosecant


def derive_orchard(sheet: Worksheet, values: Values) -> None:
    as_polynomial(sheet)
    as_sum_of_terms(sheet)
    distance = formulas.DISTANCE.expression
    sheet.conclude(
        formulas.TERM_BY_DEPTH,
        "The change of a term as its zero leaves the circle and fills its null.",
        using={formulas.TERM_BY_DEPTH.name: formulas.TERM(distance).diff(H), Q: distance},
    )

    def power(radius: Expr) -> Expr:
        return sp.Abs(sp.exp(sp.I * psi) - sp.exp(radius + sp.I * b), evaluate=False) ** 2

    sheet.prove(
        power(-a),
        sp.exp(-2 * a) * power(a),
        "A zero moved to its image inside the circle only scales the power pattern. With M zeros "
        "off the circle, up to 2^M sets of weights have the same one.",
        by=by_conjugates,
    )
    cosecant(sheet)
    peaks_stay_put(sheet)
    ripple, shape = sp.Symbol("r"), sp.Function("D")
    sheet.define(
        goal(k),
        sp.log(shape(peak(k))) + (-1) ** k * ripple,
        "With M filled nulls, ask for 2 M + 1 turning points, above and below the target in turn. "
        "The other N - 2 - M lobes get their levels against the highest point.",
    )
    reason = "Newton's step asks this, Hansen's (37). One more equation is needed."
    state_newton(sheet, reason, off_circle=True)
    sheet.solve(
        formulas.EDGE_SHIFT,
        (change + rate * formulas.EDGE_SHIFT.name, 0),
        "The last one places the beam. Its edge, where the error passes -r with the slope e, "
        "moves by this when the step changes the level there by c.",
    )
