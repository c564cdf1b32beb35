"""An array's positions, weights and metrics, in float64 or to a number of digits."""

import math
import sys
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from flint import acb, arb

from ..core.aliases import Big, Values
from ..core.arithmetic.balls import Numbers, ball, is_zero, largest, log2_of, pack, squared, upper
from ..core.arithmetic.functions import sinpi, sqrt
from ..core.arithmetic.precision import BITS_PER_DIGIT
from ..core.assurance import Assurance, weakest
from ..core.catalogue.entries import NULL_METRICS, TAPER_FIGURES
from ..core.catalogue.options import has_element
from ..core.errors import InputError, UndecidedError, UnmeasuredError, warn
from ..core.precision import NeedsPrecision
from ..core.rationals import digits_in
from ..core.results import ComplexParts, Negligible, as_float
from ..derivations.formula import ExactArray
from ..derivations.sources.integrals import briefly, is_surely_zero
from ..inputs.parameters import MOST_PRECISE_ELEMENTS
from .evaluation import Evaluation
from .model import EquallySpaced, Model
from .pattern.power import Powers
from .windows.tapers import fast_figures, is_taper, taper_figure

POWER_FIGURES = ("directivity", "directivity_dbi", "efficiency", "q")
_MOST_NULLS = 200_000
_FEWEST_FAST_POWER_ELEMENTS = 200
_FLOAT_WEIGHT_DIGITS = 16
_MOST_CONFIRMED_ELEMENTS = 1000
_FLOAT_ERROR = 1e-13
"""What docs/precision.md states for every float64 route, against each number's own size."""
_ROUNDING_MARGIN = 40
"""Rounding to D digits moves the pattern by about 5 10^-D |w|, and 1 dB is an eighth of a lobe."""


class ArrayEvaluation(Evaluation[Model]):
    """`normalize` None leaves the weights at their own scale."""

    def __init__(
        self,
        kind: type[Model],
        values: Values,
        normalize: str | None,
        digits: int | None,
        closed_form: Callable[[Values], ExactArray] | None = None,
    ) -> None:
        super().__init__(kind, values, digits)
        self.normalize, self._closed_form = normalize, closed_form
        self._unconfirmed: dict[str, Big] = {}
        """The results of float64 routes."""
        self._notes: dict[str, str] = {}

    @property
    def original(self) -> "ArrayEvaluation":
        """Of the array as its method gives it."""
        return self

    def remarks(self) -> list[str]:
        element = self.roughly(lambda model: model.element) if has_element(self.values) else None
        read = self.values["mask"].notes if "mask" in self.values else ()
        own = (
            *super().remarks(),
            *(element.remarks if element else ()),
            *read,
            *self._notes.values(),
        )
        return list(dict.fromkeys(own))

    def positions(self) -> Numbers:
        if self.kind.is_planar and not self.kind.is_spatial:
            return self._planar_positions()
        fast = None if self.digits else self.roughly(lambda model: model.fast_positions())
        if fast is None:
            return np.asarray(self.shown(self._enclosed("positions"), "positions"))
        self._unconfirmed["positions"] = fast.copy()
        return np.asarray(fast)

    def _planar_positions(self) -> Numbers:
        """Each distinct x and y is settled and rounded once."""
        indices: list[Big] = []

        def distinct(model: Big) -> list[Big]:
            (x, columns), (y, rows) = model.axes
            indices[:] = columns, rows + len(x)
            return [*x, *y]

        places = self.shown(self.settled(distinct, "positions"), "positions")
        return np.asarray(places[np.transpose(indices)])

    def steering_deg(self) -> Numbers:
        if self.digits or self.kind.is_planar:
            return np.asarray(self.shown(self._enclosed("steering_deg"), "steering_deg"))
        fast = self.positions() * self.roughly(lambda model: float(model.steering_deg(1))) + 0.0
        self._unconfirmed["steering_deg"] = fast.copy()
        return np.asarray(fast)

    def _enclosed(self, name: str) -> Big:
        """Of a result that has a float64 route too."""
        if name == "positions":
            return self.settled(lambda model: model.positions, name)
        if name == "steering_deg":
            return self.settled(lambda model: model.steering(), name)
        self._require_precise_size(name)
        if name == "weights":
            self.require_divisor()
            cancelled = self.cancelled_digits if self.normalize == "sum" else 0
            found = self.settled(partial(_normalized, self.normalize), name, cancelled=cancelled)
            return found if self.records[name].bound is None else self._with_proved_zeros(found)
        return self.settled(
            lambda model: model.figures.figure(name, model.count),
            name,
            cancelled=2 * self.cancelled_digits,
        )

    def _with_proved_zeros(self, weights: list[Big]) -> list[Big]:
        """A weight that no symmetry makes 0 may be 0 in closed form."""
        forms = self._closed_form and briefly(self._closed_form, self.values)
        if not forms:
            return weights
        for index, weight in enumerate(weights):
            parts = list(weight) if isinstance(weight, ComplexParts) else [weight]
            # Only the peak is sure to be a real divisor, which keeps the two parts apart.
            if self.normalize == "peak" or not any(parts):
                form = forms.weights[index].xreplace(forms.symbols)
                for side, part in enumerate(parts):
                    if isinstance(part, Negligible) and is_surely_zero(form, imaginary=bool(side)):
                        parts[side] = 0
                if self.normalize == "peak" or all(part == 0 for part in parts):
                    weights[index] = ComplexParts(*parts) if len(parts) > 1 else parts[0]
        flat = (part for w in weights for part in (w if isinstance(w, ComplexParts) else [w]))
        bounds = [part.exponent for part in flat if isinstance(part, Negligible)]
        self.records["weights"] = self.records["weights"]._replace(bound=max(bounds, default=None))
        return weights

    def take_unconfirmed(self, name: str, value: Big) -> None:
        """A result that a shortcut has given."""
        self._unconfirmed[name] = value

    def assurance(self, name: str) -> Assurance:
        """A float64 route's result is held against an enclosure only now, if it is short."""
        if name not in self._unconfirmed:
            return super().assurance(name)
        rests_on = self.kind.rests_on(self.values, name)
        if name == "positions" and issubclass(self.kind, EquallySpaced):
            return rests_on
        if self.values["elements"] > _MOST_CONFIRMED_ELEMENTS:
            return weakest(["agreed", rests_on])
        true = np.array(as_float(self._enclosed(name), name, may_underflow=True))
        error = np.abs(self._unconfirmed[name] - true)
        if not (error <= _FLOAT_ERROR * np.abs(true) + sys.float_info.min).all():
            raise UndecidedError(f"cannot vouch for {name} in float64 here; give digits")
        del self._unconfirmed[name]
        return super().assurance(name)

    def weights(self) -> Numbers:
        weights, ratio = self.roughly(
            lambda m: (None if self.digits else m.fast_weights(), m.ratio)
        )
        if weights is None:
            weights = self._precise_weights()
        else:
            weights = weights / divisor_of(weights, self.normalize)
            self._unconfirmed["weights"] = weights.copy()
        shown = self.digits or _FLOAT_WEIGHT_DIGITS
        if self._may_need_more(ratio, shown) and (needed := self.digits_needed(shown)):
            held = f"{shown} digits" if self.digits else "float64"
            warn(
                f"rounded to {held}, these weights do not realise the design; "
                f"they need {needed} digits"
            )
        return np.asarray(weights)

    def _precise_weights(self) -> Numbers:
        settled = self._enclosed("weights")
        if self.digits:
            return np.asarray(self.shown(settled, "weights"))
        weights = np.array(as_float(settled, "a weight", may_underflow=True))
        tiny = np.abs(weights) < sys.float_info.min
        if lost := sum(1 for index in np.flatnonzero(tiny) if _is_not_zero(settled[index])):
            warn(f"{lost} weights are too small for float64 and lose their digits; give digits")
        return weights

    def require_divisor(self) -> None:
        if self.normalize in (None, "peak"):
            return

        def is_nothing(model: Model) -> bool:
            return is_zero(
                divisor_of(pack(model.weights), self.normalize, model.middle),
                max(map(upper, model.weights)),
            )

        if self.settled(is_nothing, "the scale", cancelled=self.cancelled_digits):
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
                spread = sqrt(squared(pack(model.weights)).sum()) / model.aimed_level
            else:
                spread = ball(math.sqrt(((fast / fast.sum()) ** 2).sum()))
            if not spread.is_finite():
                raise NeedsPrecision
            return math.ceil(log2_of(_ROUNDING_MARGIN * ratio * spread) / BITS_PER_DIGIT)

        needed: int = self.roughly(digits, self.cancelled_digits)
        return needed if needed > shown else None

    def quantity(self, name: str) -> Big:
        if name in TAPER_FIGURES and not hasattr(self.kind, name):
            return self._taper_figure(name)
        if name in ("nulls_deg", "filled_nulls"):
            self._require_few_nulls(name)
        if name in POWER_FIGURES and not hasattr(self.kind, name):
            return self._power_figure(name)

        def compute(model: Model) -> Big:
            value = getattr(model, name, None) if name in NULL_METRICS else getattr(model, name)
            self._notes.update(model.notes)
            return value

        value = self.settled(compute, name)
        return value if name in (*self.kind.counts, "meets_mask") else self.shown(value, name)

    def scanned_sidelobe_db(self, max_scan_deg: Big) -> Big:
        if self.kind.is_planar:
            raise InputError("max_scan_deg", "is for linear arrays; sweep scan_deg in a table")
        if has_element(self.values):
            raise InputError("max_scan_deg", "is for isotropic elements; sweep scan_deg in a table")

        def level(model: Model) -> Big | None:
            reach = 1 + sinpi(max_scan_deg / 180)
            return model.lobes and model.lobes.peak_sidelobe_db(
                (-reach, reach), model.stated_main_lobe
            )

        settled = self.settled(level, "scanned_sidelobe_db", cancelled=2 * digits_in(max_scan_deg))
        return self.shown(settled, "scanned_sidelobe_db")

    def _require_few_nulls(self, name: str) -> None:
        positions = self.roughly(lambda model: model.fast_positions())
        if positions is not None and 2 * np.ptp(positions) > _MOST_NULLS:
            raise InputError(
                name, f"too many to list; allowed: an array of up to {_MOST_NULLS // 2} wavelengths"
            )

    def _require_precise_size(self, what: str) -> None:
        if self.values["elements"] > MOST_PRECISE_ELEMENTS:
            raise UnmeasuredError(
                f"cannot decide {what}: float64 is not enough here, and higher precision is "
                f"limited to {MOST_PRECISE_ELEMENTS} elements"
            )

    @cached_property
    def _fast_powers(self) -> Powers | None:
        quick = not self.digits and self.values["elements"] >= _FEWEST_FAST_POWER_ELEMENTS
        quick = quick and not has_element(self.values)
        return self.roughly(lambda model: model.fast_powers()) if quick else None

    @cached_property
    def _fast_figures(self) -> dict[str, float | None]:
        quick = not self.digits and self.values["elements"] > _MOST_CONFIRMED_ELEMENTS
        return self.roughly(fast_figures) if quick else {}

    @property
    def is_taper(self) -> bool:
        is_long = self.values["elements"] > MOST_PRECISE_ELEMENTS
        return is_long or bool(self._fast_figures) or self.roughly(is_taper)

    def _taper_figure(self, name: str) -> Big:
        if name in self._fast_figures:
            self._unconfirmed[name] = self._fast_figures[name]
            return self._fast_figures[name]
        self._require_precise_size(name)
        return self.shown(self.settled(partial(taper_figure, name), name), name)

    def _power_figure(self, name: str) -> Big:
        # The logarithm of a directivity near 1 would lose its digits.
        if (powers := self._fast_powers) and (
            name != "directivity_dbi" or powers.beam > 3 * powers.radiated
        ):
            fast = self.roughly(lambda model: float(powers.figure(name, model.count)))
            self._unconfirmed[name] = fast
            return fast
        return self.shown(self._enclosed(name), name)


def _is_not_zero(value: Big) -> bool:
    parts = value if isinstance(value, ComplexParts) else [value]
    return any(part and part != 0 for part in parts)


def _normalized(normalize: str | None, model: Model) -> Big:
    if normalize is None and (exact := model.exact_weights):
        return [real for real, _ in exact] if model.has_real_weights else list(map(tuple, exact))
    weights = pack(model.weights)
    divisor = divisor_of(weights, normalize, model.middle)
    # A ball over itself would not be exactly 1, nor exactly real.
    unit = acb(1) if isinstance(divisor, acb) else arb(1)
    return [unit if weight is divisor else weight / divisor for weight in weights]


def divisor_of(weights: Numbers, normalize: str | None, middle: int | None = None) -> Big:
    if normalize == "peak":
        sizes = abs(weights)
        # On a short array, `argmax` takes a fifth of the time of `max`.
        return largest(sizes) if sizes.dtype.hasobject else sizes[sizes.argmax()]
    if normalize == "sum":
        return weights.sum()
    middle = (len(weights) - 1) // 2 if middle is None else middle
    return 1 if normalize is None else weights[0 if normalize == "edge" else middle]
