"""What the Fourier series and Woodward and Lawson's beams share: orthogonality and transforms."""

from collections.abc import Callable
from functools import cache

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.errors import InputError, no_closed_form
from ...core.progress import tracked
from ..algebra import by_exponentials
from ..formula import ExactArray
from ..sources.integrals import briefly
from ..symbols import d, given, m, subscripted, t, u, w
from ..worksheet import Worksheet
from . import formulas
from .formulas import near, omega, s, s1
from .schelkunoff import exact_positions
from .target import TargetForm, radians, target_form

_MOST_WRITTEN_WEIGHTS = 12
D, c, place = sp.Function("D"), subscripted("c"), subscripted("x")
WAVE = sp.exp(-sp.I * omega * s)
_MOST_PIECES = 40
_NO_VALUES = sp.nan, sp.zoo, sp.oo, -sp.oo, sp.Piecewise


def cosecant(sheet: Worksheet) -> None:
    shape, *derivatives = formulas.COSECANT
    sheet.solve(
        shape,
        (shape.name * s, near),
        "The cosecant in s = sin(theta), made 1 at the end nearer broadside.",
    )
    for order, formula in enumerate(derivatives, 1):
        meaning = {formula.name: shape.expression.diff(s, order)}
        sheet.conclude(formula, f"Its derivative of order {order}.", using=meaning)


def for_given_target(sheet: Worksheet, values: Values, weights_of: Expr) -> None:
    """The right half of the weights, if the target and a small count are given."""
    is_small = "elements" in values and values["elements"] <= _MOST_WRITTEN_WEIGHTS
    if is_small and {"from_deg", "to_deg"} <= values.keys():
        known = {"shape": "flat", **values}
        if "aperture" in values:
            known["spacing"] = values["aperture"] / values["elements"]
        try:
            weights = weights_of(known).weights
        except InputError as problem:
            if problem.parameter != "exact":
                raise
            return
        reason = (
            f"That formula with the target {target_form(known).name} put in, up to a scale. "
            "Its mirror image is the conjugate."
        )
        for position in range(len(weights) // 2, len(weights)):
            sheet.define(w(position), weights[position], reason, where={})


def target_pieces(form: TargetForm) -> list[tuple[Expr, Expr, Expr]]:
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
            return sp.expand_complex(sp.Add(*(ramp(rate, *piece) for piece in target_pieces(form))))
        if not rate:
            return formulas.COSECANT_AREA(low, high, near)
        primitive = formulas.COSECANT_PRIMITIVE
        return near * (primitive(high, rate, 1) - primitive(low, rate, 1))

    return at


def conjugate_mirrored(
    values: Values, weight: Callable[[Expr], Expr], **series: list[Expr]
) -> ExactArray:
    """A real target makes each weight on the left the conjugate of its mirror image."""
    positions = exact_positions(values)
    places = tracked(positions[len(positions) // 2 :], "working out the weights")
    right = [weight(2 * sp.pi * place) for place in places]
    left = [value.subs(sp.I, -sp.I) for value in right[len(positions) % 2 :]]
    return ExactArray(positions, [*left[::-1], *right], {}, {}, None, series)


def line_rate(values: Values) -> Expr:
    if "t" not in values:
        raise InputError("t", "missing, and only the distribution has a closed form; give -1 to 1")
    return sp.pi * given(values, "aperture", None) * given(values, "t", None)


def line_beam(sheet: Worksheet) -> None:
    formula, away = formulas.LINE_BEAM, sp.Symbol("g", positive=True)
    mean = sp.integrate(sp.cos(sp.pi * away * t), (t, 0, 1)).subs(away, formulas.apart)
    sheet.deduce(
        formula,
        "On a line source of length L, a distribution exp(-j pi z_i t) has this pattern in "
        "g = L u - z_i. It is Hansen's (35), and 1 at g = 0.",
        zeros=[formula.expression - mean, sp.limit(mean, formulas.apart, 0) - 1],
    )


def orthogonal_waves(sheet: Worksheet) -> tuple[Expr, Expr, Expr]:
    """Returns the period, as the limits of an integral."""
    period, wave = (u, s1, s1 + 1 / d), sp.exp(2 * sp.pi * sp.I * m * d * u)
    primitive = wave / (2 * sp.pi * sp.I * m * d)
    sheet.establish(
        sp.Integral(wave, period),
        0,
        "Two elements are a whole number m of spacings apart, for odd and even N alike. So their "
        "waves are orthogonal over any one period.",
        zeros=[primitive.diff(u) - wave, primitive.subs(u, s1 + 1 / d) - primitive.subs(u, s1)],
        by=by_exponentials,
    )
    return period
