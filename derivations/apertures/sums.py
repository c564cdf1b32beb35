"""Proofs about sums and products of any length: by linearity, and by induction."""

from collections.abc import Mapping

import sympy as sp

from ...core.aliases import Expr
from ..algebra import by_expanding


def summed(term: Expr, sums: Mapping[Expr, Expr]) -> Expr:
    """The sum, mean or integral of a polynomial, from those of its monomials.

    A monomial that `sums` lacks gives an unknown, so no step can rest on it.
    """
    variables = set().union(*(monomial.free_symbols for monomial in sums))
    parts = (
        part.as_independent(*variables, as_Add=False) for part in sp.Add.make_args(sp.expand(term))
    )
    return sp.Add(*(factor * sums.get(monomial, sp.Dummy()) for factor, monomial in parts))


def one_longer(expression: Expr, size: Expr) -> Expr:
    """At `size` + 1, with the last term taken out of each sum or product that has grown."""

    def has_grown(part: Expr) -> bool:
        return isinstance(part, sp.Sum | sp.Product) and part.limits[0][2].has(size)

    def split(part: Expr) -> Expr:
        ((index, first, last),) = part.limits
        before = part.func(part.function, (index, first, last - 1))
        own = part.function.subs(index, last)
        return before + own if part.func == sp.Sum else before * own

    return expression.subs(size, size + 1).replace(has_grown, split)


def induction(difference: Expr, size: Expr, first: int) -> list[Expr]:
    """If both are 0, a difference that holds sums is 0 for every size from `first` on."""
    return [difference.subs(size, first).doit(), one_longer(difference, size) - difference]


def by_whole_sums(difference: Expr) -> Expr:
    """Takes each sum or product for an unknown number, unless it is empty."""
    wholes = {
        part: part.doit() if part.has_empty_sequence else sp.Dummy()
        for part in difference.atoms(sp.Sum, sp.Product)
    }
    return by_expanding(difference.xreplace(wholes))


def projection(weight: Expr, best: Expr, norm: Expr) -> Expr:
    """How the squared error changes when `weight` times one more wave v is taken from a rest r.

    `norm` is the inner product of v with itself, and `norm * best` that of r with v.
    """
    rest, wave, rest_conjugate, wave_conjugate = sp.symbols("r v r_c v_c", cls=sp.Dummy)
    after = (rest - weight * wave) * (rest_conjugate - sp.conjugate(weight) * wave_conjugate)
    products = {
        rest * wave_conjugate: norm * best,
        rest_conjugate * wave: norm * sp.conjugate(best),
        wave * wave_conjugate: norm,
    }
    return summed(after - rest * rest_conjugate, products)


def by_conjugates(difference: Expr) -> Expr:
    """For squared magnitudes of complex numbers."""
    return by_expanding(difference.replace(sp.Abs, lambda part: sp.sqrt(part * part.conjugate())))
