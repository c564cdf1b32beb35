"""Small linear systems in closed form, for the arrays whose weights solve one."""

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from ..core.aliases import Expr
from ..core.errors import InputError

MOST_UNKNOWNS = 4


def solved(matrix: list[list[Expr]], wanted: list[Expr]) -> list[Expr]:
    """By Cramer's rule. Each entry that is not rational is an unknown until the end."""
    if len(wanted) > MOST_UNKNOWNS:
        allowed = f"{MOST_UNKNOWNS} unless the places are symmetric, or give digits"
        raise InputError("elements", f"too many for exact weights; allowed: {allowed}")
    if not any(wanted):
        return wanted
    whole = sp.Matrix(matrix).row_join(sp.Matrix(wanted))
    parts = {
        factor
        for entry in whole
        for term in sp.Add.make_args(entry)
        for factor in sp.Mul.make_args(term)
        if not factor.is_Rational
    }
    names = {part: sp.Dummy() for part in sorted(parts, key=sp.default_sort_key)}
    system = DomainMatrix.from_Matrix(whole.xreplace(names))
    tops, bottom = system[:, :-1].solve_den(system[:, -1:])
    meanings, below = {name: part for part, name in names.items()}, system.domain.to_sympy(bottom)
    fractions = (sp.fraction(sp.cancel(top / below)) for top in tops.to_Matrix())
    return [
        sp.factor_terms(top.xreplace(meanings)) / sp.factor_terms(under.xreplace(meanings))
        for top, under in fractions
    ]


def is_mirrored(places: list[Expr]) -> bool:
    return all(left == -right for left, right in zip(places, places[::-1], strict=True))


def solved_in_halves(matrix: list[list[Expr]], wanted: list[Expr], sign: int) -> list[Expr]:
    """For a solution that is even (1) or odd (-1) about its middle, from the rows it needs."""
    count = len(matrix[0])
    columns = range(len(wanted))
    folded = [
        [row[i] + (sign * row[-1 - i] if 2 * i + 1 < count else 0) for i in columns]
        for row in matrix
    ]
    half = solved(folded, wanted)
    middle = half[count // 2 :] or [sp.S.Zero] * (count % 2)
    return [*half[: count // 2], *middle, *(sign * value for value in half[: count // 2][::-1])]
