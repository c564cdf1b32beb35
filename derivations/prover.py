"""Reduce a user's formula to 0 by steps that are valid wherever it has a value.

The caller has shown that it has one, and is continuous, all over a box. So a step may divide by a
polynomial: the formula is then 0 on a dense part of the box, and hence on all of it. `simplify` is
not used, and an antiderivative from `integrate` is checked before it is believed.
"""

import faulthandler
import pickle
import sys
from collections.abc import Mapping
from typing import TypeAlias

import sympy as sp

from ..core.aliases import Expr
from ..inputs.expressions.symbolic import BUILDERS, leaf
from ..inputs.expressions.tree import Node, walk
from ..inputs.expressions.vocabulary import BESSEL
from .algebra import Reduction, by_expanding, by_exponentials, by_gamma_functions

Obligation: TypeAlias = tuple[Node, dict[str, dict[str, bool]]]
"""What must be 0, and SymPy's assumptions on each name in it."""
_UNDEFINED = (sp.nan, sp.zoo, sp.oo, -sp.oo)
_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.erf, sp.Si)
# f(v + 1) = a 2v/x f(v) + b f(v - 1)
_RECURRENCES = {sp.besselj: (1, -1), sp.bessely: (1, -1), sp.besseli: (-1, 1), sp.besselk: (1, 1)}


class _Stuck(Exception):
    pass


def main() -> None:
    """The other end of `checks.verification.proof`. It ends by itself if its parent is killed."""
    waiting, seconds = pickle.load(sys.stdin.buffer)
    faulthandler.dump_traceback_later(seconds + 2, exit=True)
    print("proved" if all(is_zero(*obligation) for obligation in waiting) else "open")


def is_zero(node: Node, assumptions: Mapping[str, Mapping[str, bool]]) -> bool:
    # The integers are dense in nothing: sin(n pi)/n is 0 for all but one of them.
    by_density = any(part.head in ("integral", *BESSEL) for part in walk(node))
    symbols = {
        label: sp.Dummy(**{fact: True for fact in facts if fact != "integer" or not by_density})
        for label, facts in assumptions.items()
    }
    try:
        return _vanishes(_built(node, symbols))
    except _Stuck:
        return False


def _built(node: Node, symbols: Mapping[str, Expr]) -> Expr:
    if not node.args:
        return leaf(node, symbols)
    if node.head in ("integral", "diff"):
        variable = sp.Dummy(real=True)
        body = _built(node.args[0], {**symbols, node.label: variable})
        first, last = (_built(argument, symbols) for argument in node.args[1:])
        if node.head == "diff":
            value = body.diff(variable, first).xreplace({variable: last})
        else:
            primitive = _antiderivative(body, variable)
            value = primitive.xreplace({variable: last}) - primitive.xreplace({variable: first})
    else:
        value = BUILDERS[node.head](*(_built(argument, symbols) for argument in node.args))
    if value.has(*_UNDEFINED, sp.Derivative, sp.Subs):
        raise _Stuck
    return value


def _antiderivative(body: Expr, variable: Expr) -> Expr:
    # SymPy would search long, and nearly always in vain, for that of cos(x sin t).
    simple = all(call.args[0].is_polynomial(variable) for call in body.atoms(*_ENTIRE))
    if not simple or not (_is_smooth(body, variable) or body.is_rational_function(variable)):
        raise _Stuck
    primitive = sp.integrate(sp.expand(body), variable, conds="none")
    known = {p.base for p in body.atoms(sp.Pow) if p.exp.is_negative}
    divisors = {p.base for p in primitive.atoms(sp.Pow) if not p.exp.is_positive} - known
    # Anything else might jump, as the antiderivative of 1/(2 + cos x) does at pi.
    sound = _is_smooth(primitive, variable) and all(map(_is_polynomial, divisors))
    if not sound or not _vanishes(primitive.diff(variable) - body):
        raise _Stuck
    return primitive


def _is_smooth(part: Expr, variable: Expr) -> bool:
    """For every real value of the variable."""
    if not part.has(variable) or part == variable:
        return not part.has(sp.Piecewise, sp.Integral, *_UNDEFINED)
    if part.func == sp.atan:
        return part.args[0].free_symbols == {variable} and bool(
            part.args[0].is_real and part.args[0].is_polynomial(variable)
        )
    if part.is_Pow:
        return bool(part.exp.is_Integer and part.exp > 0) and _is_smooth(part.base, variable)
    regular = part.is_Add or part.is_Mul or part.func in _ENTIRE
    return regular and all(_is_smooth(argument, variable) for argument in part.args)


def _is_polynomial(part: Expr) -> bool:
    """And surely not the zero one."""
    powers = all(p.exp.is_Integer and p.exp > 0 for p in part.atoms(sp.Pow))
    plain = not part.atoms(sp.Function) and part.atoms(sp.NumberSymbol) <= {sp.pi}
    return powers and plain and sp.expand(part) != 0


def _vanishes(difference: Expr) -> bool:
    difference = _lowest_orders(difference)
    reductions: list[Reduction] = [by_expanding]
    if difference.has(sp.Abs, sp.re, sp.im, sp.conjugate):
        reductions.append(lambda e: by_exponentials(sp.expand_complex(e)))
    if difference.has(sp.asin, sp.acos, sp.atan):
        reductions.append(lambda e: by_expanding(sp.expand_trig(e.replace(sp.asin, _as_acos))))
    elif difference.has(sp.sin, sp.cos, sp.sinh, sp.cosh, sp.exp):
        reductions.append(by_exponentials)
    if difference.has(sp.gamma):
        reductions.append(by_gamma_functions)
    return difference == 0 or any(reduction(difference) == 0 for reduction in reductions)


def _as_acos(value: Expr) -> Expr:
    return sp.pi / 2 - sp.acos(value)


def _lowest_orders(difference: Expr) -> Expr:
    """Write Bessel functions whose orders differ by whole numbers in terms of two of them."""
    families: dict[tuple[Expr, Expr, Expr], dict[int, Expr]] = {}
    for call in difference.atoms(*_RECURRENCES):
        order, x = call.args
        whole = int(sp.floor(order.as_coeff_Add()[0]))
        if _is_polynomial(x):
            families.setdefault((call.func, order - whole, x), {})[whole] = call
    replacements = {}
    for (function, base, x), calls in families.items():
        (a, b), lowest = _RECURRENCES[function], min(calls)
        before, value = (function(base + lowest + step, x) for step in (0, 1))
        for whole in range(lowest + 1, max(calls)):
            before, value = value, sp.expand(a * 2 * (base + whole) / x * value + b * before)
            if whole + 1 in calls:
                replacements[calls[whole + 1]] = value
    return difference.xreplace(replacements)


if __name__ == "__main__":
    main()
