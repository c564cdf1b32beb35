"""An independent check of the binomial array."""

import math

from ...core.aliases import Big
from ..subject import Subject


def check_binomial(subject: Subject) -> Big:
    order, ctx = len(subject.weights) - 1, subject.ctx
    pairs = (
        (weight / subject.weights[0], ctx.mpf(math.comb(order, index)))
        for index, weight in enumerate(subject.weights)
    )
    subject.compare("weights against whole-number arithmetic", pairs)
    return 0
