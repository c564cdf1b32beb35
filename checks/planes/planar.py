"""An independent check of the product of two linear designs."""

from itertools import pairwise

from ...core.aliases import Big
from ..subject import Subject
from .metrics import broadside_of, check_grating_lobes


def _spacing(line: Subject) -> Big | None:
    """Of a line that was asked to be on a grid."""
    spacing = line.parameter("spacing")
    is_even = all(abs(b - a - spacing) < line.lobes.near for a, b in pairwise(line.positions))
    return spacing if spacing and is_even else None


def check_planar(subject: Subject) -> Big | None:
    ctx, (across, up) = subject.ctx, subject.lines
    pairs = zip(subject.weights, (a * b for b in up.weights for a in across.weights), strict=True)
    places = [at for y in up.positions for x in across.positions for at in (x, y)]
    subject.compare(
        "the array is the product of the two lines",
        [*pairs, *zip(subject.positions, places, strict=True)],
        least=across.lobes.near,
        covers=[n for n in ("positions", "weights") if across.is_checked(n) and up.is_checked(n)],
    )
    dx, dy = _spacing(across), _spacing(up)
    check_grating_lobes(subject, dx and dy and (ctx.mpc(dx), ctx.mpc(0, dy)))
    if across.beam is None or up.beam is None:
        return None
    aim = ctx.mpc(across.beam, up.beam)
    return aim if abs(aim - broadside_of(subject)) <= 1 + across.lobes.near else None
