"""The opening of the derivations that work on a source's cumulative distribution."""

import sympy as sp

from ...core.aliases import Expr
from ...core.catalogue.parameters import Values
from ..algebra import by_exponentials
from ..moments.formulas import PLACE, length
from ..sources.forms import source_form
from ..sources.integrals import briefly
from ..symbols import N, given, k, subscripted, t, u
from ..worksheet import Worksheet
from .formulas import z

node, cumulative, density = subscripted("t"), sp.Function("I"), sp.Function("g")
wanted, found = sp.Function("p")(z), sp.Function("q")(z)
_LONGEST_WORKED_DENSITY = 12


def wave(at: Expr) -> Expr:
    return sp.exp(sp.I * sp.pi * z * at)


def state_patterns(sheet: Worksheet, values: Values, *, equal_weights: bool = True) -> None:
    count, s = given(values, "elements", N), sp.Symbol("s", real=True)
    sheet.adopt(PLACE, "A source of length L lies on t = -1..1, scaled to a total of 1.")
    sheet.define(z, given(values, "aperture", length) * u, "The pattern variable.")
    sheet.define(wanted, sp.Integral(density(t) * wave(t), (t, -1, 1)), "The source's pattern.")
    sheet.define(
        cumulative(t),
        sp.Integral(density(s), (s, -1, t)),
        "Its cumulative distribution, which jumps at an impulse and never falls.",
    )
    if "source" in values:
        _work_out(sheet, values)
    if equal_weights:
        pattern = sp.Sum(wave(node(k)), (k, 1, count)) / count
        sheet.define(found, pattern, "The pattern of equal weights at t_k.")


def _work_out(sheet: Worksheet, values: Values) -> None:
    """The user's own cumulative distribution, if it is elementary and short."""
    form = source_form(values)
    functions = {call.func for call in form.density.atoms(sp.Function)}
    is_short = sp.count_ops(form.density) <= _LONGEST_WORKED_DENSITY
    if form.places or not is_short or functions - {sp.cos, sp.sin, sp.exp, sp.cosh, sp.sinh}:
        return
    integral = briefly(sp.integrate, form.density, t)
    if integral is None or integral.has(sp.Integral, sp.Piecewise, sp.I, sp.log, sp.tan):
        return
    total, slope = integral.subs(t, 1) - integral.subs(t, -1), integral.diff(t) - form.density
    if total.is_finite and total.is_positive and by_exponentials(slope) == 0:
        rising = sp.expand((integral - integral.subs(t, -1)) / total)
        zeros = [slope, rising.subs(t, -1), rising.subs(t, 1) - 1]
        sheet.establish(cumulative(t), rising, "For this source.", zeros=zeros, by=by_exponentials)
