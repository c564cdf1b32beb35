"""Proofs about sums and products of any length: by telescoping, linearity and induction."""

from collections.abc import Mapping
from itertools import permutations

import sympy as sp

from ..core.aliases import Expr
from ..core.errors import DerivationError
from .algebra import by_expanding

_INDICES = {
    True: sp.symbols("i:8", cls=sp.Dummy, integer=True),
    None: sp.symbols("t:8", cls=sp.Dummy, real=True),
}
"""The names of indices in the normal form, by whether they are whole."""


def telescoped(total: Expr, value: Expr, primitive: Expr) -> list[Expr]:
    """What must be 0 for a sum to have this value: each term is a step of the primitive."""
    ((index, first, last),) = total.limits
    return [
        primitive.subs(index, index + 1) - primitive - total.function,
        primitive.subs(index, last + 1) - primitive.subs(index, first) - value,
    ]


def integrated(integral: Expr, value: Expr, primitive: Expr) -> list[Expr]:
    """The same for an integral. The primitive must be continuous between its limits."""
    ((variable, first, last),) = integral.limits
    return [
        primitive.diff(variable) - integral.function,
        primitive.subs(variable, last) - primitive.subs(variable, first) - value,
    ]


def by_summing(difference: Expr) -> Expr:
    """For what follows from linearity, from renaming indices and from changing their order.

    Sums are finite, and no limit depends on another index. Each sum or integral is multiplied out
    into ones of a single product, and those are then unknowns.
    """
    normal = _normal(difference, {})
    return by_expanding(normal.xreplace({part: sp.Dummy() for part in normal.atoms(_Total)}))


class _Total(sp.Expr):  # type: ignore[misc]
    """A product, then (index, first, last) for each range. An index that is whole is summed."""

    is_commutative = True


def _normal(part: Expr, ranges: Mapping[Expr, tuple[Expr, Expr]]) -> Expr:
    if part.is_Pow and part.exp == 2 and isinstance(part.base, sp.Abs):
        return _normal(part.base.args[0] * sp.conjugate(part.base.args[0]), ranges)
    if isinstance(part, sp.re):
        return _normal((part.args[0] + sp.conjugate(part.args[0])) / 2, ranges)
    if not isinstance(part, sp.Sum | sp.Integral):
        return part.func(*(_normal(each, ranges) for each in part.args)) if part.args else part
    *inner, (name, first, last) = part.limits
    if sp.Tuple(first, last).has(sp.oo, -sp.oo, *ranges):
        raise DerivationError(f"the order cannot be changed freely in {part}")
    index = sp.Dummy(integer=True) if isinstance(part, sp.Sum) else sp.Dummy(real=True)
    body = (part.func(part.function, *inner) if inner else part.function).subs(name, index)
    ranges = {**ranges, index: (first, last)}
    terms = sp.Add.make_args(sp.expand(_normal(body, ranges)))
    parts = (term.as_independent(index, as_Add=False) for term in terms if term != 0)
    return sp.Add(*(constant * _total(product, index, ranges) for constant, product in parts))


def _total(product: Expr, index: Expr, ranges: Mapping[Expr, tuple[Expr, Expr]]) -> Expr:
    first, last = ranges[index]
    if index.is_integer and product.is_polynomial(index):
        return sp.summation(product, (index, first, last))
    for delta in sp.Mul.make_args(product):
        if isinstance(delta, sp.KroneckerDelta) and index.is_integer and index in delta.args:
            (other,) = set(delta.args) - {index}
            inside = (other - first).is_nonnegative and (last - other).is_nonnegative
            if other.is_integer and (inside or ranges.get(other) == (first, last)):
                return product.xreplace({index: other})
    factors, limits = [], [sp.Tuple(index, first, last)]
    for factor in sp.Mul.make_args(product):
        base, power = factor.as_base_exp()
        if isinstance(base, _Total) and power.is_Integer and power > 0:
            for _ in range(power):
                fresh = {each[0]: sp.Dummy(**each[0].assumptions0) for each in base.args[1:]}
                body, *inner = base.xreplace(fresh).args
                factors.append(body)
                limits += inner
        elif factor.has(_Total):
            raise DerivationError(f"a sum cannot be multiplied out of {factor}")
        else:
            factors.append(factor)

    def renamed(order: tuple[Expr, ...]) -> Expr:
        names = {each[0]: _INDICES[each[0].is_integer][i] for i, each in enumerate(order)}
        return _Total(sp.Mul(*factors), *order).xreplace(names)

    return min(map(renamed, permutations(limits)), key=sp.default_sort_key)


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
