"""Recompute what five texts on arrays print, and give each entry its verdict."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from inspect import getmembers, isfunction
from typing import Literal, TypeAlias, get_args

from ...core.aliases import Untyped
from ...core.display import Displayed
from ...core.errors import AccuracyWarning, InputError, UndecidedError, unknown_name
from ...core.progress import tracked
from ..verification.verifier import Verification, verify
from . import computations
from .computations import Evidence
from .entries import TEXTS, Entry, Row, read_text

Verdict: TypeAlias = Literal["confirmed", "differs", "not-reproducible"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
_TRANSCRIBED = (
    "The printed values come from machine transcriptions of scans, so a difference may be the "
    "transcription's and not the author's or the printer's."
)
_LONG_NAMES = {
    "hansen-1992": "hansen",
    "lecture-notes": "lecture",
    "martin-1967": "martin",
    "doyle-1963": "doyle",
    "krishnamacharyulu-1967": "krishnamacharyulu",
}
_COMPUTATIONS = {
    name: function
    for name, function in getmembers(computations, isfunction)
    if function.__module__ == computations.__name__ and not name.startswith("_")
}
"""What the `compute` of an entry may name."""
_FORMULA = "verify"
_RANDOM_POINTS = 10


@dataclass(frozen=True)
class Claim:
    """One published value, formula or statement, and what the computation says of it.

    Attributes
    ----------
    id, text, place, about
        A lasting name, the text and the place in it, and what is claimed where that is unclear.
    kind
        ``value`` is a number or a list of whole numbers.
    printed
        As text, so that a number keeps its last place.
    computed
        The right number or list, the formula that holds, or the evidence on a statement. None if
        nothing can be computed.
    tolerance
        How far a number may be from the computed one.
    as_printed, as_corrected, counterexample
        For a formula: the verdicts of `verify`, and where the printed one fails.
    missing
        If it is not reproducible, what that would take.
    note
        The assumptions made, or the likely cause of a difference.
    convention
        If it differs, another reading under which it is right.
    """

    id: str
    text: str
    place: str
    about: str | None
    kind: Literal["value", "formula", "statement"]
    printed: str
    computed: float | str | None
    verdict: Verdict
    tolerance: float | None = None
    as_printed: str | None = None
    as_corrected: str | None = None
    counterexample: str | None = None
    missing: str | None = None
    note: str | None = None
    convention: str | None = None


@dataclass(frozen=True)
class Audit(Displayed):
    """What `audit` found.

    Attributes
    ----------
    claims
        Those with the `verdicts` asked for, in the order of the texts.
    verdicts
        The verdicts asked for; empty for all.
    citations, counts
        For each text, its full title, and how many of all its claims got each verdict.
    remarks
        What to bear in mind.
    """

    claims: list[Claim]
    verdicts: tuple[str, ...]
    citations: dict[str, str]
    counts: dict[str, dict[str, int]]
    remarks: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Audit of {', '.join(self.citations)}: {len(self.claims)} claims>"


def audit(
    text: str | Iterable[str] | None = None, verdict: str | Iterable[str] | None = None
) -> Audit:
    """Hold the tables, worked examples and formulas of five texts against computed values.

    Parameters
    ----------
    text : {"hansen", "lecture", "martin", "doyle", "krishnamacharyulu"}, optional
        One or more, as ``"hansen,doyle"`` or a list. By default all.
    verdict : {"confirmed", "differs", "not-reproducible"}, optional
        Keep only the claims with these verdicts.

    Returns
    -------
    Audit
        Its ``claims``, each with the printed value, the computed one and a verdict.

    Notes
    -----
    A number is ``confirmed`` if::

        |printed - computed| <= one unit of the last printed place

    or if it is within the accuracy stated for it. Otherwise it ``differs``, or is
    ``not-reproducible`` if the text leaves out something that it depends on. A suspect formula
    is tested as printed and as corrected.

    References
    ----------
    Hansen 1992; Martin 1967; Doyle 1963; Krishnamacharyulu 1967; the lecture notes.
    docs/audit.md has the findings.

    Examples
    --------
    >>> claim = audit("doyle", verdict="differs").claims[-1]
    >>> claim.id, claim.printed, claim.computed
    ('doyle/table-1/8/n16', '0.990', 1.0)
    """
    texts = [read_text(name) for name in _chosen("text", text, TEXTS) or TEXTS]
    verdicts = _chosen("verdict", verdict, VERDICTS)
    rows = [row for each in texts for row in each.rows]
    with warnings.catch_warnings():
        # Published designs may miss their level; that is for the claims to say.
        warnings.simplefilter("ignore", AccuracyWarning)
        claims = [claim for row in tracked(rows, "claims") for claim in judge_row(row)]
    found = [(claim.text, claim.verdict) for claim in claims]
    return Audit(
        claims=[claim for claim in claims if not verdicts or claim.verdict in verdicts],
        verdicts=verdicts,
        citations={each.name: each.citation for each in texts},
        counts={each.name: {v: found.count((each.name, v)) for v in VERDICTS} for each in texts},
        remarks=(_TRANSCRIBED,),
    )


def _chosen(parameter: str, given: object, known: Sequence[str]) -> tuple[str, ...]:
    if given is None:
        return ()
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    parts = [part for item in items for part in str(item).split(",") if part.strip()]
    words = ["-".join(part.lower().replace("_", " ").split()) for part in parts]
    names = [_LONG_NAMES.get(word, word) for word in words]
    if not names:
        raise InputError(parameter, f"is empty; allowed: {', '.join(known)}")
    for part, name in zip(parts, names, strict=True):
        if name not in known:
            raise unknown_name(parameter, part, known)
    return tuple(name for name in known if name in names)


def judge_row(row: Row) -> list[Claim]:
    """A row that mostly fails, and mostly holds under another label, has the wrong label."""
    claims = list(map(judge, row.entries))
    if row.label is None or _mostly_holds(claims):
        return claims
    for label in row.other_labels:
        note = f"Computed for {row.key} = {label}, which fits this row better than its label."
        others = [
            judge(replace(entry, given={**entry.given, row.key: label}, note=note))
            for entry in row.entries
        ]
        if _mostly_holds(others):
            return [_compared(replace(row.label, note=note), label), *others]
    return claims


def _mostly_holds(claims: list[Claim]) -> bool:
    return 2 * sum(claim.verdict == "confirmed" for claim in claims) > len(claims)


def judge(entry: Entry) -> Claim:
    if not entry.compute:
        return _claim(entry, "value", None, False)
    if entry.compute == _FORMULA:
        return _verified(entry)
    try:
        found = _COMPUTATIONS[entry.compute](**entry.given)
    except UndecidedError as problem:
        return _claim(replace(entry, missing=f"our own value: {problem}"), "value", None, False)
    if isinstance(found, Evidence):
        return _claim(entry, "statement", found.text, found.holds)
    if isinstance(found, list):
        listed = " ".join(map(str, found))
        return _claim(entry, "value", listed, listed.split() == entry.printed.split())
    claim = _compared(entry, found)
    if claim.verdict == "confirmed" or not entry.inferred:
        return claim
    other, cause = _COMPUTATIONS[entry.inferred["compute"]](**entry.given), entry.inferred["cause"]
    if _compared(entry, other).verdict == "confirmed":
        note = (
            f"The printed value is that of {cause}. This is an inference; the text does not say so."
        )
    else:
        note = f"With {cause}, our inference for the others, it would be {other:.4f}."
    return replace(claim, note=note)


def _compared(entry: Entry, found: float) -> Claim:
    printed, computed = Fraction(Decimal(entry.printed)), Fraction(found)
    last_place = int(Decimal(entry.printed).as_tuple().exponent)
    is_count = last_place >= 0 and computed.denominator == 1
    if entry.within:
        tolerance = Fraction(entry.within)
    else:
        tolerance = Fraction(0) if is_count else Fraction(10) ** last_place
    # The shortest decimal, so that 0.3 is a whole unit from 0.4 and not a hair more.
    agrees = abs(printed - Fraction(str(found))) <= tolerance
    shown = int(computed) if is_count else float(found)
    return _claim(entry, "value", shown, agrees, tolerance=float(tolerance))


def _verified(entry: Entry) -> Claim:
    printed = _tried(entry, entry.printed)
    corrected = _tried(entry, entry.corrected) if entry.corrected else None
    if printed.verdict == "undecided":
        entry = replace(entry, missing=f"a verdict from verify: {printed.reason}")
    return _claim(
        entry,
        "formula",
        entry.printed if printed else entry.corrected if corrected else None,
        bool(printed),
        as_printed=printed.verdict,
        as_corrected=None if corrected is None else corrected.verdict,
        counterexample=_counterexample(printed),
    )


def _tried(entry: Entry, formula: str) -> Verification:
    """With no search for a proof, whose outcome would depend on the machine's speed."""
    where = [*entry.where, formula] if entry.test else entry.where
    return verify(entry.test or formula, where, samples=_RANDOM_POINTS, proof_seconds=0)


def _counterexample(result: Verification) -> str | None:
    if (example := result.counterexample) is None:
        return None
    sides = [complex(side) for side in (example.lhs, example.rhs)]
    left, right = (f"{side if side.imag else side.real:.6g}" for side in sides)
    place = ", ".join(f"{name} = {value}" for name, value in example.values.items())
    return f"{left} against {right}" + (f" at {place}" if place else "")


def _claim(entry: Entry, kind: Untyped, computed: Untyped, agrees: bool, **more: Untyped) -> Claim:
    verdict: Verdict = "confirmed" if agrees else "not-reproducible" if entry.missing else "differs"
    return Claim(
        id=entry.id,
        text=entry.id.partition("/")[0],
        place=entry.place,
        about=entry.about,
        kind=kind,
        printed=entry.printed,
        computed=computed,
        verdict=verdict,
        missing=entry.missing if verdict == "not-reproducible" else None,
        note=entry.note,
        convention=None if agrees else entry.convention,
        **more,
    )
