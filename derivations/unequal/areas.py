"""Ishimaru's series from Poisson's sum, and Maffett's trapezoid rule."""

import sympy as sp

from ...core.catalogue.parameters import Values
from ..algebra import by_exponentials
from ..symbols import N, given, k, subscripted, t
from ..worksheet import Worksheet
from .cumulative import cumulative, density, found, node, state_patterns, wanted, wave
from .formulas import (
    END_WEIGHT,
    NUMBER_LEVEL,
    POISSON_PHASE,
    SOURCE_NUMBER,
    TRAPEZOID_LEVEL,
    level,
    number,
    y,
)


def derive_ishimaru(sheet: Worksheet, values: Values) -> None:
    state_patterns(sheet, values)
    m, term, count = sp.Symbol("m", integer=True), subscripted("E"), given(values, "elements", N)
    sheet.define(y, 2 * cumulative(t) - 1, "The source number function, which runs from -1 to 1.")
    sheet.solve(
        SOURCE_NUMBER,
        (number(k), -1 + (k - sp.S.Half) * 2 / N),
        "Element k is at the middle of the k-th of N equal steps in y, for odd N or even.",
    )
    sheet.establish(
        POISSON_PHASE.name,
        POISSON_PHASE.expression,
        "This phase is 2 pi (k - 1) at element k, so the elements form a comb in it.",
        zeros=[POISSON_PHASE(SOURCE_NUMBER.expression, N) - 2 * sp.pi * (k - 1)],
    )
    sheet.mark(POISSON_PHASE)
    turn = sp.exp(sp.I * sp.pi * m * count * y)
    sheet.define(
        term(m),
        sp.Integral(density(t) * turn * wave(t), (t, -1, 1)),
        "The pattern of the source under a phase. Within an impulse y moves and t does not.",
    )
    sheet.establish(
        sp.exp(sp.I * m * POISSON_PHASE.name),
        (-1) ** (m * (count - 1)) * turn,
        "So the terms alternate in sign for even N, and do not for odd N.",
        zeros=[
            sp.expand(sp.exp(sp.I * order * POISSON_PHASE(y, size)))
            - (-1) ** (order * (size - 1)) * sp.exp(sp.I * sp.pi * order * size * y)
            for order in (1, 2)
            for size in (2, 3)
        ],
        status="checked",
        evidence="exactly for both parities of m and of N",
    )
    series = sp.Sum((-1) ** (m * (count - 1)) * term(m), (m, -sp.oo, sp.oo))
    sheet.check(
        found,
        series,
        "Poisson's sum turns the comb into the sum of exp(j m chi).",
        cases=[{found: direct, series: summed} for direct, summed in map(_uniform, (2, 3))],
        scope="a uniform source with N = 2 and 3",
        status="cited",
    )
    sheet.establish(
        term(0),
        wanted,
        "Keeping only this term, the array has the source's pattern; the rest is its error.",
        zeros=[turn.subs(m, 0) - 1],
    )
    sheet.solve(
        NUMBER_LEVEL,
        (y, 2 * NUMBER_LEVEL.name - 1),
        "Each element lies where the cumulative reaches this level: the equal-area array.",
        by=by_exponentials,
    )


def _uniform(count: int) -> tuple[sp.Expr, sp.Expr]:
    """Both sides at z = 1/3. Here y = t, and the signed E_m is (-1)^m sin(pi z)/(pi (z + m N))."""
    at, m = sp.Rational(1, 3), sp.Symbol("m", integer=True, positive=True)
    places = (SOURCE_NUMBER(index, count) for index in range(1, count + 1))
    direct = sp.Add(*(sp.cos(sp.pi * at * place) for place in places)) / count
    pairs = sp.Sum((-1) ** m * 2 * at / (at**2 - (m * count) ** 2), (m, 1, sp.oo))
    return direct, sp.sin(sp.pi * at) / sp.pi * (1 / at + pairs)


def derive_maffett(sheet: Worksheet, values: Values) -> None:
    state_patterns(sheet, values, equal_weights=False)
    share, place, h = sp.Symbol("v", real=True), sp.Function("t"), sp.Symbol("h", positive=True)
    s = sp.Symbol("s", real=True)
    sheet.establish(
        wanted,
        sp.Integral(wave(place(share)), (share, 0, 1)),
        "With v = I(t) as the variable, dv = g dt, and the source drops out of the integrand.",
        zeros=[sp.Integral(density(s), (s, -1, t)).diff(t) - density(t)],
    )
    sheet.solve(
        TRAPEZOID_LEVEL,
        (level(k) * (N - 1), k - 1),
        "N equally spaced values of v, both ends included. Element k is where I reaches the k-th.",
    )
    left, right = (wave(node(index)) for index in (k, k + 1))
    chord = sp.Poly(1 - s / h, s).integrate().eval(h), sp.Poly(s / h, s).integrate().eval(h)
    sheet.establish(
        sp.Integral(left + (right - left) * s / h, (s, 0, h)),
        h * (left + right) / 2,
        "The trapezoid rule takes the chord over each step h = 1/(N - 1).",
        zeros=[left * chord[0] + right * chord[1] - h * (left + right) / 2],
    )
    sheet.conclude(
        END_WEIGHT,
        "An inner element is in two steps and an end in one. Martin's sum after (2.20) loses this.",
        using={END_WEIGHT.name: chord[0], END_WEIGHT.arguments[0]: sum(chord)},
    )
