"""The conditions for the best weights, solved at the working precision.

The unknowns are the weights, the multipliers, the places of the peaks that are not at an end of the
region, and the multiplier of Q if its limit binds. Residuals are precise and the Jacobian is
float64, so each step adds about ten digits.
"""

from collections.abc import Callable
from fractions import Fraction
from operator import attrgetter
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from ...core.aliases import Big, Context
from ...core.precision import working
from ...core.progress import tracked
from ...derivations.elementary.formulas import COUPLING
from ...derivations.thinning import formulas
from ..arithmetic.bulk import BigArray, pack, to_gmpy
from ..arithmetic.lambdified import evaluate_in_bulk
from ..pattern.measured import MeasuredShape
from ..pattern.transforms import Floats
from .barrier import Multipliers
from .peaks import Numbers, sloped, terms
from .problem import Problem

_TRIAL_DIGITS = 60
_MET = 1e-30
_NEWTON_STEPS = 12
_LEAST_SHARE = 1e-7
_RANK_GAP = 1e-11
_real: Callable[[Any], Any] = np.frompyfunc(attrgetter("real"), 1, 1)


class State(NamedTuple):
    """In float64, or as gmpy2 numbers. `of_q` has one entry if the limit binds, else none."""

    weights: Numbers
    shares: Numbers
    u: Numbers
    of_q: Numbers

    def rounded(self, is_complex: bool) -> "State":
        weights, *others = self
        kind = complex if is_complex else float
        return State(weights.astype(kind), *(part.astype(float) for part in others))


class Optimum(NamedTuple):
    """`ends` holds the exact u of the peaks at an end. `inverse` turns residuals into a step."""

    problem: Problem
    start: State
    ends: dict[int, Fraction]
    inverse: Floats

    def refined(self, ctx: Context) -> tuple[State, Big]:
        """The solution, and how far it is from meeting the conditions."""
        conditions = _Conditions(self.problem, self.ends, ctx, bool(len(self.start.of_q)))
        state, previous = conditions.precise(self.start), gmpy2.inf()
        for index in tracked(range(ctx.prec), "refining the weights"):
            residuals, size = conditions.residuals(state)
            if not size or (index > 2 and size > previous / 2):
                break
            state, previous = conditions.moved(state, -self.inverse @ residuals, size), size
        return state, size


class _Conditions:
    def __init__(self, problem: Problem, ends: dict[int, Fraction], ctx: Context, binds: bool):
        self.problem, self.ends, self.x = problem, ends, pack(problem.places)
        if binds:
            gaps = self.x[:, None] - self.x
            unit = np.eye(len(gaps), dtype=int).astype(object)
            coupling = evaluate_in_bulk(COUPLING, gaps + unit) * (1 - unit) + unit
            sine = to_gmpy(ctx.sinpi(ctx.convert(problem.scan_deg / 180)))
            steered = coupling * evaluate_in_bulk(formulas.TERM, gaps, sine)
            self.form = unit - steered * to_gmpy(problem.max_q)

    def _inside(self, state: State) -> list[int]:
        return [index for index in range(len(state.u)) if index not in self.ends]

    def precise(self, state: State) -> State:
        weights, shares, u, of_q = (pack(part.tolist()) for part in state)
        u[list(self.ends)] = pack(self.ends.values())
        return State(weights, shares, u, of_q)

    def residuals(self, state: State) -> tuple[Floats, Big]:
        """Over the largest of them, which comes second: they may be too small for float64."""
        weights, shares, u, of_q = state
        rows = evaluate_in_bulk(formulas.TERM, self.x, u[:, None])
        pattern = rows @ weights
        slopes = rows @ evaluate_in_bulk(formulas.TERM_SLOPE, self.x, weights)
        balance = np.conj((shares * np.conj(pattern)) @ rows) - 1
        excess: BigArray = of_q
        if len(of_q):
            pushed = self.form @ weights
            balance, excess = balance + pushed * of_q[0], np.array([np.conj(weights) @ pushed / 2])
        balance = balance if self.problem.is_complex else _real(balance)
        levels, tilts = (np.conj(pattern) * pattern - 1) / 2, np.conj(pattern) * slopes
        others = _real(np.r_[levels, tilts[self._inside(state)], excess])
        size = np.abs(np.r_[balance, others]).max()
        balance, others = (part / (size or 1) for part in (balance, others))
        along = (self.problem.basis.conj().T @ balance.astype(complex)).real
        return np.r_[self.problem.axes.T @ along, others.astype(float)], size

    def moved(self, state: State, step: Floats, size: Big) -> State:
        inside, problem = self._inside(state), self.problem
        along, shares, moves, of_q = np.split(
            step, np.cumsum([len(problem.beam), len(state.u), len(inside)])
        )
        u = np.zeros(len(state.u))
        u[inside] = moves
        changes = problem.basis @ (problem.axes @ along), shares, u, of_q
        return State(*(a + pack(b.tolist()) * size for a, b in zip(state, changes, strict=True)))

    def inverse(self, state: State) -> tuple[Floats, bool]:
        """Of the Jacobian, and whether the conditions fix the weights.

        On a lattice two peaks may mirror each other, so that only the sum of their shares is fixed.
        """
        jacobian = self._jacobian(state.rounded(self.problem.is_complex))
        across, down = np.ones(len(jacobian)), np.ones(len(jacobian))
        for _ in range(8):
            scaled = np.abs(jacobian * across * down[:, None])
            across, down = across / scaled.max(axis=0) ** 0.5, down / scaled.max(axis=1) ** 0.5
        left, sizes, right = np.linalg.svd(jacobian * across * down[:, None])
        kept = sizes > _RANK_GAP * sizes[0]
        inverse = (right[kept].T / sizes[kept]) @ left[:, kept].T
        unique = np.abs(right[~kept, : len(self.problem.beam)]).max(initial=0) < 1e-6
        return across[:, None] * inverse * down, bool(unique)

    def _jacobian(self, state: State) -> Floats:
        (weights, shares, u, of_q), problem, inside = state, self.problem, self._inside(state)
        directions, plain = problem.basis @ problem.axes, terms(problem.x, u)
        tilted = sloped(problem.x, plain)
        value, slope, bend = (part @ weights for part in (plain, tilted, sloped(problem.x, tilted)))
        rows, tilts = plain @ directions, tilted @ directions
        of_level = (value.conj()[:, None] * rows).real
        of_tilt = (slope.conj()[:, None] * rows + value.conj()[:, None] * tilts).real[inside]
        ends = np.cumsum([len(problem.beam), len(u), len(inside), len(of_q)])
        z, level, tilt, q = np.split(np.arange(ends[-1]), ends[:-1])
        jacobian = np.zeros((ends[-1], ends[-1]))
        jacobian[np.ix_(z, z)] = (rows.conj().T @ (shares[:, None] * rows)).real
        jacobian[np.ix_(level, z)], jacobian[np.ix_(z, level)] = of_level, of_level.T
        jacobian[np.ix_(tilt, z)], jacobian[np.ix_(z, tilt)] = of_tilt, of_tilt.T * shares[inside]
        jacobian[level[inside], tilt] = (value.conj() * slope).real[inside]
        jacobian[tilt, tilt] = (np.abs(slope) ** 2 + (value.conj() * bend).real)[inside]
        if len(of_q):
            pushes = directions.conj().T @ self.form.astype(complex)
            jacobian[np.ix_(z, z)] += of_q[0] * (pushes @ directions).real
            jacobian[z, q] = jacobian[q, z] = (pushes @ weights).real
        return jacobian


def polish(problem: Problem, weights: Numbers, multipliers: Multipliers) -> Optimum | None:
    """Newton's method from near the optimum. None unless it ends at the one optimum."""
    u, _ = problem.peaks(weights)
    nearest = np.abs(multipliers.u[:, None] - u).argmin(axis=1)
    shares = np.bincount(nearest, multipliers.shares, len(u))
    active = shares > _LEAST_SHARE * shares.sum()
    binds = multipliers.of_q * np.vdot(weights, weights).real > _LEAST_SHARE * shares.sum()
    start = State(weights, shares[active], u[active], np.array([multipliers.of_q] * int(binds)))
    exact = {float(end): end for span in problem.spans for end in span}
    ends = {index: exact[at] for index, at in enumerate(start.u.tolist()) if at in exact}
    with working(_TRIAL_DIGITS) as ctx:
        conditions = _Conditions(problem, ends, ctx, binds)
        state = conditions.precise(start)
        for _ in range(_NEWTON_STEPS):
            (residuals, size), (inverse, unique) = (
                conditions.residuals(state),
                conditions.inverse(state),
            )
            if size < 1e-16:
                break
            state = conditions.moved(state, -inverse @ residuals, size)
            if min([*state.shares, *state.of_q]) <= 0 or np.abs(state.u).max() > 3:
                return None
        if not unique or size >= 1e-16:
            return None
        optimum = Optimum(problem, state.rounded(problem.is_complex), ends, inverse)
        state, size = optimum.refined(ctx)
        return optimum if size < _MET and _is_feasible(problem, state, ctx) else None


def _is_feasible(problem: Problem, state: State, ctx: Context) -> bool:
    """The peaks held are in the region, and nothing in it is higher."""
    if not all(any(low <= u <= high for low, high in map(pack, problem.spans)) for u in state.u):
        return False
    weights = state.rounded(problem.is_complex).weights
    if problem.limit and not len(state.of_q):
        radiated = np.vdot(weights, problem.coupling @ weights).real
        if np.vdot(weights, weights).real > problem.limit * radiated:
            return False
    shape = MeasuredShape(ctx, problem.places, list(state.weights), None, -2, 2)
    highest = (shape.highest(*map(ctx.convert, span)) for span in problem.spans)
    return bool(max(point.level for points in highest for point in points) - 1 < 1e5 * _MET)
