"""The weights of the Fourier series and of Woodward and Lawson in closed form."""

from collections.abc import Callable
from functools import cache

import sympy as sp

from ...core.aliases import Expr
from ...core.catalogue.parameters import Values
from ...core.errors import InputError, no_closed_form
from ...core.progress import tracked
from ..formula import ExactArray
from ..sources.forms import value_at
from ..sources.integrals import briefly
from ..symbols import given, t
from . import formulas
from .formulas import omega, s
from .polynomials import exact_positions
from .targets import TargetForm, radians, target_form

_MOST_PIECES = 40
_MOST_BEAMS = 200
_NO_VALUES = sp.nan, sp.zoo, sp.oo, -sp.oo, sp.Piecewise


def _pieces(form: TargetForm) -> list[tuple[Expr, Expr, Expr]]:
    if len(form.rows) > _MOST_PIECES + 1:
        raise no_closed_form(f"more than {_MOST_PIECES + 1} samples make too long a formula")
    return form.pieces


def _integrated(integrand: Expr, low: Expr, high: Expr) -> Expr:
    spans = (
        [(low, 0), (0, high)]
        if low < 0 < high and integrand.has(sp.Abs, sp.sign)
        else [(low, high)]
    )
    found = briefly(lambda: sp.Add(*(sp.integrate(integrand, (s, *span)) for span in spans)))
    if found is None or found.has(sp.Integral):
        raise no_closed_form("SymPy cannot integrate this shape")
    return found


def _typed_transform(form: TargetForm) -> Callable[[Expr], Expr]:
    ((low, high, level),) = form.pieces
    waves = sp.cos(omega * s), -sp.sin(omega * s)
    in_general = cache(lambda wave: _integrated(level * wave, low, high))

    def part(wave: Expr, rate: Expr) -> Expr:
        found = in_general(wave).subs(omega, rate) if rate else sp.nan
        if found.has(*_NO_VALUES):
            found = _integrated(level * wave.subs(omega, rate), low, high)
        if found.has(*_NO_VALUES):
            raise no_closed_form("SymPy cannot integrate this shape")
        return sp.re(found) if found.has(sp.I) else found

    return lambda rate: part(waves[0], rate) + sp.I * part(waves[1], rate)


def transform(form: TargetForm) -> Callable[[Expr], Expr]:
    """The integral of D(s) exp(-j omega s), for an omega that is 0 or above."""
    if form.typed is not None:
        return _typed_transform(form)
    (low, high), near = form.ends, sp.sin(radians(form.near_deg))

    def ramp(rate: Expr, start: Expr, stop: Expr, level: Expr) -> Expr:
        first, last = level.subs(s, start), level.subs(s, stop)
        if not rate:
            return formulas.RAMP_AREA(start, stop, first, last)
        primitive, slope = formulas.RAMP_PRIMITIVE, level.diff(s)
        return primitive(stop, rate, last, slope) - primitive(start, rate, first, slope)

    def at(rate: Expr) -> Expr:
        if form.name == "flat" and rate:
            return formulas.FLAT_TRANSFORM(rate, (low + high) / 2, (high - low) / 2)
        if form.rows:
            return sp.expand_complex(sp.Add(*(ramp(rate, *piece) for piece in _pieces(form))))
        if not rate:
            return formulas.COSECANT_AREA(low, high, near)
        primitive = formulas.COSECANT_PRIMITIVE
        return near * (primitive(high, rate, 1) - primitive(low, rate, 1))

    return at


def _mirrored(values: Values, weight: Callable[[Expr], Expr], **series: list[Expr]) -> ExactArray:
    """A real target makes each weight on the left the conjugate of its mirror image."""
    positions = exact_positions(values)
    places = tracked(positions[len(positions) // 2 :], "working out the weights")
    right = [weight(2 * sp.pi * place) for place in places]
    left = [value.subs(sp.I, -sp.I) for value in right[len(positions) % 2 :]]
    return ExactArray(positions, [*left[::-1], *right], {}, {}, None, series)


def exact_fourier(values: Values) -> ExactArray:
    form = target_form(values)
    integral = transform(form)
    return _mirrored(values, lambda rate: integral(rate) * formulas.PHASOR(rate, -form.steering))


def _samples(values: Values, length: Expr) -> list[tuple[Expr, Expr]]:
    """The u and the target of each beam in the sector."""
    form, offset = target_form(values), given(values, "sample_offset", 0)
    low, high = ((end - form.steering) * length - offset for end in form.ends)
    indices = range(int(sp.ceiling(low)), int(sp.floor(high)) + 1)[: values.get("elements")]
    if len(indices) > _MOST_BEAMS:
        raise no_closed_form(f"more than {_MOST_BEAMS} beams make too long a formula")
    found = []
    for index in indices:
        place = formulas.SAMPLE(index, offset, length)
        sine = place + form.steering
        level = next(level for _, stop, level in _pieces(form) if sine <= stop)
        found.append((place, value_at(level.subs(s, t), sine)))
    return found


def _sum_of_beams(beams: list[tuple[Expr, Expr]], rate: Expr) -> Expr:
    terms = [(level, formulas.PHASOR(rate, place).as_real_imag()) for place, level in beams]
    real, imaginary = (sp.Add(*(level * p[part] for level, p in terms)) for part in (0, 1))
    return real + sp.I * imaginary


def _listed(beams: list[tuple[Expr, Expr]], steering: Expr) -> dict[str, list[Expr]]:
    return {
        "samples_deg": [180 * sp.asin(place + steering) / sp.pi for place, _ in beams],
        "sample_levels": [level for _, level in beams],
    }


def exact_woodward(values: Values) -> ExactArray:
    beams = _samples(values, values["elements"] * given(values, "spacing", sp.S.Half))
    series = _listed(beams, target_form(values).steering)
    return _mirrored(values, lambda rate: _sum_of_beams(beams, rate), **series)


def _rate(values: Values) -> Expr:
    if "t" not in values:
        raise InputError("t", "missing, and only the distribution has a closed form; give -1 to 1")
    return sp.pi * given(values, "aperture", None) * given(values, "t", None)


def exact_fourier_line(values: Values) -> dict[str, Expr]:
    rate = _rate(values)
    integral = given(values, "aperture", None) * transform(target_form(values))(abs(rate))
    return {"distribution": integral.subs(sp.I, -sp.I) if rate < 0 else integral}


def exact_woodward_line(values: Values) -> dict[str, Expr]:
    beams = _samples(values, given(values, "aperture", None))
    return {"distribution": _sum_of_beams(beams, _rate(values))}
