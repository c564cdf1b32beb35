"""Exponential spacing, and the flat plateau that takes the place of a grating lobe."""

import sympy as sp

from ...core.aliases import Values
from ..algebra import by_simplifying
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
    sheet.establish(
        GAP_SUM.name,
        GAP_SUM.expression,
        "The first k gaps over d, by induction. For even N the centre is d/2 along the first.",
        zeros=[GAP_SUM(growth, 0), GAP_SUM(growth, k + 1) - GAP_SUM(growth, k) - growth**k],
        by=by_simplifying,
    )
    sheet.mark(GAP_SUM)
    v = sp.Symbol("v", positive=True)
    place, curve = sp.Function("x")(v), d * (growth**v - 1) / (growth - 1)
    sheet.define(
        u,
        1 / place.diff(v),
        "In Poisson's sum over the element number v, the first term is stationary at this u.",
    )
    sheet.define(
        PLATEAU.name,
        2 / (N * sp.sqrt(u * place.diff(v, 2))),
        "Its height by stationary phase, where the two halves of the array add in phase.",
    )
    sheet.conclude(
        PLATEAU,
        "The same at every such u: the grating lobe is spread into a flat plateau.",
        using={PLATEAU.name: 2 / (N * sp.sqrt(sp.cancel(curve.diff(v, 2) / curve.diff(v))))},
    )
