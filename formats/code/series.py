"""A Chebyshev series as a function in source code, summed by Clenshaw's recurrence."""

import os
from collections.abc import Iterable
from typing import NamedTuple, SupportsIndex

from ...core.aliases import Expr
from ...core.catalogue.parameters import Language
from ...core.errors import InputError, quoted
from ...core.guards import EXCLUSIVE
from ...core.rationals import Scalar
from ...derivations.own_functions import Clauses
from ...derivations.own_series import chebyshev_series
from .languages import filled, read_language, read_name, write_source

_TOLERANCE = "1e-16"
_DIGITS = 20
_LOCAL_NAMES = ("x", "y", "u", "c", "k", "b0", "b1", "b2", "dp", "value")


class _Sum(NamedTuple):
    """The terms are c_k P_k, where P_(k+1) = u P_k - P_(k-1). Each text suits every language."""

    coefficients: list[float]
    y: str
    u: str
    value: str


def export_series(
    function: str | Expr,
    language: Language | None = None,
    *,
    interval: str | Iterable[Scalar | Expr] | None = None,
    order: SupportsIndex | None = None,
    tolerance: Scalar | None = None,
    where: Clauses = None,
    name: str | None = None,
    output: str | os.PathLike[str] | None = None,
) -> str:
    """Write a function's Chebyshev series as a routine in double precision.

    Parameters
    ----------
    function : str or SymPy expression
        A real function of x.
    language : {"c", "fortran", "matlab", "python"}, optional
        By default from the ending of `output`.
    interval : str or pair, optional
        Where the series holds. By default -1 to 1.
    order : int, optional
        Degree of the last term.
    tolerance : number, optional
        In place of `order`: the largest error allowed in cutting the series. By default 1e-16.
    where : str, list or dict, optional
        Values of the function's parameters, such as ``"a = 1/3"``.
    name : str, optional
        Of the routine. By default ``series``; in MATLAB, that of the file.
    output : path, optional
        Also write the code to this file.

    Returns
    -------
    str
        The code. Its comments give the bound on the error.

    Notes
    -----
    An even or an odd series skips its zero terms.

    References
    ----------
    docs/series.md.

    Examples
    --------
    >>> print(export_series("x^2", "python").split("\\n")[-2])
        return b0 - u*b1/2
    """
    language = read_language(language, output)
    tolerance = _TOLERANCE if order is None and tolerance is None else tolerance
    series = chebyshev_series(
        function, order, interval=interval, tolerance=tolerance, digits=_DIGITS, where=where
    )
    from ...derivations.calculus.chebyshev_series import read_interval
    from .expressions import is_taken, name_of_file

    if name is None:
        name = name_of_file(language, output) or "series"
    if is_taken(read_name(name), language) or name.lower() in _LOCAL_NAMES:
        raise InputError("name", f"{quoted(name)} is a word of the code; allowed: any other")
    with EXCLUSIVE:
        low, high = read_interval(series.parameters)
        coefficients = [float(value) for value in series.results["coefficients"]]
        middle, half = (float(value.evalf(_DIGITS) / 2) for value in (high + low, high - low))
        notes = [
            f"{series.parameters['function']} for x from {low} to {high}, by its Chebyshev series "
            f"to degree {len(coefficients) - 1}.",
            *([f"Where {series.parameters['where']}."] if where else []),
            f"Cutting the series there costs at most {series.results['error_bound']!s}. "
            "Rounding adds to that. Outside the interval the result means nothing.",
        ]
    if not (sum(map(abs, coefficients)) + abs(middle) < 1e300 and half > 1e-300):
        raise InputError("function", "is beyond double precision; allowed: values under 1e300")
    writer = {"c": _c, "fortran": _fortran, "matlab": _matlab, "python": _python}[language]
    body = writer(name, _clenshaw(coefficients, middle, half, language))
    return write_source(language, notes, body, output)


def _clenshaw(coefficients: list[float], middle: float, half: float, language: str) -> _Sum:
    kind = "_dp" if language == "fortran" else ""
    moved = f"(x {'-' if middle > 0 else '+'} {abs(middle)!r}{kind})" if middle else "x"
    y = moved if half == 1 else f"{moved}/{half!r}{kind}"
    if not any(coefficients[1::2]):
        return _Sum(coefficients[::2], y, "4*y*y - 2", "b0 - u*b1/2")
    if not any(coefficients[::2]):
        return _Sum(coefficients[1::2], y, "4*y*y - 2", "y*(b0 - b1)")
    return _Sum(coefficients, y, "2*y", "b0 - y*b1")


def _c(name: str, series: _Sum) -> list[str]:
    return [
        f"double {name}(double x)",
        "{",
        "    static const double c[] = {",
        *filled(map(repr, series.coefficients), 8),
        "    };",
        f"    const double y = {series.y}, u = {series.u};",
        "    double b0 = 0, b1 = 0;",
        f"    for (int k = {len(series.coefficients) - 1}; k >= 0; k--) {{",
        "        const double b2 = b1;",
        "        b1 = b0;",
        "        b0 = c[k] + u*b1 - b2;",
        "    }",
        f"    return {series.value};",
        "}",
    ]


def _fortran(name: str, series: _Sum) -> list[str]:
    count, numbers = len(series.coefficients), [f"{value!r}_dp" for value in series.coefficients]
    # Four to a line keeps the longest series within Fortran's 255 continuation lines.
    rows = [", ".join(numbers[first : first + 4]) for first in range(0, count, 4)]
    return [
        f"module {name}_series",
        "  use, intrinsic :: iso_fortran_env, only: real64",
        "  implicit none",
        "  integer, parameter, private :: dp = real64",
        f"  real(dp), parameter, private :: c({count}) = [ &",
        "    " + ", &\n    ".join(rows) + "]",
        "contains",
        f"  elemental function {name}(x) result(value)",
        "    real(dp), intent(in) :: x",
        "    real(dp) :: value, y, u, b0, b1, b2",
        "    integer :: k",
        f"    y = {series.y}",
        f"    u = {series.u}",
        "    b0 = 0",
        "    b1 = 0",
        f"    do k = {count}, 1, -1",
        "      b2 = b1",
        "      b1 = b0",
        "      b0 = c(k) + u*b1 - b2",
        "    end do",
        f"    value = {series.value}",
        f"  end function {name}",
        f"end module {name}_series",
    ]


def _matlab(name: str, series: _Sum) -> list[str]:
    return [
        f"function value = {name}(x)",
        "    c = [ ...",
        *(f"{line} ..." for line in filled(map(repr, series.coefficients), 8)),
        "    ];",
        "    x = double(x);",
        f"    y = {series.y};",
        f"    u = {series.u.replace('*', '.*')};",
        "    b0 = 0;",
        "    b1 = 0;",
        "    for k = numel(c):-1:1",
        "        b2 = b1;",
        "        b1 = b0;",
        "        b0 = c(k) + u.*b1 - b2;",
        "    end",
        f"    value = {series.value.replace('*', '.*')};",
        "end",
    ]


def _python(name: str, series: _Sum) -> list[str]:
    return [
        "import numpy",
        "",
        "",
        f"def {name}(x):",
        "    c = [",
        *filled(map(repr, series.coefficients), 8),
        "    ]",
        "    x = numpy.asarray(x, float)",
        f"    y = {series.y}",
        f"    u = {series.u}",
        "    b0 = b1 = 0",
        "    for term in reversed(c):",
        "        b0, b1 = term + u*b0 - b1, b0",
        f"    return {series.value}",
    ]
