"""Woodward and Lawson's orthogonal beams, weighted by samples of a target field."""

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.errors import no_closed_form
from ..algebra import by_exponentials
from ..formula import ExactArray
from ..sources.forms import value_at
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
        zeros=[
            partial.subs(k, k + 1) - partial - turned,
            partial.subs(k, N) - partial.subs(k, 0) - kernel,
        ],
        by=by_exponentials,
    )
    sheet.define(beam(u), kernel.subs(phi, sp.pi * d * u) / N, "One beam, which is 1 at u = 0.")
    sheet.define(length, N * d, "The length, counting a whole spacing for each element.")
    at_others = sp.sin(
        sp.pi
        * length
        * (formulas.SAMPLE(i + m, offset, length) - formulas.SAMPLE(i, offset, length))
    )
    sheet.establish(
        formulas.SAMPLE.name,
        formulas.SAMPLE.expression,
        "Aim beam i here. Then the numerator sin(pi L u) of each beam is 0 at every other's peak.",
        zeros=[at_others.replace(sp.sin, lambda angle: sp.sin(sp.cancel(angle)))],
    )
    sheet.mark(formulas.SAMPLE)
    sheet.prove(
        beam(m / (N * d)),
        0,
        "So for 0 < m < N. This is also the inner product of the weights of two beams m apart.",
        using={beam: lambda at: kernel.subs(phi, sp.pi * d * at) / N},
    )

    def summed(count: int, apart: int) -> Expr:
        """Over a period, only the terms of one element with itself are left."""
        phases = (sp.pi * apart * (2 * j - count + 1) / count for j in range(count))
        return sp.Add(*map(sp.cos, phases))

    sheet.establish(
        sp.Integral(beam(u) * beam(u - m / length), (u, 0, 1 / d)),
        0,
        "By Parseval's theorem the patterns are orthogonal over a period too.",
        zeros=[summed(count, apart) for count in range(2, 7) for apart in range(1, count)],
        status="cited",
        evidence="and checked exactly for N = 2 to 6",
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
        "Weight each beam in the sector by the target at its peak. The sum meets the target there.",
    )
    cosecant(sheet)
    for_given_target(sheet, values, exact_woodward)
    sheet.adopt(
        formulas.PHASOR,
        "With omega = 2 pi x, w is the sum over the beams of D(u_i)/N times this at u = u_i.",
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
