"""An independent check of Riblet's array."""

from ...core.aliases import Big
from ..subject import Subject
from .dolph import check_ripples, x0_of


def check_riblet(subject: Subject) -> Big:
    ctx, pairs, spacing = subject.ctx, len(subject.weights) // 2, subject.parameter("spacing")
    if (top := x0_of(subject, pairs)) is None:
        subject.confirm("one element", weights=[1], x0=None, a=None, b=None)
        return 0
    # The mapping takes the beam to `top`, and the far horizon to -1.
    horizon = min(1 + abs(subject.sine), 1 / (2 * spacing))
    a = (top + 1) / (2 * ctx.sinpi(spacing * horizon) ** 2)
    b = top - a
    phases = [ctx.acos((ctx.cospi(ctx.mpf(p) / pairs) - b) / a) for p in range(1, pairs)]
    check_ripples(subject, 0, [phase / (2 * ctx.pi * spacing) for phase in phases], [horizon])
    subject.confirm("x0, a and b", x0=x0_of(subject, 2 * pairs), a=a, b=b, least=1)
    return 0
