"""A pattern with moved zeros as a finite sum over its samples, for every nbar."""

from collections.abc import Callable

import sympy as sp

from ...core.aliases import Expr
from ..sums import by_whole_sums, one_longer
from ..symbols import k, subscripted
from ..worksheet import Worksheet
from . import formulas as f
from .formulas import Basis, square, zero_square

nbar = sp.Symbol("nbar", integer=True, positive=True)
m, n = sp.symbols("m n", integer=True, nonnegative=True)
zero, node, sample = subscripted("z"), subscripted("nu"), subscripted("F")
ratio, residue = sp.Function("Q"), subscripted("r")


def pole(at: Expr, own: Expr, first: int) -> Expr:
    """The partial fraction in S of one node. Where node 0 is kept, it is 0 at S = 0."""
    return (at / own) ** first / (1 - at / own)


def state_partial_fractions(
    sheet: Worksheet, first: int, squared: Callable[[Expr], Expr], place: Callable[[Expr], Expr]
) -> None:
    """Nodes `first` to nbar - 1 are cancelled. `squared` gives S from z, and `place` a node."""
    factor = f.ZERO_FACTOR
    sheet.deduce(
        factor,
        "The factor, linear in S, that is 1 at S = 0 and has its zero at S_n.",
        zeros=[
            factor.expression.diff(square, 2),
            factor(0, zero_square) - 1,
            factor(zero_square, zero_square),
        ],
    )

    def over(at: Expr, places: Callable[[Expr], Expr], low: Expr, high: Expr) -> Expr:
        return sp.Product(factor(at, squared(places(n))), (n, low, high))

    own, new = squared(place(m)), squared(place(nbar))
    whole = over(square, zero, 1, nbar - 1) / over(square, place, first, nbar - 1)
    others = over(own, place, first, m - 1) * over(own, place, m + 1, nbar - 1)
    moved = over(own, zero, 1, nbar - 1)
    rest = moved / others
    sheet.define(ratio(square), whole, "The first nodes make way for nbar - 1 zeros z_n.")
    sheet.define(residue(m), rest, "Q at node m, with that node's own factor left out.")

    def gain(at: Expr) -> Expr:
        return factor(at, squared(zero(nbar))) / factor(at, new)

    # Times the gain, each old term keeps its form and sheds a multiple of the new fraction.
    # By the hypothesis at the new node, those multiples add up to the new r.
    shed = factor(new, squared(zero(nbar)))
    newest = pole(square, new, first)
    start = first or rest.subs(nbar, 1).subs(m, 0).doit() * pole(square, squared(place(0)), 0)
    sheet.establish(
        ratio(square),
        first + sp.Sum(residue(m) * pole(square, own, first), (m, first, nbar - 1)),
        "Partial fractions, by induction on nbar. One more zero and node multiply each old r_m by "
        "their factors at node m, and what the old terms shed adds up to the new term.",
        zeros=[
            whole.subs(nbar, 1).doit() - start,
            one_longer(whole, nbar) - whole * gain(square),
            one_longer(rest, nbar) - rest * gain(own),
            one_longer(moved, nbar).subs(m, nbar) / others.subs(nbar, nbar + 1).subs(m, nbar)
            - shed * whole.subs(square, new),
            first * (gain(square) - 1 - shed * newest),
            (gain(square) - gain(own)) * pole(square, own, first)
            - shed * pole(new, own, first) * newest,
        ],
        by=by_whole_sums,
    )


def state_factorials(sheet: Worksheet, basis: Basis) -> None:
    """On a line the nodes are equally spaced, so the product over them has a closed form."""
    gamma, factorial = sp.gamma, sp.factorial
    first, half = (0, sp.S.Half) if basis.is_difference else (1, sp.S.Zero)
    own = m + half

    def factor(index: Expr) -> Expr:
        return f.ZERO_FACTOR(own**2, (index + half) ** 2)

    if basis.is_difference:
        below = (-1) ** k * sp.pi * factorial(m + k) / (factorial(m - k) * gamma(k + half) ** 2)
        closed = own * gamma(nbar + half) ** 2 / (factorial(nbar + m) * factorial(nbar - 1 - m))
    else:
        below = (-1) ** k * factorial(m + k) / (m * factorial(m - k - 1) * factorial(k) ** 2)
        closed = factorial(nbar - 1) ** 2 / (factorial(nbar - 1 + m) * factorial(nbar - 1 - m))
    sheet.establish(
        sp.Product(factor(n), (n, first, first + k - 1)),
        below,
        "The factors of the first k nodes, all below node m, by induction on k.",
        zeros=[below.subs(k, 0) - 1, below.subs(k, k + 1) / below - factor(first + k)],
        by=by_factorials,
    )
    sheet.establish(
        sample(m),
        closed * sp.Product(1 - own**2 / zero(n) ** 2, (n, 1, nbar - 1)),
        "The samples in closed form, by induction on nbar from m + 1. The routine pairs the "
        "factors instead, since factorials overflow.",
        zeros=[
            closed.subs(nbar, m + 1) * below.subs(k, m - first) / basis.at_node(own) - 1,
            closed / closed.subs(nbar, nbar + 1) - factor(nbar),
        ],
        by=by_factorials,
    )


def by_factorials(difference: Expr) -> Expr:
    """For a ratio of gamma functions whose arguments differ by whole numbers, less its value."""
    plain = difference.replace(sp.sin, lambda angle: sp.sin(sp.expand(angle)))
    return sp.cancel(sp.powsimp(sp.expand_func(plain.rewrite(sp.gamma))))
