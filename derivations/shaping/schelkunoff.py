"""Schelkunoff's polynomial: multiplied out from its zeros, or split into factors."""

import cmath
import math
from fractions import Fraction
from itertools import combinations

import sympy as sp
from sympy.polys.galoistools import gf_sqf_p

from ...core.aliases import Expr, Values
from ...core.catalogue.shapes import Phasor, points_in, zero_rank
from ...core.errors import InputError, UndecidedError
from ..algebra import by_exponentials
from ..elementary.formulas import POSITION
from ..formula import ExactArray, Formula
from ..sources.integrals import briefly
from ..sums import by_whole_sums, induction
from ..symbols import F, N, d, given, k, n, psi, subscripted, u, w
from ..worksheet import Worksheet
from . import formulas
from .formulas import NULL_ANGLE, C, H, Q, S, a, b, newton, others, zeta
from .phasors import Phasors, as_exponentials, multiplied_out, phasors_of, within_a_turn
from .target import radians

_MOST_WRITTEN_ZEROS = 6
z = sp.Symbol("z")
zero = subscripted("zeta")
_PRIME = 998_244_353
_ROOT_OF_MINUS_ONE = pow(3, (_PRIME - 1) // 4, _PRIME)


def _by_vieta(zeros: list[Expr]) -> list[Expr]:
    """The coefficients, from the constant upwards, of the product of z less each zero."""
    negated, sizes = [-each for each in zeros], range(len(zeros), -1, -1)
    return [sp.Add(*(sp.Mul(*group) for group in combinations(negated, r))) for r in sizes]


def as_polynomial(sheet: Worksheet) -> None:
    """The steps that every method of zeros starts with."""
    sheet.define(psi, 2 * sp.pi * d * u, "The phase from one element to the next.")
    sheet.define(z, sp.exp(sp.I * psi), "As u runs, z goes round the unit circle.")
    field = sp.Sum(w(k) * sp.exp(2 * sp.pi * sp.I * POSITION.expression * u), (k, 0, N - 1))
    polynomial = sp.Sum(w(k) * z**k, (k, 0, N - 1))
    centring = sp.exp(-sp.I * psi * (N - 1) / 2)
    term = (centring * polynomial.function).subs(z, sp.exp(sp.I * psi))
    sheet.define(F, field, "The array factor.")
    sheet.establish(
        F,
        centring * polynomial,
        "Term by term: apart from a phase, it is a polynomial in z.",
        zeros=[field.function - term.subs(psi, 2 * sp.pi * d * u)],
        by=sp.expand,
    )

    def by_vieta(count: int) -> dict[Expr, Expr]:
        return {N: count, w: _by_vieta([zero(index) for index in range(1, count)]).__getitem__}

    sheet.in_cases(
        polynomial,
        w(N - 1) * sp.Product(z - zero(n), (n, 1, N - 1)),
        "By the fundamental theorem of algebra, its N - 1 zeros fix it up to a scale.",
        cases=map(by_vieta, (2, 3, 4)),
        scope="N = 2 to 4",
        status="cited",
    )
    _multiplying_out(sheet)
    sheet.solve(
        formulas.NULL_ANGLE,
        (sp.exp(sp.I * b), sp.exp(2 * sp.pi * sp.I * d * u)),
        "A null at u is a zero on the circle at this angle.",
        by=by_exponentials,
    )


def as_sum_of_terms(sheet: Worksheet) -> None:
    """Each zero's share of the level in nepers, with its derivatives."""
    half = (psi - b) / 2
    sheet.define(H, sp.sinh(a / 2), "How far a zero exp(a + j b) is off the circle.")
    sheet.conclude(
        formulas.ZERO,
        "The zero in those terms. It is outside the circle if H is positive.",
        using={zeta: sp.exp(a + sp.I * b), sp.sqrt(1 + H**2): sp.cosh(a / 2), H: sp.sinh(a / 2)},
        by=by_exponentials,
    )
    sheet.define(S, sp.sin(half), "Half the angle from the zero to z gives this sine.")
    sheet.define(C, sp.cos(half), "And this cosine.")
    chord = sp.exp(sp.I * psi) - sp.exp(a + sp.I * b)
    sheet.conclude(
        formulas.DISTANCE,
        "The squared distance from z to the zero is 4 exp(a) Q, as in Hansen's (36).",
        using={
            Q: chord * sp.conjugate(chord) / (4 * sp.exp(a)),
            S: sp.sin(half),
            H: sp.sinh(a / 2),
        },
        by=by_exponentials,
    )
    sheet.solve(
        formulas.TERM,
        (sp.exp(2 * formulas.TERM.name), Q),
        "The logarithm of the root of Q. So ln|F| is a constant plus one such term for each zero.",
    )
    term = formulas.TERM(formulas.DISTANCE(sp.sin(half), H))

    def in_angles(formula: Formula) -> Expr:
        meanings = {S: sp.sin(half), C: sp.cos(half)}
        return formula.expression.subs(Q, formulas.DISTANCE.expression).subs(meanings)

    slope, curvature = formulas.TERM_SLOPE, formulas.TERM_CURVATURE
    sheet.deduce(
        slope,
        "Its slope along the circle. Moving the zero gives the opposite.",
        zeros=[in_angles(slope) - term.diff(psi), in_angles(slope) + term.diff(b)],
    )
    sheet.deduce(
        curvature,
        "Its curvature. For H = 0 this is -1/(4 S^2), so one peak lies between two nulls.",
        zeros=[
            in_angles(curvature) - term.diff(psi).diff(psi),
            curvature(S, sp.sqrt(1 - S**2), S**2) + 1 / (4 * S**2),
        ],
    )


def _multiplying_out(sheet: Worksheet) -> None:
    v, formula = subscripted("v"), formulas.TIMES_FACTOR
    old = sp.Sum(v(k) * z**k, (k, 0, n))
    new = sp.Sum(formula(v(k - 1), v(k), zeta) * z**k, (k, 0, n))
    # With v = 0 at -1 and at n, the two end terms are 0.
    ends = v(n) * z ** (n + 1) - v(-1)
    sheet.deduce(
        formula,
        "The weights come one factor z - zeta at a time: each new coefficient from the old one of "
        "the power below and that of the same power. By induction on the degree.",
        zeros=induction((z - zeta) * old - new - ends, n, 0),
        by=by_whole_sums,
    )


def _for_given_zeros(sheet: Worksheet, values: Values) -> None:
    phasors = given_zeros(values)
    if len(phasors) > _MOST_WRITTEN_ZEROS:
        allowed = f"at most {_MOST_WRITTEN_ZEROS}, or design with exact"
        name = "zeros" if "zeros" in values else "nulls_deg"
        raise InputError(name, f"too many to write out; allowed: {allowed}")
    zeros, weights = list(map(as_exponentials, phasors)), multiplied_out(phasors)
    for index, value in enumerate(zeros, 1):
        sheet.define(zero(index), value, "A zero that was asked for.", where={})
    reason = "The coefficient of that power of z in the product of the factors."
    size = sp.Mul(*(1 + abs(value.evalf(30)) for value in zeros))
    for index, (weight, wanted) in enumerate(zip(weights, _by_vieta(zeros), strict=True)):
        difference = sp.expand(weight - wanted)
        exact = sp.expand(difference.rewrite(sp.exp))
        if exact != 0:
            exact = sp.expand(sp.expand_complex(difference))
        if exact == 0:
            sheet.establish(w(index), weight, reason, zeros=[exact])
        else:  # SymPy does not see every relation between roots of unity.
            sheet.establish(
                w(index),
                weight,
                reason,
                zeros=[int(bool(abs(difference.evalf(30)) * 10**20 > size))],
                status="checked",
                evidence="to 20 digits of the weights' size",
            )


def derive_schelkunoff(sheet: Worksheet, values: Values) -> None:
    as_polynomial(sheet)
    if "zeros" in values or "nulls_deg" in values:
        _for_given_zeros(sheet, values)
    p, q = sp.Function("p")(z), sp.Function("q")(z)
    sheet.conclude(
        formulas.ROOT_STEP,
        "From weights to zeros: Newton's step on the polynomial p over the factors q of the other "
        "zeros, with r = p/p' and Sigma = q'/q, the sum of 1/(z - zeta) over those.",
        using={
            formulas.ROOT_STEP.name: -(p / q) / (p / q).diff(z),
            newton: p / p.diff(z),
            others: q.diff(z) / q,
        },
    )
    as_sum_of_terms(sheet)


def exact_positions(values: Values) -> list[Expr]:
    count, spacing = values["elements"], given(values, "spacing", sp.S.Half)
    return [POSITION(index, count, spacing) for index in range(count)]


def given_zeros(values: Values) -> list[Phasors]:
    if "zeros" in values:
        return list(map(phasors_of, points_in(values["zeros"])))
    spacing, steering = given(values, "spacing", sp.S.Half), sp.sin(given(values, "scan_deg", 0))
    angles = (NULL_ANGLE(sp.sin(radians(null)) - steering, spacing) for null in values["nulls_deg"])
    return [{within_a_turn(sp.expand(angle / (2 * sp.pi))): sp.S.One} for angle in angles]


def _polynomial(weights: list[Phasor]) -> Expr:
    numbers = [sp.Rational(w.real) + sp.I * sp.Rational(w.imag) for w in reversed(weights)]
    return sp.Poly(numbers, z, domain=sp.QQ_I if any(w.imag for w in weights) else sp.QQ)


def _is_surely_square_free(weights: list[Phasor]) -> bool:
    """A repeated factor would show modulo a prime too, where the test is quick."""
    if any(part.denominator % _PRIME == 0 for weight in weights for part in weight):
        return False
    parts = [[v.numerator * pow(v.denominator, -1, _PRIME) for v in w[:2]] for w in weights[::-1]]
    residues = [(real + _ROOT_OF_MINUS_ONE * imaginary) % _PRIME for real, imaginary in parts]
    return bool(residues[0] and gf_sqf_p(residues, _PRIME, sp.ZZ))


def square_free(weights: list[Phasor]) -> list[tuple[list[Phasor], int]]:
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

    def point(number: Expr) -> Phasor:
        return Phasor(*(Fraction(part.p, part.q) for part in number.as_real_imag()))

    return [(list(map(point, f.all_coeffs()[::-1])), power) for f, power in factors[1]]


def _closed_zeros(weights: list[Phasor]) -> list[Expr] | None:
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
            order = next(n for n in orders if sp.cyclotomic_poly(n, z, polys=True) == whole)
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
        weights, zeros = [as_exponentials(phasors_of(p)) for p in points], _closed_zeros(points)
    else:
        phasors = given_zeros(values)
        weights, zeros = multiplied_out(phasors), list(map(as_exponentials, phasors))
    series = {} if zeros is None else {"zeros": sorted(zeros, key=_rank)}
    return ExactArray(exact_positions(values), weights, {}, {}, None, series)
