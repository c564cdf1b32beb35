"""An independent check of Elliott's arrays. Lobes are measured from the weights alone."""

from itertools import pairwise

from ...core.aliases import Big
from ...numeric.sweeps import table
from ..reference.lobes import Pattern, Point
from ..reference.roots import bracketed_root
from ..subject import Subject
from .schelkunoff import own_zeros


def lobes_round(shape: Pattern, start: Big, period: Big) -> tuple[list[Point], list[Point]]:
    """The minima over one period after `start`, and the peak between each and the next."""
    minima = shape.minima(start, start + period)
    places = [*(point.u for point in minima), minima[0].u + period]
    spans = pairwise(places)
    return minima, [max(shape.highest(*span), key=lambda point: point.level) for span in spans]


def decibels(subject: Subject, ratio: Big) -> Big:
    return 20 * subject.ctx.log10(ratio)


def listed_levels(subject: Subject, others: list[Big]) -> list[Big]:
    """The levels asked for, round from the right of the beam to its left."""
    right, left = (
        [-subject.ctx.convert(db) for db in subject.values.get(s, ())] for s in ("right", "left")
    )
    levels = [*right, *others[len(right) :]]
    return [*levels[: len(levels) - len(left)], *left[::-1]]


def check_elliott(subject: Subject) -> Big | None:
    ctx, values = subject.ctx, subject.values
    shape, period = subject.lobes, 1 / subject.parameter("spacing")
    is_difference, count = values["channel"] == "difference", len(subject.weights)
    minima, peaks = lobes_round(shape, ctx.mpf(10) ** -(subject.digits // 2 + 5), period)
    lobes, main = peaks[: -1 - is_difference], peaks[-1 - is_difference :]
    others = [-subject.parameter("sidelobe_db")] * len(lobes)
    free = len(lobes)
    if values["envelope"] == "source":
        heights = source_lobes_db(subject, (len(lobes) + 1) // 2)
        others = [*heights, *heights[: len(lobes) // 2][::-1]]
    elif "nbar" in values:
        free = values["nbar"] - 1
    levels = [decibels(subject, lobe.level / main[0].level) for lobe in lobes]
    pairs = list(zip(levels, listed_levels(subject, others), strict=False))
    subject.compare(
        "height of each lobe, measured from the weights",
        [
            *pairs[:free],
            *pairs[-free:],
            (main[-1].level / main[0].level, 1),
            (len(minima), count - 1),
        ],
        covers=["weights"],
    )
    middle = minima[-1].u if is_difference else main[0].u
    subject.compare("the pattern is centred on the scan angle", [(middle, period)])
    if held := [point.u for point in minima[free : len(lobes) + 1 - free]][1:]:
        gaps = ((b - a, period / count) for a, b in pairwise([minima[free].u, *held]))
        subject.compare("the zeros beyond nbar keep their spacing", gaps)
    own_zeros(subject)
    if not is_difference:
        return 0
    subject.main_lobe = main[0].u - period, main[1].u - period
    return None


def source_lobes_db(subject: Subject, count: int) -> list[Big]:
    """The line source's first sidelobes, from its zeros as a product with the uniform pattern."""
    ctx, is_difference = subject.ctx, subject.values["channel"] == "difference"
    own = {name: subject.values[name] for name in ("sidelobe_db", "nbar")}
    method, shift = ("bayliss", ctx.mpf(0.5)) if is_difference else ("taylor", 0)
    (row,) = table(method, show="moved_zeros", digits=subject.digits + 20, **own).rows
    moved = list(map(ctx.convert, row["moved_zeros"]))
    nodes = [n + shift for n in range(1 - is_difference, len(moved) + 1)]

    def level(z: Big) -> Big:
        carrier = z * ctx.cospi(z) if is_difference else ctx.sincpi(z)
        return abs(
            carrier * ctx.fprod(z**2 - a**2 for a in moved) / ctx.fprod(z**2 - n**2 for n in nodes)
        )

    def peak(low: Big, high: Big) -> Big:
        step, inset = ctx.eps**0.35, (high - low) / 1009
        return level(
            bracketed_root(
                lambda z: level(z + step) - level(z - step),
                low + inset,
                high - inset,
                ctx.prec // 2,
            )
        )

    zeros = [*moved, *(own["nbar"] + shift + n for n in range(count + 1))][: count + 1]
    top = peak(ctx.zero, zeros[0]) if is_difference else level(ctx.zero)
    return [decibels(subject, peak(*map(ctx.convert, gap)) / top) for gap in pairwise(zeros)]
