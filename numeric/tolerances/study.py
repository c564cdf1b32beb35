"""One call of `tolerance`: each part that was asked for, with what it rests on."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property, partial
from operator import attrgetter

import numpy as np

from ...core.aliases import Big, Record, Values
from ...core.arithmetic.balls import pack
from ...core.arithmetic.floats import Weights
from ...core.assurance import Assurance, weakest
from ...core.catalogue.parameters import Number, plain_values
from ...core.catalogue.tolerances import BOUNDED_ERRORS, FEWEST_TRIALS, RANDOM_ERRORS
from ...core.errors import InputError, NoSolutionError, UndecidedError, UnmeasuredError, warn
from ...core.results import with_digits
from ..array_evaluation import divisor_of
from ..designs import Design
from ..handoff.quantized import quantized
from ..handoff.steered import evaluation_of
from ..model import Model
from . import moments
from .allowed import largest_errors
from .float_array import FloatArray, float_array
from .results import ErrorSet, Tolerance
from .sector import Sector
from .trials import finder_for, run_trials
from .worst_case import BeamCancelled, WorstCase

_USUAL_TRIALS = 1000
_USUAL_NANOSECONDS, _MOST_NANOSECONDS = 1e10, 6e11
_EQUAL_ERRORS = {"amplitude_rms": Fraction(1, 20), "phase_rms_deg": Fraction(9 / math.pi)}
_WIDEST_GAP_DB = 1
_OF_TRIALS = ("probability", "trials", "seed")
_LOWEST_FLOOR = 1e-11
"""Against the sum of the weights' magnitudes. Trials in float64 resolve no less."""


def _decibels(level: float | None, rounding: Callable[[float], int] = round) -> float | None:
    """To a hundredth."""
    return rounding(2000 * math.log10(level)) / 100 if level else None


class Study:
    def __init__(self, design: Design, values: Values, digits: int | None) -> None:
        self._design, self._values, self._digits = design, values, digits
        self._random, self._bounded = self._given(RANDOM_ERRORS), self._given(BOUNDED_ERRORS)
        self._built = quantized(design, values, digits)
        self._source = evaluation_of(self._built or design, digits)
        self._probability = float(values["probability"])
        self._found: Record = {}
        self._words: dict[str, Assurance] = {}
        self._remarks: list[str] = []
        self._used = {name: value for name, value in values.items() if name not in _OF_TRIALS}

    def _given(self, errors: tuple[Number, ...]) -> Values:
        return {
            each.name: self._values[each.name] for each in errors if self._values.get(each.name)
        }

    def result(self) -> Tolerance:
        own = evaluation_of(self._design, self._digits)
        with self._attempt("peak_sidelobe_db"):
            level = own.quantity("peak_sidelobe_db")
            self._keep("peak_sidelobe_db", level, own.assurance("peak_sidelobe_db"))
        self._remarks += own.remarks()
        if self._built:
            self._rounding()
        for array, name in ((self._design, "error-free"), (self._built, "quantized")):
            if array and array.verdict:
                self._remarks.append(f"Verdict on the mask, for the {name} array: {array.verdict}.")
        if self._random:
            self._closed_forms()
            with self._attempt("The Monte Carlo"):
                self._trials()
        if self._bounded:
            with self._attempt("worst_sidelobe_db"):
                self._worst_case()
        if "wanted_sidelobe_db" in self._values:
            self._allowed()
        return Tolerance(
            design=self._design,
            parameters=plain_values(self._used),
            digits=self._digits,
            assurance=self._words,
            remarks=tuple(dict.fromkeys(self._remarks)),
            quantized=self._built,
            **self._found,
        )

    @contextmanager
    def _attempt(self, name: str) -> Iterator[None]:
        try:
            yield
        except UnmeasuredError as reason:
            self._remarks.append(f"{name} is left out: {reason}.")

    def _keep(self, name: str, value: Big, word: Assurance) -> None:
        kind, values = self._source.kind, self._source.values
        inputs = (kind.rests_on(values, each) for each in ("positions", "weights"))
        self._found[name], self._words[name] = value, weakest([word, *inputs])

    def _keep_short(self, name: str, value: float | Fraction | None, word: Assurance) -> None:
        """A figure that has few digits, whatever was asked for."""
        if value is not None and self._digits:
            self._keep(name, with_digits(Fraction(str(value)), max(self._digits, 6), word), word)
        else:
            self._keep(name, value if value is None else float(value), word)

    def _settle(self, name: str, compute: Callable[[Model], Big]) -> None:
        source = self._source
        with self._attempt(name):
            found = source.settled(compute, name, cancelled=2 * source.cancelled_digits)
            self._keep(name, source.shown(found, name), source.assurance(name))
            self._remarks += source.unproved_zeros([name])

    def _rounding(self) -> None:
        self._settle("quantized_sidelobe_db", lambda model: model.peak_sidelobe_db)
        for name in ("quantized_loss_db", "quantized_pointing_deg"):
            self._settle(name, attrgetter(name))
        if self._random or self._bounded or "wanted_sidelobe_db" in self._values:
            self._remarks.append("The errors act on the quantized array, and are against its beam.")

    def _closed_forms(self) -> None:
        for name, compute in (
            ("error_floor_db", moments.error_floor_db),
            ("gain_loss_db", moments.gain_loss_db),
            ("directivity_loss_db", moments.directivity_loss_db),
            ("pointing_rms_deg", moments.pointing_rms_deg),
        ):
            self._settle(name, partial(compute, errors=self._random))
        if "pointing_rms_deg" in self._found:
            self._remarks.append("pointing_rms_deg is to first order in the errors.")
        if self._source.roughly(lambda model: model.element):
            self._remarks.append(
                "The floor follows the element's pattern, and is given at the beam."
            )

    @cached_property
    def _array(self) -> FloatArray:
        return float_array(self._source)

    @cached_property
    def _count(self) -> int:
        cost = finder_for(self._array, {}).cost
        count = self._values.get("trials", min(_USUAL_TRIALS, int(_USUAL_NANOSECONDS / cost)))
        if "trials" not in self._values and count < FEWEST_TRIALS:
            raise UnmeasuredError("for so large an array it runs only if trials is given")
        if count * cost > _MOST_NANOSECONDS:
            allowed = f"at most {int(_MOST_NANOSECONDS / cost)} for this array"
            raise InputError("trials", f"{count} would take too long; allowed: {allowed}")
        self._used |= {name: self._values.get(name, count) for name in _OF_TRIALS}
        return int(count)

    def _trials(self) -> None:
        if self._values.get("trials") == 0:
            return
        if self._source.kind.is_spatial:
            raise UnmeasuredError("it is for lines and planes")
        lowest = 20 * math.log10(_LOWEST_FLOOR * self._array.total)
        if self._found.get("error_floor_db", 0) < lowest:
            raise UnmeasuredError("float64 cannot resolve errors this small")
        trials = run_trials(self._array, self._random, self._count, self._values["seed"])
        low, high = trials.quantile_range(self._probability)
        for name, level in (
            ("likely_sidelobe_db", _decibels(trials.quantile(self._probability))),
            ("likely_sidelobe_low_db", _decibels(low, math.floor)),
            ("likely_sidelobe_high_db", _decibels(high, math.ceil)),
        ):
            self._keep_short(name, level, "search")
        self._remarks.append(
            f"likely_sidelobe_db is met by {100 * self._probability:g}% of {self._count} trials, "
            "each against its own beam. With 95% confidence, the true figure is between _low_db "
            "and _high_db."
        )
        if high is None:
            warn(f"{self._count} trials are too few for this probability; give more trials")
        estimates = {n: each for n, each in trials.estimates().items() if each and n in self._found}
        self._found["simulated"] = estimates
        if seen := estimates.get("pointing_rms_deg"):
            derived = float(self._found["pointing_rms_deg"])
            if abs(seen.value - derived) > 4 * seen.standard_error + 0.1 * derived + 1e-6:
                warn(f"pointing_rms_deg is only of first order: the trials give {seen.value:.3g}")

    def _worst_case(self) -> None:
        level, witness = WorstCase(self._array, Sector.of(self._bounded)).solve()
        bound, reached = (
            _decibels(level, math.ceil),
            _decibels(witness and witness.level, math.floor),
        )
        self._keep_short("worst_sidelobe_db", bound, "enclosed")
        self._keep_short("attained_sidelobe_db", reached, "search")
        if bound is None:
            self._remarks.append("The main lobe fills the visible region.")
            return
        self._remarks.append(
            "worst_sidelobe_db is a proved bound on the level outside the error-free main lobe, "
            "against the built array's own beam."
        )
        if reached is None or bound - reached > _WIDEST_GAP_DB:
            self._remarks.append(f"No sidelobe was found within {_WIDEST_GAP_DB} dB of it.")
        if witness:
            self._found["attained"] = self._error_set(witness.gains)

    def _error_set(self, gains: Weights) -> ErrorSet:
        """Held to the limits as they were typed, which rounding must not pass."""
        sector, turn = Sector.of(self._bounded), float(self._bounded.get("phase_max_deg", 0))
        size = float(self._bounded.get("amplitude_max", 0))
        ends = (-size, size) if size else (sector.low - 1, sector.high - 1)
        amplitude = (np.abs(gains) - 1).round(15).clip(*ends) + 0.0
        phase = np.degrees(np.angle(gains)).round(12).clip(-turn, turn) + 0.0

        def normalized(model: Model) -> Weights:
            held = pack(model.weights)
            return np.asarray(held / divisor_of(held, self._source.normalize, model.middle)).astype(
                complex
            )

        self._source.require_divisor()
        weights = self._source.roughly(normalized, self._source.cancelled_digits)
        return ErrorSet(
            amplitude, phase, weights * (1 + amplitude) * np.exp(1j * np.radians(phase))
        )

    def _allowed(self) -> None:
        asked = self._values["wanted_sidelobe_db"]
        wanted, least = 10 ** (-float(asked) / 20), self._array.sidelobe
        if wanted <= least * (1 + 1e-9):
            raise NoSolutionError(
                f"with no random or bounded errors the sidelobes are at {_decibels(least)} dB "
                "already; design for lower ones",
                self._design.method,
                self._design.parameters | plain_values(self._used),
                {"peak_sidelobe_db": _decibels(least)},
                {},
            )

        def likely(errors: Values) -> float:
            if not self._count:
                raise InputError(
                    "trials", "0 leaves nothing to find the allowed errors by; give more"
                )
            trials = run_trials(self._array, errors, self._count, self._values["seed"])
            return trials.quantile(self._probability)

        def worst(errors: Values) -> float:
            try:
                return WorstCase(self._array, Sector.of(errors)).solve()[0]
            except BeamCancelled:
                return math.inf

        random = self._random or ({} if self._bounded else _EQUAL_ERRORS)
        for errors, level_of, ground in (
            (
                random,
                likely,
                f"random errors meet the level in {100 * self._probability:g}% of the trials",
            ),
            (self._bounded, worst, "bounded errors are proved to meet the level"),
        ):
            if not errors:
                continue
            if (found := largest_errors(errors, level_of, least, wanted)) is None:
                raise UndecidedError("cannot find errors that are small enough for this level")
            for name, size in found.items():
                self._keep_short(f"allowed_{name}", size, "search")
            self._remarks.append(f"Taken together, the allowed {ground}.")
