"""DuHamel's endfire array: Dolph's amplitudes for another x0, with a progressive phase."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials, by_simplifying
from ..elementary.uniform import exact_positions
from ..formula import ExactArray
from ..symbols import F, N, T, alpha, d, given, k, n, phi, psi, theta, theta0, w, x, x0
from ..worksheet import Worksheet
from .dolph import matched_weights, weight_polynomials
from .formulas import (
    DOLPH_ARGUMENT,
    DUHAMEL_ALPHA,
    DUHAMEL_OFFSET,
    DUHAMEL_SCALE,
    DUHAMEL_STEP,
    DUHAMEL_WEIGHT,
    amplitude,
    b,
    delta,
    end,
    phase_step,
)
from .polynomials import by_recurrence, known, state_level


def _mapping(values: Values) -> dict[Expr, Expr]:
    where = known({"scan_deg": 0, **values})
    side = -1 if values.get("scan_deg", 0) < 0 else 1
    offset = DUHAMEL_OFFSET(where[x0], where[d])
    return {
        b: DUHAMEL_SCALE(offset, where[d]),
        alpha: DUHAMEL_ALPHA(offset, where[d]),
        phase_step: DUHAMEL_STEP(offset, where[d], where[theta0], side),
        end: side,
        delta: offset,
        **where,
    }


def derive_duhamel(sheet: Worksheet, values: Values) -> None:
    count, where = given(values, "elements", N), _mapping(values)
    phase = 2 * sp.pi * d * sp.sin(theta) + delta
    argument = b * sp.sin(psi / 2)
    sheet.define(n, count - 1, "The number of gaps.")
    sheet.define(psi, phase, "The phase between neighbours, offset so that the two ends differ.")
    sheet.define(x, argument, "The argument, to run from -1 at the back to x0 at the front.")
    sheet.define(F, T(n, x), "The pattern asked for.")
    state_level(sheet, values)
    back, front = (argument.subs(psi, phase).subs(theta, side * sp.pi / 2) for side in (-1, 1))
    sheet.solve(
        DUHAMEL_SCALE,
        (back, -1),
        "From x = -1 at theta = -90 degrees.",
        by=by_simplifying,
        where=where,
    )
    in_tangent = sp.expand_trig(front + x0 * back).subs(
        sp.sin(delta / 2), sp.tan(delta / 2) * sp.cos(delta / 2)
    )
    sheet.solve(
        DUHAMEL_OFFSET,
        (in_tangent, 0),
        "From x = x0 at theta = +90 degrees.",
        by=by_simplifying,
        where=where,
    )
    widest = sp.atan(sp.sqrt((x0 + 1) / (x0 - 1))) / sp.pi
    sheet.establish(
        sp.Symbol("d_max"),
        widest,
        "At this spacing psi reaches pi at the front; any wider, and the beam leaves the axis.",
        zeros=[sp.tan(sp.pi * widest) * sp.tan(DUHAMEL_OFFSET(x0, widest) / 2) - 1],
        by=by_simplifying,
        where=where,
    )
    sheet.prove(
        argument,
        DOLPH_ARGUMENT(phi, b),
        "With phi = (psi - pi)/2 that is Dolph's, with b for x0: the amplitudes v_k are his.",
        using={phi: (psi - sp.pi) / 2},
        by=by_exponentials,
    )
    sheet.conclude(
        DUHAMEL_ALPHA,
        "Van der Maas's sum gives them, with 1 - 1/b^2 for alpha.",
        using={alpha: 1 - 1 / b**2, b: DUHAMEL_SCALE.expression},
        by=by_exponentials,
        where=where,
    )
    sheet.define(
        end, where[end], "For a beam at -90 degrees this is -1, and -theta stands for theta above."
    )
    sheet.adopt(
        DUHAMEL_STEP,
        "The phase step in radians: theta0 = 0 leaves it whole, and 90 degrees takes steering out.",
        where=where,
    )
    orders = [int(count) - 1] if count.is_Integer else range(1, 6)
    sheet.in_cases(
        w(k),
        DUHAMEL_WEIGHT.expression,
        "These weights make the pattern T_n(x).",
        cases=[
            case for order in orders for case in _weight_cases(order, where[theta0], where[end])
        ],
        scope=f"N = {count}" if count.is_Integer else "N = 2 to 6",
        status="proved" if count.is_Integer else "checked",
    )
    sheet.mark(DUHAMEL_WEIGHT)


def _weight_cases(order: int, scan: Expr, side: int) -> list[dict[Expr, Expr]]:
    """Each weight read off the pattern, as the coefficient of exp(j (2 k - n) phi)."""
    wave, shift = sp.Dummy(), sp.Dummy()
    argument = (b * sp.sin(phi + delta / 2)).rewrite(sp.exp).expand()
    argument = argument.subs({sp.exp(sp.I * phi): wave, sp.exp(sp.I * delta / 2): shift})
    pattern = sp.expand(by_recurrence(order, argument))
    return [
        {
            w(k): pattern.coeff(wave, side * (2 * index - order)).subs(
                shift, sp.exp(sp.I * delta / 2)
            )
            * sp.exp(sp.I * (2 * index - order) * sp.pi * d * sp.sin(scan)),
            amplitude: weight.subs(x0, b),
            phase_step: DUHAMEL_STEP(delta, d, scan, side),
            k: index,
            n: order,
        }
        for index, weight in enumerate(matched_weights(order))
    ]


def exact_duhamel(values: Values) -> ExactArray:
    order, where = values["elements"] - 1, _mapping(values)
    step = where[phase_step]
    weights = [
        DUHAMEL_WEIGHT(polynomial, index, order, phase_step)
        for index, polynomial in enumerate(weight_polynomials(order))
    ]
    return ExactArray(
        exact_positions(values),
        weights,
        {alpha: where[alpha], phase_step: step},
        {"x0": where[x0], "phase_step_deg": step * 180 / sp.pi},
        beam=0 if values["scan_deg"] else 1,
    )
