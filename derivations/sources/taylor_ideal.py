"""Taylor's ideal line source, whose sidelobes are all equal for ever."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials, by_gamma_functions, safe_acosh
from ..chebyshev.polynomials import given_ratio
from ..formula import Formula
from ..symbols import F, R, k, m, n, subscripted, t
from ..worksheet import Worksheet

a, z = sp.Symbol("a", positive=True), sp.Symbol("z", real=True)
_HALF, _ROOT = sp.S.Half, sp.sqrt(1 - t**2)

PATTERN = Formula(F, (z, a), sp.cos(sp.sqrt(sp.pi**2 * z**2 - a**2)))
DENSITY = Formula(sp.Symbol("g"), (t, a), a * sp.besseli(1, a * _ROOT) / (2 * _ROOT))
MOMENT = Formula(
    subscripted("mu")(2 * k),
    (k, a),
    sp.gamma(k + _HALF) * (a / 2) ** (_HALF - k) * sp.besseli(k - _HALF, a),
)


def constant(values: Values) -> Expr:
    """a = pi A."""
    return safe_acosh(given_ratio(values))


def derive_taylor_ideal(sheet: Worksheet, values: Values) -> None:
    sheet.define(
        a,
        sp.acosh(R),
        "This is pi A, for a ratio R of beam to sidelobes.",
        where={sp.acosh(R): constant(values)},
    )
    sheet.define(z, sp.Symbol("L") * sp.Symbol("u"), "The pattern variable, for a length of L.")
    # Dolph's pattern is cos(n y), where cos(y) = cosh(a/n) cos(pi z/n).
    argument = sp.cosh(a / n) * sp.cos(sp.pi * z / n)
    squared = sp.limit(2 * n**2 * (1 - argument), n, sp.oo)
    sheet.conclude(
        PATTERN,
        "The limit of Dolph's cos(n y) for many gaps n, since (n y)^2 ~ 2 n^2 (1 - cos y).",
        using={F: sp.cos(sp.sqrt(sp.expand(squared)))},
    )
    # Term m in (a/2)^2 of each side: of the pattern's k-th derivative, and of the Bessel series.
    from_pattern = sp.factorial(2 * k) * sp.binomial(m + k, k) * 4**m / sp.factorial(2 * m + 2 * k)
    series = sp.gamma(k + _HALF) / (sp.factorial(m) * sp.gamma(m + k + _HALF))
    from_density = sp.beta(k + _HALF, m) / (sp.factorial(m) * sp.factorial(m - 1))
    sheet.establish(
        sp.Symbol("g"),
        DENSITY.expression,
        "With impulses of 1/2 at t = -1 and 1, this density has that pattern: compare the series.",
        zeros=[
            sp.gammasimp((from_density / from_pattern).rewrite(sp.gamma)) - 1,
            sp.series(DENSITY.expression, a, 0, 8).removeO()
            - sum(
                (a / 2) ** (2 * i) * _ROOT ** (2 * i - 2) / (sp.factorial(i) * sp.factorial(i - 1))
                for i in (1, 2, 3)
            ),
        ],
        by=by_exponentials,
    )
    sheet.mark(DENSITY)
    sheet.establish(
        sp.Symbol("c_m"),
        series,
        "The coefficient of (a/2)^(2 m) in the moment of order 2 k.",
        zeros=[from_density / series - 1],
        by=by_gamma_functions,
    )
    moment = 1 + sp.Integral(t ** (2 * k) * DENSITY.expression, (t, -1, 1))
    sheet.check(
        MOMENT.name,
        MOMENT.expression,
        "Those are the coefficients of a Bessel function. The odd moments are 0.",
        cases=[{MOMENT.name: moment, k: order, a: 3} for order in (0, 1, 4)],
        scope="k = 0, 1 and 4 with a = 3, by quadrature",
    )
    sheet.mark(MOMENT)
