"""Exponential spacing, and the flat plateau that takes the place of a grating lobe."""

import sympy as sp

from ...core.aliases import Values
from ..algebra import by_exponentials, by_simplifying
from ..symbols import N, d, given, k, m, subscripted, u
from ..worksheet import Worksheet
from .formulas import GAP_SUM, GROWTH, PLATEAU, growth, spread


def derive_exponential(sheet: Worksheet, values: Values) -> None:
    sheet.define(subscripted("gap")(k), d * growth**k, "The gaps from the centre out, from k = 0.")
    sizes = values.get("elements", 0) // 2
    known = {m: sizes, spread: given(values, "spread", spread)} if sizes > 1 else None
    sheet.solve(
        GROWTH,
        (growth ** (m - 1), spread),
        "There are m = floor(N/2) sizes of gap, and the widest is s times the narrowest.",
        by=lambda difference: sp.powdenest(difference, force=True),
        where=known,
    )
    sheet.deduce(
        GAP_SUM,
        "The first k gaps over d, by induction. For even N the centre is d/2 along the first.",
        zeros=[GAP_SUM(growth, 0), GAP_SUM(growth, k + 1) - GAP_SUM(growth, k) - growth**k],
        by=by_simplifying,
    )
    _state_plateau(sheet)


def _state_plateau(sheet: Worksheet) -> None:
    v, c = sp.symbols("v c", positive=True)
    place, curve = sp.Function("x")(v), d * GAP_SUM(growth, v)
    phase = 2 * sp.pi * (u * place - v)
    sheet.define(place, curve, "The place, against a continuous element number v.")
    sheet.define(sp.Symbol("chi"), phase, "The phase in the first term of Poisson's sum over v.")
    stationary = 1 / place.diff(v)
    sheet.establish(
        u, stationary, "It is stationary at this u.", zeros=[phase.diff(v).subs(u, stationary)]
    )
    wave, scaled = sp.exp(sp.I * sp.pi * c * v**2), v * sp.sqrt(2 * c)
    primitive = (sp.fresnelc(scaled) + sp.I * sp.fresnels(scaled)) / sp.sqrt(2 * c)
    size = 1 / sp.sqrt(c)
    sheet.establish(
        sp.Abs(sp.Integral(wave, (v, -sp.oo, sp.oo)), evaluate=False),
        size,
        "Fresnel's integral. To second order about that point, c is u x''.",
        zeros=[
            primitive.diff(v) - wave,
            abs(primitive.subs(v, sp.oo) - primitive.subs(v, -sp.oo)) - size,
            phase.diff(v, 2) / 2 - sp.pi * u * place.diff(v, 2),
        ],
        by=by_exponentials,
    )
    height = 2 * size.subs(c, u * place.diff(v, 2)) / N
    sheet.define(
        PLATEAU.name,
        height,
        "The estimate by stationary phase, for the two halves of the array in phase.",
    )
    bend = sp.cancel((stationary * place.diff(v, 2)).subs(place, curve).doit())
    sheet.conclude(
        PLATEAU,
        "For r > 1 it is the same at every such u: the grating lobe is spread into a plateau.",
        using={PLATEAU.name: 2 * size.subs(c, bend) / N},
    )
