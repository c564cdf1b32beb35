"""Willey's array and the Gauss rules in closed form."""

import math

import sympy as sp

from ...core.aliases import Expr
from ...core.catalogue.parameters import Values
from ...core.errors import no_closed_form
from ..algebra import tidy
from ..formula import ExactArray, Formula
from ..sources.forms import SourceForm, source_form, value_at
from ..symbols import given, t
from .formulas import (
    CHEBYSHEV_NODE,
    CHEBYSHEV_WEIGHT,
    GAUSS_WEIGHT,
    LEGENDRE_COUPLING,
    PLACE,
    length,
    monic_coefficients,
    orthogonal_values,
    recurrence_coefficients,
)


def exactly(formula: Formula, *arguments: Expr) -> Expr:
    return sp.cancel(formula(*arguments))


def exact_means(source: SourceForm, count: int) -> list[Expr]:
    means = source.mean_powers(count)
    if means is None:
        raise no_closed_form("SymPy finds no closed form for the moments of this source")
    return means


def real_roots(polynomial: Expr) -> list[Expr]:
    """In increasing order, for a polynomial in t whose roots are all real."""
    whole = sp.Poly(polynomial, t)
    (zeros,), rest = whole.terms_gcd()
    (step,), deflated = rest.deflate()
    rational = whole.domain.is_QQ or whole.domain.is_ZZ
    if rest.degree() == 0:
        roots = []
    elif step <= 2 and deflated.degree() <= 2:
        roots = sp.roots(deflated, multiple=True)
        roots = roots if step == 1 else [sign * sp.sqrt(root) for root in roots for sign in (-1, 1)]
    elif rational:
        roots = rest.real_roots()
    else:
        raise no_closed_form("the positions are roots of a polynomial with irrational coefficients")
    return sorted([*roots, *[sp.S.Zero] * zeros], key=lambda root: sp.re(root.evalf(60)))


def _array(values: Values, nodes: list[Expr], weights: list[Expr]) -> ExactArray:
    positions = [PLACE(node, given(values, "aperture", length)) for node in nodes]
    return ExactArray(positions, list(map(tidy, weights)), {}, {})


def exact_willey(values: Values) -> ExactArray:
    if values["fit"] == "best":
        raise no_closed_form("the best fit is found by a search")
    count = values["elements"]
    coefficients = monic_coefficients(exact_means(source_form(values), count + 1), exactly)
    return _array(values, real_roots(sp.Poly(coefficients, t).as_expr()), [sp.S.One] * count)


def gauss_rule(diagonals: list[Expr], couplings: list[Expr]) -> tuple[list[Expr], list[Expr]]:
    top, slope, lower = orthogonal_values(t, diagonals, couplings, exactly)
    nodes, weight = real_roots(top), GAUSS_WEIGHT(math.prod(couplings), slope, lower)
    if all(c.is_Rational for c in [*diagonals, *couplings]):
        # At a root of P_N any rational function equals a polynomial of lower degree.
        weight = math.prod(couplings) * sp.invert(sp.expand(slope * lower), top, t, domain=sp.QQ)
    return nodes, [weight.subs(t, node) for node in nodes]


def exact_gauss(values: Values) -> ExactArray:
    means = exact_means(source_form(values), 2 * values["elements"])
    if values["elements"] > 5 and not all(mean.is_Rational for mean in means):
        raise no_closed_form("the positions are roots of a polynomial with irrational coefficients")
    return _array(values, *gauss_rule(*recurrence_coefficients(means, exactly)))


def legendre_rule(count: int) -> tuple[list[Expr], list[Expr]]:
    return gauss_rule([sp.S.Zero] * count, [sp.S(2), *map(LEGENDRE_COUPLING, range(1, count))])


def _with_impulses(source: SourceForm, nodes: list[Expr], weights: list[Expr]) -> list[Expr]:
    def share(node: Expr, place: Expr) -> Expr:
        return sp.Mul(*((place - other) / (node - other) for other in nodes if other != node))

    if len(nodes) * len(source.places) > 200:
        raise no_closed_form("the share of so many impulses in each weight is too long to write")
    return [
        weight + sp.Add(*(mass * share(node, place) for place, mass in source.impulses))
        for node, weight in zip(nodes, weights, strict=True)
    ]


def exact_gauss_chebyshev(values: Values) -> ExactArray:
    source, count = source_form(values), values["elements"]
    nodes = [CHEBYSHEV_NODE(index, count) for index in range(count)]
    product = CHEBYSHEV_WEIGHT(source.density, t, count)
    return _array(
        values, nodes, _with_impulses(source, nodes, [value_at(product, node) for node in nodes])
    )


def exact_gauss_legendre(values: Values) -> ExactArray:
    source, (nodes, rule) = source_form(values), legendre_rule(values["elements"])
    weights = [a * value_at(source.density, node) for node, a in zip(nodes, rule, strict=True)]
    return _array(values, nodes, _with_impulses(source, nodes, weights))
