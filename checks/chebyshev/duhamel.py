"""An independent check of DuHamel's array."""

from itertools import pairwise

from ...core.aliases import Big
from ..subject import Subject
from .dolph import check_ripples, x0_of


def check_duhamel(subject: Subject) -> Big:
    ctx, order, spacing = subject.ctx, len(subject.weights) - 1, subject.parameter("spacing")
    end = -1 if subject.sine < 0 else 1
    x0 = x0_of(subject, order) or 1
    cosine, sine = ctx.cospi(spacing), ctx.sinpi(spacing)
    # The argument is a sinusoid in pi d sin(theta), fixed by being -1 at the back, x0 at the front.
    size, phase = ctx.polar(ctx.mpc((x0 + 1) / (2 * sine), (x0 - 1) / (2 * cosine)))
    extremes = (ctx.cospi(ctx.mpf(p) / order) for p in range(1, order))
    sines = [(ctx.asin(x / size) - phase) / (ctx.pi * spacing) for x in extremes]
    beam = end - subject.sine
    check_ripples(subject, beam, [end * s - subject.sine for s in sines], [-end - subject.sine])
    turn = ctx.expjpi(subject.quantity("phase_step_deg") / 180)
    pairs = ((ctx.sign(after / before), turn) for before, after in pairwise(subject.weights))
    subject.compare("the step in phase", pairs, covers=["phase_step_deg"])
    subject.confirm("x0", x0=x0)
    return beam
