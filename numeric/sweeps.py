"""A table of any method, source or file over sweeps of its parameters."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from ..core.aliases import Big, Expr, Untyped, Values
from ..core.assurance import Assurance, weakest
from ..core.catalogue.chebyshev import DOLPH, TRIANGLES
from ..core.catalogue.entries import (
    LISTS,
    POINTS,
    SIZES,
    TAPER_FIGURES,
    Continuous,
    Method,
    find_method,
    metrics_for,
)
from ..core.catalogue.files import FILE_SWEEPS, is_a_file
from ..core.catalogue.options import UNITS
from ..core.catalogue.parameters import NORMALIZE, Normalize
from ..core.catalogue.transforms import TABLES
from ..core.errors import InputError, NoSolutionError, no_closed_form, unknown_name, warn
from ..core.guards import EXCLUSIVE
from ..core.progress import tracked
from ..inputs.parameters import Combination, Sweep, names_in, read_precision, read_sweeps
from .designs import Design, assurance_of, measured, recipe_of, workings_of
from .measurement import analyze
from .methods import build, design_class
from .tables import Table


def table(
    method: str | os.PathLike[str],
    *,
    show: str | Iterable[str] | None = None,
    normalize: Normalize = "peak",
    digits: int | None = None,
    exact: bool = False,
    **sweeps: Sweep,
) -> Table:
    """Tabulate a method for every combination of the values given.

    Parameters
    ----------
    method : str or path
        A name from `derivations.listing`, such as ``"dolph"``. Or a file, with the keywords of
        `analyze`, of which the frequencies, the scan and `element_q` may be swept.
    show : str or list of str, optional
        The columns, as ``"x0,directivity"`` or a list. Also ``weights``, ``positions`` and
        ``nulls_deg``. By default the method's own quantities and the metrics; if `exact`, the
        positions and weights.
    normalize : {"peak", "edge", "centre", "sum"}
        What is made 1: the largest magnitude, the first weight, the middle one, or their sum.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.
    exact : bool
        Give SymPy expressions.
    **sweeps
        For each of the method's parameters: a number, an iterable, ``"4,6,8"``, or
        ``"20:50:5"``, which includes 50.

    Returns
    -------
    Table
        Its ``rows`` are dicts. A case with no solution has None throughout.

    Notes
    -----
    Without `elements` or `diameter`, a method that samples a continuous source tabulates that
    source. A sweep of `t` then gives its ``distribution`` g, and one of `z` its ``pattern``,
    which on a line is in proportion to::

        integral(g(t) exp(j pi z t), t = -1..1)

    where z is the length in wavelengths times u.

    With `exact` and no level, ``"dolph"`` gives its weights in x0. The names ``"chebyshev"`` and
    ``"cosine-powers"`` give triangles of coefficients, for a sweep of `order`.

    References
    ----------
    docs/tables.md. docs/apertures.md makes the tables of Hansen 1992.

    Examples
    --------
    >>> table("dolph", elements=5, sidelobe_db="20:30:10", show="x0", digits=6).rows[1]
    {'elements': 5, 'sidelobe_db': 30, 'x0': 1.58725}
    """
    if is_a_file(method):
        if exact:
            raise no_closed_form("an array from a file has no closed form")
        return _of_file(method, show, digits, sweeps)
    assert not isinstance(method, os.PathLike)
    if isinstance(method, str) and method in TRIANGLES:
        from .symbolic_tables import triangle

        return triangle(method, sweeps)
    if isinstance(method, str) and method in TABLES:
        from .sources.families import family_table

        return family_table(method, show, digits, exact, sweeps)
    entry = find_method(method)
    if entry is DOLPH and exact is True and all(sweeps.get(name) is None for name in entry.one_of):
        from .symbolic_tables import dolph_in_x0

        read_precision(None, {"elements": 1}, digits, exact)
        return dolph_in_x0(_columns(show, ["weights"], ["positions", "weights"]), normalize, sweeps)
    if entry.continuous and all(sweeps.get(size) is None for size in SIZES):
        return _of_source(entry, entry.continuous, show, digits, exact, sweeps)
    for variable in POINTS.values() if entry.continuous else ():
        if sweeps.get(variable.name) is not None:
            cause = "is for the continuous source; leave it out, or leave out the size"
            raise InputError(variable.name, cause)
    cases, scale = read_sweeps(entry, sweeps), NORMALIZE.read(normalize)
    axes = entry.axes(cases[0].values)
    metrics = metrics_for(cases[0].values, is_planar=axes > 1, is_spatial=axes > 2)
    numbers = [*entry.quantities, *metrics]
    known = list(dict.fromkeys([*numbers, *LISTS, *entry.lists, *entry.series, *TAPER_FIGURES]))
    shown = _columns(show, ["positions", "weights"] if exact else numbers, known)
    # A window's parameter is one of its results too, and has its column already if it is given.
    shown = [n for n in shown if n not in entry.quantities or sweeps.get(n) is None] or shown
    for case in cases:
        digits = read_precision(entry, case.values, digits, exact)

    def array_of(case: Combination) -> Design:
        return build(entry, case.values, scale, digits, exact)

    found = _of_arrays(method, cases, array_of, shown, is_chosen=bool(show))
    kept = (n for n in shown if show or not all(n in entry.idle(case.values) for case in cases))
    return replace(found, quantities=tuple(kept), digits=digits, exact=exact)


def _of_arrays(
    method: str,
    cases: list[Combination],
    array_of: Callable[[Combination], Design],
    shown: list[str],
    *,
    is_chosen: bool,
) -> Table:
    """A column that the user has not chosen is left empty where it is out of reach."""
    rows, remarks, words = [], [], defaultdict(list)
    for case in tracked(cases, "rows"):
        try:
            array = array_of(case)
        except NoSolutionError:
            rows.append({**case.swept, **dict.fromkeys(shown)})
        else:
            found = shown if is_chosen else measured(array, shown)
            cells = {name: _cell(array, name) if name in found else None for name in shown}
            rows.append({**case.swept, **cells})
            remarks += array.remarks
            for name in found:
                words[name].append(assurance_of(array, name))
    if (
        len({case.values.get("frequency") for case in cases}) > 1
        and "design_frequency" not in cases[0].values
    ):
        remarks.append("Each row is designed and steered anew. design_frequency keeps one array.")
    once, swept = tuple(dict.fromkeys(remarks)), tuple(cases[0].given)
    return Table(method, swept, tuple(shown), rows, None, False, once, assurance=_weakest(words))


def _of_file(
    file: str | os.PathLike[str],
    show: str | Iterable[str] | None,
    digits: int | None,
    given: dict[str, Untyped],
) -> Table:
    names = [parameter.name for parameter in FILE_SWEEPS.parameters]
    cases = read_sweeps(FILE_SWEEPS, {name: given.get(name) for name in names})
    fixed = {name: value for name, value in given.items() if name not in names}

    def read(case: Combination) -> Design:
        keywords: Values = {**fixed, **case.given}
        return analyze(file, digits=digits, **keywords)

    def array_of(case: Combination) -> Design:
        return first if case is cases[0] else read(case)

    first = read(cases[0])
    axes = first.positions.reshape(len(first.weights), -1).shape[1]
    metrics = metrics_for(
        workings_of(first).evaluation.values, is_planar=axes > 1, is_spatial=axes > 2
    )
    shown = _columns(show, metrics, [*metrics, *LISTS, *TAPER_FIGURES])
    found = _of_arrays("given", cases, array_of, shown, is_chosen=bool(show))
    return replace(found, digits=first.digits)


def _weakest(words: dict[str, list[Assurance]]) -> dict[str, Assurance]:
    return {name: weakest(column) for name, column in words.items()}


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
    for parameter in (*entry.parameters, *entry.options):
        if (
            parameter not in (*unsized.parameters, *UNITS)
            and sweeps.get(parameter.name) is not None
        ):
            size = entry.parameters[0].name
            raise InputError(parameter.name, f"is for an array; give {size} too, or leave it out")
    if exact and not source.has_closed_form:
        raise no_closed_form("this source has no closed form")
    cases = read_sweeps(unsized, sweeps)
    digits = read_precision(None, {"elements": 1}, digits, exact)
    points = [name for name, variable in POINTS.items() if variable.name in cases[0].values]
    usual = points or list(source.quantities)
    if exact:
        usual = [name for name in usual if name in _closed_forms(entry, cases[0].values, [])]
    shown = _columns(show, usual, [*source.quantities, *source.series, *POINTS])
    for name in (name for name in shown if name in POINTS and name not in points):
        raise InputError(POINTS[name].name, f"missing for {name}; give {POINTS[name].allowed}")
    from .evaluation import Evaluation

    kind = recipe_of(design_class(entry)).continuous
    assert kind is not None
    rows, remarks, cautions, words = [], [], [], defaultdict(list)
    for case in tracked(cases, "rows"):
        evaluation = Evaluation(kind, case.values, digits)
        if obstacle := evaluation.obstacle():
            remarks.append(f"No solution: {obstacle.reason}.")
            rows.append({**case.swept, **dict.fromkeys(shown)})
            continue
        forms = _closed_forms(entry, case.values, shown) if exact else {}
        cells = {name: forms[name] if exact else evaluation.quantity(name) for name in shown}
        listed = {name: v.tolist() for name, v in cells.items() if isinstance(v, np.ndarray)}
        rows.append({**case.swept, **cells, **listed})
        remarks += evaluation.remarks() + evaluation.unproved_zeros(shown)
        for name in shown:
            words[name].append(
                kind.rests_on(case.values, name) if exact else evaluation.assurance(name)
            )
        cautions += evaluation.cautions()
    if cautions := list(dict.fromkeys(cautions)):
        warn(cautions[0] + (f" ({len(cautions) - 1} more like it)" if cautions[1:] else ""))
    once = tuple(dict.fromkeys(remarks))
    return Table(
        entry.name,
        tuple(cases[0].given),
        tuple(shown),
        rows,
        digits,
        exact,
        once,
        assurance=_weakest(words),
    )


def _closed_forms(entry: Method, values: Values, needed: list[str]) -> dict[str, Expr]:
    closed_forms = recipe_of(design_class(entry)).exact_continuous
    assert closed_forms is not None
    with EXCLUSIVE:
        forms = closed_forms(values)
    for name in needed:
        if name not in forms:
            raise InputError("exact", f"{name} is found numerically; give digits in place of exact")
    return forms


def _cell(array: Design, name: str) -> Big:
    value = getattr(array, name)
    if not isinstance(value, np.ndarray):
        return value
    symbols = array.symbols
    return (
        np.frompyfunc(lambda item: item.xreplace(symbols), 1, 1)(value).tolist()
        if symbols
        else value.tolist()
    )
