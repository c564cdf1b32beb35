"""Hold a user's routine, numbers or file against a method, a quadrature rule or a formula."""

import os
import re
from collections.abc import Callable, Iterable
from typing import TypeAlias

from numpy.typing import ArrayLike

from ...core.aliases import Record, Untyped
from ...core.catalogue.entries import ALIASES, METHODS
from ...core.catalogue.parameters import MIN_DIGITS, Normalize, Number
from ...core.errors import InputError, quoted
from ...core.rationals import Scalar
from ...inputs.files.columns import File
from ...inputs.parameters import Sweep
from .correct_digits import Demand
from .positions import has_length
from .references import FormulaReference, MethodReference, Reference
from .results import Validation, summary
from .routines import names_a_routine
from .rules import RuleReference
from .trials import Task, of_file, of_rule_file, of_values

Target: TypeAlias = File | Callable[..., object] | ArrayLike
MAX_ULPS = Number("max_ulps", "the largest error allowed, in ulps", 0, 10**18, above_low=True)
SEARCH_BUDGET = Number(
    "search_budget",
    "inputs to judge in the search for the worst",
    0,
    100_000,
    default=400,
    whole=True,
)


def validate(
    target: Target,
    against: str,
    *,
    pass_: str | Iterable[str] | None = None,
    min_digits: Scalar | None = None,
    max_ulps: Scalar | None = None,
    true_scale: bool = False,
    normalize: Normalize | None = None,
    where: str | Iterable[str] | None = None,
    search_budget: int | None = None,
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
        exception, a NaN or a wrong length makes a failed case. For a rule it returns the nodes and
        the weights. Or those numbers themselves, or the name of a file of them.
    against : str
        The method that it is meant to compute, a quadrature rule such as ``"rule:legendre"``, or a
        typed formula. With `elements`, the formula is a taper in its index and ``N``; without, it
        is a function that gives one number.
    pass_ : str or list of str, optional
        The parameters to give a routine, in order; ``"at=sidelobe_db"`` gives one by keyword.
        By default those swept: by name if the routine has those names, or else in the
        catalogue's order.
    min_digits : number, optional
        What every weight must reach for a case to pass. By default 10, or all that a file
        holds.
    max_ulps : number, optional
        Also fail a case with a larger error than this, in units of the last place.
    true_scale : bool
        Fail weights or positions that are right but for their scale. A rule's always count.
    normalize : {"peak", "edge", "centre", "sum", "none"}, optional
        The scale of a method's weights. By default a window's own, and otherwise the largest is 1.
    where : str or list of str, optional
        Ranges to sample a formula's variables over, as for `verify`: ``"x: real 0..20"``.
    search_budget : int, optional
        How many more inputs to judge, in a search for the worst within `where`. By default 400.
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
        As for `numeric.table`; for a rule, those of `numeric.rule`; for a formula, its variables.
        Weights and files give their own `elements` or `points`.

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
    if true_scale not in (True, False):
        raise InputError("true_scale", f"{quoted(true_scale)} is not a yes or no; allowed: a bool")
    sweeps = {name: sweep for name, sweep in sweeps.items() if sweep is not None}
    is_routine = names_a_routine(target)
    if pass_ is not None and not is_routine:
        raise InputError("pass", "is for a routine; allowed: a target such as file.py:function")
    reference = _reference(against, where, normalize, sweeps, is_routine=is_routine)
    if search_budget is not None and (where is None or reference.compared != "value"):
        raise InputError(
            "search_budget", "is for a formula that gives one number, with ranges in where"
        )
    if _is_a_count(columns) and any(p.name == "columns" for p in reference.topic.parameters):
        sweeps["columns"], columns = columns, None
    demand = Demand(needed, max(20, int(needed) + 10), ulps=ulps)
    task = Task(reference, sweeps, demand, min_digits is not None, true_scale)
    units: Record = {"frequency": frequency, "wave_speed": wave_speed}
    reading: Record = {"columns": columns, "sheet": sheet, **units}
    is_file = isinstance(target, str | os.PathLike) and not is_routine
    if isinstance(reference, MethodReference) and _has_units(sweeps):
        sweeps |= {name: value for name, value in units.items() if value is not None}
        reading |= {} if is_file else dict.fromkeys(units)
    if is_file and not isinstance(reference, RuleReference):
        return of_file(target, reading, task)
    for name, value in reading.items():
        if value is not None and (name in units or not is_file):
            raise InputError(name, "is for a file of weights; allowed: a target that is one")
    if is_file:
        return of_rule_file(target, columns, sheet, task)
    budget = SEARCH_BUDGET.read(SEARCH_BUDGET.default if search_budget is None else search_budget)
    return of_values(target, pass_, task, int(budget))


def _reference(
    against: Untyped,
    where: Untyped,
    normalize: str | None,
    sweeps: dict[str, Sweep],
    *,
    is_routine: bool,
) -> Reference:
    text = against.strip() if isinstance(against, str) else "?"
    is_rule, is_known = text.lower().partition(":")[0] == "rule", text in METHODS or text in ALIASES
    is_name = re.fullmatch(r"[A-Za-z_-]{3,}|", text) and text not in sweeps
    is_method = is_name and not is_rule and (where is None or is_known)
    if where is not None and (is_rule or is_method):
        raise InputError("where", "is for a formula; give a method's parameters as sweeps")
    if is_method:
        return MethodReference(text, normalize)
    if normalize is not None:
        raise InputError("normalize", "is for a method; a formula and a rule have their own scale")
    if is_rule:
        return RuleReference(text)
    return FormulaReference(against, where, sweeps, is_routine=is_routine)


def _is_a_count(columns: object) -> bool:
    """A planar method has a number of columns, where a file has their names."""
    return columns is not None and not re.search("[A-Za-z]", str(columns).removeprefix("range"))


def _has_units(sweeps: dict[str, Sweep]) -> bool:
    lengths = (str(sweep) for name, sweep in sweeps.items() if has_length([name]))
    return any(re.search(r"[\d.]\s*[a-df-z]", text) for text in lengths)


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
