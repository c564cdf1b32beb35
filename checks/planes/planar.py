"""An independent check of the product of two linear designs."""

from ...inputs.parameters import read_lines
from ...numeric.methods import build
from ..subject import Subject
from .metrics import planar_field


def check_planar(subject: Subject) -> None:
    ctx, digits = subject.ctx, subject.design.digits
    lines = read_lines(subject.values)
    across, up = (
        [tuple(map(ctx.convert, pair)) for pair in zip(line.positions, line.weights, strict=True)]
        for line in (build(entry, own, "peak", digits, False) for entry, own in lines)
    )
    pairs = []
    for u, v in ((ctx.mpf(1) / 7, ctx.mpf(-2) / 9), (ctx.mpf(8) / 11, ctx.mpf(3) / 13)):
        first, second = (
            ctx.fsum(w * ctx.expjpi(2 * x * at) for x, w in line)
            for line, at in ((across, u), (up, v))
        )
        pairs.append((planar_field(subject, u, v), first * second))
    subject.compare("the pattern is the product of the two lines'", pairs, size=1)
