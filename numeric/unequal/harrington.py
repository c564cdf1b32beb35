"""Harrington's shifts of a uniform array, to first order or iterated."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.errors import InputError
from ...derivations.formula import Formula
from ...derivations.sources.forms import source_form
from ...derivations.unequal import formulas
from ..arithmetic.bulk import FUNCTIONS, BigArray, from_gmpy, pack, to_gmpy
from ..arithmetic.lambdified import evaluate_in_bulk
from ..arithmetic.linear import solve
from ..arithmetic.roots import bracketed_root
from ..level import asked_ratio
from ..model import Obstacle, lattice
from ..moments.imitating import mirrored
from ..numerical import Numerical
from .distribution import distribution
from .doyle import Doyle
from .mismatch import Mismatch
from .newton import solve_from
from .placing import Placed, not_converging, require_beam, solved
from .typed import flat

_LARGEST_LINEAR_PHASE = 0.5
"""In radians. The cosine that is taken for 1 is then 0.88."""


class Harrington(Placed):
    """Works on the right half, in spacings of the uniform array, against psi = 2 pi d u."""

    needs_density = False

    @classmethod
    def require_valid(cls, values: Values) -> None:
        super().require_valid(values)
        if "source" in values:
            if not source_form(values).is_even:
                raise InputError("source", "is not symmetric; allowed: one with g(-t) = g(t)")
            require_beam(values)

    @classmethod
    def cautions(cls, values: Values, numerical: Numerical) -> list[str]:
        phase = 0 if values["fit"] == "iterated" else numerical.roughly(lambda m: m.largest_phase)
        if phase <= _LARGEST_LINEAR_PHASE:
            return []
        return [
            f"the shifts turn a phase by {phase:.2f} radians, too much for Harrington's "
            "linearisation, so the pattern will miss its aim; try fit iterated"
        ]

    @cached_property
    def base(self) -> Fraction:
        """The spacing that fills the aperture with cells, or that spans a source array."""
        gaps = max(1, self.count - ("source_elements" in self.values))
        return Fraction(self.values["aperture"] / gaps)

    @cached_property
    def _sites(self) -> BigArray:
        return pack(lattice(self.count, Fraction(1))[self.count - self.count // 2 :])

    def _each(self, formula: Formula, shifts: Big, psi: BigArray) -> BigArray:
        """A row for each psi and a column for each pair of elements."""
        return np.asarray(evaluate_in_bulk(formula, self._sites, shifts, psi[:, None], self.count))

    def _pattern(self, shifts: Big, psi: BigArray) -> BigArray:
        centre = to_gmpy(Fraction(self.count % 2, self.count))
        return np.asarray(self._each(formulas.PAIR, shifts, psi).sum(axis=1) + centre)

    def _kernel(self, psi: BigArray) -> BigArray:
        sites = self._sites[:, None]
        return np.asarray(evaluate_in_bulk(formulas.SHIFT_KERNEL, sites, psi, self.count))

    def _integral(self) -> BigArray:
        """The first-order shifts towards the source."""
        t, weights, _ = distribution(flat(), self.ctx.dps).rule_to(1.25 * self.count + 2)
        psi, weights = t[t > 0] * FUNCTIONS.pi, weights[t > 0] * FUNCTIONS.pi
        wanted, _ = self.distribution.pattern(t[t > 0] * (self.length / to_gmpy(2 * self.base)))
        return np.asarray(self._kernel(psi) @ ((self._pattern(0, psi) - wanted) * weights))

    @property
    def _scale(self) -> Big:
        """From spacings to the source's t."""
        return to_gmpy(2 * self.base) / self.length

    @cached_property
    def _descent(self) -> Doyle | None:
        """The integral is one step towards the least error with weight 1/u^2; take the rest."""
        if "source" not in self.values or self.values["fit"] == "linear":
            return None
        band = {"weight": "1/u^2", "u_max": 1 / (2 * self.base)}
        descent = Doyle({**self.values, **band}, self.ctx)
        descent.start = (self._sites + self._integral()) * self._scale
        return descent

    def _slopes(self, shifts: Big, psi: BigArray) -> BigArray:
        """In psi. A pair depends on its place and on psi only through their product."""
        return np.asarray(
            self._each(formulas.PAIR_SLOPE, shifts, psi) @ (self._sites + shifts) / psi
        )

    @cached_property
    def _lobes(self) -> tuple[BigArray, BigArray, BigArray]:
        """The chosen peaks of the uniform array, their signed aims, and each impulse's shifts."""
        values, null = self.values, 2 * FUNCTIONS.pi / self.count
        peaks = pack(
            bracketed_root(
                lambda at: self._slopes(0, pack([at]))[0], k * null, (k + 1) * null, self.ctx.prec
            )
            for k in values["lobes"]
        )
        ratio = to_gmpy(asked_ratio(values, self.ctx))
        aims = pack((-1) ** k for k in values["lobes"]) / ratio
        return peaks, aims, self._kernel(peaks) / self.count

    def _lobe_equations(self, unknowns: BigArray) -> tuple[BigArray, BigArray]:
        """From the impulses and the peaks' moves (in N psi/2) to the levels and slopes there."""
        (peaks, aims, basis), (impulses, drifts) = self._lobes, np.split(unknowns, 2)
        unit = to_gmpy(Fraction(2, self.count))
        shifts, psi = basis @ impulses, peaks + drifts * unit
        places, slopes = self._sites + shifts, self._slopes(shifts, psi)
        pairs, moves = (self._each(f, shifts, psi) for f in (formulas.PAIR, formulas.PAIR_SLOPE))
        mixed = moves / psi[:, None] - pairs * places * psi[:, None]
        blocks = [
            [moves @ basis, np.diag(slopes * unit)],
            [mixed @ basis, np.diag(-pairs @ places**2 * unit)],
        ]
        return np.append(self._pattern(shifts, psi) - aims, slopes), np.block(blocks)

    @cached_property
    def _solution(self) -> tuple[BigArray, Big] | None:
        """The shifts and the residuals of their equations."""
        zero, linear = self._sites * 0, self.values["fit"] == "linear"
        if not len(zero):
            return zero, zero
        if self._descent:
            right = pack(self._descent.nodes[-len(zero) :])
            return right / self._scale - self._sites, pack([self._descent.residual()])
        if "source" in self.values:
            return self._integral(), zero
        peaks, aims, basis = self._lobes
        if linear:
            moves = self._each(formulas.PAIR_SLOPE, zero, peaks)
            wanted = aims - self._pattern(zero, peaks)
            shifts = basis @ solve(moves @ basis, wanted)
            return shifts, moves @ shifts - wanted
        found = solve_from(self._lobe_equations, np.tile(peaks * 0, 2))
        if found is None:
            return None
        residuals, jacobian = self._lobe_equations(found)
        impulses, drifts = np.split(found, 2)
        moved = peaks * self.count / 2 + drifts
        are_peaks = (np.diag(jacobian)[len(aims) :] * aims < 0).all() and (np.diff(moved) > 0).all()
        return (basis @ impulses, residuals) if are_peaks else None

    @property
    def _shifts(self) -> BigArray:
        return solved(self._solution[0] if self._solution else None)

    @cached_property
    def fault(self) -> Obstacle | None:
        if self._descent:
            return self._descent.fault
        if self._solution is None:
            return not_converging("the pattern asked for is too far from the uniform array's")
        return self.disorder(self.nodes)

    @cached_property
    def nodes(self) -> list[Big]:
        return mirrored(self.unpacked((self._sites + self._shifts) * self._scale), self.count)

    @cached_property
    def shifts(self) -> list[Big]:
        half = self.unpacked(self._shifts)
        return [*half[::-1], *[0] * (self.count % 2), *half]

    @property
    def largest_phase(self) -> float:
        psi = self._lobes[0][-1] if "lobes" in self.values else FUNCTIONS.pi
        return float(np.abs(self._shifts).max(initial=0) * psi)

    @cached_property
    def pattern_error(self) -> Big | None:
        if "source" not in self.values:
            return None
        array = self.positions, self.weights
        return Mismatch(self.ctx, self.distribution, self.length, array).largest()

    def residual(self) -> Big:
        residuals = solved(self._solution[1] if self._solution else None)
        return from_gmpy(self.ctx, np.abs(residuals).max(initial=0))
