"""Doyle's proof that equal areas are best for the weight 1/u^2, and Newton's method for others."""

import sympy as sp

from ...core.catalogue.parameters import Values
from ..algebra import by_exponentials
from ..moments.formulas import length
from ..symbols import N, given, k, t, u
from ..worksheet import Worksheet
from .cumulative import cumulative, found, node, state_patterns, wanted, wave
from .formulas import (
    ERROR_BEND,
    ERROR_COUPLING,
    ERROR_SLOPE,
    MIDDLE_LEVEL,
    PARSEVAL,
    area,
    cosine,
    imaginary,
    level,
    real,
    sine,
    z,
)

_ERROR = PARSEVAL.name


def derive_equal_area(sheet: Worksheet, values: Values) -> None:
    state_patterns(sheet, values)
    steps, everywhere = sp.Function("J")(t), (-sp.oo, sp.oo)
    count, difference = given(values, "elements", N), cumulative(t) - steps
    sheet.define(
        steps, sp.Sum(sp.Heaviside(t - node(k)), (k, 1, count)) / count, "The array's cumulative."
    )
    sheet.define(
        _ERROR,
        sp.Integral(abs(wanted - found) ** 2 / u**2, (u, *everywhere)),
        "The error, with a weight that wanes away from the beam.",
    )
    sheet.establish(
        wanted - found,
        -sp.I * sp.pi * z * sp.Integral(difference * wave(t), (t, -1, 1)),
        "By parts. Moving a unit of mass from a to b adds 1 to I - J between them, impulse or not.",
        zeros=[wave(t).diff(t) - sp.I * sp.pi * z * wave(t)],
    )
    sheet.define(area, sp.Integral(difference**2, (t, -1, 1)), "The misfit of the two.")
    # For a unit mass moved by c, S = c and |p - q| = 2 |sin(pi L u c/2)|.
    c = sp.Symbol("c", positive=True)
    half = sp.pi * c * length / 2
    primitive = 4 * (half * sp.Si(2 * half * u) - sp.sin(half * u) ** 2 / u)
    sheet.establish(
        _ERROR,
        PARSEVAL.expression,
        "Parseval's theorem. In z the constant is 2 pi^2, where Doyle's (7) has pi^2.",
        zeros=[
            primitive.diff(u) - (2 * sp.sin(half * u) / u) ** 2,
            4 * half * (sp.Si(sp.oo) - sp.Si(-sp.oo)) - PARSEVAL(c, length),
        ],
        by=by_exponentials,
        status="cited",
        evidence="and checked exactly for one impulse that is moved",
    )
    sheet.mark(PARSEVAL)
    h, height = sp.Symbol("h", real=True), cumulative(t)
    gain = (height - (k - 1) / N) ** 2 - (height - k / N) ** 2
    slope = 2 * (height - (k - sp.S.Half) / N) / N
    sheet.establish(
        sp.Function("S")(node(k) + h) - sp.Function("S")(node(k)),
        sp.Integral(slope, (t, node(k), node(k) + h)),
        "Moving element k alone turns J from k/N to (k - 1)/N on the way. No other t_k enters.",
        zeros=[gain - slope],
    )
    sheet.solve(
        MIDDLE_LEVEL,
        (gain.subs(height, level(k)), 0),
        "I never falls, so no move of either sign lowers S once t_k is where I reaches this level, "
        "or jumps across it. The minimum is therefore global, with impulses too.",
    )


def derive_doyle(sheet: Worksheet, values: Values) -> None:
    state_patterns(sheet, values)
    reach, weight = given(values, "u_max", sp.Symbol("u_max", positive=True)), sp.Function("W")(u)
    sheet.define(real + sp.I * imaginary, wanted - found, "The parts of the pattern error.")
    sheet.define(
        _ERROR,
        sp.Integral(weight * (real**2 + imaginary**2), (u, -reach, reach)),
        "The error under a weight W. Newton's method needs its first two derivatives.",
    )
    sheet.define(cosine + sp.I * sine, wave(node(k)), "The wave of element k.")
    here, other, rest_real, rest_imaginary = sp.symbols("t_k t_i rest_a rest_b", real=True)
    phase, other_phase = sp.pi * z * here, sp.pi * z * other
    meanings = {
        real: rest_real - (sp.cos(phase) + sp.cos(other_phase)) / N,
        imaginary: rest_imaginary - (sp.sin(phase) + sp.sin(other_phase)) / N,
        cosine: sp.cos(phase),
        sine: sp.sin(phase),
    }
    square = meanings[real] ** 2 + meanings[imaginary] ** 2
    sheet.conclude(
        ERROR_SLOPE,
        "The derivative of a^2 + b^2 in t_k. At a minimum its weighted integral is 0.",
        using={ERROR_SLOPE.name: square.diff(here), **meanings},
    )
    coupling = square.diff(here, other) / sp.cos(phase - other_phase)
    sheet.conclude(
        ERROR_COUPLING,
        "The second derivative in t_k and another t_i is C cos(pi z (t_k - t_i)).",
        using={ERROR_COUPLING.name: coupling},
        by=by_exponentials,
    )
    sheet.conclude(
        ERROR_BEND,
        "In t_k twice it is C + B_k. The iteration starts from the equal-area array.",
        using={ERROR_BEND.name: square.diff(here, 2) - ERROR_COUPLING.expression, **meanings},
        by=by_exponentials,
    )
