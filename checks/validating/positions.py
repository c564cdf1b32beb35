"""Positions that come with the weights. Their origin does not matter."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...core.aliases import Big, Context
from ...inputs.parameters import Combination
from ..agreement import agreeing_digits
from .candidates import Candidate, Numbers
from .comparing import Demand
from .references import Expected
from .results import Case, Slip

_LENGTHS = ("spacing", "aperture", "diameter", "positions")


def has_length(names: Iterable[str]) -> bool:
    return any(name.startswith(_LENGTHS) for name in names)


def from_centre(places: Numbers) -> Numbers:
    """Ours straddle 0. Positions that are all on one side were measured from an end."""
    first, last = places.values[0].real, places.values[-1].real
    if first * last < 0:
        return places
    cells = places.cells
    if cells:  # Each now carries the rounding of the far end too.
        far = max(cells[0].unit, cells[-1].unit)
        cells = [cell._replace(unit=max(cell.unit, far)) for cell in cells]
    return replace(places, values=[x - (first + last) / 2 for x in places.values], cells=cells)


def in_our_order(candidate: Candidate, expected: Expected) -> Candidate:
    """A planar array has no one order, so each element goes to the nearest of ours."""
    if len(candidate.axes) != 2 or len(expected.axes) != 2:
        return candidate
    from scipy.spatial import KDTree

    def shape(axes: list[list[Big]]) -> np.ndarray:
        points = np.array([[float(value.real) for value in axis] for axis in axes]).T
        points -= points.mean(axis=0)
        return np.asarray(points / (np.abs(points).max() or 1))

    theirs = KDTree(shape([axis.values for axis in candidate.axes]))
    order = np.asarray(theirs.query(shape(expected.axes))[1]).tolist()
    if len(set(order)) < len(order):
        return candidate

    def ordered(numbers: Numbers) -> Numbers:
        cells = numbers.cells and [numbers.cells[index] for index in order]
        return replace(numbers, values=[numbers.values[index] for index in order], cells=cells)

    return Candidate(ordered(candidate.numbers), list(map(ordered, candidate.axes)))


def judge_positions(
    ctx: Context,
    case: Case,
    found: list[Numbers],
    expected: list[list[Big]],
    combination: Combination,
    demand: Demand,
) -> Case:
    """Their scale counts only if a length was given, since the default may not be the user's."""
    expected = [axis for axis in expected if len(set(axis)) > 1] or expected[:1]
    if len(found) != len(expected):
        kinds = ["on a line", "in a plane"]
        cause = f"the elements are {kinds[len(found) - 1]}, and ours {kinds[len(expected) - 1]}"
        return replace(case, passed=False, error=cause)
    theirs = [value for axis in found for value in _centred(ctx, axis.values)]
    ours = [value for axis in expected for value in _centred(ctx, axis)]
    units = [cell.unit for axis in found for cell in axis.cells or []]
    slack = ctx.convert(max(units)) if units and demand.last_place else 0
    size = max(map(abs, theirs))
    if not any(ours):
        return case
    if not size:
        return replace(case, passed=False, position_digits=0.0, error="the positions are all alike")

    def judged(scale: Big) -> tuple[bool, float]:
        error = max(abs(a - scale * b) for a, b in zip(theirs, ours, strict=True))
        digits = agreeing_digits(ctx, error, size, demand.most)
        return error < slack or digits >= demand.digits, digits

    passed, digits = judged(1)
    slips = case.slips
    scale = ctx.fdot(theirs, ours) / ctx.fdot(ours, ours)
    if not passed and judged(scale)[0]:
        text = f"The positions are {float(scale.real):.6g} times ours"
        if not has_length(combination.given):
            passed, digits = judged(scale)
            text += ", which is no failure, since no length was given"
        slips = (*slips, Slip("position-scale", text))
    error = case.error
    if case.passed and not passed:
        error = f"the weights pass, but the positions have {digits} correct digits"
    return replace(
        case, passed=case.passed and passed, position_digits=digits, slips=slips, error=error
    )


def _centred(ctx: Context, values: list[Big]) -> list[Big]:
    mean = ctx.fsum(values) / len(values)
    return [value - mean for value in values]
