"""Exponential spacing and its flat plateau, and the sidelobes of random arrays."""

from itertools import product

import sympy as sp

from ...core.catalogue.parameters import Values
from ..algebra import by_simplifying
from ..symbols import F, N, d, given, k, m, subscripted, u
from ..worksheet import Worksheet
from .formulas import (
    GAP_SUM,
    GROWTH,
    PEAK_POWER,
    PLATEAU,
    RANDOM_POWER,
    SITE_POWER,
    chance,
    growth,
    power,
    samples,
    spread,
)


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


def derive_random(sheet: Worksheet, values: Values) -> None:
    phasor = sp.exp(2 * sp.pi * sp.I * subscripted("x")(k) * u)
    count = given(values, "elements", N)
    sheet.define(
        F,
        sp.Sum(phasor, (k, 1, count)) / count,
        "The places are drawn independently from the source, so the mean pattern is the source's.",
    )
    sheet.in_cases(
        RANDOM_POWER.name,
        RANDOM_POWER.expression,
        "Far from the beam the phases are even all round, and the cross terms average to 0.",
        cases=[{power: _mean_power(size), N: size} for size in (1, 2, 3)],
        scope="N = 1 to 3 with four equally likely phases",
        status="checked",
    )
    sheet.mark(RANDOM_POWER)
    _peak(sheet)


def _mean_power(count: int) -> sp.Rational:
    sums = [sum(phases) for phases in product((1, 1j, -1, -1j), repeat=count)]
    return sp.Rational(sum(int(s.real**2 + s.imag**2) for s in sums), len(sums) * count**2)


def derive_density_tapered(sheet: Worksheet, values: Values) -> None:
    sheet.define(
        chance,
        given(values, "elements", N) * sp.Symbol("share", positive=True),
        "A site is filled with this chance, for its cell's share of the source.",
    )
    variance = chance * (1 - chance) ** 2 + (1 - chance) * chance**2
    sheet.conclude(
        SITE_POWER,
        "The variance of one site's part in the pattern.",
        using={SITE_POWER.name: variance / N**2},
    )
    index, sites = sp.symbols("i K", integer=True, positive=True)
    sheet.define(
        power,
        sp.Sum(subscripted("V")(index), (index, 1, sites)),
        "The K sites are taken as independent, though exactly N are filled.",
    )
    _peak(sheet)


def _peak(sheet: Worksheet) -> None:
    level = PEAK_POWER.name
    sheet.define(
        samples,
        2 * sp.Symbol("L") * sp.Symbol("U"),
        "Over a range U of u, the power pattern of a length L is fixed by this many samples.",
    )
    under = (1 - sp.exp(-level / power)) ** samples
    sheet.define(
        chance,
        under,
        "Lo's model: the samples are independent and complex normal. P is now the chance that "
        "all their powers are under V_peak.",
    )
    sheet.solve(PEAK_POWER, (under, chance), "So this is the estimate.", by=by_simplifying)
