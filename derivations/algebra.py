"""Ways to bring an expression to zero exactly. None of them evaluates it numerically."""

import math
import operator
from collections import defaultdict
from collections.abc import Callable
from functools import cache, reduce
from typing import TypeAlias

import sympy as sp
from sympy.polys.rings import ring

from ..core.aliases import Expr
from .symbols import T

Reduction: TypeAlias = Callable[[Expr], Expr]


def by_expanding(difference: Expr) -> Expr:
    return sp.expand(sp.together(difference.doit()).as_numer_denom()[0])


def by_exponentials(difference: Expr) -> Expr:
    """For trigonometric and hyperbolic identities."""
    return by_expanding(sp.expand(difference.doit().rewrite(sp.exp)))


def by_gamma_functions(difference: Expr) -> Expr:
    """For ratios of factorials and binomial coefficients."""
    return sp.cancel(sp.expand_func(sp.powsimp(sp.expand(difference.rewrite(sp.gamma)))))


def by_simplifying(difference: Expr) -> Expr:
    return sp.simplify(difference.doit())


def if_positive(value: Expr, *, or_zero: bool = False) -> Expr:
    """0 if the ranges of its symbols make a value positive, and else 1: an inequality as a zero."""
    factored = sp.factor(value)
    return sp.S.Zero if (factored.is_nonnegative if or_zero else factored.is_positive) else sp.S.One


def if_arccosine(angle: Expr, cosine: Expr) -> list[Expr]:
    """What must be 0 for an angle to have this cosine, and a sine that is not negative."""
    return [sp.cos(angle) - cosine, sp.sin(angle) - sp.sqrt(1 - cosine**2)]


def safe_acosh(value: Expr) -> Expr:
    """SymPy takes acosh(1.000001) for exactly 0, and simplifies on that belief. asinh is safe."""
    near_one = value.is_number and (value - sp.Rational(101, 100)).evalf(30) < 0
    return sp.asinh(sp.sqrt(value**2 - 1)) if near_one else sp.acosh(value)


def tidy(value: Expr) -> Expr:
    """A short number with its radicals cleared from the denominator, if that is shorter still."""
    if value.is_Atom or not value.is_number or value.has(sp.CRootOf) or sp.count_ops(value) > 120:
        return value
    return min(value, sp.expand(sp.radsimp(value)), key=sp.count_ops)


Cosine = sp.Function("Cosine")
"""Stands in for cos until `by_roots_of_unity`, so that SymPy does not turn it into radicals."""


def by_roots_of_unity(difference: Expr) -> Expr:
    """For polynomials in cosines of rational multiples of pi.

    Each such cosine is (z^k + z^-k)/2 for one primitive root of unity z. The whole is zero exactly
    when the cyclotomic polynomial of z divides it.
    """
    difference = difference.doit()
    turns = {cosine: cosine.args[0] / (2 * sp.pi) for cosine in difference.atoms(Cosine)}
    angles = {cosine: turn for cosine, turn in turns.items() if turn.is_Rational}
    order = math.lcm(1, *(turn.q for turn in angles.values()))
    free = [*difference.free_symbols, *(turns.keys() - angles.keys())]
    z = sp.Dummy()
    polynomials, root, *generators = ring([z, *(sp.Dummy() for _ in free)], sp.QQ)
    variables = dict(zip(free, generators, strict=True))

    def times(first: Expr, second: Expr) -> Expr:
        product = polynomials.zero
        for (power, *others), coefficient in (first * second).items():
            monomial = (power % order, *others)
            product[monomial] = product.get(monomial, 0) + coefficient
        return product

    @cache
    def convert(part: Expr) -> Expr:
        if part in variables:
            return variables[part]
        if part in angles:
            power = int(angles[part] * order) % order
            return (root**power + root ** (order - power)) / 2
        if part.is_Rational:
            return polynomials(part)
        if part.func == T:
            return convert(sp.chebyshevt_poly(part.args[0], z).xreplace({z: part.args[1]}))
        if part.is_Pow and part.exp > 1:
            return times(convert(part.base ** (part.exp - 1)), convert(part.base))
        return reduce({sp.Add: operator.add, sp.Mul: times}[part.func], map(convert, part.args))

    in_root: dict[tuple[int, ...], dict[tuple[int], Expr]] = defaultdict(dict)
    for (power, *others), coefficient in convert(difference).items():
        in_root[tuple(others)][power,] = coefficient
    modulus = sp.cyclotomic_poly(order, z, polys=True)
    remainders = (sp.Poly.from_dict(terms, z, domain=sp.QQ) % modulus for terms in in_root.values())
    return sp.S.Zero if all(remainder.is_zero for remainder in remainders) else difference
