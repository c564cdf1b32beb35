"""The layout of a report."""

import shlex
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ...core.catalogue.entries import METRICS
from ...derivations.layout import settings
from ...numeric.designs import Design
from ..layouts import page
from ..pages import Grid
from . import markup
from .markup import paragraph, table

if TYPE_CHECKING:
    from ..reports import Contents


_STANDINGS = (
    "Each step is a definition, is proved symbolically, is checked numerically over the range "
    "shown, or cites a classical theorem and is checked on an instance."
)
_CHECKS = (
    "Each check reaches the result by another road, in mpmath, and counts the digits that agree."
)
_CONVENTIONS = (
    "Positions are in wavelengths. The array factor is the sum of w exp(2 pi j {}), with {} "
    "counted from the scan direction, so the weights leave out the steering phase."
)


def report_page(contents: "Contents") -> str:
    entry, array = contents.entry, contents.design
    laid_out = page(array, False)
    remarks = [paragraph(text, "note") for text in laid_out.remarks]
    remarks += (paragraph(f"Warning: {text}.", "note") for text in contents.warnings)
    plots = markup.figures(array)
    parts: list[tuple[str, Iterable[str]]]
    if isinstance(array, Design):
        metrics, coefficients = _numbers(contents, array, list(laid_out.grids))
        parts = [("Metrics", metrics), ("Plots", [plots]), ("Coefficients", coefficients)]
        parts.append(("Checks", _checks(contents)))
    else:
        parts = [("Evidence", [*map(table, laid_out.grids), plots])]
    parts.append(("Derivation", _derivation(contents)))
    head = [
        f"<h1>{markup.escape(entry.name)}</h1>",
        paragraph(f"{entry.summary}."),
        paragraph(laid_out.title.removeprefix(f"{entry.name}: ")),
        _summary(contents),
        *remarks,
    ]
    tail = [
        paragraph("To make this page again:"),
        f"<pre>{markup.escape(_command(contents))}</pre>",
    ]
    title = f"{entry.name}: {settings(array.parameters)}"
    return markup.document(title, [*head, *markup.sections(parts), *tail])


def _summary(contents: "Contents") -> str:
    checked = contents.checked
    if not isinstance(contents.design, Design):
        return '<p class="no">No array meets this request.</p>'
    if checked is None:
        return f"<p>Independent checks: {markup.verdict('not run')}.</p>"
    passed = sum(finding.passed for finding in checked.findings)
    count = f"{passed} of {len(checked.findings)}"
    count += f", with {len(checked.skipped)} more not run" * bool(checked.skipped)
    return f"<p>Independent checks: {markup.verdict(checked.verdict)} ({count}).</p>"


def _note(contents: "Contents", section: str, kind: str = "note") -> str:
    return paragraph(contents.notes[section], kind) if section in contents.notes else ""


def _numbers(contents: "Contents", array: Design, grids: list[Grid]) -> tuple[list[str], list[str]]:
    """The blocks on the metrics, and those on the coefficients."""
    entry, exact = contents.entry, contents.exact
    meanings = {**METRICS, **entry.quantities, **entry.lists, **entry.series}
    rows = [[name, value, meanings.get(name, "")] for name, value in array.quantities.items()]
    metrics = [table(Grid(["quantity", "value", "meaning"], rows))]
    elements, *series = (grid for grid in grids if grid.columns[0] != "quantity")
    words = (
        ("(x u + y v)", "u and v") if entry.is_planar else ("x u", "u = sin(theta) - sin(theta0)")
    )
    coefficients = [paragraph(_CONVENTIONS.format(*words), "aside"), table(elements)]
    if exact is None:
        coefficients.append(_note(contents, "exact", "aside"))
    else:
        coefficients += ["<h3>Exact</h3>", *map(table, page(exact, False).grids)]
    listed = [name for grid in (elements, *series) for name in grid.columns if name in meanings]
    if listed:
        coefficients += ["<h3>The method's own lists</h3>", *map(table, series)]
        coefficients += (paragraph(f"{name}: {meanings[name]}.", "aside") for name in listed)
    return metrics, coefficients


def _derivation(contents: "Contents") -> list[str]:
    note = _note(contents, "derivation")
    if contents.derivation is None:
        return [note]
    return [note, paragraph(_STANDINGS, "aside"), markup.steps(contents.derivation)]


def _checks(contents: "Contents") -> list[str]:
    note = _note(contents, "checks")
    if contents.checked is None:
        return [note]
    laid_out = page(contents.checked, False)
    found = [*map(table, laid_out.grids), *map(paragraph, laid_out.remarks)]
    return [paragraph(_CHECKS, "aside"), note, *found]


def _command(contents: "Contents") -> str:
    def typed(value: Any) -> str:
        is_list = isinstance(value, Iterable) and not isinstance(value, str)
        return ",".join(map(str, value)) if is_list else str(value)

    words = ["spacefactor", "report", contents.entry.name]
    for name, value in contents.flags.items():
        if value is not None:
            shown = contents.design.parameters.get(name, value)
            words += ["--" + name.replace("_", "-"), typed(shown)]
    return shlex.join([*words, "--output", f"{contents.entry.name}.html"])
