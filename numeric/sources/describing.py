"""A source's own numbers: moments, cumulative distribution and pattern."""

from fractions import Fraction
from typing import Any

from ...core.aliases import Big, Context
from ...core.catalogue.parameters import DIGITS, plain_values
from ...core.catalogue.sources import SOURCE_VALUES, require_closed_source
from ...core.errors import InputError, no_closed_form
from ...core.guards import EXCLUSIVE, load
from ...core.precision import FLOAT_DIGITS, settle
from ...core.progress import tracked
from ...core.rationals import Scalar, digits_in
from ...core.results import as_float, with_digits
from ...inputs.parameters import Sweep, read_sweeps
from ..tables import Table

_RESULTS = {"order": "moment", "t": "cumulative", "z": "pattern"}


def source(
    source: str,
    *,
    order: Sweep = None,
    t: Sweep = None,
    z: Sweep = None,
    source_elements: int | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: int | None = None,
    digits: int | None = None,
    exact: bool = False,
) -> Table:
    """Tabulate a source g on -1..1. Give one of `order`, `t` and `z`, as a number or a sweep.

    Parameters
    ----------
    source, source_elements, sidelobe_db, ratio, nbar
        As for the methods that imitate a source.
    order
        For the ``moment``, the integral of ``g t**order``. By default 0 to 6.
    t
        For the ``cumulative`` distribution, the integral of g from -1 to t.
    z
        For the ``pattern``, the integral of ``g exp(1j*pi*z*t)``; z is the length times u.

    Examples
    --------
    >>> source("1/sqrt(1-t^2)", order=8, exact=True).rows
    [{'order': 8, 'moment': 35*pi/128}]
    """
    sweeps = {
        "source": source,
        "source_elements": source_elements,
        "sidelobe_db": sidelobe_db,
        "ratio": ratio,
        "nbar": nbar,
    }
    asked = {"order": "0:6" if order is t is z is None else order, "t": t, "z": z}
    cases = read_sweeps(SOURCE_VALUES, {**sweeps, **asked})
    if exact and digits is not None:
        raise InputError("digits", "clashes with exact; give only one of them")
    if exact:
        require_closed_source(cases[0].values)
    wanted = None if digits is None else int(DIGITS.but(high=1000).read(digits))
    variable = next(name for name in _RESULTS if name in cases[0].values)
    named = [name for name in cases[0].given if len({case.values[name] for case in cases}) > 1]
    columns = list(dict.fromkeys([*named, variable]))
    rows = []
    for case in tracked(cases, "rows"):
        form = load("derivations", "sources.forms:source_form")(case.values)
        load("numeric", "sources.measures:require_fit")(form, as_density=False)
        at = case.values[variable]
        value = _exactly(form, variable, at) if exact else _numerically(form, variable, at, wanted)
        rows.append(
            {
                **plain_values({name: case.values[name] for name in columns}),
                _RESULTS[variable]: value,
            }
        )
    return Table(
        f"source {cases[0].values['source']}",
        tuple(columns),
        (_RESULTS[variable],),
        rows,
        wanted,
        exact,
    )


def _exactly(form: Any, variable: str, at: Fraction | int) -> Any:
    import sympy as sp

    with EXCLUSIVE:
        point = at if variable == "order" else sp.Rational(*at.as_integer_ratio())
        value = getattr(form, _RESULTS[variable])(point)
    if value is None:
        cause = f"SymPy finds no closed form for the {_RESULTS[variable]} at {variable} = {at}"
        raise no_closed_form(cause)
    return value


def _numerically(form: Any, variable: str, at: Fraction | int, digits: int | None) -> Any:
    def compute(ctx: Context) -> Big:
        measure = load("numeric", "sources.measures:Measure")(form, ctx)
        if variable == "order":
            return measure.moments(at + 1)[at]
        return getattr(measure, _RESULTS[variable])(at)

    # An array of K elements can have a null of order K - 1, which z may come close to.
    what, lost = (
        f"the {_RESULTS[variable]}",
        digits_in(at) * (2 + len(form.places) * (variable == "z")),
    )
    value = settle(compute, digits or FLOAT_DIGITS, what, lost_digits=lost, may_vanish=True)
    return with_digits(value, digits) if digits else as_float(value, what)
