"""An array's positions, weights and metrics, in float64 or to a number of digits."""

import math
import sys
from functools import cached_property

import numpy as np

from ..core.aliases import Big, Values
from ..core.errors import InputError, UndecidedError, warn
from ..core.rationals import digits_in
from ..core.results import as_float
from ..inputs.parameters import MOST_PRECISE_ELEMENTS
from .arithmetic.bulk import Numbers
from .evaluation import Evaluation
from .model import Model
from .pattern.power import Powers

_MOST_NULLS = 200_000
_FEWEST_FAST_POWER_ELEMENTS = 200
_FLOAT_WEIGHT_DIGITS = 16
_ROUNDING_MARGIN = 40
"""Rounding to D digits moves the pattern by about 5 10^-D |w|, and 1 dB is an eighth of a lobe."""


class ArrayEvaluation(Evaluation[Model]):
    """`normalize` None leaves the weights at their own scale."""

    def __init__(
        self, kind: type[Model], values: Values, normalize: str | None, digits: int | None
    ) -> None:
        super().__init__(kind, values, digits)
        self.normalize = normalize

    def positions(self) -> Numbers:
        fast = None if self.digits else self.roughly(lambda model: model.fast_positions())
        if fast is not None:
            return np.asarray(fast)
        settled = self.settled(
            lambda model: model.positions,
            "the positions",
            of_weights=self.kind.solves_positions,
            may_vanish=True,
        )
        return np.asarray(self.shown(settled, "a position"))

    def steering_deg(self) -> Numbers:
        if not self.digits and not self.kind.is_planar:
            return np.asarray(
                self.positions() * float(self.roughly(lambda m: m.steering_deg(1))) + 0.0
            )
        settled = self.settled(
            lambda m: list(map(m.steering_deg, m.positions)),
            "the steering",
            may_vanish=self.kind.is_planar,
        )
        return np.asarray(self.shown(settled, "a steering phase"))

    def weights(self) -> Numbers:
        weights, ratio = self.roughly(
            lambda m: (None if self.digits else m.fast_weights(), m.ratio)
        )
        if weights is None:
            weights = self._precise_weights()
        else:
            weights = weights / divisor_of(weights, self.normalize)
        shown = self.digits or _FLOAT_WEIGHT_DIGITS
        if self._may_need_more(ratio, shown) and (needed := self.digits_needed(shown)):
            held = f"{shown} digits" if self.digits else "float64"
            warn(
                f"rounded to {held}, these weights do not realise the design; "
                f"they need {needed} digits"
            )
        return np.asarray(weights)

    def _precise_weights(self) -> Numbers:
        self._require_precise_size("the weights")
        self.require_divisor()

        def normalized(model: Model) -> list[Big]:
            divisor = divisor_of(np.array(model.weights, object), self.normalize, model.middle)
            return [weight / divisor for weight in model.weights]

        settled = self.settled(
            normalized,
            "the weights",
            cancelled=self.cancelled_digits if self.normalize == "sum" else 0,
            of_weights=True,
            may_vanish=self.kind.weights_may_vanish,
        )
        if self.digits:
            return np.asarray(self.shown(settled, "a weight"))
        weights = np.array(as_float(settled, "a weight", may_underflow=True))
        tiny = np.abs(weights) < sys.float_info.min
        if lost := sum(1 for index in np.flatnonzero(tiny) if settled[index]):
            warn(f"{lost} weights are too small for float64 and lose their digits; give digits")
        return weights

    def require_divisor(self) -> None:
        if self.normalize in (None, "peak") or not self.kind.weights_may_vanish:
            return

        def size(model: Model) -> Big:
            return abs(divisor_of(np.array(model.weights, object), self.normalize, model.middle))

        if not self.settled(size, "the scale", cancelled=self.cancelled_digits, may_vanish=True):
            raise InputError("normalize", f"{self.normalize} divides by 0 here; allowed: peak")

    def _may_need_more(self, ratio: Big | None, shown: int) -> bool:
        if ratio is None:
            return False
        return math.log10(_ROUNDING_MARGIN * float(ratio)) + self.cancelled_digits > shown

    def digits_needed(self, shown: int) -> int | None:
        """The digits that keep the sidelobes within 1 dB, if that is more than `shown`."""
        ratio = self.roughly(lambda model: model.ratio)
        if ratio is None or not self._may_need_more(ratio, shown):
            return None

        def digits(model: Model) -> int:
            fast = model.fast_weights()
            if fast is None:
                spread = model.ctx.norm(model.weights) / model.aimed_level
            else:
                spread = math.sqrt(((fast / fast.sum()) ** 2).sum())
            return int(model.ctx.ceil(model.ctx.log10(_ROUNDING_MARGIN * float(ratio) * spread)))

        needed: int = self.roughly(digits, self.cancelled_digits)
        return needed if needed > shown else None

    def quantity(self, name: str) -> Big:
        if hasattr(self.kind, name):
            return super().quantity(name)
        if name in ("directivity", "efficiency", "q"):
            return self._power_figure(name)
        if name in ("peak_sidelobe_db", "half_power_beamwidth_deg"):
            return self._of_lobes(name, None)
        if name in ("nulls_deg", "filled_nulls"):
            self._require_few_nulls(name)
            return self._of_lobes(name, [])
        return super().quantity(name)

    def scanned_sidelobe_db(self, max_scan_deg: Big) -> Big:
        if self.kind.is_planar:
            raise InputError("max_scan_deg", "is for linear arrays; sweep scan_deg in a table")

        def level(model: Model) -> Big | None:
            reach = 1 + model.ctx.sinpi(model.ctx.convert(max_scan_deg / 180))
            return model.lobes and model.lobes.peak_sidelobe_db((-reach, reach))

        settled = self.settled(level, "the sidelobe level", cancelled=2 * digits_in(max_scan_deg))
        return self.shown(settled, "the sidelobe level")

    def _of_lobes(self, name: str, if_flat: object) -> Big:
        def measured(model: Model) -> Big:
            return getattr(model.lobes, name)() if model.lobes else if_flat

        return self.shown(self.settled(measured, name), name)

    def _require_few_nulls(self, name: str) -> None:
        positions = self.roughly(lambda model: model.fast_positions())
        if positions is not None and 2 * np.ptp(positions) > _MOST_NULLS:
            raise InputError(
                name, f"too many to list; allowed: an array of up to {_MOST_NULLS // 2} wavelengths"
            )

    def _require_precise_size(self, what: str) -> None:
        if self.values["elements"] > MOST_PRECISE_ELEMENTS:
            raise UndecidedError(
                f"cannot decide {what}: float64 is not enough here, and higher precision is "
                f"limited to {MOST_PRECISE_ELEMENTS} elements"
            )

    @cached_property
    def _fast_powers(self) -> Powers | None:
        quick = not self.digits and self.values["elements"] >= _FEWEST_FAST_POWER_ELEMENTS
        return self.roughly(lambda model: model.fast_powers()) if quick else None

    def _power_figure(self, name: str) -> Big:
        if powers := self._fast_powers:
            return float(self.roughly(lambda model: powers.figure(name, model.ctx, model.count)))
        self._require_precise_size(name)
        settled = self.settled(
            lambda model: model.powers.figure(name, model.ctx, model.count),
            name,
            cancelled=2 * self.cancelled_digits,
            of_weights=True,
        )
        return self.shown(settled, name)


def divisor_of(weights: Numbers, normalize: str | None, middle: int | None = None) -> Big:
    if normalize == "peak":
        return np.abs(weights).max()
    if normalize == "sum":
        return weights.sum()
    middle = (len(weights) - 1) // 2 if middle is None else middle
    return 1 if normalize is None else weights[0 if normalize == "edge" else middle]
