"""Exact sums of phasors, and the polynomial that has such sums for its zeros."""

import math
from collections import defaultdict
from fractions import Fraction
from typing import TypeAlias

import sympy as sp

from ...core.aliases import Expr
from ...core.catalogue.shapes import Phasor
from ...core.errors import InputError
from ...core.progress import tracked

Phasors: TypeAlias = dict[Expr, Expr]
"""The sum of size exp(2 pi j turns), as a rational size for each number of turns."""
_MOST_TERMS = 400
_HIGHEST_ORDER = 1500
_z = sp.Symbol("z")


def within_a_turn(turns: Expr) -> Expr:
    rational, rest = turns.as_coeff_Add()
    return rational % 1 + rest


def phasors_of(point: Phasor) -> Phasors:
    turns = sp.Rational(point.turns)
    parts = {within_a_turn(turns): point.real, within_a_turn(turns + sp.Rational(1, 4)): point.imag}
    return {turn: sp.Rational(size) for turn, size in parts.items() if size}


def as_exponentials(number: Phasors) -> Expr:
    """With angles from -pi to pi, where they are rational."""
    terms = (
        size
        * sp.exp(2 * sp.pi * sp.I * (turns - 1 if turns.is_Rational and 2 * turns > 1 else turns))
        for turns, size in number.items()
    )
    return sp.Add(*terms)


def multiplied_out(zeros: list[Phasors]) -> list[Expr]:
    """The coefficients from the constant upwards. The last is 1."""
    # Angles go by their number in `numbers`, and sizes are Python's: SymPy's would be far slower.
    numbers: dict[Expr, int] = {sp.S.Zero: 0}
    coefficients: list[dict[int, Fraction | int]] = [{0: 1}]
    for zero in tracked(zeros, "multiplying out"):
        raised = [defaultdict(int, lower) for lower in [{}, *coefficients]]
        known, used = list(numbers), set().union(*coefficients)
        if len(used) > _MOST_TERMS:
            allowed = "fewer zeros, or ones at simpler angles; or give digits"
            raise InputError("exact", f"the weights take too many terms; allowed: {allowed}")
        for turns, size in zero.items():
            times = size.p if size.is_Integer else Fraction(size.p, size.q)
            turned = {
                n: numbers.setdefault(within_a_turn(known[n] + turns), len(numbers)) for n in used
            }
            for total, terms in zip(raised, coefficients, strict=False):
                for own, factor in terms.items():
                    total[turned[own]] -= times * factor
        coefficients = [{own: size for own, size in c.items() if size} for c in raised]
    known = list(numbers)
    sums = [{known[own]: sp.Rational(size) for own, size in c.items()} for c in coefficients]
    return [_real_part(c, 0) + sp.I * _real_part(c, -sp.Rational(1, 4)) for c in sums]


def _real_part(number: Phasors, turned: Expr) -> Expr:
    """As cosines; as a fraction wherever roots of unity add up to one."""
    terms = {within_a_turn(turns + turned): size for turns, size in number.items()}
    order = math.lcm(1, *(turns.q for turns in terms if turns.is_Rational))
    if order <= _HIGHEST_ORDER and all(turns.is_Rational for turns in terms):
        powers: dict[tuple[int], Expr] = defaultdict(int)
        for turns, size in terms.items():
            for sign in (1, -1):
                powers[int(sign * turns * order) % order,] += size / 2
        reduced = sp.Poly.from_dict(powers, _z, domain=sp.QQ) % sp.cyclotomic_poly(
            order, _z, polys=True
        )
        if reduced.is_ground or reduced.length() < len(terms):
            terms = {sp.Rational(power, order): size for (power,), size in reduced.terms()}
    return sp.Add(*(size * sp.cos(sp.expand(2 * sp.pi * turns)) for turns, size in terms.items()))
