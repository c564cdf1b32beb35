"""What goes in a report: the design, its exact form, its checks and its derivation."""

from dataclasses import dataclass, field

from ...checks.reports import CheckReport, check
from ...core.aliases import Values
from ...core.catalogue.entries import Method
from ...core.catalogue.parameters import CHECKED_DIGITS, Normalize
from ...core.errors import InputError, NoSolutionError, UndecidedError
from ...derivations.derivation import Derivation
from ...derivations.topics import derive
from ...inputs.parameters import read_parameters
from ...numeric.designs import Design
from ...numeric.methods import design

_MOST_EXACT_ELEMENTS = 40
_MOST_DERIVED_ELEMENTS = 20
_REFUSALS = (InputError, UndecidedError)


@dataclass
class Contents:
    """What goes on the page. `notes` says, by section, what was refused and why."""

    entry: Method
    flags: Values
    design: Design | NoSolutionError
    exact: Design | None = None
    derivation: Derivation | None = None
    checked: CheckReport | None = None
    warnings: list[str] = field(default_factory=list)
    notes: dict[str, str] = field(default_factory=dict)


def gather(entry: Method, given: Values, normalize: Normalize, digits: int | None) -> Contents:
    flags = {**given, "digits": digits, "normalize": None if normalize == "peak" else normalize}
    try:
        array = design(entry.name, normalize=normalize, digits=digits, **given)
    except NoSolutionError as problem:
        contents = Contents(entry, flags, problem)
    else:
        contents = Contents(entry, flags, array)
        _add_exact(contents, given, normalize, len(array.weights))
        _add_checks(contents, given, array.digits)
    _add_derivation(contents, given)
    return contents


def _add_exact(contents: Contents, given: Values, normalize: Normalize, count: int) -> None:
    entry = contents.entry
    if not entry.has_closed_form:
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


def _add_checks(contents: Contents, given: Values, digits: int | None) -> None:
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


def _add_derivation(contents: Contents, given: Values) -> None:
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
