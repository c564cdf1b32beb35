"""One case: the numbers under test against the reference at one setting of its parameters."""

from dataclasses import dataclass, replace
from fractions import Fraction

from ...core.aliases import Big, Context
from ...core.catalogue.parameters import Values
from ...core.errors import UndecidedError
from ...core.results import with_digits
from ...inputs.parameters import Combination
from .candidates import Candidate, Numbers
from .comparing import Demand, at_scale, compare
from .positions import from_centre, in_our_order, judge_positions
from .references import Expected, Reference, with_peak_one
from .results import Case, Slip
from .sidelobes import reached_db
from .slips import SLIP_DIGITS, explain, neighbour, normalisation

_SCALE_DIGITS = 12
_LONGEST_HALF = 1000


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
            result = at_scale(self.ctx, found, expected.values, 1, self.demand)
        else:
            result = compare(self.ctx, found, expected.values, self.demand)
        near_one = abs(result.scale - 1) < 10**-_SCALE_DIGITS
        case = Case(
            parameters,
            passed=result.passed,
            digits=min(result.digits),
            peak_digits=result.peak_digits,
            worst_index=result.worst_index,
            weight_digits=result.digits,
            scale=with_digits(1 if near_one else result.scale, _SCALE_DIGITS),
            peak_ulps=result.peak_ulps,
            rms_ulps=result.rms_ulps,
        )
        if noun == "value":
            ratio = found.values[0] / expected.values[0] if expected.values[0] else None
            return replace(case, scale=with_digits(ratio, _SCALE_DIGITS))
        if not result.passed and result.peak_digits < SLIP_DIGITS:
            case = replace(case, slips=self._slips(found, combination.values, expected))
        elif result.passed and noun == "weight" and any(expected.values):
            case = replace(case, slips=normalisation(self.ctx, result, expected.values))
        if candidate.axes and expected.axes:
            case = judge_positions(
                self.ctx, case, candidate.axes, expected.axes, combination, self.beside_demand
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
        reach = max(map(abs, expected.axes[0]))
        if not reach or at_scale(self.ctx, found, expected.values, reach, self.demand).passed:
            return case
        text = f"The positions are {float(abs(scale) / reach):.6g} times ours"
        if not self.knows_length:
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


def _sidelobes(
    found: Numbers, expected: Expected, values: Values
) -> tuple[float | None, float | None] | None:
    def level(weights: list[Big]) -> float | None:
        return reached_db(expected.axes[0], weights, Fraction(values.get("scan_deg", 0)), is_odd)

    mirrored = zip(expected.values, reversed(expected.values), strict=True)
    is_odd = all(abs(left + right) < 1e-15 for left, right in mirrored)

    try:
        return level(with_peak_one(found.values)), level(expected.values)
    except UndecidedError:
        return None
