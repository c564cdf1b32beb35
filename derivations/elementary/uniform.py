"""The uniform array."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..formula import ExactArray
from ..symbols import F, N, d, given, k, phi, w
from ..worksheet import Worksheet
from .array_factor import lattice_sum, state_lattice
from .formulas import DIRECTIVITY, POSITION, UNIFORM_NULL, UNIFORM_PATTERN, UNIFORM_SLOPE


def derive_uniform(sheet: Worksheet, values: Values) -> None:
    count = given(values, "elements", N)
    state_lattice(sheet, count)
    sheet.define(w(k), 1, "All weights are equal.")

    def edge(index: Expr) -> Expr:
        return sp.exp(sp.I * (2 * index - N) * phi) / (2 * sp.I)

    sheet.prove(
        sp.sin(phi) * lattice_sum(N, 1).function,
        edge(k + 1) - edge(k),
        "Multiplied by sin(phi), each term is a difference of neighbours.",
        by=by_exponentials,
    )
    sheet.conclude(
        UNIFORM_PATTERN,
        "So the sum telescopes, and only its two ends remain.",
        using={F: (edge(N) - edge(0)) / sp.sin(phi)},
        by=by_exponentials,
    )
    pattern = UNIFORM_PATTERN.expression
    beam = sp.Limit(pattern.subs(N, count), phi, 0)
    sheet.prove(beam, count, "The height of the beam.")
    sheet.prove(
        DIRECTIVITY.name,
        count,
        "Directivity at half-wave spacing: the beam squared over the sum of the squared weights.",
        using={DIRECTIVITY.name: DIRECTIVITY(beam**2, sp.Sum(1, (k, 1, count)))},
    )
    sheet.deduce(
        UNIFORM_NULL,
        "Null k from the beam, where N phi is k half turns, unless k is a multiple of N.",
        zeros=[N * UNIFORM_NULL.expression - k * sp.pi, pattern.subs(phi, UNIFORM_NULL.expression)],
    )
    sheet.conclude(
        UNIFORM_SLOPE,
        "The slope of F times sin(phi)^2. Its root between two nulls is the peak of a sidelobe.",
        using={UNIFORM_SLOPE.name: pattern.diff(phi) * sp.sin(phi) ** 2},
    )


def exact_positions(values: Values) -> list[Expr]:
    count, spacing = values["elements"], given(values, "spacing", d)
    return [POSITION(index, count, spacing) for index in range(count)]


def exact_uniform(values: Values) -> ExactArray:
    return ExactArray(exact_positions(values), [sp.S.One] * values["elements"], {}, {})
