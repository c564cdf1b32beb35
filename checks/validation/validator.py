"""Hold a user's routine, numbers or file against a method of the catalogue or a formula."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeAlias

from numpy.typing import ArrayLike

from ...core.aliases import Record, Untyped
from ...core.catalogue.entries import METHODS, find_method
from ...core.catalogue.parameters import MIN_DIGITS, Number
from ...core.errors import InputError, UndecidedError
from ...core.precision import working
from ...core.progress import tracked
from ...core.rationals import Scalar
from ...inputs.files.arrays import read_array_file
from ...inputs.files.columns import File
from ...inputs.parameters import Sweep
from . import files
from .candidates import from_returned
from .correct_digits import Demand
from .judge import Judge, has_length
from .references import FormulaReference, MethodReference, Reference
from .results import Case, Validation, summary
from .routines import Call, Outcome, find_routine, names_a_routine
from .slips import with_common_factor

Target: TypeAlias = File | Callable[..., object] | ArrayLike
MAX_ULPS = Number("max_ulps", "the largest error allowed, in ulps", 0, 10**18, above_low=True)
_GUARD = 5


def validate(
    target: Target,
    against: str,
    *,
    pass_: str | Iterable[str] | None = None,
    min_digits: Scalar | None = None,
    max_ulps: Scalar | None = None,
    where: str | Iterable[str] | None = None,
    columns: str | Iterable[str] | None = None,
    sheet: str | None = None,
    frequency: Scalar | None = None,
    wave_speed: Scalar | None = None,
    **sweeps: Sweep,
) -> Validation:
    """Count the correct digits in what a routine returns, or in a file.

    Parameters
    ----------
    target : callable, str, path or array_like
        A callable, ``"module:function"`` or ``"file.py:function"``. It returns all the weights
        (for ``willey``, the positions from left to right) at any overall scale, or both. An
        exception, a NaN or a wrong length makes a failed case. Or the weights themselves, or
        the name of a file of them.
    against : str
        The method that it is meant to compute, or a typed formula. With `elements`, the formula
        is a taper in its index and ``N``; without, it is a function that gives one number.
    pass_ : str or list of str, optional
        The parameters to give a routine, in order; ``"at=sidelobe_db"`` gives one by keyword.
        By default those swept: by name if the routine has those names, or else in the
        catalogue's order.
    min_digits : number, optional
        What every weight must reach for a case to pass. By default 10, or all that a file
        holds.
    max_ulps : number, optional
        Also fail a case with a larger error than this, in units of the last place.
    where : str or list of str, optional
        Ranges to sample a formula's variables over, as for `verify`: ``"x: real 0..20"``.
    columns : str or list of str, optional
        A name for each column of a file, in place of its header:
        ``"position_mm,amplitude_db,phase_deg"``.
    sheet : str, optional
        The sheet of a workbook, or the variable of a ``.mat``, ``.npz`` or source file.
    frequency : number or str, optional
        In Hz, or as ``"2.4GHz"``, for positions in metres, centimetres, millimetres or inches.
    wave_speed : number, optional
        In m/s, with `frequency`. By default that of light, or 343 for a file of microphones.
    **sweeps
        As for `numeric.table`; for a formula, its variables. Weights and files give their own
        `elements`.

    Returns
    -------
    Validation
        Its ``verdict``, its ``cases``, and the ``worst`` of them.

    Notes
    -----
    Once the overall scale is taken out, the correct digits of a number are::

        -log10(|found - true| / |true|)

    and a case has those of its worst number.

    References
    ----------
    docs/validate.md.

    Examples
    --------
    >>> validate(lambda n: [1] * n, "binomial", elements="2,3").worst.parameters
    {'elements': 3}
    """
    needed = float(MIN_DIGITS.read(MIN_DIGITS.default if min_digits is None else min_digits))
    ulps = None if max_ulps is None else float(MAX_ULPS.read(max_ulps))
    demand = Demand(needed, max(20, int(needed) + 10), ulps=ulps)
    sweeps = {name: sweep for name, sweep in sweeps.items() if sweep is not None}
    is_routine = names_a_routine(target)
    reading: Record = {
        "columns": columns,
        "sheet": sheet,
        "frequency": frequency,
        "wave_speed": wave_speed,
    }
    if pass_ is not None and not is_routine:
        raise InputError("pass", "is for a routine; allowed: a target such as file.py:function")
    reference = _reference(against, where, sweeps, is_routine=is_routine)
    if isinstance(target, str | os.PathLike) and not is_routine:
        return _of_file(target, reading, reference, sweeps, demand, min_digits is not None)
    for name, value in reading.items():
        if value is not None:
            raise InputError(name, "is for a file of weights; allowed: a target that is one")
    return _of_values(target, pass_, reference, sweeps, demand)


def _reference(
    against: Untyped, where: Untyped, sweeps: dict[str, Sweep], *, is_routine: bool
) -> Reference:
    is_name = isinstance(against, str) and re.fullmatch(r"[A-Za-z_-]{3,}|", against.strip())
    if is_name and against not in sweeps and (where is None or against in METHODS):
        if where is not None:
            raise InputError("where", "is for a formula; give a method's parameters as sweeps")
        return MethodReference(find_method(against, "against"))

    return FormulaReference(against, where, sweeps, is_routine=is_routine)


def _needs_count(reference: Reference, sweeps: dict[str, Sweep]) -> bool:
    names = {parameter.name for parameter in reference.topic.parameters}
    return "elements" in names and not sweeps.keys() & {"elements", "positions"}


def _of_values(
    target: Untyped, pass_: Untyped, reference: Reference, sweeps: dict[str, Sweep], demand: Demand
) -> Validation:
    """Of a routine, or of the numbers that one returned."""
    is_routine, noun, counted = names_a_routine(target), reference.compared, False
    if not is_routine:
        with working(demand.most) as ctx:
            given = from_returned(ctx, target, noun)
        is_listed = isinstance(target, list | tuple) or getattr(target, "ndim", 0) > 0
        if isinstance(given, str) and not is_listed:
            allowed = "a routine, a list of weights or the name of a file"
            raise InputError("target", f"is a {type(target).__name__}; allowed: {allowed}")
        if counted := _needs_count(reference, sweeps):
            count = len(target) if isinstance(given, str) else len(given.numbers.values)
            sweeps = {**sweeps, "elements": count}
    combinations = reference.combinations(sweeps, demand.most + _GUARD)
    call = Call(reference.topic, pass_, combinations[0])
    name, routine = find_routine(target) if is_routine else (f"the {noun}s given", None)
    if routine:
        call.fit_to(routine, name)
    cases, notes, undecided = [], list(reference.notes), []
    for combination in tracked(combinations, "cases"):
        outcome = call.run(routine, combination) if routine else Outcome(target)
        with working(demand.most + 2 * _GUARD) as ctx:
            try:
                expected = reference.expected(ctx, combination.values, demand.most + _GUARD)
            except UndecidedError as problem:
                undecided.append(problem)
                if noun != "value" or len(undecided) == len(combinations):
                    raise
                continue
            found = outcome.error or from_returned(ctx, outcome.value, noun, expected)
            if isinstance(found, str):
                case = Case(combination.swept, error=found)
            else:
                judge = Judge(
                    ctx, reference, demand, demand, "returned", counted, has_length(call.names)
                )
                case = judge.case(combination, expected, found)
        cases.append(replace(case, warning=outcome.warning))
        notes += (f"The reference: {remark}" for remark in expected.remarks)
    if undecided:
        notes.append(f"Left out {len(undecided)} of {len(combinations)} cases: {undecided[0]}.")
    cases = with_common_factor(cases) if noun == "value" else cases
    result = Validation(name, reference.name, demand.digits, tuple(cases), noun, demand.ulps)
    return replace(result, notes=_few(notes), _of_routine=is_routine)


def _of_file(
    file: File,
    reading: Record,
    reference: Reference,
    sweeps: dict[str, Sweep],
    asked: Demand,
    digits_given: bool,
) -> Validation:
    array = read_array_file(file, "target", digits=asked.most + 40, **reading)
    if (longest := (array.weights_held.digits or 0) + 20) > array.sheet.digits:
        array = read_array_file(file, "target", digits=longest, **reading)
    held, held_beside = array.weights_held, array.positions_held
    if files.judges_positions(array, reference):
        held, held_beside = held_beside, held
    demand, beside = (files.demand_of(h, asked, digits_given) for h in (held, held_beside))
    most, notes = max(demand.most, beside.most), [*array.sheet.notes, *reference.notes]
    if stated := files.stated_parameters(array, reference, sweeps):
        notes.append(f"Taken from the file: {', '.join(stated)}.")
    sweeps = {**stated, **sweeps}
    if counted := _needs_count(reference, sweeps):
        sweeps["elements"] = len(array.weights)
    if held.digits:
        kind = f", from float{held.bits}" if held.bits else ""
        notes.insert(0, f"The file holds {held.digits} significant digits{kind}.")
    cases = []
    for combination in tracked(reference.combinations(sweeps, most + _GUARD), "cases"):
        with working(most + 2 * _GUARD) as ctx:
            expected = reference.expected(ctx, combination.values, most + _GUARD)
            judge = Judge(ctx, reference, demand, beside, "holds", counted, has_length(sweeps))
            case = judge.case(combination, expected, files.candidate_of(ctx, array, reference))
        cases.append(files.with_rest_of_file(case, array, reference, combination))
        notes += (f"The reference: {remark}" for remark in expected.remarks)
    return Validation(
        array.sheet.name,
        reference.name,
        None if demand.digits == demand.most else demand.digits,
        tuple(cases),
        reference.compared,
        demand.ulps,
        held.digits,
        _few(notes),
        demand.last_place,
    )


def _few(notes: list[str]) -> tuple[str, ...]:
    """Each once, and of the reference's remarks, which can differ from case to case, the first."""
    distinct = list(dict.fromkeys(notes))
    remarks = [note for note in distinct if note.startswith("The reference: ")]
    return tuple(note for note in distinct if note not in remarks[2:])


def assert_accurate(target: Target, against: str, **options: Untyped) -> Validation:
    """Assert, in your own tests, that a routine or a file passes `validate`.

    Parameters
    ----------
    target, against
        As for `validate`.
    **options
        The keywords and sweeps of `validate`.

    Returns
    -------
    Validation
        If every case passes.

    Notes
    -----
    Otherwise it raises an AssertionError that says what is wrong. Bad arguments raise an
    `InputError`, so that a mistake in the test does not read as a fault in the routine.

    References
    ----------
    docs/validate.md.

    Examples
    --------
    >>> assert_accurate([1, 4, 6, 4, 1], "binomial").verdict
    'pass'
    """
    __tracebackhide__ = True  # pytest then points at the caller's line.
    result = validate(target, against, **options)
    if result.verdict != "pass":
        lines = [f"{result.target} against {result.against}", *summary(result), *result.notes]
        raise AssertionError("\n".join(lines))
    return result
