"""Element patterns: what they do to the radiated power, and a typed one in a form fit for balls."""

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.errors import InputError, quoted
from ...inputs.expressions.functions import FUNCTIONS, parse
from ..algebra import by_exponentials, by_gamma_functions, by_simplifying
from ..rewriting import BESSEL_KINDS, as_bessel_series
from ..sums import integrated
from ..symbols import given, k, n, phi, subscripted, t, theta, x
from ..worksheet import Worksheet
from .formulas import COSINE_COUPLING, COSINE_MEAN, HALF_WAVE_TERM, gap, q

y = sp.Symbol("y", positive=True)
"""The square of the cosine from an element's axis."""
_SINE = sp.Dummy("sine", positive=True)
_TERMS_CHECKED = 5
_MOST_MULTIPLE = 8


def derive_element_pattern(sheet: Worksheet, values: Values) -> None:
    _state_coupling(sheet)
    _derive_cosine(sheet, given(values, "element_q", q))
    _derive_dipoles(sheet)


def _bessel_term(argument: Expr, order: Expr) -> Expr:
    return (-1) ** order * (argument / 2) ** (2 * order) / sp.factorial(order) ** 2


def _state_coupling(sheet: Worksheet) -> None:
    g, mean, wave = sp.Function("g"), COSINE_MEAN.name, sp.I * x * sp.cos(phi)
    sheet.define(
        mean,
        sp.Integral(g(t), (t, -1, 1)) / 2,
        "The mean over the sphere of the element's power g, where t = cos(theta).",
    )
    sheet.establish(
        sp.Integral(sp.exp(wave), (phi, 0, sp.pi)) / sp.pi,
        sp.besselj(0, x),
        "Bessel's integral: the mean of a wave round a ring of directions.",
        zeros=[
            sp.integrate(wave ** (2 * order), (phi, 0, sp.pi)) / (sp.pi * sp.factorial(2 * order))
            - _bessel_term(x, order)
            for order in range(_TERMS_CHECKED)
        ],
        status="cited",
        evidence=f"and checked exactly for {_TERMS_CHECKED} terms",
    )
    ring = sp.besselj(0, 2 * sp.pi * gap * sp.sqrt(1 - t**2))
    sheet.define(
        sp.Symbol("B"),
        sp.Integral(g(t) * ring, (t, -1, 1)) / (2 * mean),
        "The mutual term of two elements Delta apart. It takes the place of sinc in the radiated "
        "power, and the directivity is g at the beam over g_mean times that without the element.",
    )


def _derive_cosine(sheet: Worksheet, asked: Expr) -> None:
    cosine, where = sp.Symbol("t", positive=True), {q: asked}
    front = sp.Integral(cosine**q / 2, (cosine, 0, 1))
    sheet.deduce(
        COSINE_MEAN,
        "For g = t^q in front and 0 behind.",
        zeros=integrated(front, COSINE_MEAN.expression, cosine ** (q + 1) / (2 * (q + 1))),
        by=by_simplifying,
        where=where,
    )
    moment, rest = subscripted("M"), 1 - cosine**2
    step = 2 * (k + 1) / (q + 2 * k + 3)
    sheet.establish(
        moment(k + 1) / moment(k),
        step,
        "By parts, for M_k the integral of t^q (1 - t^2)^k over 0..1.",
        zeros=integrated(
            sp.Integral(cosine**q * (rest ** (k + 1) - step * rest**k), (cosine, 0, 1)),
            0,
            cosine ** (q + 1) * rest ** (k + 1) / (q + 2 * k + 3),
        ),
        by=lambda difference: sp.factor(sp.expand(difference / (1 - cosine**2) ** k)),
    )
    series, terms = COSINE_COUPLING.expression, _bessel_term(2 * sp.pi * gap, k)
    closed = series if isinstance(series, sp.hyper) and not series.ap else sp.hyper((), (1,), 0)
    sheet.deduce(
        COSINE_COUPLING,
        "Integrate the series of J0 term by term: each term over the one before is that of 0F1.",
        zeros=[
            closed - series,
            step * terms.subs(k, k + 1) / terms - closed.argument / ((closed.bq[0] + k) * (k + 1)),
        ],
        by=by_gamma_functions,
    )


def _derive_dipoles(sheet: Worksheet) -> None:
    short, half_wave = sp.symbols("g_short g_half")
    axis, ray = sp.Matrix([0, 0, 1]), sp.Matrix([sp.sqrt(1 - t**2), 0, t])
    across = axis.cross(ray)
    sheet.prove(
        short,
        1 - t**2,
        "A short dipole radiates the part of its current that is across the ray. Here t is the "
        "cosine from its axis.",
        using={short: across.dot(across)},
    )
    quarter = sp.Rational(1, 4)
    waves = sp.pi * sp.cos(2 * sp.pi * x) * sp.cos(2 * sp.pi * x * t)
    current = sp.Integral(waves, (x, -quarter, quarter))
    factor = sp.cos(sp.pi * t / 2) / (1 - t**2)
    primitive = sum(sp.sin(2 * sp.pi * x * (1 + way * t)) / (4 * (1 + way * t)) for way in (1, -1))
    sheet.establish(
        half_wave,
        factor**2 * (1 - t**2),
        "A half-wave dipole is a line of short ones, with the current cos(2 pi x).",
        zeros=integrated(current, factor, primitive),
        by=by_exponentials,
    )
    numerator, term = sp.cos(sp.pi * t / 2) ** 2, HALF_WAVE_TERM
    sheet.deduce(
        term,
        "The coefficient of t^(2 n) in its numerator f, from f'' = pi^2 (1/2 - f).",
        zeros=[
            by_exponentials(numerator.diff(t, 2) - sp.pi**2 * (sp.S.Half - numerator)),
            term(1) - numerator.diff(t, 2).subs(t, 0) / 2,
            term(n + 1) / term(n) + sp.pi**2 / ((2 * n + 1) * (2 * n + 2)),
        ],
        by=by_gamma_functions,
    )
    degree, cosine = sp.Symbol("l", integer=True, nonnegative=True), sp.cos(sp.Symbol("gamma"))
    lengths = [sp.Rational(1, 3), sp.Rational(7, 5)]
    wave = sp.exp(sp.I * x * t) * sp.legendre(degree, t) / 2
    sheet.check(
        sp.Integral(wave, (t, -1, 1)) * sp.legendre(degree, cosine),
        sp.I**degree * sp.jn(degree, x) * sp.legendre(degree, cosine),
        "Funk and Hecke: the part P_l(t) of any element adds this to B, where x = 2 pi Delta and "
        "gamma is the angle between the gap and the axis. That serves dipoles and typed elements.",
        cases=[{degree: 2, cosine: 1, x: length} for length in lengths],
        scope="l = 2 along the axis",
        status="cited",
    )


def typed_element(text: str) -> tuple[Expr, Expr]:
    """As typed, in theta; and in t = cos(theta), with no 0/0 at broadside if it is smooth there."""
    typed = parse("element", text, {"theta": theta})
    if typed.has(FUNCTIONS["delta"]):
        raise InputError("element", f"{quoted(text)} has an impulse; allowed: a smooth pattern")
    multiples = [wave(k * theta) for wave in (sp.cos, sp.sin) for k in range(2, _MOST_MULTIPLE + 1)]
    plain = typed.xreplace({wave: sp.expand_trig(wave) for wave in multiples if typed.has(wave)})
    plain = plain.xreplace({sp.cos(theta): t, sp.sin(theta): _SINE, sp.tan(theta): _SINE / t})
    # theta/sin(theta) is analytic at t = 1, though each of the two has a branch point.
    plain = plain.xreplace({theta: _SINE * sp.hyper((1, 1), (sp.Rational(3, 2),), (1 - t) / 2)})
    even = plain.replace(lambda part: part.is_Function and part.has(_SINE), _in_squares)
    return typed, even.xreplace({_SINE: sp.sqrt(1 - t**2)})


def _in_squares(part: Expr) -> Expr:
    """A power of the argument times a series in its square, so that the sines can cancel."""
    argument = part.args[-1]
    is_odd = sp.expand(argument + argument.xreplace({_SINE: -_SINE})).is_zero
    return as_bessel_series(part) if is_odd and part.func in BESSEL_KINDS else part
