"""A file of weights as the thing under test."""

import cmath
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from ...core.aliases import Context
from ...core.rationals import plain
from ...inputs.files.arrays import FileArray
from ...inputs.files.cells import Holding
from ...inputs.files.columns import Column, Sheet
from ...inputs.files.roles import AXES
from ...inputs.parameters import Combination, Sweep, names_in
from .candidates import Candidate, Numbers, from_cells
from .correct_digits import Demand
from .references import Reference
from .results import Case

_RULE_WORDS = {
    "node": r"(nodes?|abscissa[es]?|roots?|zeros?|points?|positions?)?([xtz][ijkn]?)?(?<=.)",
    "weight": r"(weights?|coefficients?)?([wach][ijkn]?)?(?<=.)",
}
_PLUS_MINUS = re.compile(r"^(\N{PLUS-MINUS SIGN}|\+/?-)\s*")
_SHORT_DIGITS = 2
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
    listed = [array.roles[axis].reals() for axis in AXES if axis in array.roles]
    is_unsorted = len(axes) == 1 and any(places != sorted(places) for places in listed)
    return Candidate(weights, axes, is_unsorted=is_unsorted)


def rule_columns(sheet: Sheet, columns: str | Iterable[str] | None) -> tuple[Column, Column, bool]:
    """A table's nodes and weights, and whether they are named so."""
    if columns is not None:
        for column, name in sheet.named(names_in(columns)):
            column.rename(name)
    signs = [
        any(_PLUS_MINUS.match(entry.text) for entry in row)
        for row in zip(*(column.entries for column in sheet.columns), strict=False)
    ]
    usable = [
        _with_both_signs(sheet, column, signs) if any(signs) else column
        for column in sheet.columns
        if "skip" not in column.words
    ]
    usable = [column for column in usable if column.is_numeric]
    nodes, weights = ([c for c in usable if rule_part(c.heading) == part] for part in _RULE_WORDS)
    is_named = len(nodes) == len(weights) == 1
    if not is_named:
        while len(usable) > 2 and all(cell.real.denominator == 1 for cell in usable[0].cells):
            del usable[0]  # An index, or the number of points.
        nodes, weights = usable[:1], usable[1:]
    if len(nodes) != 1 or len(weights) != 1 or len(nodes[0]) != len(weights[0]):
        raise sheet.refusal(
            "has no clear column of nodes and of weights; "
            "allowed: those two, or columns such as skip,node,weight"
        )
    return nodes[0], weights[0], is_named


def rule_candidate(ctx: Context, nodes: Column, weights: Column, is_named: bool) -> Candidate:
    def numbers(column: Column, other: Column) -> Numbers:
        """Beside long numbers, a very short one has dropped its zeros: 0.7 is no rounded 0.7746."""
        own, others = column.holding.digits or 0, other.holding.digits or 0
        finer = Fraction(10) ** (own - others if own <= _SHORT_DIGITS < others else 0)
        return from_cells(ctx, [cell._replace(unit=cell.unit * finer) for cell in column.cells])

    return Candidate(numbers(weights, nodes), [numbers(nodes, weights)], is_labelled=is_named)


def rule_part(heading: str) -> str | None:
    letters = re.sub(r"[^a-z]", "", heading.lower())
    return next((part for part, words in _RULE_WORDS.items() if re.fullmatch(words, letters)), None)


def _with_both_signs(sheet: Sheet, column: Column, signs: list[bool]) -> Column:
    """A row with a plus-minus sign stands for two."""
    entries = []
    for entry, has_two in zip(column.entries, signs, strict=False):
        texts = (_PLUS_MINUS.sub(sign, entry.text) for sign in ("", "-")[: 1 + has_two])
        entries += [entry._replace(text=text) for text in texts]
    return Column(sheet, column.heading, entries)


def stated_parameters(
    array: FileArray, reference: Reference, sweeps: Mapping[str, Sweep]
) -> dict[str, Sweep]:
    """What the file says of the parameters that were not given."""
    topic, design = reference.topic, array.sheet.grid.design or {}
    stated = dict(design) if design.get("method") == topic.name else {}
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
