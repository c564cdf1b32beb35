"""Doyle's least weighted error, by Newton's method from the equal-area array."""

from functools import cached_property
from typing import NamedTuple

import gmpy2
import numpy as np

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.errors import InputError
from ...core.precision import tie
from ...core.progress import tracked
from ...derivations.unequal import formulas
from ..arithmetic.bulk import FUNCTIONS, BigArray, from_gmpy, pack, to_gmpy
from ..arithmetic.lambdified import evaluate_in_bulk
from ..model import Obstacle
from ..moments.imitating import mirrored
from ..numerical import Numerical
from .areas import EqualArea
from .distribution import distribution, waves
from .newton import solve_definite
from .placing import Placed, not_converging, solved
from .typed import flat, weight_form

_MOST_STEPS = 150
_MOST_LOBES = 400
_LAST_LISTED_STEP = 1e-9


class _Band(NamedTuple):
    """A rule for the weighted integral over u, as columns, with the source's pattern there."""

    z: BigArray
    weights: BigArray
    real: BigArray
    imaginary: BigArray


class _State(NamedTuple):
    free: BigArray
    error: Big
    misses: tuple[BigArray, BigArray, BigArray, BigArray]
    """The parts of the pattern error, and the cosine and sine of each free element's phase."""


class Doyle(Placed):
    """Of an even source only the right half is free."""

    @classmethod
    def require_valid(cls, values: Values) -> None:
        super().require_valid(values)
        if values["aperture"] * values["u_max"] > _MOST_LOBES:
            cause = "takes in too many lobes"
            raise InputError("u_max", f"{cause}; allowed: aperture times u_max up to {_MOST_LOBES}")
        if "weight" in values:
            weight_form(values["weight"], values["u_max"])

    @classmethod
    def remarks(cls, values: Values, numerical: Numerical) -> list[str]:
        even, cut_short, reach = numerical.roughly(
            lambda m: (m.distribution.is_even, m.is_cut_short, max(map(abs, m.nodes)))
        )
        kind = "symmetric arrays" if even else "all arrays"
        found = [f"The error is a local minimum among {kind}; a lower one may lie elsewhere."]
        if cut_short:
            found = ["The iteration was stopped as asked, so the error is not at a minimum."]
        return found + ["The outer elements lie beyond the source."] * bool(reach > 1 + 1e-12)

    @cached_property
    def _band(self) -> _Band:
        u_max, typed = self.values["u_max"], self.values.get("weight")
        reach = self.length * to_gmpy(u_max)
        weight = distribution(weight_form(typed, u_max) if typed else flat(), self.ctx.dps)
        # Two elements may be the aperture apart, and somewhat more.
        t, shares, _ = weight.rule(lambda t, _: waves(t, 2.5 * reach + 2))
        t, shares = t[t > 0], shares[t > 0] * to_gmpy(2 * u_max)
        columns = (t * reach, shares / t**2 if typed else shares)
        return _Band(*(a[:, None] for a in (*columns, *self.distribution.pattern(t * reach))))

    def _state(self, free: BigArray) -> _State:
        band, count = self._band, self.count
        cosines, sines = (f(band.z * (free * FUNCTIONS.pi)) for f in (FUNCTIONS.cos, FUNCTIONS.sin))
        real, imaginary = (part.sum(axis=1, keepdims=True) for part in (cosines, sines))
        if self.distribution.is_even:
            real, imaginary = 2 * real + to_gmpy(count % 2), 0 * imaginary
        real, imaginary = band.real - real / count, band.imaginary - imaginary / count
        error = (band.weights * (real**2 + imaginary**2)).sum()
        return _State(free, error, (real, imaginary, cosines, sines))

    def _derivatives(self, state: _State) -> tuple[BigArray, BigArray]:
        """The gradient and Hessian; for an even source, half of each."""
        band, (_, _, cosines, sines) = self._band, state.misses
        slope, bend = (
            band.weights[:, 0] @ evaluate_in_bulk(formula, *state.misses, band.z, self.count)
            for formula in (formulas.ERROR_SLOPE, formulas.ERROR_BEND)
        )
        coupling = band.weights * evaluate_in_bulk(formulas.ERROR_COUPLING, band.z, self.count)
        hessian = _gram(sines, coupling)
        # The mirror element cancels the cosines and doubles the sines.
        hessian = hessian + (hessian if self.distribution.is_even else _gram(cosines, coupling))
        return slope, hessian + np.diag(bend)

    @cached_property
    def start(self) -> BigArray:
        nodes = pack(EqualArea(self.values, self.ctx).nodes)
        if (np.diff(nodes) < to_gmpy(tie(self.ctx))).any():
            # Elements in one place would move as one for ever.
            nodes = nodes + (2 * pack(range(self.count)) + 1 - self.count) / (20 * self.count**2)
        return nodes[self.count - self.count // 2 :] if self.distribution.is_even else nodes

    @cached_property
    def _descent(self) -> tuple[BigArray | None, list[Big]]:
        """A step that does not lower the error is damped (Levenberg) and tried again."""
        state, damping = self._state(self.start), gmpy2.mpfr(0)
        errors, close = [state.error], gmpy2.exp2(-self.ctx.prec // 2)
        if not len(state.free):
            return state.free, errors
        for _ in tracked(range(_MOST_STEPS), "Newton's method"):
            if len(errors) - 1 == self.values.get("steps"):
                return state.free, errors
            slope, hessian = self._derivatives(state)
            change = solve_definite(hessian, slope)
            if change is not None and (size := np.abs(change).max()) < _LAST_LISTED_STEP:
                state = self._state(state.free - change)
                if size < close:
                    return state.free, errors
                continue
            unit = np.eye(len(slope), dtype=int).astype(object) * np.abs(hessian).max()
            damping = damping / 16 if damping else gmpy2.mpfr(1) / 4096
            while True:
                if change is not None and np.abs(change).max() * self.count < 4:
                    trial = self._state(state.free - change)
                    if trial.error < state.error:
                        break
                damping *= 4
                if damping > 1e12:
                    return None, errors
                change = solve_definite(hessian + unit * damping, slope)
            state = trial
            errors.append(state.error)
        return None, errors

    @cached_property
    def fault(self) -> Obstacle | None:
        free, errors = self._descent
        if free is None:
            fault = not_converging(f"the error is at no minimum after {len(errors) - 1} steps")
        elif together := self.disorder(self.nodes):
            fault = together._replace(reason=f"at the least error, {together.reason}")
        else:
            return None
        first, last = (float(f"{float(error):.6g}") for error in (errors[0], errors[-1]))
        advice = ", or stop early with steps" if "fit" not in self.values else ""
        return Obstacle(
            f"{fault.reason}; take fewer elements or a longer aperture{advice}",
            {**fault.facts, "first_error": first, "last_error": last},
            {},
        )

    @cached_property
    def nodes(self) -> list[Big]:
        # The weights are equal, so elements that passed one another are only renamed.
        free = solved(self._descent[0])
        if self.distribution.is_even:
            return mirrored(self.unpacked(np.sort(np.abs(free))), self.count)
        return self.unpacked(np.sort(free))

    @cached_property
    def errors(self) -> list[Big]:
        return [from_gmpy(self.ctx, error) for error in self._descent[1]]

    @cached_property
    def _final(self) -> _State:
        return self._state(solved(self._descent[0]))

    @cached_property
    def weighted_error(self) -> Big:
        return from_gmpy(self.ctx, self._final.error)

    @property
    def is_cut_short(self) -> bool:
        return bool(len(self._descent[1]) - 1 == self.values.get("steps"))

    def residual(self) -> Big:
        if self.is_cut_short:
            return 0  # The steps are their own definition.
        band, misses = self._band, self._final.misses
        slopes = band.weights[:, 0] @ evaluate_in_bulk(formulas.ERROR_SLOPE, *misses, band.z, 1)
        size = np.abs(band.weights * band.z**2).sum()
        return from_gmpy(self.ctx, np.abs(slopes).max(initial=0) / size)


def _gram(columns: BigArray, weights: BigArray) -> BigArray:
    """The weighted inner products of the columns. Each is worked out once."""
    weighted, found = columns * weights, np.empty((columns.shape[1],) * 2, object)
    for index in range(len(found)):
        found[index, index:] = found[index:, index] = columns[:, index] @ weighted[:, index:]
    return found
