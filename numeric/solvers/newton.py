"""Newton's method at the working precision: one loop, one rule for when to stop, and a proof."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeAlias, TypeVar

import numpy as np

from ...core.aliases import Big
from ...core.arithmetic.balls import (
    Balls,
    Numbers,
    around_zero,
    as_array,
    as_matrix,
    holds_balls,
    mid,
    pack,
    power_of_two,
    upper,
)
from ...core.arithmetic.precision import at_bits, working_bits
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from .linear import bound_solution, solve, solve_roughly

State = TypeVar("State")
Equations: TypeAlias = Callable[[Balls], tuple[Balls, Balls]]
"""From the unknowns to the residuals and their Jacobian."""

_LEAST_RISING_BITS = 200
_MOST_STAGES = 60
_SHORTEST_STAGE = 2.0**-12
_CLOSE_ON_THE_WAY = 1e-4
_PROVING_BITS = 64
_MOST_ELIMINATED = 32


def final_correction() -> Big:
    """A step squares the error, so after a correction this small the rest is lost in rounding."""
    return power_of_two(-(working_bits() // 2))


def size_of(values: Big) -> Big:
    """The largest magnitude among the midpoints, as an exact number."""
    return max((upper(mid(value)) for value in np.ravel(values)), default=upper(0))


def is_final(correction: Big) -> bool:
    """For a correction against the scale of its unknown, or an array of them."""
    return bool(size_of(correction) < final_correction())


def newton(
    step: Callable[[State], tuple[State, Big]],
    start: State,
    *,
    label: str | None = None,
    spare_steps: int = 8,
    rising: bool = False,
    until: Callable[[Big], bool] = is_final,
) -> State:
    """Repeat `step`, which gives the midpoints of the next state and the correction that it made.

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


def enclose(equations: Equations, rough: Balls) -> Balls:
    """Balls that hold exactly one solution, near a rough one (the interval Newton test).

    `equations` must enclose the residuals, and the Jacobian over all of the balls that it is given.
    If the step from the centre, with every such Jacobian, stays inside them, they hold one root.
    """
    centre = mid(rough)
    residuals, jacobian = equations(centre)
    reach = max(map(upper, _enclosed_step(jacobian, residuals)))
    for growth in (4, 256):
        margin = around_zero(growth * reach)
        step = _enclosed_step(equations(centre + margin)[1], residuals)
        if all(upper(change) <= margin.rad() for change in step):
            return np.asarray(centre - step)
    raise NeedsPrecision


def _enclosed_step(jacobian: Balls, residuals: Balls) -> Balls:
    """A step that is so short needs few digits, unless the Jacobian is ill-conditioned."""
    bound = bound_solution(jacobian, residuals) if len(jacobian) > _MOST_ELIMINATED else None
    if bound is not None:
        return bound
    with suppress(NeedsPrecision), at_bits(min(_PROVING_BITS, working_bits())):
        return solve(jacobian, residuals)
    return solve(jacobian, residuals)


def refine(
    equations: Equations, start: Balls, until: Callable[[Big], bool] = is_final
) -> Balls | None:
    """From close to a solution. None unless each correction is well under the one before."""

    def step(state: tuple[Balls, Big]) -> tuple[tuple[Balls, Big], Big]:
        at, longest = state
        residuals, jacobian = equations(at)
        change = solve_roughly(jacobian, residuals)
        size = size_of(change / pack(max(upper(value), 1) for value in at))
        if not size <= longest:
            raise NeedsPrecision
        return (mid(at - change), 0.7 * size), size

    try:
        return np.asarray(
            newton(step, (mid(start), 0.5), spare_steps=working_bits(), until=until)[0]
        )
    except NeedsPrecision:
        return None


def follow(path: Callable[[float], Equations], start: Balls) -> Balls | None:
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


def solve_from(equations: Equations, start: Balls) -> Balls | None:
    """Along the path on which the residuals of `start` shrink in proportion."""
    first = mid(equations(start)[0])

    def eased(done: float, at: Balls) -> tuple[Balls, Balls]:
        residuals, jacobian = equations(at)
        return residuals - first * (1 - done), jacobian

    return follow(lambda done: partial(eased, done), start)


def solve_for_step(jacobian: Numbers, residuals: Numbers) -> Numbers:
    """A linear solve to half of the working digits, which is all that a step needs.

    In balls, a float64 factorisation and corrections cost N^2 where elimination costs N^3.
    """
    if not holds_balls(jacobian):
        return np.linalg.solve(jacobian, residuals)
    if 4 * len(jacobian) < working_bits():  # It would take too many corrections.
        return solve_roughly(jacobian, residuals)
    from scipy import linalg

    factors, matrix = linalg.lu_factor(jacobian.astype(float)), as_matrix(jacobian).mid()
    solution, left = 0 * residuals, mid(residuals)
    size = whole = size_of(residuals)
    while whole != 0 and not is_final(left / whole):
        scaled = linalg.lu_solve(factors, (left / size).astype(float), check_finite=False)
        solution = mid(solution + pack(scaled) * size)
        left, before = mid(residuals - as_array(matrix * as_matrix(solution), left.shape)), size
        size = size_of(left)
        if not size < before / 100:
            return solve_roughly(jacobian, residuals)
    return np.asarray(solution)
