"""Unz's Bessel system, and least squares by orthogonalisation."""

import sympy as sp

from ...core.aliases import Values
from ..algebra import by_exponentials
from ..elementary.formulas import COUPLING
from ..symbols import F, N, given, k, m, subscripted, theta, u, w, x
from ..worksheet import Worksheet
from .formulas import BESSEL_BELOW, BESSEL_SLOPE, above, below, bessel, here

place, coefficient = subscripted("x"), subscripted("c")
_order = sp.Symbol("m", integer=True)


def derive_unz(sheet: Worksheet, values: Values) -> None:
    count = given(values, "elements", N)
    sheet.define(
        sp.Symbol("E"),
        sp.Sum(w(k) * sp.exp(2 * sp.pi * sp.I * place(k) * sp.sin(theta)), (k, 1, count)),
        "The pattern of the array, against the angle from broadside.",
    )
    _least_squares(sheet, count)
    term = sp.besselj(_order, x) * sp.exp(sp.I * _order * theta)
    series = sp.Sum(term, (_order, -sp.oo, sp.oo))
    instance = {x: sp.S.One, theta: sp.Rational(1, 3)}
    truncated = sp.Add(*(term.subs({**instance, _order: order}) for order in range(-15, 16)))
    sheet.check(
        sp.exp(sp.I * x * sp.sin(theta)),
        series,
        "The Jacobi-Anger expansion.",
        cases=[{series: truncated.evalf(25), **instance}],
        scope="x = 1 and theta = 1/3",
        status="cited",
    )
    sheet.define(
        coefficient(_order),
        sp.Integral(F * sp.exp(-sp.I * _order * theta), (theta, -sp.pi, sp.pi)) / (2 * sp.pi),
        "The Fourier coefficients of the wanted pattern F, mirrored behind the array.",
    )
    sheet.establish(
        bessel(-m, x),
        (-1) ** m * bessel(m, x),
        "The mirror gives c_m the same symmetry, so negative orders add no equation.",
        zeros=[sp.besselj(-order, x) - (-1) ** order * sp.besselj(order, x) for order in (1, 2)],
        status="cited",
        evidence="and checked exactly for m = 1 and 2",
    )
    sheet.define(
        sp.Sum(w(k) * sp.besselj(_order, 2 * sp.pi * place(k)), (k, 1, count)),
        coefficient(_order),
        "Unz's equations: m = 0 to N - 1 fix the weights, and m to 2 N - 1 the places too.",
    )
    _recurrences(sheet)


def _least_squares(sheet: Worksheet, count: sp.Expr) -> None:
    (gap,) = COUPLING.arguments
    wave = sp.exp(2 * sp.pi * sp.I * gap * u)
    primitive = wave / (4 * sp.pi * sp.I * gap)
    sheet.establish(
        sp.Integral(wave, (u, -1, 1)) / 2,
        COUPLING.expression,
        "The inner product, over the visible region, of the waves of two elements this far apart.",
        zeros=[
            primitive.diff(u) - wave / 2,
            primitive.subs(u, 1) - primitive.subs(u, -1) - COUPLING.expression,
        ],
        by=by_exponentials,
    )
    basis, index = subscripted("v"), sp.Symbol("i", integer=True, positive=True)
    inner = sp.Function("inner")
    own = sp.exp(2 * sp.pi * sp.I * place(k) * u)
    shadow = inner(own, basis(index)) / inner(basis(index), basis(index)) * basis(index)
    sheet.define(
        basis(k), own - sp.Sum(shadow, (index, 1, k - 1)), "Gram and Schmidt make them orthogonal."
    )
    share, norm, overlap = sp.symbols("a norm overlap", real=True)
    sheet.establish(
        sp.Symbol("E_least"),
        sp.Sum(inner(F, basis(k)) / inner(basis(k), basis(k)) * basis(k), (k, 1, count)),
        "The squared error then falls into one parabola for each v_k: the least-squares pattern.",
        zeros=[(share**2 * norm - 2 * share * overlap).diff(share).subs(share, overlap / norm)],
    )


def _recurrences(sheet: Worksheet) -> None:
    """Times s, a coefficient of the generating function is the one below; over s, the one above."""
    s = sp.Symbol("s", positive=True)
    generating = sp.exp(x * (s - 1 / s) / 2)
    sheet.define(here, sp.besselj(m, x), "With J_below and J_above of orders m - 1 and m + 1.")
    sheet.establish(
        BESSEL_SLOPE.name,
        BESSEL_SLOPE.expression,
        "The derivative in x, from exp(x (s - 1/s)/2). Newton's method on the places needs it.",
        zeros=[generating.diff(x) - BESSEL_SLOPE(s * generating, generating / s)],
    )
    sheet.mark(BESSEL_SLOPE)
    sheet.establish(
        below,
        BESSEL_BELOW.expression,
        "From the derivative in s. Run downwards, this fills the matrix stably.",
        zeros=[
            s * generating.diff(s) - x * (s + 1 / s) * generating / 2,
            m * here - x * (BESSEL_BELOW.expression + above) / 2,
        ],
    )
    sheet.mark(BESSEL_BELOW)
