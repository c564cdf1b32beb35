"""One case: the numbers under test against the reference at one setting of its parameters."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ...core.aliases import Big, Context, Values
from ...core.arithmetic.floats import Weights
from ...core.errors import UndecidedError
from ...core.results import with_digits
from ...inputs.parameters import Combination
from ...numeric.measurement import measure
from ...numeric.pattern.transforms import routes
from .candidates import Candidate, Numbers
from .correct_digits import Comparison, Demand, at_scale, compare, outliers
from .positions import UNSORTED, from_centre, in_our_order, judge_positions
from .references import Expected, Reference, with_peak_one
from .results import Case, Slip
from .slips import SLIP_DIGITS, explain, neighbour, normalisation

_SCALE_DIGITS = 12
_LONGEST_HALF = 1000
_SAMPLES_PER_LOBE = 64
_FEWEST_SAMPLES = 1 << 13
_MOST_SAMPLES = 1 << 22
_MOST_MEASURED = 32
_TRUSTED = 2000
"""How far above the rounding noise a level must be to be good to 0.005 dB."""
_UNEQUAL_NOISE = 1e-11


@dataclass(frozen=True)
class Judge:
    """`verb` says how the numbers came: returned, or holds. `counted` is true if the count of
    elements was taken from them. `beside_demand` is for the positions beside the weights, or the
    weights beside the positions. `knows_length` is true if their source had the array's length."""

    ctx: Context
    reference: Reference
    demand: Demand
    beside_demand: Demand
    verb: str = "returned"
    counted: bool = False
    knows_length: bool = False
    true_scale: bool = False

    def case(self, combination: Combination, expected: Expected, candidate: Candidate) -> Case:
        parameters, noun = combination.swept, self.reference.compared
        count, got = len(expected.values), len(candidate.numbers.values)
        if got != count:
            wanted = "not one" if noun == "value" else f"for {count} elements"
            slips = self._slips(candidate.numbers, combination.values, expected)
            return Case(parameters, error=f"{self.verb} {got} {noun}s {wanted}", slips=slips)
        if count > 1 and not any(candidate.numbers.values) and any(expected.values):
            return Case(parameters, error=f"{self.verb} only zeros")
        candidate = in_our_order(candidate, expected)
        found = from_centre(candidate.numbers) if noun == "position" else candidate.numbers
        if noun == "value" or not any(expected.values):
            result = free = at_scale(self.ctx, found, expected.values, 1, self.demand)
        else:
            result = free = compare(self.ctx, found, expected.values, self.demand)
            if self.true_scale and noun == "weight":
                result = at_scale(self.ctx, found, expected.values, 1, self.demand)
        case = _counted(Case(parameters), noun, found, expected, result)
        if noun == "value":
            ratio = found.values[0] / expected.values[0] if expected.values[0] else None
            return replace(case, scale=with_digits(ratio, _SCALE_DIGITS))
        near_one = abs(free.scale - 1) < 10**-_SCALE_DIGITS
        case = replace(case, scale=with_digits(1 if near_one else free.scale, _SCALE_DIGITS))
        if not free.passed and free.peak_digits < SLIP_DIGITS:
            case = replace(case, slips=self._slips(found, combination.values, expected))
        elif free.passed and noun == "weight" and any(expected.values):
            slips = normalisation(self.ctx, free, expected.values, counts=self.true_scale)
            case = replace(case, slips=slips)
        if candidate.is_unsorted:
            case = replace(case, slips=(*case.slips, UNSORTED))
        if candidate.axes and expected.axes:
            pair = candidate.axes, expected.axes
            case = judge_positions(
                self.ctx, case, *pair, combination, self.beside_demand, true_scale=self.true_scale
            )
        if noun == "weight" and len(expected.axes) == 1:
            case = replace(case, sidelobes_db=_sidelobes(found, expected, combination.values))
        if noun == "position" and case.passed:
            case = self._with_length(case, found, expected, result.scale)
        if candidate.weights and case.passed:
            case = self._with_weights(case, candidate.weights, expected)
        return case

    def _with_length(self, case: Case, found: Numbers, expected: Expected, scale: Big) -> Case:
        """The positions are in the right proportions. Are they the right size?"""
        if at_scale(self.ctx, found, expected.values, 1, self.demand).passed:
            return case
        text = f"The positions are {float(abs(scale)):.6g} times ours"
        if not (self.knows_length or self.true_scale):
            text += ", which is no failure, since no length was given"
            return replace(case, slips=(Slip("position-scale", text),))
        error = "the positions are in the right proportions, but not in wavelengths at this length"
        return replace(case, passed=False, error=error, slips=(Slip("position-scale", text),))

    def _with_weights(self, case: Case, found: Numbers, expected: Expected) -> Case:
        result = compare(self.ctx, found, expected.weights, self.beside_demand)
        if result.passed:
            return case
        error = f"the positions pass, but the weights have {min(result.digits)} correct digits"
        if len(set(expected.weights)) == 1 and any(found.values):
            error = f"{self.verb} unequal weights, and those of {self.reference.name} are equal"
        return replace(case, passed=False, error=error)

    def _slips(self, found: Numbers, values: Values, expected: Expected) -> tuple[Slip, ...]:
        if self.reference.compared == "value":
            return ()
        slips = explain(self.ctx, found, self.reference, values, expected)
        count = len(found.values)
        may_be_half = self.counted and not slips and count <= _LONGEST_HALF
        for whole in (2 * count, 2 * count - 1) if may_be_half else ():
            change = {"elements": whole}
            longer = neighbour(self.ctx, self.reference, values, change)
            if longer and (
                slips := explain(self.ctx, found, self.reference, values | change, longer)
            ):
                *others, half = slips
                told = half.explanation.replace("the array", f"an array of {whole}")
                return *others, Slip(half.name, told)
        return slips


def _counted(case: Case, noun: str, found: Numbers, expected: Expected, result: Comparison) -> Case:
    wrong = outliers(noun, found, expected.values, result)
    others = (count for index, count in enumerate(result.digits) if index not in result.failing)
    return replace(
        case,
        passed=result.passed,
        digits=min(result.digits),
        peak_digits=result.peak_digits,
        worst_part=noun,
        worst_index=result.worst_index,
        weight_digits=result.digits,
        peak_ulps=result.peak_ulps,
        rms_ulps=result.rms_ulps,
        outliers=tuple(wrong),
        other_digits=min(others) if wrong else None,
    )


def _sidelobes(
    found: Numbers, expected: Expected, values: Values
) -> tuple[float | None, float | None] | None:
    def level(weights: list[Big]) -> float | None:
        return reached_db(expected.axes[0], weights, Fraction(values.get("scan_deg", 0)), is_odd)

    right = with_peak_one(expected.values)
    mirrored = zip(right, reversed(right), strict=True)
    is_odd = all(abs(one + other) < 1e-15 for one, other in mirrored)

    try:
        return level(with_peak_one(found.values)), level(right)
    except UndecidedError:
        return None


def reached_db(
    positions: list[Big], weights: list[Big], scan_deg: Fraction, is_difference: bool = False
) -> float | None:
    """None if there is no sidelobe. The largest weight must be of order 1.

    A difference pattern has a main lobe on each side of the scan angle.

    `numeric.measure` encloses every lobe that could be the highest, which takes seconds for a long
    equal-ripple taper. Here the pattern is sampled so finely that no top is missed by 0.005 dB.
    """
    if sum(map(bool, weights)) < 2:
        return None
    try:
        level = _sampled_db(positions, weights, math.sin(math.radians(scan_deg)), is_difference)
    except UndecidedError:
        if len(weights) > _MOST_MEASURED:
            raise
        level = measure(positions, weights, scan_deg=scan_deg).peak_sidelobe_db
    return None if level is None else round(level, 2) + 0.0


def _sampled_db(
    positions: list[Big], weights: list[Big], sine: float, is_difference: bool
) -> float | None:
    places = np.array([float(place) for place in positions])
    wide = np.array([complex(w) for w in weights], np.clongdouble)
    wide += np.array([complex(w - complex(w)) for w in weights])
    gaps = np.diff(places)
    if np.ptp(gaps) < 1e-10 * gaps[0] and gaps[0] > 0.05:
        u, levels = _by_fft(wide, np.ptp(places) / len(gaps), -1 - sine, 1 - sine)
        noise = 4 * np.finfo(np.longdouble).eps * np.sqrt((np.abs(wide) ** 2).sum())
    else:
        u = np.linspace(-1 - sine, 1 - sine, _samples(2 * np.ptp(places)))
        # Not `array_factor`, which would sum a low pattern again in balls.
        fit = [route for route in routes(places, u) if route.error <= _UNEQUAL_NOISE]
        if not fit:
            raise UndecidedError("the array is too long to be sampled in float64")
        levels = np.abs(fit[0].run(wide.astype(complex)))
        noise = _UNEQUAL_NOISE * np.abs(wide).sum()
    left = right = beam = _beam(u, levels)
    if is_difference and u[0] < 0 < u[-1]:
        left, right = _beam(u, levels * (u < 0)), _beam(u, levels * (u > 0))
    outside = np.concatenate(
        [_past_lobe(side, noise) for side in (levels[right:], levels[left::-1])]
    )
    top = outside.max() if len(outside) else levels.min()
    if top < _TRUSTED * noise:
        raise UndecidedError("the sidelobes are too low to be sampled")
    return float(20 * np.log10(top / levels[beam])) if len(outside) else None


def _beam(u: Weights, levels: Weights) -> int:
    peaks = np.flatnonzero(levels >= levels.max() * (1 - 1e-12))
    return int(peaks[np.abs(u[peaks]).argmin()])


def _samples(lobes: float) -> int:
    count = max(_FEWEST_SAMPLES, 1 << math.ceil(math.log2(max(1, _SAMPLES_PER_LOBE * lobes))))
    if count > _MOST_SAMPLES:
        raise UndecidedError("there are too many lobes to sample")
    return count


def _by_fft(weights: Weights, spacing: float, low: float, high: float) -> tuple[Weights, Weights]:
    """In long double where there is one. Beyond a period and a half the pattern only repeats."""
    size = _samples(len(weights) / min(1, 2 * spacing))
    period = np.abs(np.fft.ifft(weights, size, norm="forward"))
    ends = [max(-1.5, min(1.5, end * spacing)) for end in (low, high)]
    steps = np.arange(math.floor(ends[0] * size + 1e-3) + 1, math.ceil(ends[1] * size - 1e-3))
    horizons = [_level_at(weights, end) for end in ends]
    turns = np.concatenate([ends[:1], steps / size, ends[1:]])
    return turns / spacing, np.concatenate([horizons[:1], period[steps % size], horizons[1:]])


def _level_at(weights: Weights, turn: float) -> Big:
    turns = np.arange(len(weights), dtype=np.longdouble) * turn
    return np.abs((weights * np.exp(8j * np.arctan(np.longdouble(1)) * (turns % 1))).sum())


def _past_lobe(levels: Weights, noise: float) -> Weights:
    """What follows the first minimum."""
    rising = np.flatnonzero(levels > np.minimum.accumulate(levels) + 10 * noise)
    return levels[rising[0] :] if len(rising) else levels[:0]
