"""An independent check that Doyle's array is at a minimum of its error."""

from fractions import Fraction
from functools import cache, partial

import sympy as sp

from ...core.aliases import Big, Expr
from ...core.progress import tracked
from ...derivations.symbols import t
from ...inputs.expressions.functions import parse
from ..subject import Subject
from .source import equal_weights, rule_for, source_pattern

_LEAST_ERROR = 1e-20
"""Of a smaller one, the quadrature leaves fewer digits than are asked."""


def stationary(subject: Subject, u_max: Fraction, weight: str) -> Big:
    """No small move of an element lowers the error, which is returned."""
    ctx, source, count = subject.ctx, source_pattern(subject, u_max), len(subject.weights)
    reach, u = ctx.convert(u_max), sp.Rational(*u_max.as_integer_ratio()) * (1 + t) / 2
    length = 2 * max(*map(abs, subject.positions), subject.parameter("aperture") / 2)
    # The weight may have a pole at 0, which the miss cancels: it takes a factor u^2 from that.
    density: Expr = u**2 * parse("weight", weight, {"u": u})
    integral = rule_for(subject, density, 0, reach, 2 * ctx.pi * length)
    miss = cache(lambda at: at and (source(at) / source(0) - subject.pattern(at) / count) / at)

    def slope(position: Big, at: Big) -> Big:
        return (miss(at) * ctx.expjpi(-2 * position * at)).imag

    if "steps" not in subject.values:
        places = tracked(subject.sample(subject.positions, "positions"), "integrating the slopes")
        subject.compare(
            "the error is stationary in each position, by quadrature",
            [(integral(partial(slope, position)), 0) for position in places],
            size=integral(lambda _: 1) / (count * reach),
            covers=["positions"],
        )
    return 2 * integral(lambda at: abs(miss(at)) ** 2)


def check_doyle(subject: Subject) -> Big:
    error = stationary(subject, subject.values["u_max"], subject.values.get("weight") or "1")
    subject.confirm("weighted error by quadrature", weighted_error=error, least=_LEAST_ERROR)
    return equal_weights(subject)
