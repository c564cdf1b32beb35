"""An independent check of Dolph's array, and of any pattern's equal ripples.

The places of the ripples are worked out afresh here, and the weights are summed there directly.
"""

from ...core.aliases import Big
from ..subject import Subject, some_of


def _ratio(subject: Subject) -> Big:
    ctx, order = subject.ctx, len(subject.weights) - 1
    if "first_null_deg" in subject.values:
        return ctx.cosh(order * ctx.acosh(subject.quantity("x0")))
    return subject.asked_ratio()


def check_ripples(subject: Subject, beam: Big, peaks: list[Big], edges: list[Big]) -> None:
    """At `peaks` the pattern must turn at the sidelobe level; at `edges` it must only reach it."""
    level = abs(subject.pattern(beam)) / _ratio(subject)
    heights = ((abs(subject.pattern(u)), level) for u in [*some_of(peaks), *edges])
    subject.compare("height of the sidelobes by direct summation", heights)
    if peaks:
        slopes = ((subject.slope(u), 0) for u in some_of(peaks))
        subject.compare("the sidelobes peak there", slopes, size=level)


def check_dolph(subject: Subject) -> Big:
    ctx, order, spacing = subject.ctx, len(subject.weights) - 1, subject.parameter("spacing")
    if order == 0:
        return 0
    x0 = subject.quantity("x0")
    phases = [ctx.acos(ctx.cospi(ctx.mpf(p) / order) / x0) for p in range(1, order // 2 + 1)]
    horizon = subject.quantity("max_spacing") * (1 + abs(subject.sine)) / spacing
    check_ripples(subject, 0, [phase / (ctx.pi * spacing) for phase in phases], [horizon])
    if "first_null_deg" in subject.values:
        null = ctx.sin(ctx.radians(subject.parameter("first_null_deg")))
        level = abs(subject.pattern(0)) / _ratio(subject)
        subject.compare("null at the angle asked for", [(subject.pattern(null), 0)], size=level)
    return 0
