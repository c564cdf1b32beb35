"""Newton's equations for Doyle's least weighted error."""

import sympy as sp

from ...core.aliases import Values
from ..algebra import by_exponentials
from ..symbols import N, given, k, u
from ..worksheet import Worksheet
from .equal_area import DOYLES_ERROR, found, node, state_patterns, wanted, wave
from .formulas import ERROR_BEND, ERROR_COUPLING, ERROR_SLOPE, cosine, imaginary, real, sine, z


def derive_doyle(sheet: Worksheet, values: Values) -> None:
    state_patterns(sheet, values)
    reach, weight = given(values, "u_max", sp.Symbol("u_max", positive=True)), sp.Function("W")(u)
    sheet.define(real + sp.I * imaginary, wanted - found, "The parts of the pattern error.")
    sheet.define(
        DOYLES_ERROR,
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
