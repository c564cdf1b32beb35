"""What a validation found, and its summary in sentences."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from typing import Literal

from ...core.aliases import Big, Record, Values
from ...core.display import Displayed
from ...core.rationals import as_fraction
from ...derivations.derivation import settings

RULE_PARTS = "node or weight"
ILL_CONDITIONED = "ill-conditioned"
_MOST_LISTED = 8


@dataclass(frozen=True)
class Slip:
    """A usual mistake or convention that accounts for a difference. docs/validate.md lists them."""

    name: str
    explanation: str


@dataclass(frozen=True)
class Case:
    """One call of the routine, or the file against one setting of the parameters.

    Attributes
    ----------
    digits : float
        Correct digits of the worst weight, against that weight's own size.
    peak_digits : float
        The same for the largest error against the largest weight.
    weight_digits : tuple of float
        Correct digits of each weight. `worst_index` counts from 0.
    scale : mpmath number or None
        The routine's weights over the reference's: a formula or a window at its own scale, and any
        other method with its largest 1. It is taken out before comparing, except for a rule, for a
        formula that gives one number, and with `true_scale`.
    error, warning : str or None
        Why there was nothing to compare, and the first warning that the routine gave.
    peak_ulps, rms_ulps : float or None
        The error in units of the last place of the routine's float type, or of the file's digits.
    position_digits : float or None
        Correct digits of the positions against the largest, where they came with the weights.
    worst_part : str or None
        What `worst_index` counts: ``"weight"``, ``"position"``, ``"node"`` or ``"value"``.
    outliers : tuple of dict
        If only a few are wrong: the ``part``, ``index``, ``found`` and ``expected`` of each.
    other_digits : float or None
        Correct digits of the worst of the rest.
    found_at : str or None
        For an input that the search found: what led it there.
    sidelobes_db : tuple or None
        The peak sidelobe that the weights really reach, and the reference's, to 0.01 dB. Either is
        None if it has no sidelobe. The pair is None if it was not measured.
    slips : tuple of Slip
    """

    parameters: Values
    passed: bool = False
    digits: float = 0.0
    peak_digits: float = 0.0
    worst_index: int | None = None
    weight_digits: tuple[float, ...] = field(default=(), repr=False)
    scale: Big = None
    error: str | None = None
    warning: str | None = None
    peak_ulps: float | None = None
    rms_ulps: float | None = None
    position_digits: float | None = None
    sidelobes_db: tuple[float | None, float | None] | None = None
    slips: tuple[Slip, ...] = ()
    worst_part: str | None = None
    outliers: tuple[Record, ...] = ()
    other_digits: float | None = None
    found_at: str | None = None


@dataclass(frozen=True)
class Collapse:
    """Where accuracy goes as the size grows, with the other `parameters` fixed.

    Attributes
    ----------
    along : str
        The parameter that is the size.
    last_pass, fails_from
        The largest size that passes, if any does, and the next one.
    no_digit_from
        The size from which every case has less than one correct digit, if there is one.
    """

    parameters: Values
    along: str
    last_pass: Big
    fails_from: Big
    no_digit_from: Big


@dataclass(frozen=True)
class Validation(Displayed):
    """The cases in the order of the sweeps.

    Attributes
    ----------
    min_digits, max_ulps : float or None
        What was demanded. For a file judged to its own digits, `min_digits` may be None.
    held_digits : int or None
        The significant digits that a file is written to.
    compared : str
        ``"weight"``, ``"position"``, ``"node or weight"`` for a rule, or ``"value"`` for a formula
        that gives one number.
    notes : tuple of str
        How a file or a formula was read.
    """

    target: str
    against: str
    min_digits: float | None
    cases: tuple[Case, ...] = field(repr=False)
    compared: str = "weight"
    max_ulps: float | None = None
    held_digits: int | None = None
    notes: tuple[str, ...] = ()
    _to_last_place: bool = field(default=False, repr=False)
    _of_routine: bool = field(default=False, repr=False)

    @property
    def verdict(self) -> Literal["pass", "fail"]:
        return "pass" if all(case.passed for case in self.cases) else "fail"

    @property
    def worst(self) -> Case:
        """Of the failed cases, if there are any."""
        return min(
            self.cases,
            key=lambda case: (case.passed, case.digits, case.peak_digits, -(case.peak_ulps or 0)),
        )

    @property
    def peak_ulps(self) -> float | None:
        return max((c.peak_ulps for c in self.cases if c.peak_ulps is not None), default=None)

    @property
    def rms_ulps(self) -> float | None:
        """Over every number of every case that could be compared, but for those of a search."""
        cases = _unsearched(self).cases
        sized = [(c.rms_ulps, len(c.weight_digits)) for c in cases if c.rms_ulps is not None]
        if not (peak := self.peak_ulps) or not sized:
            return peak
        mean = sum((rms / peak) ** 2 * count for rms, count in sized) / sum(n for _, n in sized)
        return float(f"{peak * mean**0.5:.3g}")

    @property
    def collapses(self) -> tuple[Collapse, ...]:
        """One for each setting of the other parameters at which growing size ruins accuracy."""
        swept = _unsearched(self)
        along, found = size_parameter(swept) if self._of_routine else None, []
        for others, cases in curves(swept, along) if along else []:
            sizes = [case.parameters[along or ""] for case in cases]
            passing = [i + 1 for i, case in enumerate(cases) if case.passed]
            alive = [i + 1 for i, case in enumerate(cases) if case.digits >= 1 or case.passed]
            failing, dead = max(passing, default=0), max(alive, default=0)
            if failing < len(cases) and (passing or 0 < dead < len(cases)):
                last, gone = sizes[failing - 1] if passing else None, [*sizes, None][dead]
                found.append(Collapse(others, along or "", last, sizes[failing], gone))
        return tuple(found)


def _unsearched(validation: Validation) -> Validation:
    return replace(validation, cases=tuple(case for case in validation.cases if not case.found_at))


def size_parameter(validation: Validation) -> str | None:
    """The count of elements if that is swept, and otherwise the number with the most values."""
    first = validation.cases[0].parameters
    counts = {
        name: len({str(case.parameters[name]) for case in validation.cases})
        for name, value in first.items()
        if as_fraction(value) is not None
    }
    swept = [name for name, count in counts.items() if count > 1]
    return max(
        swept, key=lambda n: (n in ("elements", "diameter", "points"), counts[n]), default=None
    )


def curves(validation: Validation, along: str) -> list[tuple[Values, list[Case]]]:
    """The cases in order of one parameter, for each setting of the others."""
    groups: dict[str, list[Case]] = defaultdict(list)
    for case in sorted(validation.cases, key=lambda c: as_fraction(c.parameters[along]) or 0):
        groups[str(_without(case.parameters, along))].append(case)
    return [(_without(cases[0].parameters, along), cases) for cases in groups.values()]


def _without(parameters: Values, name: str) -> Values:
    return {key: value for key, value in parameters.items() if key != name}


def summary(validation: Validation) -> list[str]:
    cases, worst = validation.cases, validation.worst
    passed = sum(case.passed for case in cases)
    lines = [
        f"{validation.verdict}: {passed} of {len(cases)} cases {_demand(validation)}.",
        f"Worst: {settings(worst.parameters) or 'the only case'}: {_fault(validation)}.",
    ]
    if worst.outliers:
        lines.append(_outliers(worst))
    if validation.peak_ulps is not None:
        lines.append(f"Error in ulps: peak {validation.peak_ulps:g}, RMS {validation.rms_ulps:g}.")
    collapses = validation.collapses
    lines += map(_collapse, collapses[:_MOST_LISTED])
    if (more := len(collapses) - _MOST_LISTED) > 0:
        lines.append(f"It collapses at {more} more settings.")
    if missed := _missed_level(cases):
        lines.append(missed)
    explained = Counter(slip.explanation for case in cases for slip in case.slips)
    for explanation, count in list(explained.items())[:_MOST_LISTED]:
        lines.append(
            explanation + (f" ({count} of {len(cases)} cases)" if count < len(cases) else "") + "."
        )
    if warning := next((case.warning for case in cases if case.warning), None):
        lines.append(f"The routine warned: {warning}")
    return lines


def _demand(validation: Validation) -> str:
    noun, digits = validation.compared, validation.min_digits
    if validation._to_last_place:
        otherwise = f", or to {digits:g} digits" if digits else ""
        text = f"have every {noun} right to the last place written{otherwise}"
    else:
        text = f"have {digits:g} correct digits in every {noun}"
    if any(slip.name == ILL_CONDITIONED for case in validation.cases for slip in case.slips):
        text += ", or all that the function's conditioning allows"
    ulps = validation.max_ulps
    return text if ulps is None else f"{text}, and no error over {ulps:g} ulps"


def _fault(validation: Validation) -> str:
    worst = validation.worst
    found = f", found at {worst.found_at}" if worst.found_at else ""
    if worst.error:
        return worst.error + found
    count = "no correct digit" if worst.digits < 1 else f"{worst.digits} correct digits"
    if validation.compared == "value":
        return count + found
    others = "nodes" if validation.compared == RULE_PARTS else "positions"
    has_others = worst.position_digits is not None and worst.worst_part != "node"
    places = f", {worst.position_digits} in the {others}" if has_others else ""
    return f"{count} in {worst.worst_part} {worst.worst_index}{places}"


def _outliers(case: Case) -> str:
    def told(wrong: Record) -> str:
        is_lost = (case.error or "").endswith(f"as {wrong['part']} {wrong['index']}")
        found = "not finite" if is_lost else wrong["found"]
        return f"{wrong['part']} {wrong['index']} is {found} for {wrong['expected']}"

    listed = "; ".join(map(told, case.outliers))
    return f"Counting from 0, {listed}. The rest have {case.other_digits} correct digits."


def _collapse(collapse: Collapse) -> str:
    along, gone = collapse.along, collapse.no_digit_from
    parts = []
    if collapse.last_pass is not None:
        parts.append(f"it passes at {along} = {collapse.last_pass}")
        parts += [f"fails from {collapse.fails_from}"] * (gone != collapse.fails_from)
    if gone is not None:
        parts.append(f"no digit is left from {along} = {gone}")
    where = f" at {settings(collapse.parameters)}" if collapse.parameters else ""
    return f"Accuracy collapses{where}: {'; '.join(parts)}."


def _missed_level(cases: tuple[Case, ...]) -> str | None:
    def miss(case: Case) -> float:
        reached, meant = case.sidelobes_db or (None, None)
        return 0 if reached is None else reached - (-1e6 if meant is None else meant)

    case = max(cases, key=miss)
    if not case.sidelobes_db or miss(case) < 0.05:
        return None
    reached, meant = case.sidelobes_db
    where = f"At {settings(case.parameters)} the" if len(cases) > 1 else "The"
    ours = "the reference has none" if meant is None else f"the reference's are at {meant:.2f} dB"
    return f"{where} sidelobes really reach {reached:.2f} dB; {ours}."
