"""The functions that jump, and what a condition may be on balls that reach across its edge."""

from collections.abc import Sequence

from ...numeric.functions.values import SIGNS, Value, is_real

STEPS = frozenset({"sign", "heaviside", "kronecker", "floor", "ceil"})
"""Of real arguments, these are exact unless a ball reaches across a jump."""
OF_REALS = STEPS - {"sign"} | {"mod", "min", "max", "atan2"}


def truths_of(relation: str, gap: Value) -> set[bool]:
    """What it may be, where the left side less the right is in `gap`."""
    barred = {-1: is_real(gap) and gap >= 0, 0: gap != 0, 1: is_real(gap) and gap <= 0}
    return {sign in SIGNS[relation] for sign in barred if not barred[sign]}


def joined_truths(head: str, parts: Sequence[set[bool]]) -> set[bool]:
    """Of an `or`, an `and`, or `true`, which has no parts."""
    join = any if head == "or" else all
    return {join(map(min, parts)), join(map(max, parts))}
