"""Villeneuve's array: Taylor's construction with an array's own zeros."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..chebyshev.polynomials import by_angle, known, state_level
from ..formula import ExactArray
from ..symbols import F, N, T, d, k, m, n, u, w, x0
from ..worksheet import Worksheet
from . import formulas as f
from . import modes
from .formulas import nu, z, zeta
from .modes import exact_samples_array, nbar, require_exact_nbar


def exact_parts(values: Values) -> tuple[Expr, list[Expr], list[Expr]]:
    """sigma, the moved zeros, and the pattern at the nodes."""
    count, last, stretch = values["elements"], values["nbar"], known(values)[x0]
    sigma = f.DILATION(last, f.DOLPH_ZERO(last, count, stretch))
    zeros = [sigma * f.DOLPH_ZERO(index, count, stretch) for index in range(1, last)]
    return sigma, zeros, _samples(count, [f.ARRAY_SQUARE(place, count) for place in zeros])


def _samples(count: int, squares: list[Expr]) -> list[Expr]:
    nodes = range(1, len(squares) + 1)
    limits = [f.ARRAY_AT_NODE(place, count) for place in nodes]
    return [sp.S.One, *modes.samples([f.ARRAY_SQUARE(v, count) for v in nodes], squares, limits)]


def derive_villeneuve(sheet: Worksheet, values: Values) -> None:
    sheet.define(z, N * d * u, "The pattern variable. A uniform array has its zeros at whole z.")
    carrier = sp.sin(sp.pi * z) / (N * sp.sin(sp.pi * z / N))
    sheet.define(sp.Symbol("C"), carrier, "That uniform array's pattern, for odd or even N.")
    state_level(sheet, values)
    sheet.solve(
        f.DOLPH_ZERO,
        (T(N - 1, x0 * sp.cos(sp.pi * zeta / N)), 0),
        "Zero n of Dolph's pattern.",
        using={T: by_angle},
        by=lambda difference: sp.expand(
            difference.replace(
                sp.acos, lambda c: c.args[0] if c.func == sp.cos else sp.acos(c)
            ).replace(sp.cos, lambda angle: sp.cos(sp.expand(sp.cancel(angle))))
        ),
    )
    last = modes.listed_nbar(values) if "elements" in values else None
    where = (
        {nu: last, zeta: f.DOLPH_ZERO(last, values["elements"], known(values)[x0])} if last else {}
    )
    sheet.solve(
        f.DILATION,
        (f.sigma * zeta, nu),
        "Stretch the zeros so that number nbar falls on z = nbar; z_n = sigma zeta_n below it.",
        where=where,
    )
    sheet.adopt(
        f.ARRAY_SQUARE, "A symmetric array's zeros come in factors that are linear in this."
    )
    sheet.adopt(f.ZERO_FACTOR, "The factor with a pair of zeros where S is S_n.")
    at = sp.Function("S")
    factors = (1 - at(z) / at(modes.zero(n))) / (1 - at(z) / at(n))
    sheet.define(F, sp.Symbol("C") * sp.Product(factors, (n, 1, nbar - 1)), "Move nbar - 1 zeros.")
    factor = f.ZERO_FACTOR(f.ARRAY_SQUARE(z, N), f.ARRAY_SQUARE(nu, N))
    limit = (carrier.diff(z) / factor.diff(z)).subs(z, nu).subs(sp.sin(sp.pi * nu), 0)
    sheet.conclude(
        f.ARRAY_AT_NODE,
        "At a whole z = nu below nbar, C over its own factor has this limit. It gives F_m = F(m).",
        using={f.ARRAY_AT_NODE.name: limit},
    )
    if last:
        modes.list_numbers(sheet, *exact_parts(values)[1:], 1)
    sheet.adopt(f.CELL_CENTRE, "The place of element k, on the scale of the aperture.")
    series = 1 + 2 * sp.Sum(
        modes.sample(m) * f.LINE_SUM_MODE(m, f.CELL_CENTRE.name), (m, 1, nbar - 1)
    )
    sheet.establish(
        w(k),
        series,
        "F is 0 at the other whole z, so its inverse discrete transform has only nbar terms.",
        zeros=[_misfit(count) for count in (3, 4, 6)],
        status="checked",
        evidence="exactly for any moved zero, with nbar = 2 and N = 3, 4 and 6",
    )
    sheet.adopt(f.MODE_WEIGHT, "That is, each mode has this weight, with N_0 = 1 and otherwise:")
    sheet.adopt(f.LINE_SUM_NORM, "The mean square of a mode over the elements.")
    sheet.adopt(f.LINE_SUM_MODE, "Each weight is the sum over nu = m of c_m times this mode.")


def _misfit(count: int) -> Expr:
    """The array factor of the weights less the product form, as a function of exp(j pi z/N)."""
    moved, turn = sp.symbols("a y")
    first = _samples(count, [moved])[1]
    weights = [1 + 2 * first * f.LINE_SUM_MODE(1, f.CELL_CENTRE(i, count)) for i in range(count)]
    summed = sp.Add(*(weight * turn ** (2 * i + 1 - count) for i, weight in enumerate(weights)))
    square, uniform = (
        -((turn - 1 / turn) ** 2) / 4,
        (turn**count - turn**-count) / (turn - 1 / turn),
    )
    return summed * f.ZERO_FACTOR(square, f.ARRAY_SQUARE(1, count)) - uniform * f.ZERO_FACTOR(
        square, moved
    )


def exact_villeneuve(values: Values) -> ExactArray:
    require_exact_nbar(values)
    sigma, zeros, samples = exact_parts(values)
    return exact_samples_array(
        f.LINE_SUM, values, zeros, samples, {"x0": known(values)[x0], "sigma": sigma}
    )
