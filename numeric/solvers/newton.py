"""Newton's method at the working precision: one loop, and one rule for when to stop."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias, TypeVar

import numpy as np

from ...core.aliases import Big
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ..arithmetic.bulk import BULK, BigArray, Numbers, at_bits, is_bulk, pack, working_bits
from .linear import solve

State = TypeVar("State")
Equations: TypeAlias = Callable[[BigArray], tuple[BigArray, BigArray]]
"""From the unknowns to the residuals and their Jacobian."""

_LEAST_RISING_BITS = 200
_MOST_STAGES = 60
_SHORTEST_STAGE = 2.0**-12
_CLOSE_ON_THE_WAY = 1e-4


def final_correction() -> Big:
    """A step squares the error, so after a correction this small the rest is lost in rounding."""
    return BULK.exp2(-(working_bits() // 2))


def is_final(correction: Big) -> bool:
    """For a correction against the scale of its unknown, or an array of them."""
    return bool(np.max(np.abs(correction)) < final_correction())


def newton(
    step: Callable[[State], tuple[State, Big]],
    start: State,
    *,
    label: str | None = None,
    spare_steps: int = 8,
    rising: bool = False,
    until: Callable[[Big], bool] = is_final,
) -> State:
    """Repeat `step`, which gives the next state and the correction that it made.

    It takes the steps that quadratic convergence needs and `spare_steps` more, and then raises
    `NeedsPrecision`. With `rising`, the early steps from a float64 start work to fewer bits.
    """
    full = working_bits()
    precisions = [full] * (full.bit_length() + spare_steps)
    while rising and precisions[0] > _LEAST_RISING_BITS:
        precisions.insert(0, 2 * precisions[0] // 3)
    state = start
    for bits in tracked(precisions, label) if label else precisions:
        with at_bits(bits):
            state, correction = step(state)
        if bits == full and until(correction):
            return state
    raise NeedsPrecision


def refine(
    equations: Equations, start: BigArray, until: Callable[[Big], bool] = is_final
) -> BigArray | None:
    """From close to a solution. None unless each correction is well under the one before."""

    def step(state: tuple[BigArray, Big]) -> tuple[tuple[BigArray, Big], Big]:
        at, longest = state
        residuals, jacobian = equations(at)
        change = solve(jacobian, residuals)
        size = (np.abs(change) / np.maximum(np.abs(at), 1)).max()
        if not size <= longest:
            raise NeedsPrecision
        return (at - change, 0.7 * size), size

    try:
        return newton(step, (start, 0.5), spare_steps=working_bits(), until=until)[0]
    except NeedsPrecision:
        return None


def follow(path: Callable[[float], Equations], start: BigArray) -> BigArray | None:
    """Carry a solution of `path(0)` to one of `path(1)`, in stages short enough for Newton."""
    at, heading, done, stage = start, start * 0, 0.0, 1.0
    for _ in tracked(range(_MOST_STAGES), "Newton's method"):
        stage = min(stage, 1 - done)
        guess = at + heading * stage
        found = refine(path(done + stage), guess, lambda size: size < _CLOSE_ON_THE_WAY)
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


def solve_for_step(jacobian: Numbers, residuals: Numbers) -> Numbers:
    """A linear solve to half of the working digits, which is all that a step needs.

    In bulk arrays, a float64 factorisation and corrections cost N^2 where elimination costs N^3.
    """
    if not is_bulk(jacobian):
        return np.linalg.solve(jacobian, residuals)
    if 30 * len(jacobian) < working_bits():  # It would take too many corrections.
        return solve(jacobian, residuals)
    from scipy import linalg

    factors, solution, left = linalg.lu_factor(jacobian.astype(float)), 0 * residuals, residuals
    size = whole = np.abs(residuals).max()
    while whole and not is_final(left / whole):
        scaled = linalg.lu_solve(factors, (left / size).astype(float))
        solution = solution + pack(scaled.tolist()) * size
        left, before = residuals - jacobian.dot(solution), size
        size = np.abs(left).max()
        if not size < before / 100:
            return solve(jacobian, residuals)
    return solution
