"""The sidelobes of random arrays, off a grid and on one."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_simplifying
from ..sums import summed
from ..symbols import F, N, given, k, subscripted, u
from ..worksheet import Worksheet
from .formulas import PEAK_POWER, RANDOM_POWER, SITE_POWER, chance, power, samples


def derive_random(sheet: Worksheet, values: Values) -> None:
    phasor = sp.exp(2 * sp.pi * sp.I * subscripted("x")(k) * u)
    count, mean, pattern = given(values, "elements", N), sp.Function("mean"), sp.Symbol("p")
    sheet.define(
        F,
        sp.Sum(phasor, (k, 1, count)) / count,
        "The pattern, with the places drawn independently from the source.",
    )
    sheet.define(pattern, mean(phasor), "The source's pattern, as the mean over one draw.")
    sheet.define(power, mean(sp.Abs(F - pattern) ** 2), "The random part of the power.")
    variance = (1 - pattern * sp.conjugate(pattern)) / N
    sheet.establish(
        power,
        variance,
        "By induction on N. A new draw is independent of the others, so the cross terms average "
        "to 0 and it adds only its own variance.",
        zeros=[
            (N**2 * variance).subs(N, 0),
            _with_one_more(N**2 * variance, pattern) - (N**2 * variance).subs(N, N + 1),
        ],
    )
    sheet.conclude(
        RANDOM_POWER,
        "Far from the beam, where p is 0.",
        using={power: variance, pattern: 0},
    )
    _peak(sheet)


def _with_one_more(variance: Expr, pattern: Expr) -> Expr:
    """The variance of a sum of phasors after one more is drawn, whose mean is `pattern`."""
    old, new, old_c, new_c = sp.symbols("S e S_c e_c", cls=sp.Dummy)
    means = {sp.S.One: 1, old * old_c: variance, new * new_c: 1, old: 0, old_c: 0}
    means |= {new: pattern, new_c: sp.conjugate(pattern)}
    means |= {old * new_c: means[old] * means[new_c], old_c * new: means[old_c] * means[new]}
    return summed((old + new - pattern) * (old_c + new_c - sp.conjugate(pattern)), means)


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
        "The estimate adds the K sites as if independent, though exactly N are filled.",
    )
    _peak(sheet)


def _peak(sheet: Worksheet) -> None:
    level = PEAK_POWER.name
    sheet.define(
        samples,
        2 * sp.Symbol("L") * sp.Symbol("U"),
        "Lo's model: over a range U of u, an array of length L has this many independent samples, "
        "each complex normal with the power V.",
    )
    radius = sp.Symbol("r", positive=True)
    ring, one = 2 * radius / power * sp.exp(-(radius**2) / power), 1 - sp.exp(-level / power)
    sheet.establish(
        sp.Integral(ring, (radius, 0, sp.sqrt(level))),
        one,
        "The chance that one sample's power is under V_peak.",
        zeros=[one.subs(level, radius**2).diff(radius) - ring, one.subs(level, 0)],
    )
    under = one**samples
    sheet.define(chance, under, "Ask that all n are under it with the chance P.")
    sheet.solve(PEAK_POWER, (under, chance), "So this is the estimate.", by=by_simplifying)
