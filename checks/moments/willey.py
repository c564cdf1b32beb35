"""An independent check of Willey's array, and of any array's moments against its source's."""

import math
from collections.abc import Callable
from functools import cache

from ...core.aliases import Big
from ...derivations.sources.forms import source_form
from ..reference.formulas import evaluate
from ..reference.sources import impulses_of, survey
from ..subject import Subject, some_of


def nodes_of(subject: Subject) -> list[Big]:
    return [2 * position / subject.parameter("aperture") for position in subject.positions]


def array_moment(nodes: list[Big], weights: list[Big], order: int) -> Big:
    return sum(weight * node**order for node, weight in zip(nodes, weights, strict=True))


def _source_moments(subject: Subject) -> Callable[[int], Big]:
    """By mpmath's quadrature of the density, where the design used rules or its own."""
    form = source_form(subject.values)
    surveyed, ctx = survey(form), type(subject.ctx)()
    ctx.dps = math.ceil((subject.digits + 15) / surveyed.decay)
    edges, impulses = surveyed.edges(ctx), impulses_of(form, subject.ctx)

    @cache
    def density(t: Big) -> Big:
        return 0 if t in edges else evaluate(surveyed.density, ctx, t).real

    def moment(order: int) -> Big:
        smooth = subject.ctx.convert(ctx.quad(lambda t: density(t) * t**order, edges, maxdegree=9))
        return smooth + sum(mass * place**order for place, mass in impulses)

    return moment


def moments_match(subject: Subject, highest: int) -> Big:
    nodes, weights, source = nodes_of(subject), subject.weights, _source_moments(subject)
    scale, sizes = source(0) / sum(weights), [abs(node) for node in nodes]
    orders = some_of(range(1, highest + 1))
    errors = (
        (array_moment(nodes, weights, k) - source(k) / scale)
        / (array_moment(sizes, weights, k) or 1)
        for k in orders
    )
    subject.compare("moments against a quadrature of the source", ((error, 0) for error in errors))
    return 0


def check_willey(subject: Subject) -> Big:
    least = len(subject.weights) if subject.values["fit"] == "exact" else 1
    return moments_match(subject, max(least, subject.result("matched_moments")))
