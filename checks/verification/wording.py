"""A verdict in words, from what the samples and the bounds showed."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...core.aliases import Big
from ...core.arithmetic.balls import ball, log2_of, may_be_zero, upper
from ...core.arithmetic.precision import BITS_PER_DIGIT, at_bits
from ...core.results import Negligible, with_digits
from ...inputs.expressions.tree import infinite_sign, written
from ...numeric.functions.values import Diverges, Value, has_radius, is_exact, magnitude
from .claims import Claim
from .inequalities import Cover
from .orders import CHECKED_TERMS, is_series
from .places import INTEGER_REACH, REAL_REACH, short, spelt
from .plan import Plan
from .results import Counterexample, Verification
from .sides import Outcome, Place, as_mpmath, is_negligible
from .survey import MISROUNDED, Survey

_SHOWN_DIGITS, _MOST_SHOWN = 20, 1000
_ESTIMATED = "The error of an integral or a derivative is estimated, not bounded."


def at(place: Place, word: str = "at") -> str:
    texts = spelt(place) if word == "at" else {k: short(v) for k, v in spelt(place).items()}
    listed = ", ".join(f"{label} = {text}" for label, text in texts.items())
    return f"{word} {listed} " if listed else ""


def _points(count: int) -> str:
    return f"{count} point{('s' if count != 1 else '')}"


def of_samples(
    result: Verification, claim: Claim, plan: Plan, found: Survey, digits: int
) -> Verification:
    count, passed = len(found.passed), found.passed
    seen = ("The sides agreed", "differed") if claim.relation == "=" else ("It was true", "false")
    so_far = (f"{seen[0]} at {_points(count)}, and {seen[1]} at none.",) if count else ()
    obstacle = None
    if found.unknown or (found.isolated and len(found.isolated) > count):
        diverging = [pair for pair in found.unknown if pair[1].problem is Diverges]
        place, outcome = (diverging or found.unknown or found.isolated)[0]
        obstacle = at(place) + outcome.reason
    elif found.out_of_time:
        obstacle = "sampling ran out of time; raise sample_seconds or narrow the ranges"
    elif plan.is_thin:
        obstacle = "few random points meet the conditions; put them in the ends of the ranges"
    elif plan.switches.unsettled:
        obstacle = (
            f"it is not settled whether {written(plan.switches.unsettled[0])[:200]} changes sign"
        )
    if obstacle:
        return replace(result, reason=obstacle, remarks=so_far)
    scope = f" at {_points(count)}" if claim.domain.ranges else ""
    scope += ", which are all that the domain has" if plan.is_exhaustive and count > 1 else ""
    is_proved = plan.is_exhaustive and not claim.printed and all(o.kind == "exact" for o in passed)
    if claim.approach or infinite_sign(claim.left) or infinite_sign(claim.right):
        reason = f"expansions with strict remainders show it{scope}"
        if claim.relation == "~" and any(outcome.kind != "exact" for outcome in passed):
            reason = f"the ratio tends to a limit that is 1 to {digits} digits{scope}"
        if is_series(claim):
            reason = f"the first {CHECKED_TERMS} terms of the series are right{scope}"
        remarks = [] if is_proved else list(_caveats(claim, found, digits))
        return replace(
            result,
            verdict="proved" if is_proved else "holds",
            reason=reason,
            remarks=tuple(remarks),
        )
    if is_proved:
        reason = f"the sides are equal in exact arithmetic{scope}"
        return replace(result, verdict="proved", reason=reason)
    remarks = list(_caveats(claim, found, digits))
    if claim.printed:
        reason = f"{claim.printed.label} is right to one unit of its last place{scope}"
        return replace(result, verdict="holds", reason=reason, remarks=tuple(remarks))
    reason = f"the sides agree to {digits} digits{scope}"
    return replace(result, verdict="holds", reason=reason, digits=digits, remarks=tuple(remarks))


def _caveats(claim: Claim, found: Survey, digits: int) -> Iterable[str]:
    if any(outcome.reason == MISROUNDED for outcome in found.passed):
        yield "It is off by more than half a unit, so it is not correctly rounded."
    if claim.printed and not claim.domain.ranges:
        left, right = (_shown(side, 15) for side in (found.passed[0].left, found.passed[0].right))
        yield f"The left side is {left}, and the right side is {right}."
    if any(outcome.is_estimate for outcome in found.passed):
        yield _ESTIMATED
    if zeros := sum(outcome.kind == "zero" for outcome in found.passed):
        where = f"At {_points(zeros)} both" if claim.domain.ranges else "Both"
        yield f"{where} sides are 0, to {2 * digits} decimal places or more."
    if found.isolated:
        place, outcome = found.isolated[0]
        yield (
            f"Left out: {_points(len(found.isolated))} with no value, beside which the sides "
            f"agree; {at(place)}{outcome.reason}."
        )
    if found.screened:
        yield f"They also agree, to 30 digits or decimal places, at {_points(found.screened)} more."
    if not found.every_integer:
        yield "Not every choice of the integers was tried."
    for given in claim.domain.ranges:
        if infinite_sign(given.low) or infinite_sign(given.high):
            reach = INTEGER_REACH if given.integer else REAL_REACH
            yield f"Random points go only {reach} into the endless range of {given.label}."


def of_cover(result: Verification, cover: Cover, found: Survey, subject: str) -> Verification:
    """For an inequality with no counterexample."""
    left_out = {
        tuple(p.items()): (p, o) for p, o in (*cover.left_out, *found.isolated) if o.problem
    }
    remarks = [_ESTIMATED] if cover.is_estimate else []
    for place, outcome in list(left_out.values())[:1]:
        remarks.append(f"Left out: points with no value; {at(place)}{outcome.reason}.")
    boxes = f"{cover.boxes} box{'' if cover.boxes == 1 else 'es'}"
    near = at(cover.near, "near") if cover.near else ""
    if cover.obstacle:
        so_far = f"It is true at {_points(len(found.passed))}, which proves nothing between them."
        return replace(
            result, reason=near + cover.obstacle, remarks=(so_far,) if found.passed else ()
        )
    if cover.slack is None and not cover.is_estimate:
        reason = f"{subject} all over the domain, by strict bounds on {boxes}"
        reason = reason if result.where else f"{subject}, by strict bounds"
        return replace(result, verdict="proved", reason=reason, remarks=tuple(remarks))
    if cover.slack is not None:
        most = f", but it cannot fail by more than {1.1 * cover.slack:.1e}" if cover.slack else ""
        remarks.insert(
            0, f"The sides seem to touch {near.strip()}, where no bound can part them{most}."
        )
    reason = f"{subject} at {_points(len(found.passed))}, and on {boxes} by bounds"
    return replace(result, verdict="holds", reason=reason, remarks=tuple(remarks))


def of_counterexample(
    result: Verification, claim: Claim, place: Place, outcome: Outcome, causes: Sequence[str] = ()
) -> Verification:
    if outcome.kind == "false":
        return replace(result, verdict="refuted", reason=at(place) + outcome.reason)
    remarks = list(causes)
    with at_bits(100):
        sides = outcome.left, outcome.right
        closeness = max(map(upper, sides)) / magnitude(outcome.difference)
        agreeing = max(0, round(_decades(closeness))) if outcome.difference != 0 else 0
        is_complex = any(not may_be_zero(ball(side).imag) for side in sides)
    if agreeing > 1:
        remarks.append(f"There they agree to about {agreeing} digits.")
    if is_complex:
        remarks.append(
            "A side is complex there. Roots, logarithms and inverses are principal ones."
        )
    if outcome.is_estimate:
        remarks.append(_ESTIMATED)
    shown = min(max(_SHOWN_DIGITS, agreeing + 5), _MOST_SHOWN)
    lhs, rhs = (_shown(side, shown) for side in sides)
    example = Counterexample(spelt(place), lhs, rhs, _shown(outcome.difference, 6))
    how = (
        "in exact arithmetic" if is_exact(outcome.difference) else "as a higher precision confirms"
    )
    reason = f"{at(place)}the sides differ, {how}"
    if claim.relation != "=":
        state = "are equal" if outcome.difference == 0 else "are the other way round"
        reason = f"{at(place)}the sides {state}, {how}"
    if claim.printed:
        reason = f"{at(place)}{claim.printed.label} is off by more than a unit of its last place"
    return replace(
        result,
        verdict="refuted",
        reason=reason,
        counterexample=example,
        remarks=tuple(remarks),
    )


def _decades(ratio: Value) -> float:
    return log2_of(ratio) / BITS_PER_DIGIT


def _shown(value: Value, digits: int) -> Big:
    """With no more digits than are sure, in the smaller part of a complex number too."""
    with at_bits(100):
        if has_radius(value) and is_negligible(value):
            return with_digits(Negligible(math.ceil(max(_decades(value), -_MOST_SHOWN))), digits)
        for part in (value.real, value.imag) if has_radius(value) else ():
            if has_radius(part) and not may_be_zero(part):
                digits = max(1, min(digits, math.floor(_decades(magnitude(part) / part.rad())) - 1))
    return with_digits(as_mpmath(value, digits), digits)
