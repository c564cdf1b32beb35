"""SymPy formulas as functions for an mpmath context."""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp
from sympy.printing.pycode import MpmathPrinter

from ...core.aliases import Big, Context, Expr
from ...core.guards import EXCLUSIVE
from ...derivations.formula import Formula
from ...derivations.roots import Root


class _ContextPrinter(MpmathPrinter):  # type: ignore[misc]
    """Calls `ctx.cos`, where SymPy's own printer would use mpmath's global precision."""

    def _module_format(self, name: str, register: bool = True) -> str:
        return name.replace("mpmath.", "ctx.")

    def _print_Function(self, call: Expr) -> str:
        name = call.func.__name__.lower()
        return f"ctx.{name}({', '.join(map(self._print, call.args))})"

    _print_hyper = _print_Si = _print_Ci = _print_besseli = _print_besselj = _print_Function


@lru_cache(maxsize=1024)
def _for_context(formula: Formula) -> Callable[..., Big]:
    with EXCLUSIVE:
        constants = _costly_constants(formula.expression)
        names = {constant: sp.Symbol(f"constant_{i}") for i, constant in enumerate(constants)}
        function: Callable[..., Big] = sp.lambdify(
            (sp.Symbol("ctx"), *formula.arguments, *names.values()),
            formula.expression.xreplace(names),
            modules=[{}],
            printer=_ContextPrinter(),
            docstring_limit=0,
        )

    @lru_cache(maxsize=8)
    def values(ctx: Context, bits: int) -> list[Big]:
        # The constants share their costly parts. Twice the digits pay for what cancels among them.
        cores = set().union(*(c.atoms(sp.acosh, sp.asinh, Root) for c in constants))
        known = {core: core.evalf(2 * bits // 3 + 30, maxn=2 * bits + 200) for core in cores}
        return [ctx.mpf(str(c.xreplace(known).evalf(bits // 3 + 5))) for c in constants]

    def with_constants(ctx: Context, *given: Big) -> Big:
        return function(ctx, *given, *values(ctx, ctx.prec))

    return with_constants if constants else function


def _costly_constants(expression: Expr) -> list[Expr]:
    """Long real numbers, and roots with no closed form. Each is found once for a precision."""
    if not isinstance(expression, sp.Expr):
        return []
    if not expression.is_number:
        return list(dict.fromkeys(c for part in expression.args for c in _costly_constants(part)))
    is_long = expression.has(sp.acosh, sp.asinh) and not expression.has(sp.I)
    return [expression] if (is_long or expression.has(Root)) and expression.evalf().is_Float else []


def evaluate(formula: Formula, ctx: Context, *arguments: Big) -> Big:
    """Arguments are converted first, so that two ints are never divided as floats."""
    return _for_context(formula)(ctx, *map(ctx.convert, arguments))
