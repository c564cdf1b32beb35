"""Independent checks of the Gauss-Chebyshev and Gauss-Legendre arrays."""

from collections.abc import Callable

from ...core.aliases import Big
from ...derivations.sources.forms import source_form
from ..reference.sources import density_at, impulses_of
from ..subject import Subject, some_of
from .willey import array_moment, nodes_of


def _sampled(subject: Subject, polynomial: Callable[[int, Big], Big], rule: list[Big]) -> Big:
    """The array's moments must be the rule's on the density, plus the impulses' own."""
    nodes, count = nodes_of(subject), len(subject.weights)
    form = source_form(subject.values)
    impulses = impulses_of(form, subject.ctx)
    smooth = [
        weight * density_at(form, subject.ctx, node)
        for node, weight in zip(nodes, rule, strict=True)
    ]
    orders = sorted({*range(min(count, 4)), *some_of(range(count))})
    expected = [
        array_moment(nodes, smooth, k) + sum(mass * place**k for place, mass in impulses)
        for k in orders
    ]
    found = [array_moment(nodes, subject.weights, k) for k in orders]
    largest = max(range(len(orders)), key=lambda index: abs(expected[index]))
    scale = expected[largest] / found[largest]
    pairs = ((scale * ours, theirs) for ours, theirs in zip(found, expected, strict=True))
    subject.compare(
        "moments against the classical rule", pairs, size=abs(expected[largest]), covers=["weights"]
    )
    pairs_ = [(polynomial(count, t), 0) for t in subject.sample(nodes, "positions")]
    pairs_.append((len(set(nodes)), subject.values["elements"]))
    subject.compare("nodes are the zeros of the polynomial", pairs_, covers=["positions"])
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
    rule = [2 * (1 - t**2) / (count * _legendre(count - 1, t)) ** 2 for t in nodes_of(subject)]
    return _sampled(subject, _legendre, rule)
