"""Equal weights that match as many moments as they can, and miss the next by as little as they can.

At the best fit to r moments the elements stand in r clusters. A search finds which; here their
places are solved for at the working precision, and shown to be a minimum.
"""

from itertools import pairwise

import numpy as np

from ...core.aliases import Big
from ...core.errors import UndecidedError
from ...core.precision import tie
from ...derivations.moments import formulas
from ..arithmetic.bulk import pack, to_gmpy, unpack
from ..arithmetic.lambdified import evaluate_in_bulk
from ..arithmetic.linear import solve
from ..sources.measures import Measure
from .fit_search import search
from .imitating import mirrored

_NOT_FOUND = "cannot decide the best fit: the float64 search did not end at a minimum"


def best_fit(source: Measure, count: int) -> list[Big]:
    """The nodes, for a source that `count` equal weights cannot match to order `count`."""
    ctx, even = source.ctx, source.form.is_even
    with np.errstate(all="ignore"):
        found = search(source.form, count)
    if found is None or len(set(found.places)) < max(1, len(found.sizes)):
        raise UndecidedError(_NOT_FOUND)
    start, sizes = found
    step, orders = 2 if even else 1, range(1, len(sizes) + 1)
    targets = pack(source.means(step * (len(sizes) + 1) + 1)[step::step]) * count / step
    places, counts = pack(start.tolist()), np.array(sizes, object)
    for _ in range(30 + ctx.prec.bit_length()):
        jacobian = np.array(
            [counts * evaluate_in_bulk(formulas.SUM_SLOPE, places, k) for k in orders]
        )
        change = solve(
            jacobian, np.array([(counts * places**k).sum() for k in orders]) - targets[:-1]
        )
        places = places - change
        if not np.abs(change).max() < 1:
            raise UndecidedError(_NOT_FOUND)
        if np.abs(change).max() < to_gmpy(tie(ctx)):
            break
    else:
        raise UndecidedError(_NOT_FOUND)
    excess = (counts * places ** (len(sizes) + 1)).sum() - targets[-1]
    at_zero = count // 2 - sum(sizes) if even else 0
    _require_minimum([*[0] * even, *places], [at_zero + 1, *sizes] if even else sizes, excess)
    nodes = [
        place for place, size in zip(unpack(ctx, places), sizes, strict=True) for _ in range(size)
    ]
    return mirrored([*[0] * at_zero, *map(ctx.sqrt, nodes)], count) if even else nodes


def _require_minimum(places: list[Big], sizes: list[int], excess: Big) -> None:
    """Lagrange's condition: splitting a cluster, or leaving 0, must not shrink the next error.

    Splitting the highest cluster raises the next power sum, and the effect alternates downwards.
    """
    free_to_help = sizes[::-1][1 if excess > 0 else 0 :: 2]
    if any(size > 1 for size in free_to_help) or any(a >= b for a, b in pairwise(places)):
        raise UndecidedError(_NOT_FOUND)
