"""Schelkunoff's polynomial exactly: multiplied out from its zeros, or split into factors."""

import cmath
import math
from collections import defaultdict
from fractions import Fraction
from typing import TypeAlias

import sympy as sp
from sympy.polys.galoistools import gf_sqf_p

from ...core.aliases import Expr
from ...core.catalogue.parameters import Values
from ...core.catalogue.shapes import Point, points_in, zero_rank
from ...core.errors import InputError, UndecidedError
from ...core.progress import tracked
from ..elementary.formulas import POSITION
from ..formula import ExactArray
from ..sources.integrals import briefly
from ..symbols import given
from .formulas import NULL_ANGLE
from .targets import radians

Phasors: TypeAlias = dict[Expr, Expr]
"""The sum of size exp(2 pi j turns), as a rational size for each number of turns."""

_PRIME = 998_244_353
_ROOT_OF_MINUS_ONE = pow(3, (_PRIME - 1) // 4, _PRIME)
_MOST_TERMS = 400
_HIGHEST_ORDER = 1500
_z = sp.Symbol("z")


def exact_positions(values: Values) -> list[Expr]:
    count, spacing = values["elements"], given(values, "spacing", sp.S.Half)
    return [POSITION(index, count, spacing) for index in range(count)]


def _turn(turns: Expr) -> Expr:
    rational, rest = turns.as_coeff_Add()
    return rational % 1 + rest


def _phasors(point: Point) -> Phasors:
    turns = sp.Rational(point.turns)
    parts = {_turn(turns): point.real, _turn(turns + sp.Rational(1, 4)): point.imag}
    return {turn: sp.Rational(size) for turn, size in parts.items() if size}


def given_zeros(values: Values) -> list[Phasors]:
    if "zeros" in values:
        return list(map(_phasors, points_in(values["zeros"])))
    spacing, steering = given(values, "spacing", sp.S.Half), sp.sin(given(values, "scan_deg", 0))
    angles = (NULL_ANGLE(sp.sin(radians(null)) - steering, spacing) for null in values["nulls_deg"])
    return [{_turn(sp.expand(angle / (2 * sp.pi))): sp.S.One} for angle in angles]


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
            turned = {n: numbers.setdefault(_turn(known[n] + turns), len(numbers)) for n in used}
            for total, same in zip(raised, coefficients, strict=False):
                for own, factor in same.items():
                    total[turned[own]] -= times * factor
        coefficients = [{own: size for own, size in c.items() if size} for c in raised]
    known = list(numbers)
    sums = [{known[own]: sp.Rational(size) for own, size in c.items()} for c in coefficients]
    return [_real_part(c, 0) + sp.I * _real_part(c, -sp.Rational(1, 4)) for c in sums]


def _real_part(number: Phasors, turned: Expr) -> Expr:
    """As cosines; as a fraction wherever roots of unity add up to one."""
    terms = {_turn(turns + turned): size for turns, size in number.items()}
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


def _polynomial(weights: list[Point]) -> Expr:
    numbers = [sp.Rational(w.real) + sp.I * sp.Rational(w.imag) for w in reversed(weights)]
    return sp.Poly(numbers, _z, domain=sp.QQ_I if any(w.imag for w in weights) else sp.QQ)


def _is_surely_square_free(weights: list[Point]) -> bool:
    """A repeated factor would show modulo a prime too, where the test is quick."""
    if any(part.denominator % _PRIME == 0 for weight in weights for part in weight):
        return False
    parts = [[v.numerator * pow(v.denominator, -1, _PRIME) for v in w[:2]] for w in weights[::-1]]
    residues = [(real + _ROOT_OF_MINUS_ONE * imaginary) % _PRIME for real, imaginary in parts]
    return bool(residues[0] and gf_sqf_p(residues, _PRIME, sp.ZZ))


def square_free(weights: list[Point]) -> list[tuple[list[Point], int]]:
    """Factors with simple zeros, and their powers. The first and last weights must not be 0.

    Weights at odd angles are returned as they are.
    """
    if any(weight.turns for weight in weights) or _is_surely_square_free(weights):
        return [(weights, 1)]
    factors = briefly(_polynomial(weights).sqf_list)
    if factors is None:
        raise UndecidedError(
            "cannot find the zeros: some are repeated, and splitting takes too long"
        )

    def point(number: Expr) -> Point:
        return Point(*(Fraction(part.p, part.q) for part in number.as_real_imag()))

    return [(list(map(point, f.all_coeffs()[::-1])), power) for f, power in factors[1]]


def _closed_zeros(weights: list[Point]) -> list[Expr] | None:
    """If each factor is at most quadratic, or has roots of unity for its zeros."""
    factors = None if any(w.turns for w in weights) else briefly(_polynomial(weights).factor_list)
    if factors is None:
        return None
    zeros = []
    for factor, power in factors[1]:
        if factor.degree() <= 2:
            zeros += list(sp.roots(factor)) * power
        elif not factor.has(sp.I) and (whole := factor.clear_denoms(convert=True)[1]).is_cyclotomic:
            orders = (n for n in range(3, 8 * whole.degree()) if sp.totient(n) == whole.degree())
            order = next(n for n in orders if sp.cyclotomic_poly(n, _z, polys=True) == whole)
            turns = (sp.Rational(k, order) for k in range(order) if math.gcd(k, order) == 1)
            zeros += [as_exponentials({turn: 1}) for turn in turns] * power
        else:
            return None
    return zeros


def _rank(zero: Expr) -> tuple[float, float]:
    if zero == 0:
        return zero_rank(0, -math.inf)
    logarithm = cmath.log(complex(zero))
    return zero_rank(logarithm.imag, logarithm.real)


def exact_schelkunoff(values: Values) -> ExactArray:
    if "weights" in values:
        points = points_in(values["weights"])
        weights, zeros = [as_exponentials(_phasors(p)) for p in points], _closed_zeros(points)
    else:
        phasors = given_zeros(values)
        weights, zeros = multiplied_out(phasors), list(map(as_exponentials, phasors))
    series = {} if zeros is None else {"zeros": sorted(zeros, key=_rank)}
    return ExactArray(exact_positions(values), weights, {}, {}, None, series)
