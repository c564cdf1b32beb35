"""An independent check that zeros and weights belong together."""

import math
from collections import Counter

from ...core.aliases import Big
from ...core.catalogue.shapes import points_in
from ...core.progress import tracked
from ..subject import Subject


def _numbers(subject: Subject, name: str) -> list[Big]:
    ctx = subject.ctx
    return [
        ctx.mpc(*map(ctx.convert, point[:2])) * ctx.expjpi(2 * ctx.convert(point.turns))
        for point in points_in(subject.values[name])
    ]


def _derivative(subject: Subject, zero: Big, order: int) -> tuple[Big, Big]:
    """That of the weights' polynomial, and the sum of its terms' magnitudes."""
    ctx = subject.ctx
    terms = [w * math.perm(k, order) for k, w in enumerate(subject.weights)][order:][::-1]
    return ctx.polyval(terms, zero), ctx.polyval(list(map(abs, terms)), abs(zero))


def zeros_belong(subject: Subject, zeros: list[Big], name: str, covers: str) -> None:
    """A zero that is listed m times must be one of the first m - 1 derivatives too."""
    cases = [(zero, order) for zero, count in Counter(zeros).items() for order in range(count)]
    found = (
        _derivative(subject, *case) for case in tracked(subject.sample(cases), "checking the zeros")
    )
    pairs = [(value / size if size else 0, 0) for value, size in found]
    degree = max(k for k, weight in enumerate(subject.weights) if weight)
    subject.compare(name, [*pairs, (len(zeros), degree)], covers=[covers])


def own_zeros(subject: Subject) -> None:
    ctx, zeros = subject.ctx, [subject.ctx.convert(zero) for zero in subject.result("zeros")]
    zeros_belong(subject, zeros, "the zeros listed are zeros of the weights", "zeros")
    # Every zero takes part here, and one that is missed or doubled would show.
    place, lead = ctx.expj(1), subject.weights[min(len(zeros), len(subject.weights) - 1)]
    product = lead * ctx.fprod(place - zero for zero in zeros)
    size = ctx.fsum(subject.weights, absolute=True)
    pairs = [(product, ctx.polyval(subject.weights[::-1], place))]
    subject.compare("their product is the polynomial", pairs, size=size)


def check_schelkunoff(subject: Subject) -> None:
    ctx, values = subject.ctx, subject.values
    if "weights" in values:
        given = _numbers(subject, "weights")
        peak = max(map(abs, given))
        subject.confirm("the weights given", weights=[w / peak for w in given])
    elif "zeros" in values:
        zeros_belong(
            subject, _numbers(subject, "zeros"), "zeros where they were asked for", "weights"
        )
    else:
        sines = (ctx.sin(ctx.radians(ctx.convert(null))) for null in values["nulls_deg"])
        zeros = [ctx.expjpi(2 * subject.parameter("spacing") * (s - subject.sine)) for s in sines]
        zeros_belong(subject, zeros, "nulls where they were asked for", "weights")
    own_zeros(subject)
