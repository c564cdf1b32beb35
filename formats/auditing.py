"""The audit as pages and as JSON."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, fields
from decimal import Decimal
from typing import Any

from ..checks.auditing.results import Audit, Claim
from .cells import Typed
from .documents import document
from .layouts import as_typed, page
from .pages import Grid, Page

_MORE_PLACES = 2


@document.register
def _document(result: Audit) -> dict[str, Any]:
    return {
        "citations": result.citations,
        "counts": result.counts,
        "remarks": result.remarks,
        "claims": list(map(asdict, result.claims)),
    }


@page.register
def _page(result: Audit, for_csv: bool) -> Page:
    title = "Published values against computed ones"
    if for_csv:
        rows = [list({**vars(c), "printed": as_typed(c.printed)}.values()) for c in result.claims]
        return Page(title, [Grid([field.name for field in fields(Claim)], rows)])
    listed = [claim for claim in result.claims if result.verdicts or claim.verdict != "confirmed"]
    values = [claim for claim in listed if claim.kind == "value"]
    counts = [[name, *row.values(), result.citations[name]] for name, row in result.counts.items()]
    grids = [
        Grid(["text", *next(iter(result.counts.values())), "citation"], counts),
        Grid(
            ["value", "verdict", "printed", "computed"],
            [[c.id, c.verdict, as_typed(c.printed), _rounded(c)] for c in values],
        ),
        Grid(["values", "notes"], list(_notes(values))),
        Grid(
            ["formula or statement", "", ""],
            [line for claim in listed if claim.kind != "value" for line in _lines(claim)],
        ),
    ]
    hint = [] if result.verdicts else ["--verdict confirmed lists the claims that are left out."]
    return Page(title, [grid for grid in grids if grid.rows], [*result.remarks, *hint])


def _rounded(claim: Claim) -> Any:
    if not isinstance(claim.computed, float):
        return claim.computed
    places = max(0, -int(Decimal(claim.printed).as_tuple().exponent)) + _MORE_PLACES
    return Typed(f"{claim.computed:.{places}f}")


def _notes(values: list[Claim]) -> Iterator[list[str]]:
    """Each note once, for all the values of one table or section that share it."""
    sharing = defaultdict(list)
    for claim in values:
        about = claim.about and f"{claim.about[0].upper()}{claim.about[1:]}."
        missing = claim.missing and f"Missing: {claim.missing}."
        if note := " ".join(filter(None, [about, missing, claim.note])):
            sharing["/".join(claim.id.split("/")[:2]), note].append(claim.id)
    for (group, note), ids in sharing.items():
        yield [f"{group}, {len(ids)} values" if ids[1:] else ids[0], note]


def _lines(claim: Claim) -> Iterator[list[str]]:
    is_formula = claim.kind == "formula"
    parts = {
        claim.verdict: ": ".join(filter(None, [claim.place, claim.about])),
        "printed": claim.printed,
        "refuted": claim.counterexample,
        "holds" if is_formula else "computed": claim.computed != claim.printed and claim.computed,
        "missing": claim.missing,
        "note": claim.note,
    }
    shown = [(label, str(text)) for label, text in parts.items() if text]
    yield from ([claim.id * (not i), label, text] for i, (label, text) in enumerate(shown))
