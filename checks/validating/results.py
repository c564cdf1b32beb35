"""What a validation found."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Literal

from ...core.catalogue.parameters import Values
from ...core.display import Displayed
from ...core.rationals import as_fraction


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
        The routine's weights over ours, whose largest is 1. It is taken out before comparing,
        except for a formula that gives one number.
    error, warning : str or None
        Why there was nothing to compare, and the first warning that the routine gave.
    peak_ulps, rms_ulps : float or None
        The error in units of the last place of the routine's float type, or of the file's digits.
    position_digits : float or None
        Correct digits of the positions against the largest, where they came with the weights.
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
    scale: Any = None
    error: str | None = None
    warning: str | None = None
    peak_ulps: float | None = None
    rms_ulps: float | None = None
    position_digits: float | None = None
    sidelobes_db: tuple[float | None, float | None] | None = None
    slips: tuple[Slip, ...] = ()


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
    last_pass: Any
    fails_from: Any
    no_digit_from: Any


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
        ``"weight"``, ``"position"``, or ``"value"`` for a formula that gives one number.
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
        """Over every number of every case that could be compared."""
        sized = [(c.rms_ulps, len(c.weight_digits)) for c in self.cases if c.rms_ulps is not None]
        if not (peak := self.peak_ulps):
            return peak
        mean = sum((rms / peak) ** 2 * count for rms, count in sized) / sum(n for _, n in sized)
        return float(f"{peak * mean**0.5:.3g}")

    @property
    def collapses(self) -> tuple[Collapse, ...]:
        """One for each setting of the other parameters at which growing size ruins accuracy."""
        along, found = size_parameter(self) if self._of_routine else None, []
        for others, cases in curves(self, along) if along else []:
            sizes = [case.parameters[along or ""] for case in cases]
            passing = [i + 1 for i, case in enumerate(cases) if case.passed]
            alive = [i + 1 for i, case in enumerate(cases) if case.digits >= 1 or case.passed]
            failing, dead = max(passing, default=0), max(alive, default=0)
            if failing < len(cases) and (passing or 0 < dead < len(cases)):
                last, gone = sizes[failing - 1] if passing else None, [*sizes, None][dead]
                found.append(Collapse(others, along or "", last, sizes[failing], gone))
        return tuple(found)


def size_parameter(validation: Validation) -> str | None:
    """The count of elements if that is swept, and otherwise the number with the most values."""
    first = validation.cases[0].parameters
    counts = {
        name: len({str(case.parameters[name]) for case in validation.cases})
        for name, value in first.items()
        if as_fraction(value) is not None
    }
    swept = [name for name, count in counts.items() if count > 1]
    return max(swept, key=lambda n: (n in ("elements", "diameter"), counts[n]), default=None)


def curves(validation: Validation, along: str) -> list[tuple[Values, list[Case]]]:
    """The cases in order of one parameter, for each setting of the others."""
    groups: dict[str, list[Case]] = defaultdict(list)
    for case in sorted(validation.cases, key=lambda c: as_fraction(c.parameters[along]) or 0):
        groups[str(_without(case.parameters, along))].append(case)
    return [(_without(cases[0].parameters, along), cases) for cases in groups.values()]


def _without(parameters: Values, name: str) -> Values:
    return {key: value for key, value in parameters.items() if key != name}
