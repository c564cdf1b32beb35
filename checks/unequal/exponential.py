"""An independent check of exponential spacing."""

from itertools import pairwise

from ...core.aliases import Big
from ..subject import Subject
from .source import equal_weights


def check_exponential(subject: Subject) -> Big:
    places, count = subject.positions, len(subject.positions)
    gaps = [right - left for left, right in pairwise(places)]
    outward, growth = gaps[(count - 1) // 2 :], subject.quantity("growth")
    pairs = [(outer / inner, growth) for inner, outer in pairwise(outward)]
    pairs += [(-left, right) for left, right in zip(places, reversed(places), strict=True)]
    if gaps:
        pairs.append((places[-1] - places[0], subject.parameter("aperture")))
    if growth:
        pairs.append((max(gaps) / min(gaps), subject.parameter("spread")))
    pairs.append((growth is None, count < 4))
    name = "symmetry, length and the ratios of the gaps"
    subject.compare(name, pairs, covers=["positions", "growth"])
    ctx = subject.ctx
    plateau = growth and 10 * ctx.log10(4 / (count**2 * ctx.ln(outward[-1] / outward[-2])))
    subject.confirm("the estimate of the plateau, from the gaps", plateau_db=plateau)
    return equal_weights(subject)
