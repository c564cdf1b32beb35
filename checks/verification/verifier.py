"""`verify`, which reads a statement and decides each of its claims, and the list of formulas."""

import os
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias, TypedDict, Unpack, overload

from ...core.aliases import Expr, Record
from ...core.catalogue.parameters import (
    PROOF_SECONDS,
    SAMPLE_SECONDS,
    SAMPLES,
    SEED,
    VERIFIED_DIGITS,
)
from ...core.display import Displayed
from ...core.errors import InputError, quoted
from ...core.guards import EXCLUSIVE
from ...core.rationals import Scalar
from ...derivations.named_formulas import all_formulas, find_named
from ...inputs.expressions.tree import written
from .papers import PaperVerification, verify_paper
from .results import Counterexample, Verification

__all__ = ["Counterexample", "FormulaListing", "Verification", "formulas", "verify"]
_WORST_FIRST = ("refuted", "undecided", "holds", "proved")


@dataclass(frozen=True)
class FormulaListing(Displayed):
    """`formulas` has, for each, its `name`, `arguments`, what it `gives` and its `expression`."""

    formulas: list[Record]


_Where: TypeAlias = str | Iterable[str] | Mapping[str | Expr, str]


class _Options(TypedDict, total=False):
    digits: int
    last_place: bool
    within: Scalar | None
    samples: int | None
    seed: int
    proof_seconds: Scalar
    sample_seconds: Scalar


@overload
def verify(
    formula: str | Expr, where: _Where = (), **options: Unpack[_Options]
) -> Verification: ...
@overload
def verify(
    *, file: str | os.PathLike[str], where: _Where = (), **options: Unpack[_Options]
) -> PaperVerification: ...
def verify(
    formula: str | Expr | None = None,
    where: _Where = (),
    *,
    file: str | os.PathLike[str] | None = None,
    digits: int = 50,
    last_place: bool = False,
    within: Scalar | None = None,
    samples: int | None = None,
    seed: int = 0,
    proof_seconds: Scalar = 10,
    sample_seconds: Scalar = 120,
) -> Verification | PaperVerification:
    """Prove a formula, confirm it by sampling, or refute it.

    Parameters
    ----------
    formula : str, sympy.Eq or pair
        An equation, an inequality, an approximation or a limit, or a chain of them, typed
        plainly or in LaTeX; a SymPy ``Eq`` or inequality; or a pair of SymPy expressions.
    where : str, list of str or dict
        A range for each variable, as ``"x: real -1..1"`` or ``{x: "integer 1..12"}``, and any
        conditions (``"m != n"``) and definitions (``"z_n = sqrt(A^2 + n^2)"``).
    file : str or path, optional
        In place of `formula`, a paper in LaTeX or Markdown, or a list with a formula to a line.
    digits : int
        The relative agreement that each sample must show, from 50 up.
    last_place : bool
        Hold a printed decimal only to one unit of its last place, as ``~=`` does.
    within : str or number, optional
        How far the right side may be from the left: an amount, or a share such as ``"1%"``.
    samples, seed : int
        How many random points join the special ones, and which. By default 200, or 12 with an
        integral or an infinite series.
    proof_seconds : number
        The time allowed for a proof by algebra, in seconds. 0 skips it.
    sample_seconds : number
        The time allowed for sampling and subdivision, in seconds. If it runs out the verdict is
        ``undecided``.

    Returns
    -------
    Verification
        Its ``verdict`` is ``proved``, ``holds``, ``refuted`` or ``undecided``. A refuted
        formula has a ``counterexample``.
    PaperVerification
        For a `file`: each of its ``equations`` with its ``line``, ``label`` and ``verdict``.

    Notes
    -----
    A formula is ``proved`` if ``LHS - RHS`` reduces to 0 over the whole domain. It ``holds`` if
    the two sides agree to `digits` digits at every sample. An inequality or an approximation is
    ``proved`` by strict bounds on boxes that cover the domain.

    References
    ----------
    docs/verify.md and docs/verdicts.md.

    Examples
    --------
    >>> verify("sin(2x) = 2 sin(x) cos(x)", "x: real -pi..pi", proof_seconds=0).verdict
    'holds'
    >>> wrong = verify("sin(2x) = sin(x) cos(x)", "x: real -pi..pi")
    >>> wrong.verdict, wrong.counterexample.values, wrong.factor
    ('refuted', {'x': '1'}, '2')
    >>> verify("sin(x) >= 2x/pi", "x: real 0..pi/2").verdict
    'proved'
    >>> verify("sin(x) ~= x", "x: real 0..1", within="1%").approximation.good_ranges
    [(0.0, 0.244096)]
    """
    # These load SymPy, and every command imports this module to print its results.
    from .approximations import read_tolerance
    from .claims import read_claim, read_statement
    from .decision import Settings, decide

    if last_place not in (True, False):
        raise InputError("last_place", f"{quoted(last_place)} is not allowed; give True or False")
    digits, seed = int(VERIFIED_DIGITS.read(digits)), int(SEED.read(seed))
    samples = None if samples is None else int(SAMPLES.read(samples))
    proving, sampling = PROOF_SECONDS.read(proof_seconds), SAMPLE_SECONDS.read(sample_seconds)
    tolerance = None if within is None else read_tolerance(within)
    if tolerance and last_place:
        raise InputError("within", "is given with last_place; allowed: one of the two")
    if (formula is None) == (file is None):
        cause = "missing" if file is None else "is given with file"
        raise InputError("formula", f"{cause}; allowed: either a formula or a file")
    if file is not None:
        options = {"digits": digits, "samples": samples, "seed": seed, "last_place": last_place}
        one = partial(verify, proof_seconds=proving, sample_seconds=sampling, **options)
        return verify_paper(file, where, one, within, float(proving + sampling))
    if isinstance(where, Iterable) and not isinstance(where, str | Mapping):
        where = list(where)  # An iterator could be read only once.
    rounding = None if tolerance else last_place
    with EXCLUSIVE:
        statement = read_statement(formula, where, rounding)
    if tolerance and not any(claim.relation in ("=", "~=") for claim in statement.claims):
        raise InputError("within", "is for an approximation; allowed: a formula with ~= or =")
    # In a = b ~= c, only the second link is approximate.
    loose = "~=" if any(claim.relation == "~=" for claim in statement.claims) else "="
    results = []
    for part, claim in enumerate(statement.claims):
        allowed = tolerance if claim.relation == loose else None
        settings = Settings(digits, samples, seed, proving, time.monotonic() + sampling, allowed)
        reread = partial(read_claim, formula, where, last_place=rounding, part=part)
        results.append(decide(claim, reread, settings))
        if results[-1].verdict == "refuted":
            break
    worst = min(results, key=lambda result: _WORST_FIRST.index(result.verdict))
    if len(statement.claims) > 1:
        worst = _of_several(worst, results)
    return replace(worst, formula=statement.text, where=statement.where, notes=statement.notes)


def _of_several(worst: Verification, results: list[Verification]) -> Verification:
    told = (worst, *results) if worst else (worst,)
    remarks = [remark for result in told for remark in result.remarks]
    parts = [f"{result.verdict.capitalize()}: {result.formula}." for result in results]
    measured = (result.approximation for result in (worst, *results) if result.approximation)
    if worst.verdict == "proved":
        reason = f"each of its {len(results)} parts is proved"
    else:
        reason = f"for {worst.formula}, {worst.reason}"
    return replace(
        worst,
        reason=reason,
        remarks=tuple(dict.fromkeys([*parts, *remarks])),
        approximation=next(measured, None),
    )


def formulas(containing: str = "") -> FormulaListing:
    """List the formulas that `verify` knows by name.

    Parameters
    ----------
    containing : str
        Keep only the names that contain this text.

    Returns
    -------
    FormulaListing
        Its ``formulas`` are dicts with the ``name``, the ``arguments``, what it ``gives`` and
        the ``expression``.

    Notes
    -----
    They are the formulas that the designs compute with. Call one in a typed formula as in
    ``chebyshev.x0_from_ratio(R, n)``.

    References
    ----------
    docs/verify.md.

    Examples
    --------
    >>> (found,) = formulas("x0_from_ratio").formulas
    >>> found["name"], found["arguments"], found["expression"]
    ('chebyshev.x0_from_ratio', ['R', 'n'], 'cosh(acosh(R)/n)')
    """
    from ...derivations.printing import as_text

    rows = []
    with EXCLUSIVE:
        for label, formula in all_formulas().items():
            if str(containing).lower().replace("-", "_") in label:
                parameters, body = find_named("containing", label)
                rows.append(
                    {
                        "name": label,
                        "arguments": list(parameters),
                        "gives": as_text(formula.name),
                        "expression": written(body),
                    }
                )
    if not rows:
        allowed = ", ".join(dict.fromkeys(label.partition(".")[0] for label in all_formulas()))
        cause = f"no name contains {quoted(containing)}"
        raise InputError("containing", f"{cause}; allowed: part of a name, such as {allowed}")
    return FormulaListing(rows)
