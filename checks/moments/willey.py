"""An independent check of Willey's array, and of any array's moments against its source's."""

from ...core.aliases import Big
from ...derivations.sources.forms import source_form
from ..reference.errors import Unresolved
from ..reference.sources import as_array
from ..subject import Subject, some_of

_SPARE_DIGITS = 12


def nodes_of(subject: Subject) -> list[Big]:
    return [2 * position / subject.parameter("aperture") for position in subject.positions]


def array_moment(nodes: list[Big], weights: list[Big], order: int) -> Big:
    return sum(weight * node**order for node, weight in zip(nodes, weights, strict=True))


def _misses(subject: Subject, orders: list[int]) -> list[Big]:
    """Of the array's moments, each against that of the elements' distances from the centre."""
    ctx, nodes, total = subject.ctx, nodes_of(subject), sum(subject.weights)
    shares = [weight / total for weight in subject.weights]
    sizes = [array_moment(list(map(abs, nodes)), shares, k) or 1 for k in orders]
    digits = subject.digits + _SPARE_DIGITS + max(0, int(-ctx.log10(min(sizes))))
    places, masses = as_array(source_form(subject.values), ctx, digits, max(orders))
    area = ctx.fsum(masses)
    return [
        (array_moment(nodes, shares, k) - array_moment(places, masses, k) / area) / size
        for k, size in zip(orders, sizes, strict=True)
    ]


def moments_match(subject: Subject, highest: int, covers: list[str]) -> None:
    pairs = ((miss, 0) for miss in _misses(subject, some_of(range(1, highest + 1)) or [0]))
    subject.compare("moments against a quadrature of the source", pairs, covers=covers)


def check_willey(subject: Subject) -> Big:
    count, matched = subject.values["elements"], subject.result("matched_moments")
    highest = max(matched, count if subject.values["fit"] == "exact" else 0)
    moments_match(subject, highest, ["positions"] if highest >= count else [])
    subject.confirm("weights", weights=[1] * count)
    with subject.attempt("the count of moments"):
        is_last = matched == 2 * count - 1
        if not is_last and abs(_misses(subject, [matched + 1])[0]) * 10**subject.digits < 1:
            raise Unresolved("the next moment agrees too, to the digits checked")
        subject.confirm("the count of moments", matched_moments=min(highest, 2 * count - 1))
    return 0
