"""Dolph's weights by equating the coefficients of each power of cos(phi)."""

from functools import cache

import sympy as sp

from ...core.aliases import Expr
from ..symbols import phi, w, x, x0
from .polynomials import by_recurrence


def symmetric_pattern(order: int) -> Expr:
    """The array factor of `order + 1` symmetric weights."""
    return sp.Add(*(w(min(i, order - i)) * sp.cos((order - 2 * i) * phi) for i in range(order + 1)))


@cache
def matching_equations(order: int) -> list[tuple[Expr, Expr]]:
    """Both sides for each power of cos(phi), highest first."""
    in_powers = symmetric_pattern(order).replace(sp.cos, lambda angle: by_recurrence(angle / phi))
    ours, wanted = sp.Poly(in_powers, x), sp.Poly(by_recurrence(order, x0 * x), x)
    return [(ours.nth(power), wanted.nth(power)) for power in range(order, -1, -2)]


@cache
def matched_weights(order: int) -> list[Expr]:
    """All `order + 1` weights as polynomials in x0, by forward substitution."""
    solved: dict[Expr, Expr] = {}
    for index, (ours, wanted) in enumerate(matching_equations(order)):
        pivot = ours.coeff(w(index))
        solved[w(index)] = sp.expand((wanted - (ours - pivot * w(index)).xreplace(solved)) / pivot)
    return [solved[w(min(index, order - index))] for index in range(order + 1)]
