"""An independent check of Riblet's array."""

from ...core.aliases import Big
from ..subject import Subject
from .dolph import check_ripples


def check_riblet(subject: Subject) -> Big:
    ctx, pairs, spacing = subject.ctx, len(subject.weights) // 2, subject.parameter("spacing")
    if pairs == 0:
        return 0
    a, b = subject.quantity("a"), subject.quantity("b")
    phases = [ctx.acos((ctx.cospi(ctx.mpf(p) / pairs) - b) / a) for p in range(1, pairs)]
    horizon = min(1 + abs(subject.sine), 1 / (2 * spacing))
    check_ripples(subject, 0, [phase / (2 * ctx.pi * spacing) for phase in phases], [horizon])
    return 0
