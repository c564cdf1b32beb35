"""The best weights on finitely many points, by a barrier method, and the dual bound they give.

SciPy has no solver for cones, and its linear programs stop at 1e-7, above the sidelobes wanted.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from ...core.errors import InputError
from ...core.rationals import plain
from ...derivations.thinning import formulas
from ..arithmetic.lambdified import for_numpy
from ..pattern.transforms import EPSILON, Floats
from .peaks import Numbers, terms
from .problem import Problem, stacked

_GAP = 1e-9
_GROWTH = 12
_MOST_STAGES = 40
_MOST_STEPS = 60


class Multipliers(NamedTuple):
    """Lagrange's, for |F| <= 1 at each of the points `u` and for the limit on Q."""

    u: Floats
    shares: Floats
    of_q: float


class _Path:
    """Follows the minimum of -pull F(0) - sum(log(1 - |F|^2)) - log(Q P_rad - P_fed) as pull grows.

    Steps are taken in `axes`, which are remade after each stage so that the Hessian stays near the
    unit matrix. The pattern and the slacks are updated, not summed again, as sums would cancel.
    """

    def __init__(self, problem: Problem, u: Floats) -> None:
        self.problem, self.axes, self.unknowns = problem, problem.axes, 0 * problem.beam
        rows, self.room = problem.rows(u), 1.0
        if problem.limit:
            # A little inside the limit, so that rounding cannot cross it.
            margin = 1e-10 + 4 * EPSILON * len(problem.x) * problem.limit
            self.radiation = problem.limit * (1 - margin) * problem.radiation
            self.form = self.radiation - np.eye(len(self.unknowns))
            start = _within_limit(problem, self.form)
            self.unknowns = start / max(2 * np.abs(rows @ start).max(), 1e-9)
            self.room = float(self.unknowns @ self.form @ self.unknowns)
        self.rows, self.pattern = rows @ self.axes, rows @ self.unknowns
        self.slacks = 1 - np.abs(self.pattern) ** 2

    def centre(self, pull: float) -> None:
        gain = pull * self.problem.beam @ self.axes
        for _ in range(_MOST_STEPS):
            gradient, factor = self._derivatives()
            scaled = solve_triangular(factor, gain - gradient, lower=True)
            decrement = float(scaled @ scaled)
            step = solve_triangular(factor.T, scaled)
            if decrement < 1e-8 or not self._move(step, float(gain @ step), decrement):
                break
        change = solve_triangular(factor.T, np.eye(len(factor)))
        self.axes, self.rows = self.axes @ change, self.rows @ change

    def _derivatives(self) -> tuple[Floats, Floats]:
        """The barrier's gradient, and Cholesky's factor of its Hessian."""
        pushes = (self.rows * (2 * self.pattern.conj() / self.slacks)[:, None]).real
        roots = np.r_[pushes, stacked(self.rows * np.sqrt(2 / self.slacks)[:, None])]
        gradient, hessian = pushes.sum(axis=0), roots.T @ roots
        if not self.problem.limit:
            return gradient, np.linalg.cholesky(hessian)
        push = 2 * self.unknowns @ self.form @ self.axes / self.room
        gradient, hessian = gradient - push, hessian + np.outer(push, push)
        try:
            bend = self.axes.T @ self.form @ self.axes
            return gradient, np.linalg.cholesky(hessian - 2 * bend / self.room)
        except np.linalg.LinAlgError:
            # The limit is not convex. The cone that touches it from inside here is.
            voltages = self.radiation @ self.unknowns
            along = voltages @ self.axes / np.sqrt(voltages @ self.unknowns)
            bend = np.outer(along, along) - self.axes.T @ self.axes
            return gradient, np.linalg.cholesky(hessian - 2 * bend / self.room)

    def _move(self, step: Floats, gain: float, decrement: float) -> bool:
        change, shift = self.rows @ step, self.axes @ step
        slopes, bends = -2 * (self.pattern.conj() * change).real, -(np.abs(change) ** 2)
        limited = bool(self.problem.limit)
        pushed = self.form @ shift if limited else 0 * shift
        slopes, bends = np.r_[slopes, 2 * self.unknowns @ pushed], np.r_[bends, shift @ pushed]
        slacks = np.r_[self.slacks, self.room]
        for length in 0.6 ** np.arange(60):
            growth = length * (slopes + length * bends) / slacks
            if growth.min() > -0.99 and length * (gain - decrement / 10) > -np.log1p(growth).sum():
                slacks *= 1 + growth
                self.slacks, self.room = slacks[:-1], float(slacks[-1])
                self.unknowns = self.unknowns + length * shift
                self.pattern = self.pattern + length * change
                return True
        return False


def _within_limit(problem: Problem, form: Floats) -> Floats:
    """Unknowns with a beam and a Q under the limit: as near to equal weights as that allows."""
    gains, modes = np.linalg.eigh(problem.radiation)
    lowest = modes[:, -1] * (1 if modes[:, -1] @ problem.beam >= 0 else -1)
    # Tilted, since the path would never leave symmetric weights even where others are better.
    equal = problem.beam * np.linspace(0.9, 1.1, len(lowest))
    for share in 0.5 ** np.arange(50):
        start = share * equal + (1 - share) * lowest
        if start @ form @ start > 0:
            return np.asarray(start)
    cause = f"{plain(problem.max_q or 0)} is too low for these positions"
    raise InputError("max_q", f"{cause}; allowed: above {1 / gains[-1]:.9g}")


def best_on_points(problem: Problem, u: Floats) -> tuple[Numbers, Multipliers]:
    path = _Path(problem, u)
    pull = float(1 / np.linalg.norm(problem.beam @ problem.axes)) * len(u) ** 0.5
    for _ in range(_MOST_STAGES):
        try:
            path.centre(pull)
        except np.linalg.LinAlgError:  # Rounding has ended the path; the bound says how near.
            break
        if len(u) < _GAP * pull * (problem.beam @ path.unknowns):
            break
        pull *= _GROWTH
    of_q = 2 / (pull * path.room) if problem.limit else 0.0
    return problem.basis @ path.unknowns, Multipliers(u, 2 / (pull * path.slacks), of_q)


def highest_beam(problem: Problem, multipliers: Multipliers) -> float:
    """The bound on F(0), with a margin for rounding; infinite if these multipliers give none."""
    u, shares, of_q = multipliers
    if of_q:
        # Over all weights: with a limit on Q it is not given that symmetric ones are the best.
        rows = terms(problem.x, u)
        matrix = rows.conj().T @ (shares[:, None] * rows)
        matrix += of_q * (np.eye(len(matrix)) - float(problem.max_q or 0) * problem.coupling)
        squares, modes = np.linalg.eigh(matrix if problem.is_complex else matrix.real)
        noise = EPSILON * len(matrix) * (shares.sum() + of_q * float(problem.max_q or 0))
        squares, beams = squares - 4 * noise, np.abs(modes.sum(axis=0))
    else:
        rows = stacked(problem.rows(u) * np.sqrt(shares)[:, None])
        if len(rows) < len(problem.beam):
            return np.inf
        _, sizes, modes = np.linalg.svd(rows, full_matrices=False)
        noise = EPSILON * (8 + 4 * np.ptp(problem.x)) * np.sqrt(len(problem.x) * shares.sum())
        squares, beams = (sizes - noise).clip(0) ** 2, modes @ problem.beam
    if squares.min() <= 0:
        return np.inf
    return float(for_numpy(formulas.BEAM_BOUND)(shares.sum(), (beams**2 / squares).sum()))
