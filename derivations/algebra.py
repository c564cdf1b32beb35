"""Ways to bring an expression to zero exactly. None of them evaluates it numerically."""

from collections.abc import Callable
from typing import TypeAlias

import sympy as sp

from ..core.aliases import Expr

Reduction: TypeAlias = Callable[[Expr], Expr]


def by_expanding(difference: Expr) -> Expr:
    return sp.expand(sp.together(difference.doit()).as_numer_denom()[0])


def by_fractions(difference: Expr) -> Expr:
    """For a long rational function, which `by_expanding` would multiply out term by term."""
    field = sp.QQ.frac_field(*difference.free_symbols or [sp.Dummy()])
    return field.to_sympy(field.from_sympy(difference))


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
