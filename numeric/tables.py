"""A method's quantities over sweeps of its parameters."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.catalogue import find_method
from ..core.catalogue.entries import LISTS, METRICS, POINTS, SIZES, Continuous, Method
from ..core.catalogue.parameters import NORMALIZE, Values
from ..core.display import Displayed
from ..core.errors import InputError, NoSolutionError, no_closed_form, unknown_name, warn
from ..core.guards import EXCLUSIVE, load
from ..core.progress import tracked
from ..inputs.parameters import Sweep, names_in, read_precision, read_sweeps
from .designs import Design, build


@dataclass(frozen=True)
class Table(Displayed):
    """`rows` are dicts keyed by `parameters`, then by `quantities`."""

    method: str
    parameters: tuple[str, ...]
    quantities: tuple[str, ...]
    rows: list[dict[str, Any]]
    digits: int | None
    exact: bool
    remarks: tuple[str, ...] = ()


def table(
    method: str,
    *,
    show: str | Iterable[str] | None = None,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
    **sweeps: Sweep,
) -> Table:
    """Tabulate a method for every combination of the values given.

    Without `elements` or `diameter`, a method that samples a continuous source tabulates that
    source. A sweep of `z` then gives its ``pattern``, and one of `t` its ``distribution``.

    Parameters
    ----------
    show
        Quantities, as ``"x0,directivity"`` or a list. Also ``weights``, ``positions`` and
        ``nulls_deg``. By default the method's own and the metrics; if `exact`, the positions
        and weights. A case with no solution has None throughout.
    normalize, digits, exact
        As for `design`.
    **sweeps
        For each parameter a number, an iterable, ``"4,6,8"`` or ``"20:50:5"``, which includes 50.

    Examples
    --------
    >>> table("dolph", elements=5, sidelobe_db="20:30:10", show="x0", digits=6).rows[1]
    {'elements': 5, 'sidelobe_db': 30, 'x0': 1.58725}
    """
    entry = find_method(method)
    if entry.continuous and all(sweeps.get(size) is None for size in SIZES):
        return _of_source(entry, entry.continuous, show, digits, exact, sweeps)
    for variable in POINTS.values() if entry.continuous else ():
        if sweeps.get(variable.name) is not None:
            cause = "is for the continuous source; leave it out, or leave out the size"
            raise InputError(variable.name, cause)
    known = [*entry.quantities, *METRICS, *LISTS, *entry.lists, *entry.series]
    shown = _columns(
        show, ["positions", "weights"] if exact else [*entry.quantities, *METRICS], known
    )
    cases, normalize = read_sweeps(entry, sweeps), NORMALIZE.read(normalize)
    for case in cases:
        digits = read_precision(entry, case.values, digits, exact)
    rows, remarks = [], []
    for case in tracked(cases, "rows"):
        try:
            array = build(entry, case.values, normalize, digits, exact)
        except NoSolutionError:
            rows.append({**case.swept, **dict.fromkeys(shown)})
        else:
            rows.append({**case.swept, **{name: _cell(array, name) for name in shown}})
            remarks += array.remarks
    once = tuple(dict.fromkeys(remarks))
    return Table(method, tuple(cases[0].given), tuple(shown), rows, digits, exact, once)


def _columns(show: str | Iterable[str] | None, usual: list[str], known: list[str]) -> list[str]:
    shown = list(dict.fromkeys(usual if show is None else names_in(show)))
    if not shown:
        raise InputError("show", f"is empty; allowed: {', '.join(known)}")
    for name in shown:
        if name not in known:
            raise unknown_name("show", name, known)
    return shown


def _of_source(
    entry: Method,
    source: Continuous,
    show: str | Iterable[str] | None,
    digits: int | None,
    exact: bool,
    sweeps: dict[str, Sweep],
) -> Table:
    unsized = entry.unsized
    for parameter in entry.parameters:
        if parameter not in unsized.parameters and sweeps.get(parameter.name) is not None:
            size = entry.parameters[0].name
            raise InputError(parameter.name, f"is for an array; give {size} too, or leave it out")
    if exact and not source.exact:
        raise no_closed_form("this source has no closed form")
    cases = read_sweeps(unsized, sweeps)
    digits = read_precision(None, {"elements": 1}, digits, exact)
    points = [name for name, variable in POINTS.items() if variable.name in cases[0].values]
    usual = points or list(source.quantities)
    if exact:
        usual = [name for name in usual if name in _closed_forms(source, cases[0].values, [])]
    shown = _columns(show, usual, [*source.quantities, *source.series, *POINTS])
    for name in (name for name in shown if name in POINTS and name not in points):
        raise InputError(POINTS[name].name, f"missing for {name}; give {POINTS[name].allowed}")
    rows, remarks, cautions, kind = [], [], [], load("numeric", source.routine)
    for case in tracked(cases, "rows"):
        numerical = load("numeric", "numerical:Numerical")(kind, case.values, None, digits)
        if obstacle := numerical.obstacle():
            remarks.append(f"No solution: {obstacle.reason}.")
            rows.append({**case.swept, **dict.fromkeys(shown)})
            continue
        forms = _closed_forms(source, case.values, shown) if exact else {}
        cells = {name: forms[name] if exact else numerical.quantity(name) for name in shown}
        listed = {name: v.tolist() for name, v in cells.items() if isinstance(v, np.ndarray)}
        rows.append({**case.swept, **cells, **listed})
        remarks += numerical.remarks()
        cautions += numerical.cautions()
    if cautions := list(dict.fromkeys(cautions)):
        warn(cautions[0] + (f" ({len(cautions) - 1} more like it)" if cautions[1:] else ""))
    once = tuple(dict.fromkeys(remarks))
    return Table(entry.name, tuple(cases[0].given), tuple(shown), rows, digits, exact, once)


def _closed_forms(source: Continuous, values: Values, needed: list[str]) -> dict[str, Any]:
    with EXCLUSIVE:
        forms: dict[str, Any] = load("derivations", source.exact)(values)
    for name in needed:
        if name not in forms:
            raise InputError("exact", f"{name} is found numerically; give digits in place of exact")
    return forms


def _cell(array: Design, name: str) -> Any:
    value = getattr(array, name)
    if not isinstance(value, np.ndarray):
        return value
    symbols = array.symbols
    return (
        np.frompyfunc(lambda item: item.xreplace(symbols), 1, 1)(value).tolist()
        if symbols
        else value.tolist()
    )
