"""The positions that come with weights. Their origin and their order do not matter."""

from collections.abc import Iterable
from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from ...core.aliases import Big, Context
from ...inputs.parameters import Combination
from ..subject import agreeing_digits
from .candidates import Candidate, Numbers
from .correct_digits import Demand, is_few, outlier
from .references import Expected
from .results import Case, Slip

_LENGTHS = ("spacing", "aperture", "diameter", "positions")
_COARSE_DIGITS = 2
"""So few bear out no scale, even if they are all that a file holds."""
UNSORTED = Slip("unsorted", "The elements are not in order of position, which is no failure")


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
    """Along a line from left to right. In a plane, each element goes to the nearest of ours."""
    if len(candidate.axes) == len(expected.axes) == 1:
        places = candidate.axes[0].values
        order = sorted(range(len(places)), key=lambda index: places[index].real)
        candidate = replace(candidate, is_unsorted=candidate.is_unsorted or order != sorted(order))
    elif len(candidate.axes) == len(expected.axes) == 2:
        order = _nearest(candidate, expected)
    else:
        return candidate
    if len(set(order)) < len(order):
        return candidate
    axes = [axis.in_order(order) for axis in candidate.axes]
    return replace(candidate, numbers=candidate.numbers.in_order(order), axes=axes)


def _nearest(candidate: Candidate, expected: Expected) -> list[int]:
    from scipy.spatial import KDTree

    def shape(axes: list[list[Big]]) -> np.ndarray:
        points = np.array([[float(value.real) for value in axis] for axis in axes]).T
        points -= points.mean(axis=0)
        return np.asarray(points / (np.abs(points).max() or 1))

    theirs = KDTree(shape([axis.values for axis in candidate.axes]))
    return list(np.asarray(theirs.query(shape(expected.axes))[1]).tolist())


class _Fit(NamedTuple):
    """Ours at one scale, moved to their origin; and the digits of each of theirs against that."""

    scale: Big
    right: list[Big]
    digits: list[float]
    failing: list[int]


def judge_positions(
    ctx: Context,
    case: Case,
    found: list[Numbers],
    expected: list[list[Big]],
    combination: Combination,
    demand: Demand,
    *,
    true_scale: bool,
) -> Case:
    """Their scale counts only if asked, or if a length was given: the default may not be theirs."""
    expected = [axis for axis in expected if len(set(axis)) > 1] or expected[:1]
    if len(found) != len(expected):
        kinds = ["on a line", "in a plane", "in space"]
        cause = f"the elements are {kinds[len(found) - 1]}, and ours {kinds[len(expected) - 1]}"
        return replace(case, passed=False, error=cause)
    given = [value.real for axis in found for value in axis.values]
    theirs = [value for axis in found for value in _centred(ctx, axis.values)]
    ours = [value for axis in expected for value in _centred(ctx, axis)]
    units = [cell.unit for axis in found for cell in axis.cells or []]
    slack = ctx.convert(max(units)) if units and demand.last_place else 0
    size = max(map(abs, theirs))
    if not any(ours):
        return case
    if not size:
        return replace(case, passed=False, position_digits=0.0, error="the positions are all alike")

    def fitted(scale: Big, centre: Big) -> _Fit:
        right = []
        for axis, own in zip(found, expected, strict=True):
            shift = centre([a.real - scale * b for a, b in zip(axis.values, own, strict=True)])
            right += [scale * value + shift for value in own]
        errors = [abs(a - b) for a, b in zip(given, right, strict=True)]
        digits = [agreeing_digits(ctx, error, size, demand.most) for error in errors]
        pairs = enumerate(zip(errors, digits, strict=True))
        return _Fit(
            scale, right, digits, [i for i, (e, d) in pairs if e >= slack and d < demand.digits]
        )

    def best(scales: list[Big]) -> _Fit:
        """The first that suits the most. Medians are not moved by a few wrong positions."""
        centres = (lambda shifts: ctx.fsum(shifts) / len(shifts), median)
        fits = [fitted(scale, centre) for scale in scales for centre in centres]
        fewest = min(fits, key=lambda fit: (len(fit.failing), min(fit.digits) < _COARSE_DIGITS))
        is_clear = len(fewest.failing) <= len(given) / 2
        return fewest if is_clear else max(fits, key=lambda fit: min(fit.digits))

    aperture = combination.values.get("aperture")
    on_unit = [2 / ctx.convert(aperture)] if aperture else []
    fit, slips = best([1]), case.slips
    if fit.failing:
        least_squares = (ctx.fdot(theirs, ours) / ctx.fdot(ours, ours)).real
        free = best([1, *on_unit, least_squares, _slope(found, expected)])
        if free.scale != 1:
            text = f"The positions are {float(free.scale):.6g} times ours in wavelengths"
            text += "".join(
                f", and {float(free.scale / unit):.6g} times ours on -1..1" for unit in on_unit
            )
            is_named = len(free.failing) <= len(given) / 2
            if not (true_scale or has_length(combination.given)):
                fit, text = free, f"{text}, which is no failure, since no length was given"
            slips = (*slips, Slip("position-scale", text)) if is_named else slips
    case = replace(case, position_digits=min(fit.digits), slips=slips)
    if not case.passed or not fit.failing:
        return case
    error = f"the weights pass, but the positions have {min(fit.digits)} correct digits"
    case = replace(case, passed=False, error=error)
    if not is_few(len(fit.failing), len(given)):
        return case
    count = len(found[0].values)
    wrong = (
        outlier("position", i % count, given[i], fit.right[i], fit.digits[i]) for i in fit.failing
    )
    others = min(digits for i, digits in enumerate(fit.digits) if i not in fit.failing)
    return replace(case, outliers=tuple(wrong), other_digits=others)


def _slope(found: list[Numbers], expected: list[list[Big]]) -> Big:
    """The median over pairs that are half the array apart."""
    slopes = []
    for axis, own in zip(found, expected, strict=True):
        half, least = len(own) // 2, (max(own) - min(own)) / 100
        for index in range(len(own)):
            if abs(gap := own[index] - own[index - half]) > least:
                slopes.append((axis.values[index] - axis.values[index - half]).real / gap)
    return median(slopes or [1])


def _centred(ctx: Context, values: list[Big]) -> list[Big]:
    mean = ctx.fsum(values) / len(values)
    return [value - mean for value in values]
