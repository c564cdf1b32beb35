"""A typed weight or pattern as a density on -1..1, to be vetted and integrated as a source is."""

from fractions import Fraction
from functools import lru_cache

import sympy as sp

from ...core.aliases import Expr
from ...core.errors import InputError, quoted
from ...core.guards import EXCLUSIVE
from ...derivations.sources.forms import SourceForm, source_form
from ...derivations.symbols import t
from ...inputs.expressions.functions import FUNCTIONS, parse
from ..sources.measures import require_fit
from ..sources.survey import survey


def flat() -> SourceForm:
    return source_form({"source": "uniform"})


@lru_cache(maxsize=16)
def weight_form(text: str, u_max: Fraction) -> SourceForm:
    """t^2 times the weight at u = u_max t, so that a weight such as 1/u^2 can be integrated."""
    with EXCLUSIVE:
        u = abs(t) * sp.Rational(*u_max.as_integer_ratio())
        form = _form("weight", text, t**2 * parse("weight", text, {"u": u}))
        try:
            require_fit(form, as_density=True)
        except InputError:
            cause = "is negative, 0 throughout, not real or too singular for u from 0 to u_max"
            allowed = "real, not negative, and integrable when multiplied by u^2"
            raise InputError("weight", f"{quoted(text)} {cause}; allowed: {allowed}") from None
    return form


@lru_cache(maxsize=16)
def pattern_form(text: str) -> SourceForm:
    """The pattern at theta = pi t/2."""
    with EXCLUSIVE:
        theta = sp.pi * t / 2
        form = _form("pattern", text, parse("pattern", text, {"theta": theta, "u": sp.sin(theta)}))
        try:
            is_fit = form.density != 0 and survey(form).decay > 0.999
        except InputError:
            is_fit = False
    if not is_fit:
        allowed = "real and bounded for theta from -pi/2 to pi/2, and not 0 throughout"
        raise InputError("pattern", f"{quoted(text)} cannot be matched; allowed: {allowed}")
    return form


def _form(parameter: str, text: str, density: Expr) -> SourceForm:
    if density.has(FUNCTIONS["delta"]):
        raise InputError(parameter, f"{quoted(text)} has an impulse; allowed: no delta")
    return SourceForm(text, density)
