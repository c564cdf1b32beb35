"""Woodward and Lawson's orthogonal beams, weighted by samples of a target field."""

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.errors import no_closed_form
from ..algebra import by_exponentials
from ..formula import ExactArray
from ..sources.forms import value_at
from ..sums import telescoped
from ..symbols import F, N, d, given, k, m, phi, subscripted, t, u
from ..worksheet import Worksheet
from . import formulas
from .formulas import length, offset, s
from .series import (
    D,
    conjugate_mirrored,
    cosecant,
    for_given_target,
    line_beam,
    line_rate,
    orthogonal_waves,
    target_pieces,
)
from .target import target_form

_MOST_BEAMS = 200


def derive_woodward(sheet: Worksheet, values: Values) -> None:
    beam, sample, i = sp.Function("B"), subscripted("u"), sp.Symbol("i", integer=True)
    turned = sp.exp(sp.I * phi * (2 * k - N + 1))
    partial = sp.exp(sp.I * phi * (2 * k - N)) / (2 * sp.I * sp.sin(phi))
    kernel = sp.sin(N * phi) / sp.sin(phi)
    sheet.establish(
        sp.Sum(turned, (k, 0, N - 1)),
        kernel,
        "The uniform array, with phi = pi d u. The sum telescopes, for odd and even N alike.",
        zeros=telescoped(sp.Sum(turned, (k, 0, N - 1)), kernel, partial),
        by=by_exponentials,
    )
    sheet.define(beam(u), kernel.subs(phi, sp.pi * d * u) / N, "One beam.")
    sheet.define(length, N * d, "The length, counting a whole spacing for each element.")
    aim = formulas.SAMPLE
    sheet.deduce(
        aim,
        "Aim beam i here. The beams are 1/L apart, and beam 0 is o such steps from u = 0.",
        zeros=[
            aim(i + 1, offset, length) - aim(i, offset, length) - 1 / length,
            aim(0, offset, length) - offset / length,
        ],
    )
    shape = {beam: lambda at: kernel.subs(phi, sp.pi * d * at) / N}
    sheet.prove(
        beam(m / (N * d)),
        0,
        "So each is 0 where another is aimed, for 0 < m < N.",
        using=shape,
    )
    period = orthogonal_waves(sheet)
    own = turned.subs(phi, sp.pi * d * u) / N
    diagonal = sp.powsimp(sp.expand(own * sp.conjugate(own.subs(u, u - m / (N * d)))))
    sheet.establish(
        sp.Integral(beam(u) * beam(u - m / length), period),
        0,
        "Only each element's term with itself is left, and those add up to B(m/L)/L. So the "
        "beams are orthogonal too, for any N.",
        zeros=[
            sp.integrate(diagonal, period) - own.subs(u, m / (N * d)) / (N * d),
            shape[beam](m / (N * d)),
        ],
    )
    line_beam(sheet)
    sheet.prove(
        sp.Integral(sp.exp(sp.I * sp.pi * m * t), (t, -1, 1)),
        0,
        "Two such distributions, a whole number m apart, are orthogonal too.",
    )
    sheet.define(
        F,
        sp.Sum(D(sample(i)) * beam(u - sample(i)), (i, sp.Symbol("i_1"), sp.Symbol("i_2"))),
        "Weight each beam in the sector, N at most, by the target at its peak.",
    )
    sheet.establish(
        sp.Function("F")(sample(i)),
        D(sample(i)),
        "There that beam is 1, and those on either side are 0: the sum meets the target.",
        zeros=[
            sp.limit(kernel / N, phi, 0) - 1,
            *(shape[beam](side * m / (N * d)) for side in (1, -1)),
        ],
    )
    cosecant(sheet)
    for_given_target(sheet, values, exact_woodward)
    phasor, wave = formulas.PHASOR, sp.exp(sp.I * formulas.omega * u)
    sheet.deduce(
        phasor,
        "This at u = u_i moves an element's wave to beam i, with omega = 2 pi x. So w is the sum "
        "over the beams of D(u_i)/N times it.",
        zeros=[wave * phasor(formulas.omega, sample(i)) - wave.subs(u, u - sample(i))],
    )


def _samples(values: Values, length: Expr) -> list[tuple[Expr, Expr]]:
    """The u and the target of each beam in the sector."""
    form, offset = target_form(values), given(values, "sample_offset", 0)
    low, high = ((end - form.steering) * length - offset for end in form.ends)
    indices = range(int(sp.ceiling(low)), int(sp.floor(high)) + 1)[: values.get("elements")]
    if len(indices) > _MOST_BEAMS:
        raise no_closed_form(f"more than {_MOST_BEAMS} beams make too long a formula")
    found = []
    for index in indices:
        place = formulas.SAMPLE(index, offset, length)
        sine = place + form.steering
        level = next(level for _, stop, level in target_pieces(form) if sine <= stop)
        found.append((place, value_at(level.subs(s, t), sine)))
    return found


def _sum_of_beams(beams: list[tuple[Expr, Expr]], rate: Expr) -> Expr:
    terms = [(level, formulas.PHASOR(rate, place).as_real_imag()) for place, level in beams]
    real, imaginary = (sp.Add(*(level * p[part] for level, p in terms)) for part in (0, 1))
    return real + sp.I * imaginary


def _listed(beams: list[tuple[Expr, Expr]], steering: Expr) -> dict[str, list[Expr]]:
    return {
        "samples_deg": [180 * sp.asin(place + steering) / sp.pi for place, _ in beams],
        "sample_levels": [level for _, level in beams],
    }


def exact_woodward(values: Values) -> ExactArray:
    beams = _samples(values, values["elements"] * given(values, "spacing", sp.S.Half))
    series = _listed(beams, target_form(values).steering)
    return conjugate_mirrored(values, lambda rate: _sum_of_beams(beams, rate), **series)


def exact_woodward_line(values: Values) -> dict[str, Expr]:
    beams = _samples(values, given(values, "aperture", None))
    return {"distribution": _sum_of_beams(beams, line_rate(values))}
