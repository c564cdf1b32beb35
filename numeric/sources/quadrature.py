"""Many integrals against one density, from one set of tanh-sinh nodes."""

import math
from collections.abc import Callable, Iterable
from itertools import count, pairwise

import gmpy2
import numpy as np

from ...core.aliases import Big, Context
from ...core.errors import UndecidedError
from ...core.precision import working
from ...core.progress import tracked
from ..arithmetic.bulk import BigArray, from_gmpy, pack
from ..arithmetic.lambdified import evaluate
from .survey import Survey

_FIRST_TRUSTED_LEVEL = 5


def integrate(
    ctx: Context,
    survey: Survey,
    span: tuple[Big, Big],
    terms: Callable[[BigArray, BigArray], Iterable[BigArray]],
) -> list[Big]:
    """Sum each array that `terms(nodes, weighted density)` gives, halving the step until done.

    mpmath's `quad` would evaluate the density again for every moment, and could not come close
    enough to a singular end: that takes more digits than the result has.
    """
    closest = math.ceil(ctx.dps / survey.decay) + 5
    totals: BigArray | int = 0
    size = gmpy2.mpfr(0)
    for level in range(max(10, ctx.dps.bit_length() + 4)):
        with working(ctx.dps + closest) as fine:
            low, high = map(fine.convert, span)
            edges = [low, *(edge for edge in survey.edges(fine) if low < edge < high), high]
            nodes, weights = [], []
            for distance, weight in tracked(_rule(fine, level, closest), "integrating the source"):
                for left, right in pairwise(edges):
                    half = (right - left) / 2
                    for node in (left + half * distance, right - half * distance):
                        nodes.append(node)
                        weights.append(half * weight * evaluate(survey.density, fine, node).real)
        weighted = pack(weights)
        before, size = totals, size / 2 + np.abs(weighted).sum()
        totals = totals / 2 + np.array([array.sum() for array in terms(pack(nodes), weighted)])
        # Each level about doubles the digits, so agreement to three quarters is ample.
        change = gmpy2.mul_2exp(np.abs(totals - before).max(), 3 * ctx.prec // 4)
        if level >= _FIRST_TRUSTED_LEVEL and change <= size:
            return [from_gmpy(ctx, total) for total in np.asarray(totals)]
    raise UndecidedError(
        "cannot integrate the source: the quadrature does not settle, so the source has a "
        "singularity or an oscillation that was not recognised"
    )


def _rule(ctx: Context, level: int, closest: int) -> list[tuple[Big, Big]]:
    """The new nodes of a level on one side, as distances from the end of -1..1, with weights."""
    step, pi, rule = gmpy2.mpfr(2) ** -level, gmpy2.const_pi(), []
    nearest = gmpy2.mpfr(10) ** -closest
    for index in count(1, 2) if level else count():
        sinh, cosh = gmpy2.sinh_cosh(index * step)
        distance = 2 / (gmpy2.exp(pi * sinh) + 1)
        if distance < nearest:
            break
        # The middle node is reached from both sides.
        weight = step * pi * cosh * distance * (2 - distance) / (2 if index else 4)
        rule.append((from_gmpy(ctx, distance), from_gmpy(ctx, weight)))
    return rule
