"""A proof over the whole domain, under a time limit.

The algebra runs in a process of its own. Nothing else can stop SymPy in the middle of one huge
multiplication, and its caches and memory go with it.
"""

import os
import pickle
import subprocess
import sys
import time
from contextlib import suppress
from typing import TypeAlias

from ...inputs.expressions.tree import ZERO, Node, infinite_sign, minus, substitute
from .balls import precision
from .claims import Claim
from .comparing import Place
from .enclosing import Interval, NoProof, enclose, hull, intervals
from .evaluation import Evaluator, OutOfTime
from .obligations import Preparer
from .places import integer_places

Obligation: TypeAlias = tuple[Node, dict[str, dict[str, bool]]]
"""What must be 0, and SymPy's assumptions on each name in it."""

MOST_CASES = 2000
_PROGRAM = "from spacefactor.derivations.proving import main; main()"


def is_proved(claim: Claim, seconds: float) -> bool:
    """Raises `OutOfTime`."""
    deadline = time.monotonic() + seconds
    try:
        waiting = obligations(claim, deadline)
    except NoProof:
        return False
    return not waiting or _in_a_process(waiting, deadline - time.monotonic())


def obligations(claim: Claim, deadline: float) -> list[Obligation]:
    """One for each choice of the integer variables, or one for all if they are too many."""
    cases = integer_places(claim.domain, MOST_CASES)
    with precision(200):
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
        zero = intervals().zero
        facts = {
            "real": True,
            "integer": given.integer,
            "positive": span.a > zero,
            "negative": span.b < zero,
            "nonnegative": span.a >= zero,
            "nonpositive": span.b <= zero,
        }
        assumptions[given.label] = {fact: True for fact, holds in facts.items() if holds}
    return preparer.ready(substitute(minus(claim.left, claim.right), values), box), assumptions


def _in_a_process(waiting: list[Obligation], seconds: float) -> bool:
    if seconds <= 0:
        raise OutOfTime
    with suppress(OSError):
        try:
            done = subprocess.run(
                [sys.executable, "-P", "-c", _PROGRAM],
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
