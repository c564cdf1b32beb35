"""Independent checks of the arrays that imitate a source. Each returns the u of the beam."""

import math
from collections.abc import Callable
from functools import cache

from ..core.aliases import Big
from ..derivations.sources.forms import source_form
from ..numeric.arithmetic.lambdified import evaluate
from ..numeric.sources.measures import Measure
from ..numeric.sources.survey import survey
from .subject import Subject, some_of


def _nodes(subject: Subject) -> list[Big]:
    return [2 * position / subject.parameter("aperture") for position in subject.positions]


def _moment(nodes: list[Big], weights: list[Big], order: int) -> Big:
    return sum(weight * node**order for node, weight in zip(nodes, weights, strict=True))


def _source_moments(subject: Subject) -> Callable[[int], Big]:
    """By mpmath's quadrature of the density, where the design used rules or its own."""
    form = source_form(subject.values)
    looked_at, ctx = survey(form), type(subject.ctx)()
    ctx.dps = math.ceil((subject.digits + 15) / looked_at.decay)
    edges, impulses = looked_at.edges(ctx), Measure(form, subject.ctx).impulses

    @cache
    def density(t: Big) -> Big:
        return 0 if t in edges else evaluate(looked_at.density, ctx, t).real

    def moment(order: int) -> Big:
        smooth = subject.ctx.convert(ctx.quad(lambda t: density(t) * t**order, edges, maxdegree=9))
        return smooth + sum(mass * place**order for place, mass in impulses)

    return moment


def _moments_match(subject: Subject, highest: int) -> Big:
    nodes, weights, source = _nodes(subject), subject.weights, _source_moments(subject)
    scale, sizes = source(0) / sum(weights), [abs(node) for node in nodes]
    orders = some_of(range(1, highest + 1))
    errors = (
        (_moment(nodes, weights, k) - source(k) / scale) / (_moment(sizes, weights, k) or 1)
        for k in orders
    )
    subject.compare("moments against a quadrature of the source", ((error, 0) for error in errors))
    return 0


def check_willey(subject: Subject) -> Big:
    least = len(subject.weights) if subject.values["fit"] == "exact" else 1
    return _moments_match(subject, max(least, subject.design.matched_moments))


def check_gauss(subject: Subject) -> Big:
    return _moments_match(subject, 2 * len(subject.weights) - 1)


def _sampled(subject: Subject, polynomial: Callable[[int, Big], Big], rule: list[Big]) -> Big:
    """The array's moments must be the rule's on the density, plus the impulses' own."""
    nodes, count = _nodes(subject), len(subject.weights)
    source = Measure(source_form(subject.values), subject.ctx)
    smooth = [weight * source.density(node) for node, weight in zip(nodes, rule, strict=True)]
    orders = sorted({*range(min(count, 4)), *some_of(range(count))})
    expected = [
        _moment(nodes, smooth, k) + sum(mass * place**k for place, mass in source.impulses)
        for k in orders
    ]
    found = [_moment(nodes, subject.weights, k) for k in orders]
    largest = max(range(len(orders)), key=lambda index: abs(expected[index]))
    scale = expected[largest] / found[largest]
    pairs = ((scale * ours, theirs) for ours, theirs in zip(found, expected, strict=True))
    subject.compare("moments against the classical rule", pairs, size=abs(expected[largest]))
    subject.compare(
        "nodes are zeros of the polynomial", ((polynomial(count, t), 0) for t in some_of(nodes))
    )
    return None


def _recurring(step: Callable[[int, Big, Big, Big], Big]) -> Callable[[int, Big], Big]:
    def polynomial(degree: int, t: Big) -> Big:
        lower, upper = 1, t
        for k in range(1, degree + 1):
            lower, upper = upper, step(k, t, upper, lower)
        return lower

    return polynomial


_chebyshev = _recurring(lambda k, t, upper, lower: 2 * t * upper - lower)
_legendre = _recurring(lambda k, t, upper, lower: ((2 * k + 1) * t * upper - k * lower) / (k + 1))


def check_gauss_chebyshev(subject: Subject) -> Big:
    ctx, count = subject.ctx, len(subject.weights)
    # The midpoint rule in the angle whose cosine is t.
    rule = [ctx.pi / count * ctx.sinpi((k + ctx.mpf(0.5)) / count) for k in range(count)]
    return _sampled(subject, _chebyshev, rule)


def check_gauss_legendre(subject: Subject) -> Big:
    count = len(subject.weights)
    rule = [2 * (1 - t**2) / (count * _legendre(count - 1, t)) ** 2 for t in _nodes(subject)]
    return _sampled(subject, _legendre, rule)
