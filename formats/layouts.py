"""What each kind of result puts on a page. `for_csv` asks for one grid of plain columns."""

from collections import defaultdict
from functools import singledispatch
from typing import Any

from ..checks.checking import CheckReport
from ..core.errors import InputError, NoSolutionError, UndecidedError
from ..core.rationals import as_fraction
from ..derivations.layout import settings
from ..derivations.listings import Listing
from ..derivations.steps import Derivation
from ..numeric.designs import Design
from ..numeric.tables import Table
from .cells import SHOWN_FLOAT_DIGITS, Typed, full_text, is_complex, parts
from .documents import design_series
from .pages import Grid, Page


@singledispatch
def page(result: Any, for_csv: bool) -> Page:
    allowed = "what a function of spacefactor returns, such as a design or a table"
    raise InputError("result", f"is a {type(result).__name__}; allowed: {allowed}")


def as_typed(value: Any) -> Any:
    """Numbers as they were typed; anything else stays text."""
    if isinstance(value, list):
        return list(map(as_typed, value))
    return value if as_fraction(value) is None else Typed(value)


def _precision(result: Design | Table) -> str:
    if result.exact:
        return "exact"
    return (
        f"{result.digits} digits"
        if result.digits
        else f"float64, shown to {SHOWN_FLOAT_DIGITS} digits"
    )


@page.register
def _design(design: Design, for_csv: bool) -> Page:
    weights = design.weights.tolist()
    places = design.positions.T.tolist()
    axes = (
        dict(zip("xy", places, strict=True)) if design.positions.ndim > 1 else {"position": places}
    )
    columns = {"index": range(len(weights)), **axes}
    if for_csv and any(map(is_complex, weights)):
        columns["weight_re"], columns["weight_im"] = zip(*map(parts, weights), strict=True)
    else:
        columns["weight"] = weights
    if design.parameters.get("scan_deg"):
        columns["steering_deg"] = design.steering_deg.tolist()
    if not design.exact:
        columns |= {name: getattr(design, name).tolist() for name in design._lists}
    grids = [Grid(list(columns), list(zip(*columns.values(), strict=True)))]
    title = f"{design.method}: {settings(design.parameters)} ({_precision(design)})"
    if for_csv:
        return Page(
            title, grids, comments=[f"{s} = {full_text(v)}" for s, v in design.symbols.items()]
        )
    if design._exact and (definitions := design._exact.definitions()):
        grids.append(Grid(["symbol", "definition"], list(definitions.items())))
    if design.quantities:
        grids.append(Grid(["quantity", "value"], list(design.quantities.items())))
    by_length: dict[int, dict[str, Any]] = defaultdict(dict)
    for name, series in design_series(design).items():
        by_length[len(series)][name] = series.tolist()
    for length, group in by_length.items():
        if length:
            rows = zip(range(length), *group.values(), strict=True)
            grids.append(Grid(["index", *group], list(rows)))
    remarks = design.remarks
    if not design.exact and not design.digits:
        needed = design._numerical.digits_needed(SHOWN_FLOAT_DIGITS)
        if needed:
            remarks.append(f"Do not copy these weights: the design needs {needed} digits of them.")
    return Page(title, grids, remarks)


@page.register
def _no_solution(problem: NoSolutionError, for_csv: bool) -> Page:
    rows, remarks = [], [f"No solution: {problem}."]
    for name, design in problem.alternatives.items():
        try:
            pairs = zip(design.positions.tolist(), design.weights.tolist(), strict=True)
        except UndecidedError as undecided:
            remarks.append(f"{name}: {undecided}.")
            continue
        rows += [[name, index, *pair] for index, pair in enumerate(pairs)]
        how = (
            f"--fit {design.parameters['fit']}"
            if design.method == problem.method
            else f"the method {design.method}"
        )
        remarks.append(
            f"{name} matches the moments to order {design.matched_moments}; get it with {how}."
        )
    grids = [
        Grid(["alternative", "index", "position", "weight"], rows),
        Grid(["fact", "value"], list(problem.facts.items())),
    ]
    if not problem.alternatives:
        del grids[0]
    comments = [f"{name} = {full_text(value)}" for name, value in problem.facts.items()]
    return Page(
        f"{problem.method}: {settings(problem.parameters)}",
        grids[:: 1 if for_csv else -1],
        remarks,
        comments if problem.alternatives else [str(problem)],
    )


@page.register
def _table(table: Table, for_csv: bool) -> Page:
    rows = [
        [
            *(as_typed(row[name]) for name in table.parameters),
            *(row[name] for name in table.quantities),
        ]
        for row in table.rows
    ]
    return Page(
        f"{table.method} ({_precision(table)})",
        [Grid([*table.parameters, *table.quantities], rows)],
        table.remarks,
    )


@page.register
def _check(report: CheckReport, for_csv: bool) -> Page:
    rows = [
        [
            finding.name,
            "pass" if finding.passed else "fail",
            Typed(finding.digits),
            finding.required,
        ]
        for finding in report.findings
    ]
    remarks = [f"Not run for this array: {'; '.join(report.skipped)}."] if report.skipped else []
    return Page(
        f"{report.method}: {settings(report.parameters)}",
        [Grid(["check", "verdict", "digits", "required"], rows)],
        [*remarks, f"Verdict: {report.verdict}."],
    )


@page.register
def _listing(listing: Listing, for_csv: bool) -> Page:
    methods = {method["name"] for method in listing.methods}
    rows = [
        [
            entry["name"],
            "design, derive" if entry["name"] in methods else "derive",
            entry["summary"],
        ]
        for entry in sorted(listing.derivations, key=lambda entry: entry["name"] not in methods)
    ]
    return Page("The catalogue", [Grid(["name", "commands", "summary"], rows)])


@page.register
def _derivation(derivation: Derivation, for_csv: bool) -> Page:
    rows = [[i, step.status, step.reason, step.text] for i, step in enumerate(derivation.steps, 1)]
    return Page(derivation.title, [Grid(["step", "status", "reason", "relation"], rows)])
