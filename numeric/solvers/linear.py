"""Linear systems in balls: enclosed, or only to steer an iteration."""

import numpy as np
from flint import arb

from ...core.aliases import Big
from ...core.arithmetic.balls import (
    Balls,
    J,
    around_zero,
    as_array,
    as_matrix,
    convolution,
    imaginary_part,
    mid,
    pack,
    product,
    real_part,
    upper,
)
from ...core.arithmetic.floats import EPSILON
from ...core.precision import NeedsPrecision
from ...core.progress import tracked


def solve(matrix: Balls, right: Balls) -> Balls:
    """An enclosure. `right` is a vector or a matrix."""
    return _by_arb(matrix, right, "precond")


def solve_roughly(matrix: Balls, right: Balls) -> Balls:
    """By elimination on the midpoints."""
    return np.asarray(mid(_by_arb(matrix, right, "approx")))


def bound_solution(matrix: Balls, right: Balls) -> Balls | None:
    """Balls about 0 that hold it, if float64 can invert the real matrix well enough.

    With Y near the inverse, x = Y b + (I - Y A) x. The margins cover float64's rounding.
    """
    size = max(map(upper, right))
    if not size.is_finite() or not all(isinstance(entry, arb) for entry in matrix.flat):
        return None
    middle = matrix.astype(float)
    radii = np.fromiter(map(arb.rad, matrix.flat), float).reshape(matrix.shape)
    try:
        inverse = np.linalg.inv(middle)
    except np.linalg.LinAlgError:
        return None
    doubts = (radii + (len(right) + 4) * EPSILON * np.abs(middle) + 1e-300).sum(axis=1)
    misses = np.abs(np.eye(len(right)) - inverse @ middle).sum(axis=1) + np.abs(inverse) @ doubts
    if not misses.max() < 1 / 8 or size == 0:
        return None
    first = np.abs(inverse) @ (pack(map(upper, right / size)).astype(float) + 1e-300)
    return pack(around_zero(size * bound) for bound in 1.01 * (first + 1.2 * misses * first.max()))


def _by_arb(matrix: Balls, right: Balls, algorithm: str) -> Balls:
    system, sides = as_matrix(matrix), as_matrix(right)
    if type(system) is not type(sides):
        if isinstance(sides[0, 0], arb):
            sides = type(system)(sides)
        else:  # Part by part, so that a part that is exactly 0 stays so.
            real, imaginary = (_by_arb(matrix, f(right), algorithm) for f in _PARTS)
            return np.asarray(real + imaginary * J)
    try:
        return as_array(system.solve(sides, algorithm=algorithm), right.shape)
    except ZeroDivisionError:  # Arb says singular when the precision is short.
        raise NeedsPrecision from None


_PARTS = real_part, imaginary_part


def solve_definite(matrix: Balls, right: Balls) -> Balls | None:
    """Roughly, and None unless the symmetric matrix seems to be positive definite."""
    floats = matrix.astype(float)
    if np.isfinite(floats).all():
        values = np.linalg.eigvalsh(floats)
        if abs(values[0]) > 1e-11 * np.abs(values).max():
            return solve_roughly(matrix, right) if values[0] > 0 else None
    remaining = mid(matrix)
    while len(remaining):
        if not (pivot := remaining[0, 0]) > 0:
            return None
        row = mid(remaining[0, 1:])
        remaining = remaining[1:, 1:] - np.multiply.outer(mid(row / pivot), row)
        remaining[:1, :1] = mid(remaining[:1, :1])
    return solve_roughly(matrix, right)


def toeplitz_times(column: Balls, vector: Balls) -> Balls:
    """The symmetric Toeplitz matrix with this first column, times a real vector."""
    size = len(column)
    whole = convolution(np.append(column[:0:-1], column), vector)
    return np.asarray(real_part(whole[size - 1 : 2 * size - 1]))


def solve_toeplitz(column: Balls, right: Balls) -> Balls:
    """For a symmetric positive definite matrix, in N^2 steps, enclosed through the residual.

    Levinson's predictor a nearly solves A a = p e_1. It gives the Gohberg-Semencul matrix Y, whose
    norm is at most 2 |a|^2/p in the 1-norm of a. Each entry of A Y - I is at most 2 |a| r/p, where
    r is the largest residual of a. Together those bound the inverse of A.
    """
    is_complex = not all(value.imag == 0 for value in right)
    sides = [part(right) for part in _PARTS[: 1 + is_complex]]
    predictor, pivot, solutions = _levinson(mid(column), [mid(side) for side in sides])
    misses = toeplitz_times(column, predictor)
    misses[0] -= pivot
    size = np.abs(predictor).sum()
    defect = 2 * len(column) * size * max(map(upper, misses)) / pivot
    if not defect < 1:
        raise NeedsPrecision
    inverse_norm = 2 * size * size / pivot / (1 - defect)
    real, *imaginary = (
        found + around_zero(inverse_norm * max(map(upper, toeplitz_times(column, found) - side)))
        for found, side in zip(solutions, sides, strict=True)
    )
    return np.asarray(real + imaginary[0] * J if imaginary else real)


def _levinson(column: Balls, sides: list[Balls]) -> tuple[Balls, Big, list[Balls]]:
    """On midpoints alone: the radii that the arrays gather are never looked at."""
    pivot, predictor = column[0], np.array([arb(1)], object)
    solutions, nothing = [side[:1] / pivot for side in sides], pack([0])
    for size in tracked(range(1, len(column)), "solving"):
        known = np.array([predictor, *solutions], object)
        overlap, *reached = mid(product(mid(known), column[size:0:-1]))
        reflection = (-overlap / pivot).mid()
        predictor = np.append(predictor, nothing)
        predictor = predictor + predictor[::-1] * reflection
        pivot = (pivot * (1 - reflection * reflection)).mid()
        if not pivot > 0:
            raise NeedsPrecision
        solutions = [
            np.append(solution, nothing) + predictor[::-1] * ((side[size] - had) / pivot).mid()
            for solution, side, had in zip(solutions, sides, reached, strict=True)
        ]
    return mid(predictor), pivot, list(map(mid, solutions))
