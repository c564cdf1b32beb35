"""An independent check that a sum of cosines has the lowest sidelobes: Chebyshev's alternation."""

from itertools import groupby, pairwise

from ...core.aliases import Big
from ..reference.roots import bracketed_root
from ..subject import Subject
from .cosine_sum import confirm_sum

_SAMPLES_IN_A_BIN = 64


def check_minimum_sidelobe(subject: Subject) -> Big:
    ctx, terms, flat = subject.ctx, subject.values["terms"], subject.values["decay_db"] // 12
    own = [ctx.convert(value) for value in subject.result("coefficients")]
    signed = [(-1) ** m * a for m, a in enumerate(own)]
    moments = [[a * m ** (2 * power) for m, a in enumerate(signed)] for power in range(flat)]
    subject.compare(
        "the number of terms, their sum, and the conditions for the decay",
        [
            (len(own), terms),
            (ctx.fsum(own), 1),
            *((1 + ctx.fsum(each) / ctx.fsum(each, absolute=True), 1) for each in moments),
        ],
    )

    def envelope(z: Big) -> Big:
        return ctx.fsum(a * z / (z * z - m * m) for m, a in enumerate(signed)) / (ctx.pi * own[0])

    def slope(z: Big) -> Big:
        change = ctx.fsum(a * (z * z + m * m) / (z * z - m * m) ** 2 for m, a in enumerate(signed))
        return ctx.pi * ctx.cospi(z) * envelope(z) - ctx.sinpi(z) * change / (ctx.pi * own[0])

    def height(z: Big) -> Big:
        return abs(ctx.sinpi(z)) * envelope(z)

    level = 10 ** (subject.quantity("continuous_sidelobe_db") / 20)
    peaks, start = list[Big](), terms

    def is_past_the_peaks() -> bool:
        """The envelope has no more changes of sign than this, and only one turn after the last."""
        changes = len(list(groupby(peak > 0 for peak in peaks))) - 1
        falls = abs(envelope(start + 1)) < abs(envelope(start)) < level
        return bool(changes >= terms - flat - 1 and falls)

    while start < 50 * terms**2 and not is_past_the_peaks():
        grid = [start + ctx.mpf(i) / _SAMPLES_IN_A_BIN for i in range(_SAMPLES_IN_A_BIN + 1)]
        grid = grid[:: 8 if start > 2 * terms else 1]  # Out there, a narrow lobe is a low one.
        for (low, before), (high, after) in pairwise((z, slope(z)) for z in grid):
            if before * after < 0:
                near = max(height(low), height(high), key=abs)
                is_high = abs(near) > level / 2
                peaks.append(
                    height(bracketed_root(slope, low, high, ctx.prec // 2)) if is_high else near
                )
        start += 1
    highest = [max(map(abs, run)) for _, run in groupby(peaks, lambda h: h > 0)]
    subject.compare(
        "the highest sidelobes alternate at one level, once more than there are free terms",
        [(len(highest), terms - flat), *((found, level) for found in highest)],
        covers=["coefficients", "continuous_sidelobe_db"],
    )
    return confirm_sum(subject, own)
