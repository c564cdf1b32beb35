"""The verdict on one entry, or on a table's row."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ...core.errors import UndecidedError
from ...core.guards import load
from ..verifying.results import Verification
from ..verifying.verification import verify
from .computing import Evidence
from .reading import Entry, Row
from .results import Claim, Verdict

_FORMULA = "verify"
_RANDOM_POINTS = 10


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
    routine = entry.compute if ":" in entry.compute else f"computing:{entry.compute}"
    try:
        found = load("checks", f"auditing.{routine}")(**entry.given)
    except UndecidedError as problem:
        return _claim(replace(entry, missing=f"our own value: {problem}"), "value", None, False)
    if isinstance(found, Evidence):
        return _claim(entry, "statement", found.text, found.holds)
    if isinstance(found, list):
        listed = " ".join(map(str, found))
        return _claim(entry, "value", listed, listed.split() == entry.printed.split())
    return _compared(entry, found)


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
    return f"{left} against {right}" + f" at {place}" * bool(place)


def _claim(entry: Entry, kind: Any, computed: Any, agrees: bool, **more: Any) -> Claim:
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
        **more,
    )
