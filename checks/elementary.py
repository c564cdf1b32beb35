"""Independent checks of the uniform and binomial arrays. Each returns the u of the beam."""

import math

from ..core.aliases import Big
from .subject import Subject


def check_uniform(subject: Subject) -> Big:
    subject.compare(
        "weights are equal", ((weight, subject.weights[0]) for weight in subject.weights)
    )
    return 0


def check_binomial(subject: Subject) -> Big:
    order, ctx = len(subject.weights) - 1, subject.ctx
    pairs = (
        (weight / subject.weights[0], ctx.mpf(math.comb(order, index)))
        for index, weight in enumerate(subject.weights)
    )
    subject.compare("weights against whole-number arithmetic", pairs)
    return 0
