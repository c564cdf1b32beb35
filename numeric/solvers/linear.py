"""Linear systems in bulk arrays, at the working precision."""

import numpy as np

from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ..arithmetic.bulk import BigArray


def solve_toeplitz(column: BigArray, right: BigArray) -> BigArray:
    """For a symmetric positive definite matrix, in N^2 steps (Levinson)."""
    pivot, predictor, solution = column[0], column[:0], right[:1] / column[0]
    for size in range(1, len(column)):
        reflection = -(column[size] + (column[1:size] * predictor[::-1]).sum()) / pivot
        predictor = np.append(predictor + reflection * predictor[::-1], reflection)
        pivot *= 1 - reflection**2
        if pivot <= 0:
            raise NeedsPrecision
        last = (right[size] - (column[1 : size + 1] * solution[::-1]).sum()) / pivot
        solution = np.append(solution + last * predictor[::-1], last)
    return np.asarray(solution)


def solve(matrix: BigArray, right: BigArray, *, definite: bool = False) -> BigArray:
    """By elimination with partial pivoting. `right` is a vector or a matrix.

    A symmetric matrix that is to be positive `definite` needs no pivoting, and is refused at the
    first pivot that is not positive.
    """
    upper, right = matrix.copy(), right.copy()
    for step in tracked(range(len(upper)), "eliminating"):
        rest = slice(step + 1, None)
        if not definite:
            swap = [step + int(np.argmax(np.abs(upper[step:, step]))), step]
            upper[swap], right[swap] = upper[swap[::-1]], right[swap[::-1]]
        if not (upper[step, step] > 0 if definite else upper[step, step]):
            raise NeedsPrecision
        factors = upper[rest, step] / upper[step, step]
        upper[rest, rest] -= np.multiply.outer(factors, upper[step, rest])
        right[rest] -= np.multiply.outer(factors, np.asarray(right[step], object))
    for step in reversed(range(len(upper))):
        right[step] = right[step] / upper[step, step]
        right[:step] -= np.multiply.outer(upper[:step, step], np.asarray(right[step], object))
    return right


def solve_definite(matrix: BigArray, right: BigArray) -> BigArray | None:
    """None unless the symmetric matrix is positive definite.

    On a matrix of inner products this is Gram and Schmidt's process: each pivot is the squared norm
    of the next orthogonal function.
    """
    try:
        return solve(matrix, right, definite=True)
    except NeedsPrecision:
        return None
