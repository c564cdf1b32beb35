"""The array factor as a polynomial, and its logarithm as a sum over the zeros."""

from itertools import combinations

import sympy as sp

from ...core.aliases import Expr
from ...core.catalogue.parameters import Values
from ...core.errors import InputError
from ..algebra import by_exponentials
from ..elementary.formulas import POSITION
from ..symbols import F, N, d, k, n, psi, subscripted, u, w
from ..worksheet import Worksheet
from . import formulas
from .formulas import C, H, Q, S, a, b, lower, newton, others, same, zeta
from .polynomials import as_exponentials, given_zeros, multiplied_out

_MOST_WRITTEN_ZEROS = 6
z = sp.Symbol("z")
zero = subscripted("zeta")


def as_polynomial(sheet: Worksheet) -> None:
    """The steps that every method of zeros starts with."""
    sheet.define(psi, 2 * sp.pi * d * u, "The phase from one element to the next.")
    sheet.define(z, sp.exp(sp.I * psi), "As u runs, z goes round the unit circle.")
    field = sp.Sum(w(k) * sp.exp(2 * sp.pi * sp.I * POSITION.expression * u), (k, 0, N - 1))
    polynomial = sp.Sum(w(k) * z**k, (k, 0, N - 1))
    meanings = {F: field, z: sp.exp(sp.I * psi), psi: 2 * sp.pi * d * u}
    sheet.in_cases(
        F,
        sp.exp(-sp.I * psi * (N - 1) / 2) * polynomial,
        "Apart from a phase, the array factor is a polynomial in z.",
        cases=({**meanings, N: count} for count in (1, 2, 3)),
        scope="N = 1 to 3",
        status="checked",
        by=by_exponentials,
    )

    def by_vieta(count: int) -> dict[Expr, Expr]:
        negated = [-zero(index) for index in range(1, count)]
        sums = [sp.Add(*(sp.Mul(*c) for c in combinations(negated, r))) for r in range(count)]
        return {N: count, w: lambda index: sums[count - 1 - index]}

    sheet.in_cases(
        polynomial,
        w(N - 1) * sp.Product(z - zero(n), (n, 1, N - 1)),
        "By the fundamental theorem of algebra, its N - 1 zeros fix it up to a scale.",
        cases=map(by_vieta, (2, 3, 4)),
        scope="N = 2 to 4",
        status="cited",
    )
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
    sheet.adopt(formulas.TERM, "So ln|F| is a constant plus one such term for each zero.")
    # It depends on psi - b alone, so b may be taken as 0.
    term = sp.log(sp.sin(psi / 2) ** 2 + H**2) / 2
    meanings = {Q: S**2 + H**2, sp.sin(psi / 2): S, sp.cos(psi / 2): C}
    for formula, order, reason in (
        (formulas.TERM_SLOPE, 1, "Its slope along the circle. Moving the zero gives the opposite."),
        (formulas.TERM_CURVATURE, 2, "For H = 0 this is negative: one peak lies between nulls."),
    ):
        sheet.conclude(formula, reason, using={formula.name: term.diff(psi, order), **meanings})


def multiplying_out(sheet: Worksheet, degree: int = 3) -> None:
    v = subscripted("v")
    product = sp.Poly((z - zeta) * sp.Add(*(v(i) * z**i for i in range(degree + 1))), z)
    formula = formulas.TIMES_FACTOR
    padded = [0, *map(v, range(degree + 1)), 0]
    sheet.establish(
        formula.name,
        formula.expression,
        "The weights come one factor z - zeta at a time: each new coefficient from the old one of "
        "the power below and that of the same power.",
        zeros=[
            product.nth(i) - formula.expression.subs({lower: padded[i], same: padded[i + 1]})
            for i in range(degree + 2)
        ],
        status="checked",
        evidence=f"exactly for any polynomial of degree {degree}",
    )
    sheet.mark(formula)


def _for_given_zeros(sheet: Worksheet, values: Values) -> None:
    phasors = given_zeros(values)
    if len(phasors) > _MOST_WRITTEN_ZEROS:
        allowed = f"at most {_MOST_WRITTEN_ZEROS}, or design with exact"
        name = "zeros" if "zeros" in values else "nulls_deg"
        raise InputError(name, f"too many to write out; allowed: {allowed}")
    zeros, weights = list(map(as_exponentials, phasors)), multiplied_out(phasors)
    for index, value in enumerate(zeros, 1):
        sheet.define(zero(index), value, "A zero that was asked for.", where={})
    point = sp.Rational(3, 7) + 2 * sp.I / 11
    for index, weight in enumerate(weights):
        sheet.define(w(index), weight, "Multiply the factors out.")
    sheet.check(
        sp.Sum(w(k) * z**k, (k, 0, len(zeros))),
        sp.Product(z - zero(n), (n, 1, len(zeros))),
        "These weights have those zeros.",
        cases=[{w: weights.__getitem__, zero: lambda index: zeros[index - 1], z: point}],
        scope="z = 3/7 + 2j/11",
    )


def derive_schelkunoff(sheet: Worksheet, values: Values) -> None:
    as_polynomial(sheet)
    as_sum_of_terms(sheet)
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
    multiplying_out(sheet)
