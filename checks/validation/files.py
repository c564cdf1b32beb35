"""A file of weights as the thing under test."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from ...core.aliases import Context
from ...core.rationals import plain
from ...inputs.files.arrays import FileArray
from ...inputs.files.cells import Holding
from ...inputs.parameters import Combination, Sweep
from .candidates import Candidate, from_cells
from .correct_digits import Demand
from .references import Reference
from .results import Case

EXACT_DIGITS = 30
"""What exact numbers, such as whole ones and closed forms, are confirmed to."""
_COMPUTED_DIGITS = {64: 10, 32: 6}
"""Floats carry the noise of their computation in their last places, so these digits are enough."""


def demand_of(held: Holding, asked: Demand, digits_given: bool) -> Demand:
    """A file is judged to the digits that it holds, unless told otherwise."""
    most = max(asked.most, (held.digits or EXACT_DIGITS) + 10)
    if digits_given:
        return replace(asked, most=most)
    if held.digits is None:
        return Demand(EXACT_DIGITS, most, ulps=asked.ulps)
    computed = held.bits == 64 or held.binary
    enough = _COMPUTED_DIGITS.get(held.bits or 0, most) if computed else most
    return Demand(enough, most, True, asked.ulps)


def judges_positions(array: FileArray, reference: Reference) -> bool:
    return reference.compared == "position" and bool(array.axes)


def candidate_of(ctx: Context, array: FileArray, reference: Reference) -> Candidate:
    whole = array.weights_held.whole and array.weights_held.digits is not None
    weights, axes = from_cells(ctx, array.weights, whole), [from_cells(ctx, a) for a in array.axes]
    if judges_positions(array, reference):
        return Candidate(axes[0], [], weights if array.has_weights else None)
    return Candidate(weights, axes)


def stated_parameters(
    array: FileArray, reference: Reference, sweeps: Mapping[str, Sweep]
) -> dict[str, Sweep]:
    """What the file says of the parameters that were not given."""
    topic, design = reference.topic, array.sheet.grid.design or {}
    stated = dict(design) if design.get("method") == reference.name else {}
    if array.scan_deg and "scan_deg" not in sweeps:
        stated["scan_deg"] = plain(array.scan_deg)
        stated |= {"azimuth_deg": plain(array.azimuth_deg)} if array.azimuth_deg else {}
    taken = {*sweeps, *(topic.one_of if sweeps.keys() & topic.one_of else ())}
    names = [parameter.name for parameter in topic.parameters if parameter.name not in taken]
    return {name: stated[name] for name in names if name in stated}


def with_rest_of_file(
    case: Case, array: FileArray, reference: Reference, combination: Combination
) -> Case:
    """Fail a case on what the file holds beside the numbers that were compared."""
    values, error = combination.values, None
    if array.scan_deg is not None and "scan_deg" in values:
        ours = _direction(values["scan_deg"], values.get("azimuth_deg", 0))
        if abs(ours - _direction(array.scan_deg, array.azimuth_deg)) > 1e-12:
            azimuth = f" at azimuth {plain(array.azimuth_deg)}" if len(array.axes) > 1 else ""
            error = f"is steered to {plain(array.scan_deg)} degrees{azimuth}"
    if judges_positions(array, reference) and len(array.axes) > 1:
        error = "the elements are in a plane, and ours on a line"
    return replace(case, passed=False, error=error) if error and case.passed else case


def _direction(scan_deg: Fraction, azimuth_deg: Fraction) -> complex:
    return cmath.rect(float(scan_deg), math.radians(azimuth_deg))
