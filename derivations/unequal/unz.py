"""Unz's Bessel system, and least squares by orthogonalisation."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..calculus.jacobi_anger import GENERATING, order, power, state_expansion
from ..elementary.formulas import COUPLING
from ..sums import by_conjugates, projection
from ..symbols import F, N, given, k, m, phi, subscripted, u, x
from ..worksheet import Worksheet
from .formulas import BESSEL_BELOW, BESSEL_SLOPE, above, bessel, here
from .unz_patterns import coefficient, current, place, state_equations


def derive_unz(sheet: Worksheet, values: Values) -> None:
    count = given(values, "elements", N)
    sheet.define(
        sp.Symbol("E"),
        sp.Sum(current(k) * sp.exp(2 * sp.pi * sp.I * place(k) * sp.sin(phi)), (k, 1, count)),
        "The pattern of the currents I_k, against the angle from broadside.",
    )
    _least_squares(sheet, count)
    _bessel_system(sheet, count)
    if values.keys() & {"pattern", "source"}:
        state_equations(sheet, values)
    _recurrences(sheet)


def _bessel_system(sheet: Worksheet, count: Expr) -> None:
    state_expansion(sheet)
    wave, turn = sp.exp(sp.I * order * phi), (phi, -sp.pi, sp.pi)
    sheet.define(
        coefficient(order),
        sp.Integral(F / wave, turn) / (2 * sp.pi),
        "The Fourier coefficients of the wanted pattern F, mirrored behind the array.",
    )
    apart = sp.Dummy(integer=True, nonzero=True)
    sheet.establish(
        sp.Integral((sp.Symbol("E") - F) / wave, turn) / (2 * sp.pi),
        sp.Sum(current(k) * sp.besselj(order, 2 * sp.pi * place(k)), (k, 1, count))
        - coefficient(order),
        "Only order m of each expansion survives the integral. Unz's equations make this 0: for "
        "m = 0 to N - 1 to fix the currents, and to 2 N - 1 for the places too.",
        zeros=[
            sp.integrate(wave.subs(order, order + apart) / wave, turn),
            sp.integrate(wave / wave, turn) / (2 * sp.pi) - 1,
        ],
    )
    sheet.establish(
        bessel(-m, x),
        (-1) ** m * bessel(m, x),
        "The generating function is the same for -1/t. The mirror, phi to pi - phi, gives c_m "
        "this symmetry too, so negative orders add no equation.",
        zeros=[
            GENERATING.exp.subs(power, -1 / power) - GENERATING.exp,
            (power**-m).subs(power, -1 / power) * (-1) ** m * power**-m - 1,
            (wave.subs({order: m, phi: sp.pi - phi}) * wave.subs(order, m)).simplify() - (-1) ** m,
        ],
        by=lambda difference: sp.powsimp(
            sp.expand(difference.subs(power, sp.Dummy(positive=True)))
        ),
    )


def _least_squares(sheet: Worksheet, count: Expr) -> None:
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
    basis, inner = subscripted("v"), sp.Function("inner")
    index, earlier = sp.symbols("i l", integer=True, positive=True)

    def share(of: Expr, at: Expr) -> Expr:
        return inner(of, basis(at)) / inner(basis(at), basis(at))

    own = sp.exp(2 * sp.pi * sp.I * place(k) * u)
    shadow = sp.Sum(share(own, index) * basis(index), (index, 1, k - 1))
    sheet.define(basis(k), own - shadow, "Gram and Schmidt's waves, under that inner product.")
    hypothesis = sp.KroneckerDelta(index, earlier) * inner(basis(earlier), basis(earlier))
    last = earlier + sp.Dummy(integer=True, nonnegative=True)
    sheet.establish(
        inner(basis(k), basis(earlier)),
        0,
        "For l < k, by induction on k: earlier waves are orthogonal, so one term stays.",
        zeros=[
            inner(own, basis(earlier)) - sp.Sum(share(own, index) * hypothesis, (index, 1, last))
        ],
    )
    weight, best, norm = subscripted("a")(k), subscripted("b")(k), inner(basis(k), basis(k))
    every, error = (k, 1, count), F - sp.Sum(weight * basis(k), (k, 1, count))
    sheet.define(best, share(F, k), "The projection of the wanted pattern F on one of them.")
    change = norm * (sp.Abs(weight - best) ** 2 - sp.Abs(best) ** 2)
    sheet.establish(
        inner(error, error),
        inner(F, F) + sp.Sum(change, every),
        "By induction on the waves taken, since the rest has the same projection on the next one "
        "as F has. So a = b gives the least squared error, for complex weights too.",
        zeros=[projection(weight, best, norm) - change],
        by=by_conjugates,
    )


def _recurrences(sheet: Worksheet) -> None:
    """Times t, a coefficient of the generating function is the one below; over t, the one above."""
    sheet.define(here, sp.besselj(m, x), "With J_below and J_above of orders m - 1 and m + 1.")
    sheet.deduce(
        BESSEL_SLOPE,
        "The derivative in x, from the generating function. Newton's method needs it.",
        zeros=[GENERATING.diff(x) - BESSEL_SLOPE(power * GENERATING, GENERATING / power)],
    )
    sheet.deduce(
        BESSEL_BELOW,
        "From the derivative in t. The routine runs it downwards to fill the matrix.",
        zeros=[
            power * GENERATING.diff(power) - x * (power + 1 / power) * GENERATING / 2,
            m * here - x * (BESSEL_BELOW.expression + above) / 2,
        ],
    )
