"""Try a claim at the points of a plan."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ...core.errors import InputError
from ...core.progress import tracked
from ...inputs.expressions.tree import Node, number
from .balls import Unsettled, precision
from .claims import PRINTED, Claim
from .comparing import Ladder, Outcome, Place, compare, looks_equal
from .evaluation import OutOfTime
from .places import always, fixed, place_in, roundings, simple_values, span_of
from .plan import Plan, nudged

MISROUNDED = "misrounded"
_SCREENING_STEPS = 1_000_000


@dataclass
class Survey:
    """`isolated` points have no value, but the formula holds beside them."""

    passed: list[Outcome] = field(default_factory=list)
    isolated: list[tuple[Place, Outcome]] = field(default_factory=list)
    unknown: list[tuple[Place, Outcome]] = field(default_factory=list)
    counterexample: tuple[Place, Outcome] | None = None
    out_of_time: bool = False
    screened: int = 0
    """Further choices of the integers, tried at a low precision."""
    every_integer: bool = False


def survey(claim: Claim, ladder: Ladder, plan: Plan) -> Survey:
    found = Survey()
    try:
        places = plan.places()
        if not places:
            cause = "no point was found that meets it"
            raise InputError("where", f"{cause}; allowed: ranges low..high that are not empty")
        for place in tracked(places, "sampling"):
            _visit(claim, ladder, place, found)
            if found.counterexample or len(found.unknown) >= (6 if ladder.costly else 200):
                break
        if not found.counterexample and not found.unknown:
            with suppress(OutOfTime):
                _screen(claim, ladder, plan, places, found)
        if found.counterexample:
            _simplify(claim, ladder, found)
    except OutOfTime:
        found.out_of_time = True
    return found


def _screen(claim: Claim, ladder: Ladder, plan: Plan, tried: list[Place], found: Survey) -> None:
    """A formula can be false at one integer alone, so go on through them for a set effort."""
    last = ladder.steps + _SCREENING_STEPS
    for integers in tracked(plan.other_integers(tried), "screening"):
        if ladder.steps > last:
            return
        if (place := plan.completed(integers)) is None:
            continue
        if not claim.printed and looks_equal(ladder, claim.left, claim.right, place):
            found.screened += 1
            continue
        _visit(claim, ladder, place, found)
        if found.counterexample or found.unknown:
            return
    found.every_integer = plan.lists_integers


def _visit(claim: Claim, ladder: Ladder, place: Place, found: Survey) -> None:
    outcome = judge(claim, ladder, place)
    if outcome.passed:
        found.passed.append(outcome)
    elif outcome.kind == "differ":
        found.counterexample = place, outcome
    else:
        beside = [(p, judge(claim, ladder, p)) for p in nudged(claim, place, ladder.costly)]
        found.counterexample = next((pair for pair in beside if pair[1].kind == "differ"), None)
        is_isolated = beside and all(near.passed for _, near in beside)
        (found.isolated if is_isolated else found.unknown).append((place, outcome))


def judge(claim: Claim, ladder: Ladder, place: Place) -> Outcome:
    if claim.printed is None:
        return compare(ladder, claim.left, claim.right, place)

    def with_decimal(units: int) -> Outcome:
        assert claim.printed is not None
        decimal = number(claim.printed.value + units * claim.unit)
        return compare(ladder, claim.left, claim.right, {**place, PRINTED: decimal})

    middle = with_decimal(0)
    return (
        _within_a_unit(middle, *map(with_decimal, (-1, 1))) if middle.kind == "differ" else middle
    )


def _within_a_unit(middle: Outcome, below: Outcome, above: Outcome) -> Outcome:
    """Does some value within a unit of the decimal make the sides equal?"""
    if below.passed or above.passed:
        return replace(middle, kind="agree", reason=MISROUNDED)
    unsure = Outcome("unknown", reason="the sides do not vary steadily with the printed decimal")
    if "unknown" in (below.kind, above.kind):
        return unsure
    with precision(200):
        low, centre, high = (outcome.difference.rounded().mid for outcome in (below, middle, above))
        slope, bend = abs(high - low) / 2, abs(high + low - 2 * centre)
        if abs(centre) > 3 * (slope + bend):
            return middle
        try:
            crosses = below.difference.sign() != above.difference.sign()
        except Unsettled:
            return unsure
        if 3 * bend > slope:
            return unsure
        reason = MISROUNDED if 2 * abs(centre) > slope + bend else ""
        return replace(middle, kind="agree", reason=reason) if crosses else middle


def _simplify(claim: Claim, ladder: Ladder, found: Survey) -> None:
    """One coordinate at a time, to the simplest value at which the sides still differ."""
    for given in claim.domain.ranges:
        assert found.counterexample is not None
        place = found.counterexample[0]
        span, value = span_of(given, place), place[given.label]
        simple = simple_values(span) if span else []
        few: list[Node] = simple[: 3 if ladder.costly and value not in simple else None]
        for choice in dict.fromkeys([*few, *roundings(value)]):
            if choice == value:
                break
            picks = fixed({**place, given.label: choice})
            trial = place_in(claim.domain, picks, always(number(Fraction(0))))
            if trial and (outcome := judge(claim, ladder, trial)).kind == "differ":
                found.counterexample = trial, outcome
                break
