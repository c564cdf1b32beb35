"""The closed forms of Dolph's weights, each proved for every number of elements.

Of those forms, van der Maas's short sums of positive terms are the one that float64 can hold.
"""

from collections.abc import Callable

import sympy as sp

from ...core.aliases import Expr
from ..algebra import by_exponentials, by_gamma_functions, if_positive
from ..sums import by_summing, telescoped
from ..symbols import F, N, R, T, alpha, k, m, n, p, phi, s, spare, subscripted, t, w, x0
from ..worksheet import Meanings, Worksheet
from .formulas import (
    ALPHA,
    DOLPH_ARGUMENT,
    FIRST_TERM,
    REACH,
    TERM_RATIO,
    TURNING_POINT,
    X0_FROM_RATIO,
    reach,
    term,
)
from .polynomials import by_angle, coefficient

ALPHA_FROM_X0 = 1 - 1 / x0**2
_INDUCTION = "by induction on n"
_TERM = n / s * sp.binomial(k - 1, s - 1) * sp.binomial(n - k - 1, s - 1) * alpha**s
_BARBIERE = ((-1) ** s * n * sp.factorial(n - s - 1) * x0 ** (n - 2 * s)) / (
    2 * sp.factorial(s) * sp.factorial(k - s) * sp.factorial(n - k - s)
)


def weights_by_definition(order: int) -> list[Expr]:
    """The coefficients of T_n(x0 cos(phi)) in exp(2 j phi)."""
    polynomials = sp.ZZ[x0]
    ring, z = sp.ring("z", polynomials)
    argument = (z + 1) * polynomials.from_sympy(x0)
    lower, upper = 2 * ring.one, argument  # Twice the polynomials, which keeps them whole.
    for _ in range(order):
        lower, upper = upper, argument * upper - z * lower
    return [lower.coeff(z**power).as_expr() / 2 for power in range(order + 1)]


def _wave(index: Expr, order: Expr) -> Expr:
    return sp.exp(sp.I * (2 * index - order) * phi)


def _at(expression: Expr, index: Expr, order: Expr) -> Expr:
    return expression.subs({k: index, n: order}, simultaneous=True)


def _following(weight: Callable[[Expr, Expr], Expr]) -> Expr:
    """Weight k for n + 1 gaps."""
    return x0 * (weight(k, n) + weight(k - 1, n)) - weight(k - 1, n - 1)


def state_closed_forms(sheet: Worksheet) -> None:
    _stegen(sheet)
    _product(sheet)
    _barbiere(sheet)


def _stegen(sheet: Worksheet) -> None:
    pattern = T(n, DOLPH_ARGUMENT.expression)
    sheet.establish(
        w(n - k),
        w(k),
        "The pattern is even in phi, and a change of its sign exchanges these two weights.",
        zeros=[pattern.subs(phi, -phi) - pattern, _wave(k, n).subs(phi, -phi) - _wave(n - k, n)],
    )
    angle, lag, samples = sp.pi * m / (n + 1), sp.Symbol("q", integer=True), (m, 1, n + 1)
    turn = sp.exp(2 * sp.I * lag * angle)
    sheet.establish(
        sp.Sum(turn, samples),
        0,
        "A geometric sum, for whole q with 0 < |q| <= n. For q = 0 it is N.",
        zeros=[
            *telescoped(sp.Sum(turn, samples), 0, turn / (turn.subs(m, 1) - 1)),
            # The ratio is not 1, for its angle is short of a whole turn.
            if_positive((sp.pi - angle.subs(m, p)).subs(n, p + spare)),
            sp.Sum(turn.subs(lag, 0), samples) - (n + 1),
        ],
        by=lambda difference: by_exponentials(difference.subs(n, N - 1)),
    )
    summand = pattern.subs(phi, angle) * sp.cos((2 * k - n) * angle)
    # Weight p of the pattern meets the cosine in two such sums, which pick out p = k and n - k.
    picked = (k, n - k)
    of_one = summand.subs(pattern.subs(phi, angle), _wave(p, n).subs(phi, angle))
    halves = sum(turn.subs(lag, p - index) for index in picked) / 2
    sums = sum((n + 1) * sp.KroneckerDelta(p, index) for index in picked) / 2
    total = sp.Sum(w(p) * sums, (p, 0, n)) / (n + 1)
    sheet.establish(
        w(k),
        sp.Sum(summand, samples) / (n + 1),
        "Stegen's series, from N samples of the pattern: those sums leave only w_k and w_(n-k).",
        zeros=[
            by_exponentials(of_one - halves),
            (total - (w(k) + w(n - k)) / 2).subs(n, k + spare),
        ],
        by=by_summing,
    )


def _product(sheet: Worksheet) -> None:
    zero, top = TURNING_POINT(2 * p - 1, n), 2 ** (n - 1)
    angle = zero.args[0]
    sheet.establish(
        F,
        top * sp.Product(DOLPH_ARGUMENT.expression - zero, (p, 1, n)),
        "T_n has this leading coefficient, and these n zeros differ: their angles rise in 0..pi.",
        zeros=[
            coefficient(n, 0) * 2**n - top,
            sp.expand(by_angle(n, zero)),
            if_positive(angle.subs(p, 1)),
            if_positive(angle.diff(p)),
            if_positive(sp.pi - angle.subs(p, n)),
        ],
    )


def _barbiere(sheet: Worksheet) -> None:
    def near_k(order: Expr) -> Expr:
        return sum(w(index, order) * _wave(index, order) for index in (k - 2, k - 1, k, k + 1))

    next_pattern = 2 * DOLPH_ARGUMENT.expression.rewrite(sp.exp) * near_k(n) - near_k(n - 1)
    sheet.prove(
        w(k, n + 1),
        _following(w),
        "With w_k(n) for n gaps, and 0 beyond the ends: equate terms in Chebyshev's recurrence.",
        using={w(k, n + 1): sp.expand(next_pattern / _wave(k, n + 1)).as_independent(phi)[0]},
    )

    def summand(index: Expr, order: Expr) -> Expr:
        """The one with the power of x0 that term s has for n + 1 gaps."""
        return _at(_BARBIERE.subs(s, s - 1) if order == n - 1 else _BARBIERE, index, order)

    # 1/i! is 0 for i < 0, so the terms end by themselves. From n = 2 on no numerator is infinite.
    starts = [
        sp.Sum(_at(_BARBIERE, index, order), (s, 0, min(index, order - index))).doit() - weight
        for order in (1, 2)
        for index, weight in enumerate(weights_by_definition(order))
    ]
    sheet.establish(
        w(k),
        sp.Sum(_BARBIERE, (s, 0, k)),
        "Barbiere's sum for k <= n/2: right for n = 1 and 2, and each power of x0 obeys that rule.",
        zeros=[*starts, (summand(k, n + 1) - _following(summand)) / _BARBIERE],
        by=by_gamma_functions,
        evidence=_INDUCTION,
    )


def state_van_der_maas(sheet: Worksheet, where: Meanings) -> None:
    sheet.define(
        alpha, ALPHA_FROM_X0, "Those forms cancel in floating point. Expand in this instead."
    )
    sheet.conclude(
        ALPHA,
        "The same alpha with no subtraction, for x0 is close to 1 in a long array.",
        using={alpha: ALPHA_FROM_X0, x0: X0_FROM_RATIO.expression, sp.acosh(R): t},
        by=by_exponentials,
        where=where,
    )
    v, edge = subscripted("v"), _BARBIERE.subs({k: 0, s: 0})
    rule = v(k, n) + v(k - 1, n) - (1 - alpha) * v(k - 1, n - 1)
    scaled = _following(lambda index, order: v(index, order) * edge.subs(n, order))
    sheet.prove(
        v(k, n + 1),
        rule,
        "The rule for v_k = w_k/w_0, where the edge weight w_0 is x0^n/2 by Barbiere's sum.",
        using={v(k, n + 1): scaled / edge.subs(n, n + 1), alpha: ALPHA_FROM_X0},
        by=by_gamma_functions,
    )
    sheet.define(term(s), _TERM, "Van der Maas's term, for 0 < k < n.")

    def terms(power: Expr) -> Callable[[Expr, Expr], Expr]:
        return lambda index, order: _at(_TERM.subs(s, power), index, order)

    plain, raised = (sp.expand(rule - v(k, n + 1)).coeff(alpha, power) for power in (0, 1))
    second = _TERM.subs({s: 1, k: 1})
    beside_edge = (rule - v(k, n + 1)).subs(k, 1)
    outer, inner, _ = weights_by_definition(2)
    sheet.establish(
        w(k) / w(0),
        sp.Sum(term(s), (s, 1, k)),
        "Van der Maas's sum: right beside either edge, and each power of alpha obeys that rule. "
        "No term is negative.",
        zeros=[
            second.subs({n: 2, alpha: ALPHA_FROM_X0}) - inner / outer,
            beside_edge.replace(v, lambda index, order: second.subs(n, order) if index else 1),
            _TERM.subs(k, n - k) - _TERM,
            plain.replace(v, terms(1)),
            (plain.replace(v, terms(s)) + alpha * raised.replace(v, terms(s - 1))) / _TERM,
            if_positive(ALPHA_FROM_X0.subs(x0, 1 + sp.Dummy(positive=True))),
            if_positive(_TERM.subs(n, k + 1 + spare).subs({k: p + 1, s: m}), or_zero=True),
        ],
        by=by_gamma_functions,
        evidence=_INDUCTION,
    )


def state_term_ratio(sheet: Worksheet) -> None:
    terms = {term: lambda index: _TERM.subs(s, index)}
    sheet.conclude(FIRST_TERM, "The first term.", using=terms)
    sheet.adopt(REACH, "The product of the element's distances from the two ends, in gaps.")
    sheet.conclude(
        TERM_RATIO,
        "Each term from the one before. The element enters only through K.",
        using={**terms, reach: REACH.expression},
        by=by_gamma_functions,
    )
