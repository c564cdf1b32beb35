"""The terms E_m of Ishimaru's series, for a sinusoidal position function and a user's source."""

import sympy as sp

from ...core.aliases import Expr
from ..algebra import by_exponentials
from ..calculus.given import plain
from ..rewriting import without
from ..sums import integrated
from ..symbols import phi, subscripted, t, x
from ..worksheet import Worksheet
from .cumulative import Stretch
from .formulas import y, z

term, order = subscripted("E"), sp.Symbol("m", integer=True)
_WAVE = sp.exp(sp.I * sp.pi * z * t)


class angerj(sp.Function):  # type: ignore[misc]
    """SymPy has no Anger function. Under mpmath's name for it, this one has values."""


def _anger_integrand(degree: Expr, argument: Expr, angle: Expr) -> Expr:
    return sp.exp(sp.I * (degree * angle - argument * sp.sin(angle))) / (2 * sp.pi)


def state_anger_terms(sheet: Worksheet, count: Expr) -> None:
    nu, a = sp.symbols("nu a", real=True)
    sheet.define(
        angerj(nu, x),
        sp.Integral(_anger_integrand(nu, x, phi), (phi, -sp.pi, sp.pi)),
        "Anger's function. For whole nu it is Bessel's.",
    )
    place = y + a * sp.sin(sp.pi * y) / sp.pi
    integrand = sp.exp(sp.I * sp.pi * order * count * y) * _WAVE.subs(t, place) / 2
    sheet.establish(
        sp.Integral(integrand, (y, -1, 1)),
        angerj(z + order * count, -a * z),
        "With y as the variable, g dt is dy/2. So this is E_m for the position function "
        "t = y + a sin(pi y)/pi. Krishnamacharyulu reports such a series from Ishimaru and Chen.",
        zeros=[integrand - sp.pi * _anger_integrand(z + order * count, -a * z, sp.pi * y)],
        by=_by_phases,
    )


def _by_phases(difference: Expr) -> Expr:
    return sp.expand(
        sp.powsimp(sp.expand(difference.replace(sp.cos, lambda u: sp.cos(u).rewrite(sp.exp))))
    )


def state_own_terms(sheet: Worksheet, stretches: list[Stretch], count: Expr) -> None:
    integrals = [
        sp.Integral(
            rising.diff(t)
            * sp.exp(sp.I * sp.pi * order * count * sp.expand(2 * rising - 1))
            * _WAVE,
            (t, low, high),
        )
        for low, high, rising in stretches
        if rising.has(t)
    ]
    sheet.results["term"] = plain(sp.Add(*integrals))
    own = [rising.diff(t) for _, _, rising in stretches]
    sheet.establish(
        term(order),
        sp.Add(*integrals),
        "For this source, with y = 2 I(t) - 1.",
        zeros=[sp.Add(*(rising.subs(t, b) - rising.subs(t, a) for a, b, rising in stretches)) - 1],
        by=sp.simplify,
    )
    if not any(density.has(t) for density in own):
        _state_steps(sheet, integrals)
    elif len(own) == 1 and (depth := _depth(own[0])) is not None:
        _state_raised_cosine(sheet, integrals[0].function, depth, count)
    elif len(own) == 1 and sp.simplify(own[0] * sp.pi * sp.sqrt(1 - t**2)) == 1:
        _state_arcsine(sheet, count)
    else:
        sheet.remarks.append(
            "No closed form is found for E_m, though one may exist. "
            "The command ishimaru-series gives the numbers."
        )


def _state_steps(sheet: Worksheet, integrals: list[Expr]) -> None:
    """On each step of the source the phase is linear."""
    total, zeros = sp.S.Zero, []
    for integral in integrals:
        ((_, low, high),), wave = integral.limits, integral.function
        rate, middle = (
            sp.cancel(wave.diff(t) / wave / sp.I),
            sp.powsimp(wave.subs(t, (low + high) / 2)),
        )
        value = middle * (high - low) * sp.sinc(sp.factor_terms(rate * (high - low) / 2))
        total += value
        as_sines = without(value, sp.sinc)
        zeros += integrated(integral, as_sines, wave / (sp.I * rate))
    sheet.establish(
        term(order), total, "The phase is linear in t.", zeros=zeros, by=by_exponentials
    )
    sheet.results["term"] = plain(total)


def _depth(density: Expr) -> Expr | None:
    """a, if it is (1 + a cos(pi t))/2."""
    depth = 2 * density.subs(t, 0) - 1
    return depth if by_exponentials(2 * density - 1 - depth * sp.cos(sp.pi * t)) == 0 else None


def _state_raised_cosine(sheet: Worksheet, integrand: Expr, depth: Expr, count: Expr) -> None:
    shares = {0: 1, 1: depth / 2, -1: depth / 2}
    degree, argument = z + order * count, -depth * order * count
    waves = (
        share * _anger_integrand(degree + i, argument, sp.pi * t) for i, share in shares.items()
    )
    total = sp.Add(*(share * angerj(degree + i, argument) for i, share in shares.items()))
    (own,) = (power for power in integrand.atoms(sp.exp) if power.has(order))
    phase = sp.I * order * count * (sp.pi * t + depth * sp.sin(sp.pi * t))
    density = (1 + depth * sp.cos(sp.pi * t)) / 2
    sheet.establish(
        term(order),
        total,
        "Here y is t plus a sinusoid, and g has three waves. Each gives an Anger function.",
        zeros=[
            by_exponentials(own.exp - phase),
            by_exponentials(integrand / own / _WAVE - density),
            density * sp.exp(phase) * _WAVE - sp.pi * sp.Add(*waves),
        ],
        by=_by_phases,
    )
    sheet.results["term"] = plain(total)


def _state_arcsine(sheet: Worksheet, count: Expr) -> None:
    degree = 2 * order * count
    own = sp.exp(sp.I * degree * phi) * _WAVE.subs(t, sp.sin(phi)) / sp.pi
    mirror = sp.expand(own.subs(phi, sp.pi - phi))
    pair = 2 * sp.besselj(degree, sp.pi * z)
    sheet.establish(
        term(order) + term(-order),
        pair,
        "The position function is t = sin(pi y/2). With phi = pi y/2, E_m takes half a turn, and "
        "E_-m the other half. Together they are an Anger function of whole order.",
        zeros=[
            mirror - own.subs(order, -order),
            own.subs(order, -order) - 2 * _anger_integrand(degree, sp.pi * z, -phi),
        ],
        by=_by_phases,
    )
    sheet.results["pair"] = plain(pair)
