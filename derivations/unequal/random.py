"""The sidelobes of random arrays, off a grid and on one."""

from itertools import product

import sympy as sp

from ...core.aliases import Values
from ..algebra import by_simplifying
from ..symbols import F, N, given, k, subscripted, u
from ..worksheet import Worksheet
from .formulas import PEAK_POWER, RANDOM_POWER, SITE_POWER, chance, power, samples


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
