"""What each kind of result puts on a page. `for_csv` asks for one grid of plain columns."""

from collections import defaultdict
from collections.abc import Mapping
from functools import singledispatch

from ...core.aliases import Big, Record, Values
from ...core.assurance import ASSURANCES, Assurance
from ...core.catalogue.unequal import COMPARED_COLUMNS, FARTHEST_U
from ...core.catalogue.units import frequency_text
from ...core.errors import NoSolutionError, UndecidedError
from ...core.rationals import plain
from ...derivations.derivation import Derivation, settings
from ...derivations.topics import Listing
from ...numeric.comparison import Comparison
from ...numeric.designs import Design, workings_of
from ...numeric.handoff.results import DesignTable
from ...numeric.rules.rule import Rule
from ...numeric.tables import Table, WeightTable
from ...numeric.tolerances.results import Tolerance
from ..documents import design_series
from .cells import SHOWN_FLOAT_DIGITS, Typed, as_typed, full_text, is_complex, parts
from .pages import Grid, Page

_SHOWN_DIGITS, _SIMULATED_DIGITS = 5, 4


@singledispatch
def page(result: object, for_csv: bool) -> Page:
    from .verdicts import verdict_page  # It loads every check.

    return verdict_page(result, for_csv)


def _assured(words: Mapping[str, Assurance]) -> list[str]:
    """One sentence, which names the results only where they differ."""
    groups = {word: [name for name in words if words[name] == word] for word in ASSURANCES}
    used = [word for word in ASSURANCES if groups[word]]
    usual = max(used, key=lambda word: len(groups[word]), default=None)
    others = [f"{word} for {', '.join(groups[word])}" for word in used if word != usual]
    if others:
        return [f"Assurance: {'; '.join(others)}; otherwise {usual}."]
    return [f"Assurance: {usual}."] if usual else []


def _precision(digits: int | None, exact: bool = False, shown: int = SHOWN_FLOAT_DIGITS) -> str:
    if exact:
        return "exact"
    return f"{digits} digits" if digits else f"float64, shown to {shown} digits"


@page.register
def _design(design: Design, for_csv: bool) -> Page:
    weights = design.weights.tolist()
    places = design.positions.T.tolist()
    axes = (
        dict(zip("xyz", places, strict=False))
        if design.positions.ndim > 1
        else {"position": places}
    )
    columns = {"index": range(len(weights)), **axes}
    if for_csv and any(map(is_complex, weights)):
        columns["weight_re"], columns["weight_im"] = zip(*map(parts, weights), strict=True)
    else:
        columns["weight"] = weights
    workings = workings_of(design)
    idle = workings.entry.idle(workings.values) if workings.entry else ()

    def in_use(named: Record) -> Record:
        return {name: value for name, value in named.items() if name not in idle}

    if workings.is_steered:
        columns["steering_deg"] = design.steering_deg.tolist()
    if not design.exact:
        columns |= in_use({name: getattr(design, name).tolist() for name in workings.lists})
    grids = [Grid(list(columns), list(zip(*columns.values(), strict=True)), is_list=True)]
    precision = _precision(design.digits, design.exact)
    title = f"{design.method}: {settings(in_use(design.parameters))} ({precision})"
    if for_csv:
        return Page(
            title, grids, comments=[f"{s} = {full_text(v)}" for s, v in design.symbols.items()]
        )
    if (exact := workings.exact) and (definitions := exact.definitions()):
        grids.append(Grid(["symbol", "definition"], list(definitions.items())))
    if design.quantities:
        grids.insert(0, Grid(["quantity", "value"], list(in_use(design.quantities).items())))
    by_length: dict[int, Record] = defaultdict(dict)
    for name, series in design_series(design).items():
        by_length[len(series)][name] = series.tolist()
    for length, group in by_length.items():
        if length:
            rows = zip(range(length), *group.values(), strict=True)
            grids.append(Grid(["index", *group], list(rows), is_list=True))
    remarks = [*_assured(in_use(design.assurance)), *design.remarks]
    if not design.exact and not design.digits:
        needed = workings.evaluation.digits_needed(SHOWN_FLOAT_DIGITS)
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
        grids if for_csv else grids[::-1],
        remarks,
        comments if problem.alternatives else [str(problem)],
    )


@page.register
def _table(table: Table, for_csv: bool) -> Page:
    table = table.by_element(halved=not for_csv) if isinstance(table, WeightTable) else table
    rows = [
        [
            *(as_typed(row[name]) for name in table.parameters),
            *(row[name] for name in table.quantities),
        ]
        for row in table.rows
    ]
    return Page(
        f"{table.method} ({_precision(table.digits, table.exact)})",
        [Grid([*table.parameters, *table.quantities], rows)],
        [*_assured(table.assurance), *table.remarks],
    )


@page.register
def _design_table(table: DesignTable, for_csv: bool) -> Page:
    def cell(name: str, value: Big) -> Big:
        return Typed("-inf") if value is None and name.endswith("_db") else value

    rows = [
        [
            *(as_typed(row[name]) for name in table.parameters),
            *(cell(name, row[name]) for name in table.quantities),
        ]
        for row in table.rows
    ]
    values, is_in_mm = workings_of(table.design).values, "x_mm" in table.quantities
    is_excitation = "element" in table.parameters
    return Page(
        _title(table.design, table.settings, table.digits),
        [Grid([*table.parameters, *table.quantities], rows, is_list=is_excitation)],
        [*_assured(table.assurance), *table.remarks],
        [f"frequency: {frequency_text(values['frequency'])}", *speed_comments(values)]
        if is_in_mm
        else [],
    )


def speed_comments(values: Values) -> list[str]:
    """Without it, `analyze` would read the lengths back at the speed of light."""
    return [f"wave speed: {plain(values['wave_speed'])} m/s"] if "wave_speed" in values else []


@page.register
def _tolerance(result: Tolerance, for_csv: bool) -> Page:
    grids = [Grid(["quantity", "value"], list(result.quantities.items()))]
    if result.simulated:
        rows = [
            [name, Typed(f"{value:.{_SIMULATED_DIGITS}g}"), Typed(f"{error:.2g}")]
            for name, (value, error) in result.simulated.items()
        ]
        grids.append(Grid(["quantity", "in_the_trials", "standard_error"], rows))
    if errors := result.attained:
        columns = range(len(errors.amplitude)), errors.amplitude.tolist(), errors.phase_deg.tolist()
        names = ["index", "amplitude_error", "phase_error_deg"]
        grids.append(Grid(names, list(zip(*columns, strict=True)), is_list=True))
    title = _title(result.design, result.parameters, result.digits)
    return Page(title, grids, [*_assured(result.assurance), *result.remarks])


def _title(design: Design, own: Record, digits: int | None) -> str:
    shown = {name: value for name, value in design.parameters.items() if name != "normalize"}
    return f"{design.method}: {settings(shown | own)} ({_precision(digits)})"


@page.register
def _rule(rule: Rule, for_csv: bool) -> Page:
    def grid(columns: Record) -> Grid:
        rows = zip(range(len(rule.nodes)), *(c.tolist() for c in columns.values()), strict=True)
        return Grid(["index", *columns], list(rows), is_list=True)

    title = f"rule: {settings(rule.parameters)} ({_precision(rule.digits, rule.exact)})"
    grids = [grid({name.removesuffix("s"): column for name, column in rule.columns.items()})]
    if for_csv:
        return Page(title, grids)
    names = ("weight_function", "degree", "error_constant")
    facts = [("interval", list(rule.interval)), *((name, getattr(rule, name)) for name in names)]
    grids.append(grid({"recurrence_a": rule.recurrence_a, "recurrence_b": rule.recurrence_b}))
    grids.append(Grid(["quantity", "value"], facts))
    return Page(title, grids, [*_assured(rule.assurance), rule.error_term, *rule.remarks])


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


@page.register
def _comparison(comparison: Comparison, for_csv: bool) -> Page:
    def shown(value: Big) -> Big:
        is_rounded = isinstance(value, float) and not for_csv
        return Typed(f"{value:.{_SHOWN_DIGITS}g}") if is_rounded else value

    columns = COMPARED_COLUMNS if for_csv else COMPARED_COLUMNS[:-1]
    rows = [[shown(row[name]) for name in columns] for row in comparison.rows]
    level, precision = comparison.level, _precision(comparison.digits, shown=_SHOWN_DIGITS)
    remarks = [
        f"Out to held_u no sidelobe is over 2% above the design level ({settings(level)})."
        if level
        else "The source has no sidelobe level to design to, so there is no held_u and no Dolph.",
        "Out to matched_u the pattern is the source's to 2% of the beam. The search for each ends "
        f"at u = {FARTHEST_U}.",
        *_assured(comparison.assurance),
        *(f"{row['method']}: {row['note']}." for row in comparison.rows if row["note"]),
    ]
    title = f"compare: {settings(comparison.parameters)} ({precision})"
    return Page(title, [Grid(columns, rows)], remarks)
