"""A root in a bracket, which mpmath's own solvers can leave."""

from collections.abc import Callable

from ...core.aliases import Big
from .errors import Unresolved


def bracketed_root(function: Callable[[Big], Big], first: Big, second: Big, bits: int) -> Big:
    """A point where `function` changes sign, to `bits` bits of the larger end.

    Inverse quadratic interpolation where it is safe and bisection where not (Chandrupatla's rule).
    """
    newest, opposite = first, second
    at_newest, at_opposite = function(newest), function(opposite)
    if not at_newest or not at_opposite:
        return opposite if at_newest else newest
    if (at_newest > 0) == (at_opposite > 0):
        raise Unresolved("a sign is lost in rounding")
    tolerance = max(abs(first), abs(second)) / 2 ** (bits - 2)
    share = 0.5
    while abs(opposite - newest) > 2 * tolerance:
        margin = tolerance / abs(opposite - newest)
        trial = newest + min(max(share, margin), 1 - margin) * (opposite - newest)
        at_trial = function(trial)
        if not at_trial:
            return trial
        if (at_trial > 0) == (at_newest > 0):
            dropped, at_dropped = newest, at_newest
        else:
            dropped, at_dropped = opposite, at_opposite
            opposite, at_opposite = newest, at_newest
        newest, at_newest = trial, at_trial
        place = (newest - opposite) / (dropped - opposite)
        height = (at_newest - at_opposite) / (at_dropped - at_opposite)
        share = 0.5
        if height**2 < place and (1 - height) ** 2 < 1 - place:
            toward = at_newest / (at_opposite - at_newest) * at_dropped / (at_opposite - at_dropped)
            away = at_newest / (at_dropped - at_newest) * at_opposite / (at_dropped - at_opposite)
            share = toward + away * (dropped - newest) / (opposite - newest)
    return newest if abs(at_newest) < abs(at_opposite) else opposite
