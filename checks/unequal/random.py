"""Independent checks of the random arrays."""

import math
import random
from fractions import Fraction
from itertools import accumulate, pairwise

from ...core.aliases import Big
from ..subject import Subject
from .source import at_levels, cumulative_of, equal_weights

_MOST_INTEGRATED_SITES = 500


def _draws(subject: Subject, count: int) -> list[Fraction]:
    generator = random.Random(subject.values["seed"])
    return [Fraction(generator.random()) for _ in range(count)]


def _estimate(subject: Subject, power: Big, reach: Big) -> None:
    """Put back into Lo's distribution, the estimate must have the probability asked for."""
    ctx, level = subject.ctx, subject.quantity("estimated_sidelobe_db")
    if power < ctx.mpf(10) ** -subject.digits and subject.result("mean_sidelobe_db") is None:
        subject.confirm(
            "nothing is left to chance", mean_sidelobe_db=None, estimated_sidelobe_db=None
        )
        return
    subject.confirm("the mean sidelobe", mean_sidelobe_db=10 * ctx.log10(power), least=1)
    samples, asked = (
        max(1, 2 * reach * subject.parameter("aperture")),
        subject.parameter("probability"),
    )
    chance = None if level is None else (1 - ctx.exp(-(10 ** (level / 10)) / power)) ** samples
    # No lobe is above the beam, so the estimate stops at 0 dB.
    pairs = [(max(chance, asked) if chance and level == 0 else chance, asked)]
    subject.compare("the probability of the estimate", pairs, covers=["estimated_sidelobe_db"])


def check_random(subject: Subject) -> Big:
    count = len(subject.weights)
    at_levels(subject, sorted(_draws(subject, count)))
    _estimate(subject, subject.ctx.one / count, 1 + abs(subject.sine))
    return equal_weights(subject)


def check_density_tapered(subject: Subject) -> Big:
    values, count, grid = subject.values, len(subject.weights), subject.parameter("grid")
    sites = values["aperture"] // values["grid"]
    indices = [position / grid + (sites - 1) / 2 for position in subject.positions]
    subject.compare("elements lie on the grid", ((i, subject.ctx.nint(i)) for i in indices))
    if sites > _MOST_INTEGRATED_SITES:
        subject.skipped.append("the draw, from the source's area in each cell")
        return equal_weights(subject)
    cumulative = cumulative_of(subject)
    walls = ((2 * wall - sites) * grid / subject.parameter("aperture") for wall in range(1, sites))
    levels = [0, *(cumulative(wall)[1] for wall in walls), subject.ctx.one]
    chances = [count * (right - left) for left, right in pairwise(levels)]
    offset, *keys = _draws(subject, 1 + sites)
    order = sorted(range(sites), key=keys.__getitem__)
    passed = [0, *(math.ceil(end - offset) for end in accumulate(chances[i] for i in order))]
    filled = sorted(i for i, (a, b) in zip(order, pairwise(passed), strict=True) if b > a)
    subject.compare(
        "the draw, from the source's area in each cell",
        zip(indices, filled, strict=True),
        covers=["positions"],
    )
    power = sum(chance * (1 - chance) for chance in chances) / count**2
    _estimate(subject, power, min(1 + abs(subject.sine), 1 / (2 * grid)))
    return equal_weights(subject)
