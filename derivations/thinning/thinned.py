"""The pattern of equal elements in symmetric pairs, its symmetry, and what samples can miss."""

import math

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..symbols import F, M, given, k, m, subscripted, u, x
from ..worksheet import Worksheet
from .formulas import LEVEL_DB, PAIR, PEAK_BOUND, TERM, beam, level, sampled, second_moment, step

place = subscripted("x")


def state_pair(sheet: Worksheet) -> None:
    sheet.conclude(
        PAIR,
        "What a pair of elements at x and -x adds to the array factor.",
        using={PAIR.name: TERM(x, u) + TERM(-x, u)},
        by=by_exponentials,
    )


def state_level(sheet: Worksheet, note: str = "") -> None:
    sheet.solve(
        LEVEL_DB,
        (LEVEL_DB.name / 10 * sp.log(10), sp.log(level**2 / beam**2)),
        f"The level in decibels: each 10 dB is a factor of 10 in power against the beam.{note}",
        by=lambda difference: sp.expand(sp.expand_log(difference)),
    )


def derive_thinned(sheet: Worksheet, values: Values) -> None:
    count = values.get("elements")
    pairs, centre = (count // 2, count % 2) if count else (M, sp.Symbol("w_0"))
    state_pair(sheet)
    sheet.define(
        F,
        centre + sp.Sum(PAIR(place(m), u), (m, 1, pairs)),
        "The pattern. An odd count has a centre element of weight 1; the last pair is at the ends.",
    )
    _symmetry(sheet, given(values, "grid", sp.Symbol("g", positive=True)))
    if {"elements", "aperture", "grid"} <= values.keys():
        free = (values["aperture"] // values["grid"] - 1) // 2
        sheet.prove(
            sp.binomial(free, pairs - 1, evaluate=False),
            sp.Integer(math.comb(free, pairs - 1)),
            "The layouts: the ways to put the other pairs on the places between centre and end.",
        )
    state_level(sheet)
    _between_samples(sheet, pairs, given(values, "u_step", step))


def _symmetry(sheet: Worksheet, grid: Expr) -> None:
    def reduced(difference: Expr) -> Expr:
        return sp.expand(difference.replace(sp.cos, lambda angle: sp.cos(sp.expand(angle))))

    mirrored, half = 1 / grid - u, (k + sp.S.Half) * grid
    sheet.prove(
        PAIR(k * grid, mirrored),
        PAIR(k * grid, u),
        "On whole multiples of the grid, the pattern is its own mirror image about u = 1/(2 grid).",
        by=reduced,
    )
    sheet.prove(
        PAIR(half, mirrored),
        -PAIR(half, u),
        "An even count may sit half a step off. All terms then change sign, and |F| is mirrored.",
        by=reduced,
    )


def _between_samples(sheet: Worksheet, pairs: Expr, spacing: Expr) -> None:
    pattern, (s, v) = sp.Function("F"), sp.symbols("s v", positive=True)
    sheet.define(
        second_moment,
        2 * sp.Sum(place(m) ** 2, (m, 1, pairs)),
        "The sum of x^2 over all elements.",
    )
    sheet.prove(
        sp.Derivative(PAIR.expression, (u, 2)),
        -4 * sp.pi**2 * x**2 * PAIR.expression,
        "No pair adds more than 2, so the curvature |F''| is at most 4 pi^2 S everywhere.",
    )

    def weighted(curvature: Expr) -> Expr:
        before = sp.Integral(s * (step - v) / step * curvature, (s, 0, v))
        return before + sp.Integral(v * (step - s) / step * curvature, (s, v, step))

    def chord(function: Expr) -> Expr:
        return ((step - v) * function(0) + v * function(step)) / step

    gap, curved = chord(pattern) - pattern(v), weighted(pattern(s).diff(s, 2))
    zeros, total = [], sp.S.Zero
    for part in curved.args:
        ((_, low, high),), kernel = part.limits, part.function / pattern(s).diff(s, 2)
        primitive = kernel * pattern(s).diff(s) - kernel.diff(s) * pattern(s)
        zeros.append(primitive.diff(s) - part.function)
        total += primitive.subs(s, high) - primitive.subs(s, low)
    sheet.establish(
        gap,
        curved,
        "By parts, the gap between any F and its chord, at v past a sample; the next is at h.",
        zeros=[*zeros, total - gap],
    )
    widest = step**2 / 8
    sheet.prove(
        weighted(1),
        widest - (v - step / 2) ** 2 / 2,
        "Its kernel is never negative, and adds up to at most h^2/8.",
    )
    sheet.conclude(
        PEAK_BOUND,
        "The chord stays within the highest sample, so this bounds the peak between the samples.",
        using={PEAK_BOUND.name: sampled + widest * 4 * sp.pi**2 * second_moment},
        where={step: spacing},
    )
