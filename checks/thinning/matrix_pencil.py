"""A matrix pencil's weights by the orthogonality of their error, and that error at its peak."""

import math

from ...core.aliases import Big
from ...core.progress import tracked
from ...derivations.sources.forms import source_form
from ..reference.lobes import Pattern
from ..reference.sources import as_array
from ..subject import Subject, some_of
from ..unequal.source import largest_miss, miss_digits


def check_matrix_pencil(subject: Subject) -> None:
    ctx, values, positions = subject.ctx, subject.values, subject.positions
    if "source" in values:
        length = values["aperture"]
        rate = ctx.pi * subject.parameter("u_max") * length
        nodes, masses = as_array(source_form(values), ctx, miss_digits(subject), rate)
        places = [node * length / 2 for node in nodes]
    else:
        length = max(values["source_positions"]) - min(values["source_positions"])
        places, masses = (
            list(map(ctx.convert, values[name])) for name in ("source_positions", "source_weights")
        )

    def target(u: Big) -> Big:
        return ctx.fdot(masses, (ctx.expjpi(2 * x * u) for x in places))

    def inner(first: list[Big], second: list[Big]) -> Big:
        """Over both signs of u, for real weights."""
        return (2 * ctx.fdot(first, second, conjugate=True) - first[0] * ctx.conj(second[0])).real

    reach, steps = subject.parameter("u_max"), max(8, math.ceil(2 * length * values["u_max"]) + 1)
    samples = ctx.linspace(0, reach, steps + 1)
    wanted = [target(u) for u in tracked(samples, "the source's pattern")]
    found = [subject.pattern(u) for u in samples]
    scale = inner(wanted, found) / inner(found, found)
    errors = [scale * ours - theirs for ours, theirs in zip(found, wanted, strict=True)]
    subject.compare(
        "the error is orthogonal to each element's pattern",
        ((inner(errors, [ctx.expjpi(2 * x * u) for u in samples]), 0) for x in some_of(positions)),
        size=len(samples) * max(map(abs, wanted)),
        covers=["weights"],
    )
    subject.confirm("the count of elements", elements_used=len(positions))
    error = subject.quantity("pattern_error")
    if "tolerance" in values:
        tolerance = subject.parameter("tolerance")
        subject.compare("the error is within the tolerance", [(max(error, tolerance), tolerance)])
    with subject.attempt("pattern_error"):
        weights = [*masses, *(-scale * weight for weight in subject.weights)]
        worst = largest_miss(subject, [*places, *positions], weights, reach)
        peak = Pattern(ctx, places, masses, miss_digits(subject)).peak(0, reach)
        subject.confirm(
            "the pattern error at its peak", pattern_error=worst / peak, size=error or 1
        )
