"""The arrays of Dolph, Riblet and DuHamel."""

import math
from functools import cached_property

import numpy as np

from ..core.aliases import Big
from ..core.catalogue.parameters import SIDELOBE_DB, Values
from ..core.errors import InputError
from ..core.precision import tie
from ..core.progress import tracked
from ..derivations.chebyshev import formulas
from . import van_der_maas
from .arithmetic.bulk import from_gmpy, pack, to_gmpy, unpack
from .arithmetic.lambdified import evaluate, evaluate_in_bulk
from .model import ClosedForm
from .pattern.periodic import PeriodicShape
from .pattern.shape import Shape
from .pattern.transforms import Floats

_MOST_CANCELLED_DIGITS = 2000


class _EqualRipple(ClosedForm):
    @property
    def order(self) -> int:
        return self.count - 1

    @cached_property
    def ratio(self) -> Big | None:
        if not self.order:
            return None
        if "first_null_deg" in self.values:
            return to_gmpy(self._chebyshev(self.order, self.x0))
        if "ratio" in self.values:
            return to_gmpy(self.values["ratio"])
        return evaluate_in_bulk(formulas.RATIO_FROM_DB, to_gmpy(self.values["sidelobe_db"]))

    @cached_property
    def x0(self) -> Big | None:
        if "first_null_deg" in self.values:
            null = self.radians("first_null_deg")
            return evaluate(formulas.X0_FROM_NULL, self.ctx, null, self.spacing, self.order)
        if self.ratio is None:
            return None
        return from_gmpy(self.ctx, evaluate_in_bulk(formulas.X0_FROM_RATIO, self.ratio, self.order))

    def _chebyshev(self, degree: int, x: Big) -> Big:
        return evaluate(formulas.CHEBYSHEV, self.ctx, degree, x).real

    def _turning_point(self, index: int, degree: int) -> Big:
        return evaluate(formulas.TURNING_POINT, self.ctx, index, degree)

    def _dolph_shape(self, stretch: Big, offset: Big = 0) -> Shape:
        ctx, order = self.ctx, self.order

        def height(phi: Big) -> Big:
            return self._chebyshev(order, evaluate(formulas.DOLPH_ARGUMENT, ctx, phi, stretch))

        def phase(index: int) -> Big:
            return evaluate(formulas.DOLPH_PHASE, ctx, self._turning_point(index, order), stretch)

        return PeriodicShape(ctx, self.spacing, height, phase, order, offset)

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        # In a short array a sidelobe can be as narrow as it is low.
        level = SIDELOBE_DB.high if "first_null_deg" in values else values.get("sidelobe_db", 0)
        return super().lost_digits(values) + int(level) // 10

    @classmethod
    def require_valid(cls, values: Values) -> None:
        if cls.cancelled_digits(values) > _MOST_CANCELLED_DIGITS:
            cause = f"so many so close would cancel to {cls.cancelled_digits(values)} digits"
            raise InputError("elements", f"{cause}; allowed: {_MOST_CANCELLED_DIGITS}")

    @classmethod
    def cancelled_digits(cls, values: Values) -> int:
        # Each element raises the lobe that is out of sight by at most this factor.
        digits_each = math.log10(2 / math.sin(math.pi * values["spacing"] / 2))
        return math.ceil(int(values["elements"]) * digits_each)


class Dolph(_EqualRipple):
    @classmethod
    def cancelled_digits(cls, values: Values) -> int:
        return 0

    @property
    def _alpha(self) -> Big:
        """A gmpy2 number: at a few thousand elements mpmath would take as long as the weights."""
        return self.order and evaluate_in_bulk(formulas.ALPHA, self.ratio, self.order)

    @cached_property
    def weights(self) -> list[Big]:
        return van_der_maas.precise_weights(self.ctx, self.order, self._alpha)

    def fast_weights(self) -> Floats | None:
        alpha = float(self._alpha)
        return van_der_maas.float_weights(self.order, alpha) if alpha > 1e-290 else None

    @cached_property
    def scale(self) -> Big:
        return self.ctx.power(self.x0, self.order) / 2

    @cached_property
    def shape(self) -> Shape | None:
        return self._dolph_shape(self.x0) if self.order else None

    @cached_property
    def max_spacing(self) -> Big | None:
        return self.x0 and evaluate(
            formulas.MAX_SPACING, self.ctx, self.x0, self.radians("scan_deg")
        )


class Riblet(_EqualRipple):
    weights_may_vanish = True

    @cached_property
    def a(self) -> Big | None:
        edge = evaluate(formulas.RIBLET_EDGE, self.ctx, self.spacing, self.radians("scan_deg"))
        return self.x0 and evaluate(formulas.RIBLET_SLOPE, self.ctx, self.x0, edge)

    @cached_property
    def b(self) -> Big | None:
        return self.x0 and evaluate(formulas.RIBLET_OFFSET, self.ctx, self.x0, self.a)

    @cached_property
    def weights(self) -> list[Big]:
        pairs = self.order // 2
        if not pairs:
            return [self.ctx.one]
        a, b = to_gmpy(self.a), to_gmpy(self.b)
        # From the centre outwards, with room to grow. Degree -1 is degree 1 again.
        before, now = pack([b, a / 2, *[0] * pairs]), pack([1, *[0] * (pairs + 1)])
        for degree in tracked(range(1, pairs + 1), "building weights"):
            left, held = np.concatenate([now[1:2], now[:degree]]), slice(degree + 1)
            before[held] = evaluate_in_bulk(
                formulas.RIBLET_RECURRENCE, left, now[held], now[1 : degree + 2], before[held], a, b
            )
            before, now = now, before
        half = unpack(self.ctx, now[: pairs + 1])
        return half[:0:-1] + half

    @cached_property
    def shape(self) -> Shape | None:
        ctx, pairs = self.ctx, self.order // 2

        def height(phi: Big) -> Big:
            x = evaluate(formulas.RIBLET_ARGUMENT, ctx, 2 * phi, self.a, self.b)
            return self._chebyshev(pairs, x)

        def phase(index: int) -> Big:
            x = self._turning_point(index, pairs)
            return evaluate(formulas.RIBLET_PHASE, ctx, x, self.a, self.b) / 2

        return PeriodicShape(ctx, self.spacing, height, phase, self.order) if pairs else None


class DuHamel(_EqualRipple):
    has_real_weights = False
    weights_may_vanish = True

    @cached_property
    def beam(self) -> Big:
        return 0 if self.values["scan_deg"] else 1

    @cached_property
    def _delta(self) -> Big:
        return evaluate(formulas.DUHAMEL_OFFSET, self.ctx, self.x0, self.spacing)

    @cached_property
    def _stretch(self) -> Big:
        return evaluate(formulas.DUHAMEL_SCALE, self.ctx, self._delta, self.spacing)

    @cached_property
    def _step(self) -> Big:
        scan = self.radians("scan_deg")
        end = -1 if scan < 0 else 1
        step = evaluate(formulas.DUHAMEL_STEP, self.ctx, self._delta, self.spacing, scan, end)
        return step if abs(step) > tie(self.ctx) else 0

    @cached_property
    def phase_step_deg(self) -> Big:
        return self._step and self.ctx.degrees(self._step)

    @cached_property
    def weights(self) -> list[Big]:
        ctx, order = self.ctx, self.order
        alpha = evaluate(formulas.DUHAMEL_ALPHA, ctx, self._delta, self.spacing)
        return [
            ctx.mpc(evaluate(formulas.DUHAMEL_WEIGHT, ctx, amplitude, index, order, self._step))
            for index, amplitude in enumerate(van_der_maas.precise_weights(ctx, order, alpha))
        ]

    @cached_property
    def scale(self) -> Big:
        return self._stretch**self.order / 2

    @cached_property
    def shape(self) -> Shape:
        return self._dolph_shape(self._stretch, -self._step / (2 * self.ctx.pi * self.spacing))
