"""Rough solutions of Unz's system in float64, as starts for Newton's method.

Where no near-uniform array meets the equations, one with a weak outer pair far out often does.
"""

from functools import lru_cache

import numpy as np
from scipy import optimize, special

from ...core.progress import tracked
from ...derivations.unequal import formulas
from ..arithmetic.lambdified import for_numpy
from ..pattern.transforms import Floats

MOST_SCOUTED = 15
"""Elements. With more, float64 cannot tell a solution from a near miss."""
_CORE_SPACINGS = (0.45, 0.6, 0.75)
_OUTER_SHIFTS = 10
_RANDOM_STARTS = 30
_MOST_EVALUATIONS = 60
_SOLVED = 1e-11
_APART = 1e-3


def scout(wanted: Floats, count: int) -> list[Floats]:
    """Symmetric arrays, each as its positive places, their weights and then any centre's.

    `wanted` has the first `count` even coefficients. The weights enter linearly, so only the places
    are searched (variable projection).
    """
    orders, pairs, centre = np.arange(-1, 2 * count)[:, None], count // 2, count % 2

    @lru_cache(maxsize=1)
    def fitted(*places: float) -> tuple[Floats, Floats, Floats]:
        """The misses, their Jacobian without its small term, and the weights."""
        added = 2 * special.jv(orders, 2 * np.pi * np.array(places))
        table = np.hstack([added[1::2], np.eye(count, centre)])
        slopes = 2 * np.pi * for_numpy(formulas.BESSEL_SLOPE)(added[:-1:2], added[2::2])
        fit = np.linalg.lstsq(table, np.column_stack([wanted, slopes]), rcond=None)[0]
        weights = fit[:, 0]
        return table @ weights - wanted, (slopes - table @ fit[:, 1:]) * weights[:pairs], weights

    def misses(places: Floats) -> Floats:
        return fitted(*places)[0]

    def jacobian(places: Floats) -> Floats:
        return fitted(*places)[1]

    found: list[Floats] = []
    for start in tracked(_starts(pairs, centre), "scouting for places"):
        result = optimize.least_squares(
            misses, start, jacobian, method="lm", xtol=1e-14, max_nfev=_MOST_EVALUATIONS
        )
        places = np.sort(np.abs(result.x))
        is_new = all(np.abs(places - other[:pairs]).max() > _APART for other in found)
        if np.abs(result.fun).max() < _SOLVED and np.diff([0, *places]).min() > _APART and is_new:
            found.append(np.append(places, fitted(*places)[2]))
    return found


def _starts(pairs: int, centre: int) -> list[Floats]:
    gaps = []
    for spacing in _CORE_SPACINGS:
        for shift in range(_OUTER_SHIFTS):
            gaps.append(np.append(np.full(pairs - 1, spacing), spacing + shift / 4))
    gaps += list(np.random.default_rng(0).uniform(0.2, 1.5, (_RANDOM_STARTS, pairs)))
    return [np.cumsum(row) - (0 if centre else row[0] / 2) for row in gaps]
