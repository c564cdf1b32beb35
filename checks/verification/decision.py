"""Decide one claim: look for a counterexample, and then for a proof."""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ...core.aliases import Untyped
from ...core.guards import EXCLUSIVE
from ...core.rationals import plain
from ...inputs.expressions.tree import infinite_sign
from .approximations import Tolerance, described, measured
from .claims import Claim
from .diagnosis import Reread, other_conventions, other_reading, relation
from .evaluator import OutOfTime
from .inequalities import Cover, cover
from .places import distinct
from .plan import Plan
from .proof import is_proved
from .results import Verification
from .sides import Ladder, Outcome, Place
from .survey import Survey, glance, judge, simplify, survey
from .wording import at, of_counterexample, of_cover, of_samples

_OUT_OF_TIME = "subdivision ran out of time; raise sample_seconds or narrow the ranges"


class Settings(NamedTuple):
    digits: int
    samples: int | None
    seed: int
    proof_seconds: Fraction | int
    deadline: float
    tolerance: Tolerance | None


def decide(claim: Claim, reread: Reread, settings: Settings) -> Verification:
    result = _as_read(
        claim, reread, settings._replace(proof_seconds=Fraction(0)) if claim.partial else settings
    )
    if claim.doubt and result.verdict == "refuted":
        reason = f"as it was read, {result.reason}; but it may be meant otherwise"
        remarks = (claim.doubt, *result.remarks)
        return replace(
            result, verdict="undecided", reason=reason, counterexample=None, remarks=remarks
        )
    if claim.partial and result:
        return replace(result, verdict="holds", remarks=(claim.partial, *result.remarks))
    return result


def _as_read(claim: Claim, reread: Reread, settings: Settings) -> Verification:
    if settings.tolerance or claim.relation == "~=":
        with EXCLUSIVE:
            return _approximation(claim, reread, settings)
    is_numerical = not (claim.approach or infinite_sign(claim.left) or infinite_sign(claim.right))
    with EXCLUSIVE:
        decision = _Decision(claim, reread, settings)
        if is_numerical and claim.relation != "=":
            return decision.of_inequality("it is true")
        result = decision.by_samples()
    if claim.printed or not is_numerical or result.verdict in ("proved", "refuted"):
        return result
    is_open = decision.counterexample is None
    return _with_proof(result, claim, settings.proof_seconds) if is_open else result


def _with_proof(result: Verification, claim: Claim, seconds: Fraction | int) -> Verification:
    if not seconds:
        return result
    try:
        if is_proved(claim, float(seconds)):
            reason = (
                "both sides have a value all over the domain, and their difference reduces to 0"
            )
            return replace(result, verdict="proved", reason=reason, digits=None, remarks=())
        remark = "No proof was found."
    except OutOfTime:
        remark = f"The search for a proof was stopped after {plain(seconds)} s."
    return replace(result, remarks=(*result.remarks, remark))


class _Decision:
    def __init__(self, claim: Claim, reread: Reread, settings: Settings) -> None:
        self._claim, self._reread, self._settings = claim, reread, settings
        self.ladder = Ladder((claim.left, claim.right), settings.digits, settings.deadline)
        self.ladder.costly |= claim.approach is not None
        self._plan = Plan(claim, self.ladder, settings.samples, settings.seed)
        self._result = Verification(claim.text, claim.where, claim.notes, "undecided", "")
        self.counterexample: Place | None = None

    def by_samples(self) -> Verification:
        found = survey(self._claim, self.ladder, self._plan)
        result = replace(self._result, samples=len(found.passed))
        if found.counterexample:
            return self._refuted(result, *found.counterexample)
        return of_samples(result, self._claim, self._plan, found, self._settings.digits)

    def of_inequality(self, subject: str) -> Verification:
        claim, ladder, plan = self._claim, self.ladder, self._plan
        found, covered = glance(claim, ladder, plan), Cover(obstacle=_OUT_OF_TIME)
        if not (found.passed or found.unknown or found.isolated or found.counterexample):
            found = survey(claim, ladder, plan)  # It refuses a domain that has no points.
        is_void = len(found.unknown) > len(found.passed) and found.unknown[0][1].problem
        if not (found.counterexample or is_void):
            with suppress(OutOfTime):
                covered = self._covered(found)
        is_open = covered.obstacle or covered.slack is not None or covered.is_estimate
        if is_open and not found.counterexample:
            found = survey(claim, ladder, plan)
        result = replace(self._result, samples=len(found.passed))
        if found.counterexample:
            return self._refuted(result, *found.counterexample)
        if is_open and found.unknown:
            return of_samples(result, claim, plan, found, self._settings.digits)
        return of_cover(result, covered, found, subject)

    def _covered(self, found: Survey) -> Cover:
        claim, seconds = self._claim, float(self._settings.proof_seconds)
        is_level = all(
            outcome.kind != "exact" or outcome.difference == 0 for outcome in found.passed
        )
        if is_level and seconds and claim.relation in ("<=", ">=") and is_proved(claim, seconds):
            return Cover(boxes=1)  # The sides are the same function.
        covered = cover(claim, self.ladder, partial(judge, claim, self.ladder))
        if covered.counterexample:
            found.counterexample = covered.counterexample
            with suppress(OutOfTime):
                simplify(claim, self.ladder, found)
        return covered

    def _refuted(self, result: Verification, place: Place, outcome: Outcome) -> Verification:
        claim, ladder, factor, remarks = self._claim, self.ladder, None, list[str]()
        self.counterexample = place
        places = distinct([place, *self._plan.random])[: 4 if ladder.costly else 16]
        with suppress(OutOfTime):
            if other := other_reading(claim, self._reread, ladder, places):
                reason = "the text is ambiguous, and fails as it was read; write it another way"
                remark = f"The sides agree at the points tried again if it is read as {other.text}."
                return replace(result, reason=reason, remarks=(remark,))
            if claim.relation == "=" and outcome.kind == "differ":
                if not claim.printed:
                    others = [judge(claim, ladder, other) for other in places[1:]]
                    factor, remarks = relation([outcome, *others], varies=len(places) > 2)
                remarks += other_conventions(claim, self._reread, ladder, places)
        if claim.antiderivative:
            remarks.append(
                f"The sides shown are derivatives with respect to {claim.antiderivative}."
            )
        return replace(of_counterexample(result, claim, place, outcome, remarks), factor=factor)


def _approximation(claim: Claim, reread: Reread, settings: Settings) -> Verification:
    tolerance = settings.tolerance or Tolerance(Fraction(0), is_relative=True)

    def reread_within(**readings: Untyped) -> Claim:
        return tolerance.as_inequality(reread(**readings))

    decision = _Decision(tolerance.as_inequality(claim), reread_within, settings)
    if settings.tolerance:
        result = decision.of_inequality(f"it is within {tolerance}")
    else:
        reason = "it is an approximation, and within does not say how close it must be"
        result = Verification(claim.text, claim.where, claim.notes, "undecided", reason)
    found, worst = None, None
    with suppress(OutOfTime):
        if measure := measured(claim, decision.ladder, tolerance, result.verdict == "proved"):
            found, worst = measure
    if decision.counterexample is not None and result.verdict == "refuted":
        # It is shown by the sides as they were typed, and where they are farthest apart.
        place, ladder = decision.counterexample, decision.ladder
        ladder.deadline = math.inf
        if worst and judge(tolerance.as_inequality(claim), ladder, worst).is_false:
            place = worst
        outcome = judge(replace(claim, relation="="), ladder, place)
        result = of_counterexample(result, claim, place, outcome)
        result = replace(
            result, reason=f"{at(place)}the error is more than {tolerance}", remarks=()
        )
    remarks = (*described(found, tolerance), *result.remarks) if found else result.remarks
    return replace(result, approximation=found, remarks=remarks)
