"""How ill-conditioned a method is, and what a plain float64 solution keeps."""

from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from ..core.aliases import Big, Values
from ..core.arithmetic.balls import Balls, ball, identity, radius, upper
from ..core.arithmetic.settling import GUARD_DIGITS
from ..core.catalogue.entries import METHODS
from ..core.catalogue.parameters import CHECKED_DIGITS
from ..core.errors import InputError, NoSolutionError, unknown_name
from ..core.precision import FLOAT_DIGITS, NeedsPrecision, working
from ..core.progress import tracked
from ..core.results import with_digits
from ..inputs.parameters import Sweep, read_sweeps
from ..numeric.designs import workings_of
from ..numeric.methods import build
from ..numeric.solvers.linear import solve
from ..numeric.tables import Table
from .subject import agreeing_digits

if TYPE_CHECKING:
    from ..numeric.model import Model


_COLUMNS = ("condition_number", "working_digits", "residual", "float64_digits")
_MOST_ELEMENTS = 200
_FLOAT_DIGITS = 16


def conditioning(method: str, *, digits: int = 30, **sweeps: Sweep) -> Table:
    """Tabulate what it takes to solve an ill-conditioned method to a number of digits.

    Parameters
    ----------
    method : {"willey", "gauss", "unz", "superdirective"}
        The method.
    digits : int
        The correct digits wanted.
    **sweeps
        For each of the method's parameters: a number, an iterable, ``"4,6,8"``, or
        ``"20:50:5"``, which includes 50.

    Returns
    -------
    Table
        With the ``condition_number`` of the method's matrix, the ``working_digits`` at which
        the result settled, the relative ``residual`` of the defining equations there, and the
        ``float64_digits`` that a plain NumPy solution keeps against the largest value. A case
        with no solution has None throughout.

    Notes
    -----
    The condition number of the matrix A is in the 2-norm::

        ||A|| ||A^-1||

    References
    ----------
    docs/sources.md and docs/superdirectivity.md.

    Examples
    --------
    >>> row = conditioning("superdirective", elements=20, spacing=0.05).rows[0]
    >>> row["condition_number"] > 1e40, row["float64_digits"]
    (True, 0.0)
    """
    suitable = [name for name, entry in METHODS.items() if entry.ill_conditioned]
    if method not in suitable:
        raise unknown_name("method", method, suitable)
    cases, wanted = read_sweeps(METHODS[method], sweeps), int(CHECKED_DIGITS.read(digits))
    if max(case.values["elements"] for case in cases) > _MOST_ELEMENTS:
        raise InputError(
            "elements", f"too many to invert the matrix; allowed: at most {_MOST_ELEMENTS}"
        )
    rows = []
    for case in tracked(cases, "rows"):
        figures: tuple[Big, ...] = (None,) * len(_COLUMNS)
        with suppress(NoSolutionError):
            figures = _figures(method, case.values, wanted)
        rows.append({**case.swept, **dict(zip(_COLUMNS, figures, strict=True))})
    return Table(f"conditioning of {method}", tuple(cases[0].given), _COLUMNS, rows, wanted, False)


def _figures(method: str, values: Values, digits: int) -> tuple[Big, ...]:
    evaluation = workings_of(build(METHODS[method], values, "peak", digits, False)).evaluation
    evaluation.least_cancelled = 0  # The least precision that will do is what is asked here.
    # Magnitudes, because looking again at an imaginary part that is 0 would triple the precision.
    evaluation.settled(lambda model: [model.positions, list(map(abs, model.weights))], "the design")
    used = evaluation.records["the design"].working_digits
    extra = used - FLOAT_DIGITS - GUARD_DIGITS - evaluation.lost_digits
    residual, kept = evaluation.roughly(lambda model: (model.residual(), _kept(model)), extra)

    def condition(model: "Model") -> Big | None:
        if (matrix := model.system()) is None:
            return None
        inverse = solve(matrix, identity(len(matrix)))
        if max(map(radius, inverse.flat)) * 10**8 > max(map(upper, inverse.flat)):
            raise NeedsPrecision
        return _norm(matrix) * _norm(inverse)

    size = evaluation.roughly(condition, extra)
    return with_digits(size, 3), used, with_digits(residual, 1), kept


def _norm(matrix: Balls) -> Big:
    """The largest singular value, which rounding the entries hardly moves."""
    scale = max(map(upper, matrix.flat))
    return scale * float(np.linalg.norm((matrix / scale).astype(float), 2))


def _kept(model: "Model") -> float:
    try:
        with np.errstate(all="ignore"):
            plain, precise = model.plain_float64()
    except np.linalg.LinAlgError:
        return 0.0
    size = max(map(upper, precise))
    error = max(upper(ball(a) - b) for a, b in zip(plain.tolist(), precise, strict=True))
    with working(_FLOAT_DIGITS) as ctx:
        return agreeing_digits(ctx, ctx.convert(error), ctx.convert(size) or 1, _FLOAT_DIGITS)
