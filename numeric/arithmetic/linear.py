"""Linear systems in bulk arrays, at the working precision."""

import numpy as np

from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from .bulk import BigArray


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


def solve(matrix: BigArray, right: BigArray) -> BigArray:
    """By elimination with partial pivoting. `right` is a vector or a matrix."""
    upper, right = matrix.copy(), right.copy()
    for step in tracked(range(len(upper)), "eliminating"):
        rest = slice(step + 1, None)
        swap = [step + int(np.argmax(np.abs(upper[step:, step]))), step]
        upper[swap], right[swap] = upper[swap[::-1]], right[swap[::-1]]
        if not upper[step, step]:
            raise NeedsPrecision
        factors = upper[rest, step] / upper[step, step]
        upper[rest, rest] -= np.multiply.outer(factors, upper[step, rest])
        right[rest] -= np.multiply.outer(factors, np.asarray(right[step], object))
    for step in reversed(range(len(upper))):
        right[step] = right[step] / upper[step, step]
        right[:step] -= np.multiply.outer(upper[:step, step], np.asarray(right[step], object))
    return right
