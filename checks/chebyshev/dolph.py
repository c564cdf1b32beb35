"""An independent check of Dolph's array, and of any pattern's equal ripples.

The places of the ripples are worked out afresh here, and the weights are summed there directly.
"""

from ...core.aliases import Big
from ..subject import Subject, some_of


def _first_null(subject: Subject) -> Big:
    return subject.ctx.sinpi(subject.parameter("first_null_deg") / 180)


def x0_of(subject: Subject, order: int) -> Big | None:
    """Where the Chebyshev polynomial of this order is at the beam, from what was asked."""
    ctx = subject.ctx
    if not order:
        return None
    if "first_null_deg" in subject.values:
        phase = subject.parameter("spacing") * _first_null(subject)
        return ctx.cospi(ctx.one / (2 * order)) / ctx.cospi(phase)
    return ctx.cosh(ctx.acosh(subject.asked_ratio()) / order)


def _ratio(subject: Subject) -> Big:
    ctx, order = subject.ctx, len(subject.weights) - 1
    if "first_null_deg" in subject.values:
        return ctx.cosh(order * ctx.acosh(x0_of(subject, order)))
    return subject.asked_ratio()


def check_ripples(subject: Subject, beam: Big, peaks: list[Big], edges: list[Big]) -> None:
    """At `peaks` the pattern must turn at the sidelobe level; at `edges` it must only reach it."""
    level = abs(subject.pattern(beam)) / _ratio(subject)
    heights = ((abs(subject.pattern(u)), level) for u in [*some_of(peaks), *edges])
    subject.compare("the sidelobes are at the level asked", heights, covers=["weights"])
    if peaks:
        slopes = ((subject.slope(u), 0) for u in some_of(peaks))
        subject.compare("the sidelobes peak there", slopes, size=level)


def check_dolph(subject: Subject) -> Big:
    ctx, order, spacing = subject.ctx, len(subject.weights) - 1, subject.parameter("spacing")
    if (x0 := x0_of(subject, order)) is None:
        subject.confirm("one element", weights=[1], x0=None, max_spacing=None)
        return 0
    phases = [ctx.acos(ctx.cospi(ctx.mpf(p) / order) / x0) for p in range(1, order // 2 + 1)]
    *peaks, rise = (phase / (ctx.pi * spacing) for phase in [*phases, ctx.acos(-1 / x0)])
    check_ripples(subject, 0, peaks, [rise])
    widest = rise * spacing / (1 + abs(subject.sine))
    subject.confirm("x0 and the widest spacing", x0=x0, max_spacing=widest)
    if "first_null_deg" in subject.values:
        with subject.attempt("the first null"):
            null = _first_null(subject)
            first = [*subject.lobes.minima(0, 2 * null), None][0]
            found = first.u if first and not first.level else None
            subject.compare("the first null is at the angle asked", [(found, null)])
    return 0
