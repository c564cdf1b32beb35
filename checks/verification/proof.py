"""A proof by algebra over the whole domain, under a time limit."""

import os
import pickle
import subprocess
import sys
import time
from contextlib import suppress

from ...core.arithmetic.precision import at_bits
from ...core.guards import EXCLUSIVE, within
from ...derivations.prover import Obligation, is_zero
from ...inputs.expressions.tree import (
    BINDERS,
    ZERO,
    Node,
    contains,
    exceeds,
    infinite_sign,
    minus,
    substitute,
    walk,
)
from .claims import Claim
from .evaluator import Evaluator, OutOfTime
from .places import integer_places, rests_on_estimates
from .preparation import NoProof, Preparer, hull
from .sides import Place
from .subdivision.intervals import Interval, enclose

MOST_CASES = 2000
_PROVER = "spacefactor.derivations.prover"
_SECONDS_HERE = 1.5


def is_proved(claim: Claim, seconds: float) -> bool:
    """Raises `OutOfTime`."""
    deadline = time.monotonic() + seconds
    try:
        waiting = obligations(claim, deadline)
    except NoProof:
        return False
    if all(_is_modest(node) for node, _ in waiting):
        # Most proofs take less time than it takes to start a process.
        with suppress(OutOfTime), EXCLUSIVE, within(min(_SECONDS_HERE, seconds), OutOfTime()):
            return all(is_zero(*obligation) for obligation in waiting)
    return _in_a_process(waiting, deadline - time.monotonic())


def _is_modest(node: Node) -> bool:
    """It has no number or power so large that one step of SymPy's could not be interrupted."""
    if exceeds(node, 30, 3000):
        return False
    numbers = (part.value for part in walk(node) if part.head == "number")
    powers = (part.args[1] for part in walk(node) if part.head == "pow")
    are_low = all(abs(inner.value) <= 40 for power in powers for inner in walk(power))
    return are_low and all(max(map(abs, value.as_integer_ratio())) < 10**5 for value in numbers)


def obligations(claim: Claim, deadline: float) -> list[Obligation]:
    """One for each choice of the integer variables, or one for all if they are too many."""
    cases = None if rests_on_estimates(claim.domain) else integer_places(claim.domain, MOST_CASES)
    with at_bits(200):
        preparer = Preparer(Evaluator(200, deadline))
        found = [_obligation(claim, case, preparer) for case in ([{}] if cases is None else cases)]
    return [obligation for obligation in found if obligation[0] != ZERO]


def _obligation(claim: Claim, case: Place, preparer: Preparer) -> Obligation:
    """The box holds the domain, and may be larger."""
    box: dict[str, Interval] = {}
    assumptions, values = {}, dict(case)
    for given in claim.domain.ranges:
        if given.label in values:
            continue
        low, high = (
            end if infinite_sign(end) else preparer.ready(substitute(end, values), box)
            for end in (given.low, given.high)
        )
        if low == high:
            values[given.label] = low
            continue
        span = box[given.label] = hull(enclose(low, box), enclose(high, box))
        facts = {
            "real": True,
            "integer": given.integer,
            "positive": span.low > 0,
            "negative": span.high < 0,
            "nonnegative": span.low >= 0,
            "nonpositive": span.high <= 0,
        }
        assumptions[given.label] = {fact: True for fact, holds in facts.items() if holds}
    preparer.excluded = []
    for condition in claim.domain.conditions:
        # Under a sum or an integral, a bound name could be taken for one in the condition.
        if condition.head in ("!=", "<", ">") and not contains(
            minus(claim.left, claim.right), *BINDERS
        ):
            left, right = (substitute(side, values) for side in condition.args)
            gaps = [minus(left, right), minus(right, left)]
            gaps += [
                a for a, b in ((left, right), (right, left)) if b.head == "number" and not b.value
            ]
            with suppress(NoProof):
                preparer.excluded += [preparer.ready(gap, box) for gap in gaps]
    return preparer.ready(substitute(minus(claim.left, claim.right), values), box), assumptions


def _in_a_process(waiting: list[Obligation], seconds: float) -> bool:
    """The algebra runs in a process of its own.

    Nothing else can stop SymPy in the middle of one huge multiplication, and its caches and
    memory go with it.
    """
    if seconds <= 0:
        raise OutOfTime
    with suppress(OSError):
        try:
            done = subprocess.run(
                [sys.executable, "-P", "-m", _PROVER],
                input=pickle.dumps((waiting, seconds)),
                capture_output=True,
                timeout=seconds,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise OutOfTime from None
        return done.returncode == 0 and done.stdout.split()[-1:] == [b"proved"]
    return False
