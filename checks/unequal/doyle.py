"""An independent check that Doyle's array is at a minimum of its error."""

from fractions import Fraction
from functools import cache, partial

from ...core.aliases import Big
from ...core.progress import tracked
from ...numeric.unequal.doyle import weight_form
from ..reference.sources import survey
from ..subject import Subject, some_of
from .source import Function, check_smallest_gap, integrate, source_pattern, typed_function


def stationary(subject: Subject, u_max: Fraction, weight: Function, edges: list[Big]) -> Big:
    """No small move of an element lowers the error, which is returned."""
    ctx, source, count = subject.ctx, source_pattern(subject, u_max), len(subject.weights)
    turns = subject.parameter("aperture") * u_max
    miss = cache(lambda at: source(at) / source(0) - subject.pattern(at) / count)

    def weighted(integrand: Function) -> Big:
        return 2 * integrate(subject, lambda at: at and weight(at) * integrand(at), edges, turns)

    def slope(position: Big, at: Big) -> Big:
        return at * (miss(at) * ctx.expjpi(-2 * position * at)).imag

    if "steps" not in subject.values:
        places = tracked(some_of(subject.positions), "integrating the slopes")
        subject.compare(
            "the error is stationary in each position, by quadrature",
            [(weighted(partial(slope, position)), 0) for position in places],
            size=weighted(lambda at: at**2) / (count * u_max),
        )
    return weighted(lambda at: abs(miss(at)) ** 2)


def check_doyle(subject: Subject) -> Big:
    ctx, u_max, typed = subject.ctx, subject.values["u_max"], subject.values.get("weight")
    edges, weight = [0, u_max], typed_function(ctx, "weight", typed or "1")
    if typed:
        breaks = survey(weight_form(typed, u_max)).edges(ctx)
        edges = [0, *(edge * u_max for edge in breaks if edge >= 0)]
    error = stationary(subject, u_max, weight, edges)
    subject.compare("weighted error by quadrature", [(subject.quantity("weighted_error"), error)])
    check_smallest_gap(subject)
    return 0
