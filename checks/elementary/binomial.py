"""An independent check of the binomial array."""

import math

from ...core.aliases import Big
from ..subject import Subject


def check_binomial(subject: Subject) -> Big:
    order, ctx = len(subject.weights) - 1, subject.ctx
    weights = [
        ctx.mpf(math.comb(order, k)) / math.comb(order, order // 2) for k in range(order + 1)
    ]
    subject.confirm("weights against whole-number arithmetic", weights=weights)
    return 0
