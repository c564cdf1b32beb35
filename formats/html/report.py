"""One page with all that is known of a design."""

import os
import shlex
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from ...core.aliases import Big
from ...core.catalogue.entries import ALL_METRICS, find_method
from ...core.catalogue.parameters import Normalize
from ...core.errors import AccuracyWarning, InputError, NoSolutionError, quoted, warn
from ...core.guards import EXCLUSIVE
from ...core.rationals import Scalar
from ...derivations.derivation import settings
from ...inputs.parameters import read_parameters
from ...numeric.designs import Design, workings_of
from ..files import require_writable, write_whole
from ..text.layouts import page
from ..text.pages import Grid
from . import markup
from .contents import Contents, gather
from .markup import paragraph, table
from .pictures import figures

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


@dataclass(frozen=True)
class Report:
    """What `report` returns. A notebook shows the page.

    Attributes
    ----------
    html
        The whole page.
    verdict
        That of the checks; ``"unchecked"`` if they could not be run, or ``"no-solution"``.
    """

    html: str = field(repr=False)
    verdict: Literal["pass", "fail", "unchecked", "no-solution"]

    def _repr_html_(self) -> str:
        from html import escape

        # In a frame, so that the page's style stays out of the notebook's.
        size = "width: 100%; height: 48em; border: 0"
        return f'<iframe sandbox style="{size}" srcdoc="{escape(self.html)}"></iframe>'


def report(
    method: str,
    *,
    normalize: Normalize = "peak",
    digits: int | None = None,
    output: str | os.PathLike[str] | None = None,
    **parameters: Scalar | Iterable[Scalar] | None,
) -> Report:
    """Make one self-contained HTML page: metrics, plots, coefficients, derivation and checks.

    Parameters
    ----------
    method : str
        A name from `derivations.listing`, such as ``"dolph"``.
    normalize : {"peak", "edge", "centre", "sum"}
        What is made 1: the largest magnitude, the first weight, the middle one, or their sum.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.
    output : path, optional
        Also write the page to this ``.html`` file.
    **parameters
        The method's parameters, with the units that its own function gives. Decimals are exact:
        ``0.05`` is 1/20.

    Returns
    -------
    Report
        Its ``html``, and the ``verdict`` of its checks.

    Notes
    -----
    A part that is out of reach at this size is left out, and the page says why.

    References
    ----------
    docs/output.md.

    Examples
    --------
    >>> report("binomial", elements=3).verdict
    'pass'
    """

    entry = find_method(method)
    if output is not None and require_writable(output).suffix.lower() not in (".html", ".htm", ""):
        cause = f"{quoted(Path(output).name)} is no web page; allowed: a name ending in .html"
        raise InputError("output", cause)
    # They are read several times, and an iterator only gives its values once.
    given = {
        name: list(value) if isinstance(value, Iterator) else value
        for name, value in parameters.items()
        if value is not None
    }
    read_parameters(entry, given)
    with EXCLUSIVE:
        with _collecting() as cautions:
            contents = gather(entry, given, normalize, digits)
        contents.warnings = cautions
        with _collecting():
            made = Report(_page(contents) + "\n", _verdict(contents))
    for caution in cautions:
        warn(caution)
    if output is not None:
        write_whole(output, made.html.encode())
    return made


@contextmanager
def _collecting() -> Iterator[list[str]]:
    """The texts of the warnings, once each, when the block has ended."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        yield texts
    texts += dict.fromkeys(str(warning.message) for warning in caught)


def _verdict(contents: Contents) -> Literal["pass", "fail", "unchecked", "no-solution"]:
    if isinstance(contents.design, NoSolutionError):
        return "no-solution"
    return contents.checked.verdict if contents.checked else "unchecked"


def _page(contents: Contents) -> str:
    entry, array = contents.entry, contents.design
    laid_out = page(array, False)
    remarks = [paragraph(text, "note") for text in laid_out.remarks]
    remarks += (paragraph(f"Warning: {text}.", "note") for text in contents.warnings)
    plots = figures(array)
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


def _summary(contents: Contents) -> str:
    checked = contents.checked
    if not isinstance(contents.design, Design):
        return '<p class="no">No array meets this request.</p>'
    if checked is None:
        return f"<p>Independent checks: {markup.verdict('not run')}.</p>"
    passed = sum(finding.passed for finding in checked.findings)
    count = f"{passed} of {len(checked.findings)}"
    count += f", with {len(checked.skipped)} more not run" if checked.skipped else ""
    return f"<p>Independent checks: {markup.verdict(checked.verdict)} ({count}).</p>"


def _note(contents: Contents, section: str, kind: str = "note") -> str:
    return paragraph(contents.notes[section], kind) if section in contents.notes else ""


def _numbers(contents: Contents, array: Design, grids: list[Grid]) -> tuple[list[str], list[str]]:
    """The blocks on the metrics, and those on the coefficients."""
    entry, exact = contents.entry, contents.exact
    meanings = {**ALL_METRICS, **entry.quantities, **entry.lists, **entry.series}
    values = workings_of(array).values
    in_use = (pair for pair in array.quantities.items() if pair[0] not in entry.idle(values))
    rows = [[name, value, meanings.get(name, "")] for name, value in in_use]
    metrics = [table(Grid(["quantity", "value", "meaning"], rows))]
    elements, *series = (grid for grid in grids if grid.columns[0] != "quantity")
    words = (
        ("x u", "u = sin(theta) - sin(theta0)"),
        ("(x u + y v)", "u and v"),
        ("(x u + y v + z n)", "u, v and n, the direction cosines less those of any scan"),
    )[entry.axes(values) - 1]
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


def _derivation(contents: Contents) -> list[str]:
    note = _note(contents, "derivation")
    if contents.derivation is None:
        return [note]
    return [note, paragraph(_STANDINGS, "aside"), markup.steps(contents.derivation)]


def _checks(contents: Contents) -> list[str]:
    note = _note(contents, "checks")
    if contents.checked is None:
        return [note]
    laid_out = page(contents.checked, False)
    found = [*map(table, laid_out.grids), *map(paragraph, laid_out.remarks)]
    return [paragraph(_CHECKS, "aside"), note, *found]


def _command(contents: Contents) -> str:
    def typed(value: Big) -> str:
        is_list = isinstance(value, Iterable) and not isinstance(value, str)
        return ",".join(map(str, value)) if is_list else str(value)

    words = ["spacefactor", "report", contents.entry.name]
    for name, value in contents.flags.items():
        if value is not None:
            shown = contents.design.parameters.get(name, value)
            words += ["--" + name.replace("_", "-"), typed(shown)]
    return shlex.join([*words, "--output", f"{contents.entry.name}.html"])
