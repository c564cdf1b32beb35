"""The symbols that derivations share, and users' parameters as SymPy numbers."""

import sympy as sp

from ..core.aliases import Expr, Values

N = sp.Symbol("N", integer=True, positive=True)
n, m, M = sp.symbols("n m M", integer=True, positive=True)
k, p, s = sp.symbols("k p s", integer=True, nonnegative=True)
d, R, x0, alpha = sp.symbols("d R x0 alpha", positive=True)
u, x, t, phi, psi, theta, theta0 = sp.symbols("u x t phi psi theta theta0", real=True)
F = sp.Symbol("F")
spare = sp.Dummy("spare", integer=True, nonnegative=True)
"""To tell SymPy that k <= n, write k + spare for n."""


def subscripted(name: str, **assumptions: bool) -> Expr:
    """A function whose first argument prints as a subscript: w(k) is w_k, T(n, x) is T_n(x)."""
    return sp.Function(name, subscripted=True, **assumptions)


w = subscripted("w")
T = subscripted("T")


def given(values: Values, name: str, otherwise: Expr) -> Expr:
    """The user's value of a parameter, exactly and with degrees as radians, or else a symbol."""
    if name not in values:
        return otherwise
    value = sp.Rational(values[name].numerator, values[name].denominator)
    return value * sp.pi / 180 if name.endswith("_deg") else value
