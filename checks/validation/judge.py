"""One case: the numbers under test against the reference at one setting of its parameters."""

from dataclasses import dataclass, replace

from ...core.aliases import Big, Context, Values
from ...core.results import with_digits
from ...inputs.parameters import Combination
from .candidates import Candidate, Numbers
from .correct_digits import Comparison, Demand, at_scale, compare, outliers
from .positions import UNSORTED, from_centre, in_our_order, judge_positions
from .references import Expected, Reference
from .results import Case, Slip
from .sidelobes import sidelobes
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
            case = replace(case, sidelobes_db=sidelobes(found, expected, combination.values))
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
