"""One page with all that is known of a design."""

import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from ..checks.checking import CheckReport, check
from ..core.catalogue import find_method
from ..core.catalogue.entries import Method
from ..core.catalogue.parameters import CHECKED_DIGITS
from ..core.errors import AccuracyWarning, InputError, NoSolutionError, UndecidedError, quoted, warn
from ..core.guards import EXCLUSIVE
from ..core.rationals import Scalar
from ..derivations.deriving import derive
from ..derivations.steps import Derivation
from ..inputs.parameters import read_parameters
from ..numeric.designs import Design, design
from .files import require_writable, write_whole

_MOST_EXACT_ELEMENTS = 40
_MOST_DERIVED_ELEMENTS = 20
_REFUSALS = (InputError, UndecidedError)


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


@dataclass
class Contents:
    """What goes on the page. `notes` says, by section, what was refused and why."""

    entry: Method
    flags: dict[str, Any]
    design: Design | NoSolutionError
    exact: Design | None = None
    derivation: Derivation | None = None
    checked: CheckReport | None = None
    warnings: list[str] = field(default_factory=list)
    notes: dict[str, str] = field(default_factory=dict)


def report(
    method: str,
    *,
    normalize: str = "peak",
    digits: int | None = None,
    output: str | os.PathLike[str] | None = None,
    **parameters: Scalar | Iterable[Scalar] | None,
) -> Report:
    """One self-contained HTML page: metrics, plots, coefficients, derivation and checks.

    A part that is out of reach at this size is left out, and the page says why.

    Parameters
    ----------
    method, normalize, digits, **parameters
        As for `numeric.design`.
    output
        Also write the page to this ``.html`` file.

    Examples
    --------
    >>> report("binomial", elements=3).verdict
    'pass'
    """
    from .web.report import report_page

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
            contents = _gather(entry, given, normalize, digits)
        contents.warnings = cautions
        with _collecting():
            made = Report(report_page(contents) + "\n", _verdict(contents))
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


def _gather(entry: Method, given: dict[str, Any], normalize: str, digits: int | None) -> Contents:
    flags = {**given, "digits": digits, "normalize": None if normalize == "peak" else normalize}
    try:
        array = design(entry.name, normalize=normalize, digits=digits, **given)
    except NoSolutionError as problem:
        contents = Contents(entry, flags, problem)
    else:
        contents = Contents(entry, flags, array)
        count = len(array.weights)
        _add_exact(contents, given, normalize, count)
        _add_checks(contents, given, array.digits)
    _add_derivation(contents, given)
    return contents


def _add_exact(contents: Contents, given: dict[str, Any], normalize: str, count: int) -> None:
    entry = contents.entry
    if not entry.exact:
        contents.notes["exact"] = "This method has no closed form."
    elif _MOST_EXACT_ELEMENTS < count <= entry.most_exact_elements:
        cause = f"Exact forms are shown for up to {_MOST_EXACT_ELEMENTS} elements"
        contents.notes["exact"] = f"{cause}; design --exact gives these."
    else:
        try:
            exact = design(entry.name, normalize=normalize, exact=True, **given)
            exact.weights, exact.quantities  # noqa: B018  (They are worked out on first use.)
        except _REFUSALS as problem:
            contents.notes["exact"] = f"There are no exact forms here ({problem})."
        else:
            contents.exact = exact


def _add_checks(contents: Contents, given: dict[str, Any], digits: int | None) -> None:
    wanted = int(min(max(digits or 0, CHECKED_DIGITS.default or 0), CHECKED_DIGITS.high))
    try:
        contents.checked = check(contents.entry.name, digits=wanted, **given)
    except (*_REFUSALS, NoSolutionError) as problem:
        contents.notes["checks"] = f"The independent checks were not run ({problem})."
    else:
        if "time_limit" in given:
            contents.notes["checks"] = (
                "The checks ran the search again, and with a time limit it may end elsewhere."
            )


def _add_derivation(contents: Contents, given: dict[str, Any]) -> None:
    """For these parameters; failing that for any size, or for any parameters."""
    entry, reason = contents.entry, None
    defaults = {p.name: p.default for p in entry.parameters if p.default is not None}
    whole = {**defaults, **given}
    unsized = {name: value for name, value in whole.items() if name != "elements"}
    # Most derivations write out every element, which soon gets slow and too long to read.
    count, most = read_parameters(entry, given).get("elements", 0), entry.most_derived_elements
    if _MOST_DERIVED_ELEMENTS < count <= most <= Method.most_derived_elements:
        contents.notes["derivation"] = "This is the general derivation; derive gives this array's."
        whole = unsized
    for values in (whole, unsized, {}):
        try:
            contents.derivation = derive(entry.name, **values)
        except (*_REFUSALS, NoSolutionError) as problem:
            reason = reason or problem
        else:
            break
    if reason:
        which = (
            "This is the general derivation" if contents.derivation else "There is no derivation"
        )
        contents.notes["derivation"] = f"{which}: that of this array was refused ({reason})."
