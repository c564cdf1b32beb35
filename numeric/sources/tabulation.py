"""A source's own numbers: moments, cumulative distribution and pattern."""

from fractions import Fraction

import sympy as sp

from ...core.aliases import Big, Expr
from ...core.arithmetic.precision import Run
from ...core.arithmetic.settling import Settled, settle
from ...core.assurance import weakest
from ...core.catalogue.parameters import DIGITS, plain_values
from ...core.catalogue.sources import SOURCE_VALUES, require_closed_source
from ...core.errors import InputError, no_closed_form
from ...core.guards import EXCLUSIVE
from ...core.precision import FLOAT_DIGITS
from ...core.progress import tracked
from ...core.rationals import Scalar, digits_in, plain
from ...core.results import rounded
from ...derivations.lambdified import for_balls
from ...derivations.sources.forms import SourceForm, source_form
from ...inputs.parameters import Sweep, read_sweeps
from ..evaluation import unproved_zero
from ..tables import Table
from .source import Source, require_fit
from .survey import survey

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
    """Tabulate a source's moments, cumulative distribution or pattern.

    Parameters
    ----------
    source : str
        A name such as ``"taylor"``, or an expression in t on -1..1 such as ``"cos(pi*t/2)^2"``.
    order : int or sweep, optional
        For the ``moment`` of this order. By default 0 to 6. Give only one of `order`, `t` and
        `z`.
    t : number or sweep, optional
        For the ``cumulative`` distribution up to here, from -1 to 1.
    z : number or sweep, optional
        For the ``pattern`` here. z is the length in wavelengths times u.
    source_elements : int, optional
        Makes the source an array of this many elements.
    sidelobe_db, ratio : number, optional
        The sidelobe level of a source that needs one: in dB, or as a ratio of voltages.
    nbar : int, optional
        For the sources ``"taylor"`` and ``"villeneuve"``.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.
    exact : bool
        Give SymPy expressions.

    Returns
    -------
    Table
        A row for each value.

    Notes
    -----
    For a source g on -1..1::

        moment = integral(g(s) s^order, s = -1..1)
        cumulative = integral(g(s), s = -1..t)
        pattern = integral(g(s) exp(j pi z s), s = -1..1)

    References
    ----------
    Martin 1967, (2.24) to (2.26), for the moments. docs/sources.md describes the sources.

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
    rows, words, remarks = [], [], []
    for case in tracked(cases, "rows"):
        form = source_form(case.values)
        require_fit(form, as_density=False)
        at = case.values[variable]
        if exact:
            value = _exactly(form, variable, at)
        else:
            found = _numerically(form, variable, at, wanted)
            value = rounded(found.value, wanted, f"the {_RESULTS[variable]}", found.assurance)
            words.append(found.assurance)
            if found.bound is not None:
                remarks.append(
                    unproved_zero(f"the {_RESULTS[variable]} at {plain(at)}", found.bound)
                )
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
        tuple(remarks),
        assurance={_RESULTS[variable]: weakest(words)},
    )


def _exactly(form: SourceForm, variable: str, at: Fraction | int) -> Expr:
    with EXCLUSIVE:
        point = at if variable == "order" else sp.Rational(*at.as_integer_ratio())
        value = getattr(form, _RESULTS[variable])(point)
    if value is None:
        cause = f"no closed form is found for the {_RESULTS[variable]} at {variable} = {at}"
        raise no_closed_form(cause)
    return value


def _numerically(
    form: SourceForm, variable: str, at: Fraction | int, digits: int | None
) -> Settled:
    def compute(_: Run) -> Big:
        source = Source(form)
        if variable == "order":
            if (known := form.moment(int(at), search=False)) is not None:
                return for_balls(known, ())(())
            return source.moments(int(at) + 1)[int(at)]
        return getattr(source, _RESULTS[variable])(at)

    # An array of K elements can have a null of order K - 1, which z may come close to.
    lost = digits_in(at) * (2 + len(form.places) if variable == "z" else 2)
    lost += survey(form).lost_digits
    return settle(compute, digits or FLOAT_DIGITS, f"the {_RESULTS[variable]}", lost_digits=lost)
