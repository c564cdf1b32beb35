"""Exact integrals of a density: by rule where one applies, else by SymPy under a time limit."""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp

from ...core.aliases import Expr
from ...core.guards import within
from ..symbols import t

_SECONDS = 10
_MOST_TERMS = 1000


def briefly(work: Callable[..., Expr], *arguments: Expr) -> Expr | None:
    """None if SymPy gives up or takes too long."""
    try:
        with within(_SECONDS, TimeoutError()):
            return work(*arguments)
    except Exception:
        return None


@lru_cache(maxsize=256)
def by_sympy(integrand: Expr, end: Expr) -> Expr | None:
    """From -1 to `end`. SymPy can be wrong, so its answer must agree with a quadrature."""
    if integrand == 0 or end == -1:
        return sp.S.Zero
    spans = [(t, -1, min(end, 0)), *([(t, 0, end)] if end > 0 else [])]

    def integrate() -> Expr | None:
        total = sp.Add(*(sp.integrate(integrand, span) for span in spans))
        if total.has(sp.Integral, sp.nan, sp.zoo, sp.oo, sp.Piecewise):
            return None
        parts = [sp.Integral(integrand, span).evalf(20) for span in spans]
        error = abs(total.evalf(30) - sum(parts))
        return total if error <= sum(map(abs, parts)) / 10**8 + sp.Float(1e-25) else None

    return briefly(integrate)


def moment_by_rule(density: Expr, order: int) -> Expr | None:
    """For sums of terms c t^j |t|^e (1 - t)^a (1 + t)^b, through the beta function."""
    terms = _terms(density)
    if terms is None:
        return None
    return sp.Add(*(c * _moment(order + power, *exponents) for c, power, *exponents in terms))


@lru_cache(maxsize=32)
def _terms(density: Expr) -> list[tuple[Expr, ...]] | None:
    if density == 0:
        return []
    if (
        density.atoms(sp.Function)
        - {abs(t)}
        - {f for f in density.atoms(sp.Function) if f.is_number}
    ):
        return None
    expanded = briefly(sp.expand, density)
    if expanded is None or len(sp.Add.make_args(expanded)) > _MOST_TERMS:
        return None
    terms = [_exponents(term) for term in sp.Add.make_args(expanded)]
    return None if None in terms else terms  # type: ignore[return-value]


def _exponents(term: Expr) -> tuple[Expr, ...] | None:
    constant, rest = term.as_independent(t, as_Add=False)
    found = dict.fromkeys((t, abs(t), 1 - t, 1 + t), sp.S.Zero)
    for base, exponent in rest.as_powers_dict().items():
        if base == 1:
            continue
        if not exponent.is_Rational:
            return None
        if base == abs(t) or (base == t and exponent.is_Integer):
            found[base] += exponent
            continue
        # Inside -1..1 both 1 - t and 1 + t are positive, so a power may be shared out to them.
        scale, factors = sp.factor_list(base, t) if base.is_polynomial(t) else (1, [(base, 1)])
        for factor, count in factors:
            if factor not in (t - 1, t + 1):
                return None
            scale *= factor.subs(t, 0) ** count
            found[factor * factor.subs(t, 0)] += count * exponent
        constant *= sp.Pow(scale, exponent)
    power, central, right, left = found.values()
    if power < 0 or min(central + power, right, left) <= -1 or (central and right != left):
        return None
    return constant, power, central, right, left


def _moment(order: Expr, central: Expr, right: Expr, left: Expr) -> Expr:
    if right == left:
        first = (order + central + 1) / 2
        beta = sp.gamma(first) * sp.gamma(right + 1) / sp.gamma(first + right + 1)
        return sp.S.Zero if order % 2 else sp.expand_func(beta)
    # Integration by parts: (a + b + k + 2) m_(k+1) = (b - a) m_k + k m_(k-1).
    before, ratio = sp.S.Zero, sp.S.One
    for k in range(order):
        before, ratio = ratio, ((left - right) * ratio + k * before) / (left + right + k + 2)
    whole = sp.gamma(right + 1) * sp.gamma(left + 1) / sp.gamma(right + left + 2)
    return ratio * 2 ** (right + left + 1) * sp.expand_func(whole)
