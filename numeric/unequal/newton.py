"""Newton's method along a path, and elimination that notices an indefinite matrix."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import gmpy2
import numpy as np

from ...core.aliases import Big
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ..arithmetic.bulk import BigArray
from ..arithmetic.linear import solve

Equations: TypeAlias = Callable[[BigArray], tuple[BigArray, BigArray]]
"""From the unknowns to the residuals and their Jacobian."""

_MOST_STAGES = 60
_SHORTEST_STAGE = 2.0**-12
_CLOSE_ON_THE_WAY = 1e-4


def follow(path: Callable[[float], Equations], start: BigArray) -> BigArray | None:
    """Carry a solution of `path(0)` to one of `path(1)`, in stages short enough for Newton."""
    at, heading, done, stage = start, start * 0, 0.0, 1.0
    for _ in tracked(range(_MOST_STAGES), "Newton's method"):
        stage = min(stage, 1 - done)
        found = _contract(path(done + stage), at + heading * stage, _CLOSE_ON_THE_WAY)
        if found is None:
            stage /= 4
        else:
            at, heading, done, stage = found, (found - at) / stage, done + stage, 2 * stage
        if done == 1:
            return refine(path(1), at)
        if stage < _SHORTEST_STAGE:
            break
    return None


def solve_from(equations: Equations, start: BigArray) -> BigArray | None:
    """Along the path on which the residuals of `start` shrink in proportion."""
    first = equations(start)[0]

    def eased(done: float, at: BigArray) -> tuple[BigArray, BigArray]:
        residuals, jacobian = equations(at)
        return residuals - first * (1 - done), jacobian

    return follow(lambda done: partial(eased, done), start)


def refine(equations: Equations, start: BigArray) -> BigArray | None:
    """From close to a solution. The last step doubles the digits of the one before."""
    return _contract(equations, start, gmpy2.exp2(-gmpy2.get_context().precision // 2))


def _contract(equations: Equations, at: BigArray, close: Big) -> BigArray | None:
    allowed = 0.5
    while True:
        residuals, jacobian = equations(at)
        try:
            change = solve(jacobian, residuals)
        except NeedsPrecision:
            return None
        size = (np.abs(change) / np.maximum(np.abs(at), 1)).max()
        if not size <= allowed:
            return None
        at, allowed = at - change, 0.7 * size
        if size < close:
            return at


def solve_definite(matrix: BigArray, right: BigArray) -> BigArray | None:
    """None unless the symmetric matrix is positive definite.

    On a matrix of inner products this is Gram and Schmidt's process: each pivot is the squared norm
    of the next orthogonal function.
    """
    upper, right = matrix.copy(), right.copy()
    for step in range(len(upper)):
        if not upper[step, step] > 0:
            return None
        factors = upper[step, step + 1 :] / upper[step, step]
        for row, factor in enumerate(factors, step + 1):
            upper[row, row:] -= upper[step, row:] * factor
        right[step + 1 :] -= factors * right[step]
    for step in reversed(range(len(upper))):
        right[step] /= upper[step, step]
        right[:step] -= upper[:step, step] * right[step]
    return right
