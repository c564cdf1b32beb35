"""Villeneuve's array: Taylor's construction with an array's own zeros."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_expanding, by_exponentials
from ..chebyshev.polynomials import known, state_level
from ..formula import ExactArray
from ..sums import telescoped
from ..symbols import F, N, d, k, n, u, w, x0
from ..worksheet import Worksheet
from . import formulas as f
from . import modes
from .formulas import nu, z, zeta
from .modes import exact_samples_array, require_exact_nbar
from .sum_form import m, nbar, pole, ratio, residue, sample, state_partial_fractions

_UNIFORM = sp.sin(sp.pi * z) / (N * sp.sin(sp.pi * z / N))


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
    sheet.define(z, N * d * u, "The pattern variable.")
    modes.state_cell_centre(sheet)
    wave = sp.exp(sp.I * sp.pi * z * f.CELL_CENTRE.expression) / N
    sheet.define(sp.Symbol("C"), sp.Sum(wave, (k, 0, N - 1)), "The uniform array's pattern.")
    partial = sp.exp(sp.I * sp.pi * z * (2 * k / N - 1)) / (2 * sp.I * N * sp.sin(sp.pi * z / N))
    sheet.establish(
        sp.Symbol("C"),
        _UNIFORM,
        "The sum telescopes, for odd or even N.",
        zeros=telescoped(sp.Sum(wave, (k, 0, N - 1)), _UNIFORM, partial),
        by=by_exponentials,
    )
    state_level(sheet, values)
    _state_dolph_zero(sheet)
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
    _state_product_form(sheet)
    if last:
        modes.list_numbers(sheet, *exact_parts(values)[1:], 1)
    _state_sum_form(sheet)


def _state_dolph_zero(sheet: Worksheet) -> None:
    phase, place = sp.pi * (n - sp.S.Half), f.DOLPH_ZERO.expression
    signed = place.replace(sp.acos, lambda _: sp.Dummy(positive=True))
    sheet.establish(
        zeta,
        place,
        "Dolph's pattern is cos((N - 1) y), where cos(y) = x0 cos(pi z/N). This is its zero "
        "number n.",
        zeros=[
            *modes.nth_zero(phase, sp.cos),
            x0 * sp.cos(sp.pi * place / N) - sp.cos(phase / (N - 1)),
            abs(signed) - signed,
        ],
    )
    sheet.mark(f.DOLPH_ZERO)


def _state_product_form(sheet: Worksheet) -> None:
    def turned(place: Expr) -> Expr:
        return sp.exp(2 * sp.pi * sp.I * place / N)

    square = f.ARRAY_SQUARE
    pair = (turned(z) - turned(zeta)) * (turned(z) - turned(-zeta)) / turned(z)
    sheet.deduce(
        square,
        "A pair of zeros of the array's polynomial gives the factor 4 (S_n - S), with S = 0 at "
        "the beam.",
        zeros=[pair - 4 * (square(zeta, N) - square(z, N)), square(0, N)],
        by=by_exponentials,
    )
    state_partial_fractions(sheet, 1, sp.Function("S"), lambda index: index)
    sheet.define(F, sp.Symbol("C") * ratio(f.square), "The product form, for 2 (nbar - 1) < N.")
    factor = f.ZERO_FACTOR(square(z, N), square(nu, N))
    limit = (_UNIFORM.diff(z) / factor.diff(z)).subs(z, nu).subs(sp.sin(sp.pi * nu), 0)
    sheet.conclude(
        f.ARRAY_AT_NODE,
        "At a whole z = nu below nbar, C over its own factor has this limit.",
        using={f.ARRAY_AT_NODE.name: limit},
    )
    fraction = pole(f.square, f.zero_square, 1)
    sheet.establish(
        sample(m),
        f.ARRAY_AT_NODE.name * residue(m),
        "The sample F(m). Every other partial fraction is finite there, and C is 0.",
        zeros=[
            sp.cancel(fraction * f.ZERO_FACTOR.expression).subs(f.square, f.zero_square) - 1,
            _UNIFORM.subs(z, m),
        ],
    )


def _state_sum_form(sheet: Worksheet) -> None:
    def uniform(at: Expr) -> Expr:
        return _UNIFORM.subs(z, at).replace(sp.sin, lambda angle: sp.sin(sp.expand(angle)))

    place = f.CELL_CENTRE.name
    mode, wave = f.LINE_SUM_MODE(m, place), sp.exp(sp.I * sp.pi * z * place)
    beam = (uniform(z + m) + uniform(z - m)) / 2
    sheet.establish(
        sp.Sum(mode * wave, (k, 0, N - 1)) / N,
        beam,
        "The pattern of one mode is two uniform beams, moved by m either way.",
        zeros=[mode * wave - (wave.subs(z, z + m) + wave.subs(z, z - m)) / 2],
        by=by_exponentials,
    )
    norm = f.LINE_SUM_NORM
    sheet.deduce(
        norm,
        "At z = nu = m, one beam is 1 and the other 0. This is the mean square of the mode.",
        zeros=[norm(m) - (uniform(2 * m) + sp.limit(_UNIFORM, z, 0)) / 2],
    )
    term = residue(m) * _UNIFORM * pole(f.ARRAY_SQUARE(z, N), f.ARRAY_SQUARE(m, N), 1)
    own = f.ARRAY_AT_NODE(m, N) * residue(m)

    def by_signs(difference: Expr) -> Expr:
        """For even and odd m, with each cosine's square written in its sine."""
        plain = sp.expand_trig(difference.xreplace({sp.sin(sp.pi * z): sp.Dummy()}))
        squares = {c**2: 1 - sp.sin(c.args[0]) ** 2 for c in plain.atoms(sp.cos)}
        tops = (by_expanding(plain.subs((-1) ** m, sign)) for sign in (1, -1))
        return sum(abs(sp.expand(top.subs(squares))) for top in tops)

    sheet.solve(
        f.MODE_WEIGHT,
        (f.MODE_WEIGHT.name * beam, term),
        "This much of a mode radiates C times partial fraction m, for any N.",
        using={f.sample: own, f.norm: norm(m)},
        by=by_signs,
    )
    series = sp.Sum(2 * sample(m) * mode, (m, 1, nbar - 1))
    sheet.establish(
        w(k),
        1 + series,
        "So these weights have the pattern F, term by term. The constant radiates C itself.",
        zeros=[f.MODE_WEIGHT(sample(m), norm(m)) * mode - series.function],
    )
    sheet.adopt(f.LINE_SUM_MODE, "Each weight is the sum over nu = m of c_m times this mode.")


def exact_villeneuve(values: Values) -> ExactArray:
    require_exact_nbar(values)
    sigma, zeros, samples = exact_parts(values)
    return exact_samples_array(
        f.LINE_SUM, values, zeros, samples, {"x0": known(values)[x0], "sigma": sigma}
    )
