"""A matrix pencil's weights by the orthogonality of their error, and that error by a scan."""

import math
from collections.abc import Callable
from functools import cache

from ...core.aliases import Big
from ...core.progress import tracked
from ...derivations.sources.forms import source_form
from ..reference.formulas import evaluate
from ..reference.sources import impulses_of, survey
from ..subject import Subject, some_of
from .peaks import highest


def _density_pattern(subject: Subject, length: Big) -> Callable[[Big], Big]:
    """By mpmath's quadrature, where the design stood a rule of its own for the density."""
    surveyed, ctx = survey(source_form(subject.values)), type(subject.ctx)()
    ctx.dps = math.ceil((subject.digits + 15) / surveyed.decay)
    pieces = ctx.linspace(-1, 1, 3 + 2 * int(length * subject.parameter("u_max") / 16))
    edges = sorted({*surveyed.edges(ctx), *pieces})

    @cache
    def density(t: Big) -> Big:
        return 0 if t in edges else evaluate(surveyed.density, ctx, t).real

    def pattern(u: Big) -> Big:
        z = ctx.convert(length * u)
        return subject.ctx.convert(ctx.quad(lambda t: density(t) * ctx.expjpi(z * t), edges))

    return pattern


def check_matrix_pencil(subject: Subject) -> Big | None:
    ctx, values, positions = subject.ctx, subject.values, subject.positions
    smooth = None
    if "source" in values:
        form, length = source_form(values), values["aperture"]
        array = [(t * length / 2, mass) for t, mass in impulses_of(form, ctx)]
        smooth = _density_pattern(subject, ctx.convert(length)) if form.density != 0 else None
    else:
        array = list(zip(values["source_positions"], values["source_weights"], strict=True))
        length = max(array)[0] - min(array)[0]
    places, masses = ([ctx.convert(pair[part]) for pair in array] for part in (0, 1))

    def target(u: Big) -> Big:
        impulses = ctx.fdot(masses, (ctx.expjpi(2 * x * u) for x in places))
        return impulses + (smooth(u) if smooth else 0)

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
    )
    error = subject.quantity("pattern_error")
    if "tolerance" in values:
        tolerance = subject.parameter("tolerance")
        subject.compare("the error is within the tolerance", [(max(error, tolerance), tolerance)])
    if smooth:
        subject.skipped.append("the pattern error by direct summation")
        return None
    weights = [*masses, *(-scale * weight for weight in subject.weights)]
    worst = (
        highest(ctx, [*places, *positions], weights, 0, reach) if error else max(map(abs, errors))
    )
    subject.compare(
        "the pattern error by direct summation",
        [(error, worst / highest(ctx, places, masses, 0, reach))],
        size=error or 1,
    )
    return None
