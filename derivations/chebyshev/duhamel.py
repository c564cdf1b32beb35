"""DuHamel's endfire array: Dolph's amplitudes for another x0, with a progressive phase."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_expanding, by_exponentials, by_simplifying
from ..elementary.formulas import POSITION
from ..elementary.uniform import exact_positions
from ..formula import ExactArray
from ..symbols import F, N, T, alpha, d, given, k, n, phi, psi, theta, theta0, x, x0
from ..worksheet import Worksheet
from .dolph import weight_polynomials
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
from .polynomials import known, state_level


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
        by=by_exponentials,
        where=where,
    )
    half = delta / 2
    divided = sp.expand(sp.expand_trig(front + x0 * back) / sp.cos(half))
    sheet.solve(
        DUHAMEL_OFFSET,
        (divided.subs(sp.sin(half), sp.tan(half) * sp.cos(half)), 0),
        "From x = x0 at theta = +90 degrees, divided by cos(delta/2).",
        by=lambda difference: by_expanding(difference.replace(sp.tan, _sine_over_cosine)),
        where=where,
    )
    widest = sp.atan(sp.sqrt((x0 + 1) / (x0 - 1))) / sp.pi
    sheet.establish(
        sp.Symbol("d_max"),
        widest,
        "At this spacing psi reaches pi at the front, where x stops rising: the widest allowed.",
        zeros=[
            # Two acute angles whose tangents have a product of 1 make a right angle.
            sp.tan(sp.pi * widest) * sp.tan(DUHAMEL_OFFSET(x0, widest) / 2) - 1,
            argument.diff(psi).subs(psi, sp.pi),
        ],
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
    u = sp.sin(theta) - sp.sin(theta0)
    # cos(phi) is even, so either sign of phi gives the pattern.
    signed = {side: side * (phase.subs(theta, side * theta) - sp.pi) / 2 for side in (-1, 1)}
    steps = {side: DUHAMEL_STEP.expression.subs(end, side) for side in signed}
    sheet.deduce(
        DUHAMEL_STEP,
        "The phase step, in radians, that makes the whole phase between neighbours, "
        "chi + 2 pi d u, equal to 2 e phi.",
        zeros=[steps[side] + 2 * sp.pi * d * u - 2 * signed[side] for side in signed],
        where=where,
    )
    radiated = DUHAMEL_WEIGHT.expression * sp.exp(2 * sp.pi * sp.I * POSITION(k, n + 1, d) * u)
    sheet.deduce(
        DUHAMEL_WEIGHT,
        "With these weights each element's term is that of Dolph's array: the pattern is T_n(x).",
        zeros=[
            radiated.subs(phase_step, steps[side]) - amplitude * sp.exp(sp.I * (2 * k - n) * angle)
            for side, angle in signed.items()
        ],
        by=sp.expand,
    )


def _sine_over_cosine(angle: Expr) -> Expr:
    return sp.sin(angle) / sp.cos(angle)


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
