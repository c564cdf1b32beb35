"""Reach a design's numbers again by other roads."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from ..core.aliases import Values
from ..core.catalogue.entries import find_method
from ..core.catalogue.parameters import CHECKED_DIGITS, plain_values
from ..core.display import Displayed
from ..core.errors import AccuracyWarning, InputError
from ..core.precision import working
from ..core.rationals import Scalar
from ..inputs.parameters import read_parameters
from ..numeric.designs import recipe_of
from ..numeric.methods import build, design_class
from .index import check_of
from .metrics import check_in_general
from .planes.metrics import check_in_the_plane
from .subject import Finding, Subject

_MOST_ELEMENTS = 2000
_SPARE_DIGITS = 20


@dataclass(frozen=True)
class CheckReport(Displayed):
    """`skipped` names the checks that would take too long, or do not apply."""

    method: str
    parameters: Values
    findings: tuple[Finding, ...]
    skipped: tuple[str, ...]

    @property
    def verdict(self) -> Literal["pass", "fail"]:
        return "pass" if self.findings and all(f.passed for f in self.findings) else "fail"


def check(
    method: str, *, digits: int = 30, **parameters: Scalar | Iterable[Scalar] | None
) -> CheckReport:
    """Confirm one of spacefactor's own designs by direct summation, quadrature and measurement.

    Parameters
    ----------
    method : str
        A name from `derivations.listing`, such as ``"dolph"``.
    digits : int
        The digits to confirm.
    **parameters
        The method's parameters, with the units that its own function gives. Decimals are exact:
        ``0.05`` is 1/20.

    Returns
    -------
    CheckReport
        Its ``verdict``, its ``findings``, and the checks that were ``skipped``.

    Notes
    -----
    Each finding reaches a result in a second way. It passes if::

        -log10(|found - expected| / size) >= the digits required

    where the size is that of the expected value, or of the pattern for a value that should be
    0.

    References
    ----------
    docs/precision.md.

    Examples
    --------
    >>> check("dolph", elements=7, sidelobe_db=35).verdict
    'pass'
    """
    entry = find_method(method)
    values, wanted = read_parameters(entry, parameters), int(CHECKED_DIGITS.read(digits))
    if (count := entry.count(values)) > _MOST_ELEMENTS:
        cause = f"{count} is too many to check; allowed: at most {_MOST_ELEMENTS}"
        raise InputError("elements", cause)
    kind, sized = recipe_of(design_class(entry)).model, {**values, "elements": count}
    # Enough to see the lowest sidelobe allowed, 1e-50, through whatever cancels.
    held = wanted + _SPARE_DIGITS + 50 + kind.lost_digits(sized) + kind.cancelled_digits(sized)
    with working(held + _SPARE_DIGITS) as ctx, warnings.catch_warnings():
        warnings.simplefilter("ignore", AccuracyWarning)
        subject = Subject(ctx, build(entry, values, "peak", held, False), values, wanted)
        beam = check_of(method)(subject)
        if entry.is_planar:
            check_in_the_plane(subject, entry)
        else:
            check_in_general(subject, entry, beam)
    return CheckReport(
        method, plain_values(values), tuple(subject.findings), tuple(subject.skipped)
    )
