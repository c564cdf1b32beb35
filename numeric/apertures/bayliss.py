"""Bayliss's difference patterns, with his fitted zeros or with solved ones."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.levels import level_db
from ...core.catalogue.parameters import Values
from ...core.errors import InputError
from ...derivations.apertures import formulas
from ..arithmetic.bulk import from_gmpy, pack, to_gmpy
from ..arithmetic.lambdified import evaluate
from ..level import asked_ratio
from ..numerical import Numerical
from .choosing import SourceTrial, Trial
from .equal_lobes import misses, precise_solution, rough_solution
from .nbar import MovedAperture
from .peaks import refined
from .products import MovedZeros, Numbers, apply, precise_nodes, rough_nodes
from .taylor import dilated


class _Hopeless:
    level_db, efficiency, is_monotonic = -math.inf, 0.0, False


def _undilated(level: Any, orders: Numbers) -> Numbers:
    zeros: Numbers = apply(formulas.BAYLISS_ZERO, orders, apply(formulas.BAYLISS_FITS["A"], level))
    for index in range(min(4, len(zeros))):
        zeros[index] = apply(formulas.BAYLISS_FITS[f"z{index + 1}"], level)
    return zeros


def _fit(name: str) -> property:
    def value(source: "_Bayliss") -> Big | None:
        fit = formulas.BAYLISS_FITS[name]
        return evaluate(fit, source.ctx, source.level) if source.is_fitted else None

    return property(value)


class _Bayliss(MovedAperture):
    most_nbar = 100
    A, z1, z2, z3, z4, u0 = map(_fit, formulas.BAYLISS_FITS)

    @classmethod
    def _attempt(cls, values: Values, nbar: int) -> MovedZeros | None:
        if values["zeros"] == "solved":
            return rough_solution(cls.basis, nbar, level_db(values))
        undilated = _undilated(level_db(values), np.arange(1.0, nbar + 1))
        return dilated(cls.basis, undilated, rough_nodes(cls.basis, nbar + 1))[1]

    @classmethod
    def rough(cls, values: Values, nbar: int) -> MovedZeros:
        if pattern := cls._attempt(values, nbar):
            return pattern
        needed = cls.needed_nbar(values)
        allowed = f"nbar = {needed} on enough elements" if needed else "higher sidelobes"
        raise InputError("nbar", f"{nbar} is far too small for this level; allowed: {allowed}")

    @classmethod
    def trial(cls, values: Values, nbar: int) -> Trial:
        pattern = cls._attempt(values, nbar)
        return SourceTrial(pattern) if pattern else _Hopeless()

    @classmethod
    def require_valid(cls, values: Values) -> None:
        cls.rough(values, cls.chosen_nbar(values))

    @classmethod
    def remarks(cls, values: Values, numerical: Numerical) -> list[str]:
        fitted = (
            "Fitted zeros, the default from 15 to 40 dB, rest on Bayliss's fits, good to "
            "about 3 digits. Further digits describe the fitted design; zeros = solved uses no fit."
        )
        return [fitted] if values["zeros"] == "fitted" else []

    @property
    def is_fitted(self) -> bool:
        return bool(self.values["zeros"] == "fitted")

    @cached_property
    def level(self) -> Big:
        if "sidelobe_db" in self.values:
            return self.ctx.convert(self.values["sidelobe_db"])
        return 20 * self.ctx.log10(asked_ratio(self.values, self.ctx))

    @cached_property
    def _dilated(self) -> tuple[Big, MovedZeros]:
        undilated = _undilated(to_gmpy(self.level), pack(range(1, self.nbar_used + 1)))
        return dilated(self.basis, undilated, precise_nodes(self.basis, self.nbar_used + 1))

    @cached_property
    def moved(self) -> MovedZeros:
        if self.is_fitted:
            return self._dilated[1]
        ratio = to_gmpy(asked_ratio(self.values, self.ctx))
        return precise_solution(self.rough(self.values, self.nbar_used), ratio)

    def residual(self) -> Big:
        if self.is_fitted:
            return 0
        errors = misses(self.moved, to_gmpy(asked_ratio(self.values, self.ctx)))[1]
        return from_gmpy(self.ctx, max(map(abs, errors), default=0))

    @cached_property
    def sigma(self) -> Big | None:
        return from_gmpy(self.ctx, self._dilated[0]) if self.is_fitted else None

    @cached_property
    def actual_u0(self) -> Big:
        return from_gmpy(self.ctx, refined(self.moved, self.peaks, 0))

    @cached_property
    def peak(self) -> Big:
        return self.transform(self.actual_u0)

    @cached_property
    def efficiency_at_u0(self) -> Big | None:
        return self.u0 and self.efficiency_at(self.transform(self.u0))

    @cached_property
    def slope(self) -> Big:
        """The carrier has slope 1 at 0, where every factor is 1."""
        return self.null_slope(1)


class BaylissLine(_Bayliss):
    basis = formulas.LINE_DIFFERENCE


class BaylissDisc(_Bayliss):
    basis = formulas.DISC_DIFFERENCE
