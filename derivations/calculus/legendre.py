"""Gauss-Legendre rules in balls, and the nodes that a bound on the integrand calls for.

The bound is for an integrand that is analytic inside a Bernstein ellipse: the one with foci at -1
and 1 whose semi-axes add up to rho.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from flint import acb, arb

from ...core.aliases import Big
from ...core.arithmetic.balls import Balls, around_zero, log2_of, pack, product, upper
from ...core.arithmetic.precision import working_bits
from ...core.errors import UndecidedError
from ...core.progress import tracked

ELLIPSES = (1.25, 2.0, 4.0, 12.0, 40.0)
_MOST_NODES = 1 << 17
_BLOCK = 256


def legendre_rule(count: int) -> tuple[Balls, Balls]:
    """Nodes in increasing order, and weights."""
    return _legendre_rule(count, working_bits())


@lru_cache(maxsize=64)
def _legendre_rule(count: int, _bits: int) -> tuple[Balls, Balls]:
    indices = tracked(range(count - count // 2), "finding nodes")
    nodes, weights = zip(
        *(arb.legendre_p_root(count, k, weight=True) for k in indices), strict=True
    )
    left = slice(count // 2)
    return pack([*(-x for x in nodes[left]), *nodes[::-1]]), pack([*weights[left], *weights[::-1]])


def ellipse(rho: float) -> Big:
    """A complex ball that holds it."""
    return acb(*(around_zero((arb(rho) + way / arb(rho)) / 2) for way in (1, -1)))


def nodes_needed(largest: Callable[[float], Big], tolerance: Big) -> tuple[int, Big]:
    """For -1..1, with the error that they leave. `largest` bounds the integrand on an ellipse.

    The bound is Trefethen 2013, (19.8).
    """
    best = math.inf, arb(0)
    for rho in ELLIPSES:
        size = upper(largest(rho)) * 64 / 15 / (rho * rho - 1)
        if size == 0:
            return 0, arb(0)
        if size.is_finite():
            least = 1 + max(0, (log2_of(size) - log2_of(tolerance)) / (2 * math.log2(rho)))
            if least < min(best[0], _MOST_NODES):
                count = rounded_count(math.ceil(least))
                best = count, size / arb(rho) ** (2 * (count - 1))
    if math.isinf(best[0]):
        raise UndecidedError(f"cannot bound the integral: {_MOST_NODES} nodes are too few")
    return int(best[0]), around_zero(best[1])


def rounded_count(count: int, step: int = 1) -> int:
    """Up to three leading bits and a multiple of `step`, so that nodes are used again."""
    unit = max(step, 1 << max(0, count.bit_length() - 3))
    return count + -count % unit


def power_sums(places: Balls, masses: Balls, count: int) -> Balls:
    """A rule's moments. Arb is fast at a product of the low powers and every so many."""
    side = math.isqrt(count) + 1
    found = np.full((side, side), arb(0), object)
    for first in tracked(range(0, len(places), _BLOCK), "summing powers"):
        at = places[first : first + _BLOCK]
        low = np.cumprod([pack([1] * len(at)), *[at] * side], axis=0)
        high = np.cumprod([masses[first : first + _BLOCK], *[low[-1]] * (side - 1)], axis=0)
        found += product(high, low[:-1].T)
    return found.ravel()[:count]
