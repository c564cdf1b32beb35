"""A verdict on a formula, and the list of named formulas, as pages and as JSON."""

from typing import Any

from ..checks.verifying.results import FormulaListing, Verification
from .cells import Typed
from .documents import document
from .layouts import as_typed, page
from .pages import Grid, Page


@page.register
def _verification(result: Verification, for_csv: bool) -> Page:
    example = result.counterexample
    values = [[label, as_typed(text)] for label, text in example.values.items()] if example else []
    sides = [example.lhs, example.rhs, example.difference] if example else [None] * 3
    if for_csv:
        row = {
            **{key: getattr(result, key) for key in ("verdict", "reason", "digits", "samples")},
            "formula": result.formula,
            "where": "; ".join(result.where),
            "counterexample": "; ".join(f"{label} = {text}" for label, text in values),
            **dict(zip(("lhs", "rhs", "difference"), sides, strict=True)),
            "factor": result.factor and Typed(result.factor),
            "remarks": " ".join([*result.notes, *result.remarks]),
        }
        return Page(result.formula, [Grid(list(row), [list(row.values())])])
    reading = [
        *(["where", line] for line in result.where),
        *(["note", note] for note in result.notes),
    ]
    grids = [Grid(["read as", result.formula], reading)]
    if example:
        named = zip(("left side", "right side", "difference"), sides, strict=True)
        grids.append(Grid(["counterexample", "value"], [*values, *named]))
    return Page(f"{result.verdict}: {result.reason}", grids, result.remarks)


@document.register
def _document(result: Verification) -> dict[str, Any]:
    example = result.counterexample
    return {**vars(result), "counterexample": example and vars(example)}


@page.register
def _formulas(listing: FormulaListing, for_csv: bool) -> Page:
    rows = [
        [f"{row['name']}({', '.join(row['arguments'])})", row["gives"], row["expression"]]
        for row in listing.formulas
    ]
    return Page("Formulas that verify knows by name", [Grid(["name", "gives", "expression"], rows)])


@document.register
def _listing(listing: FormulaListing) -> dict[str, Any]:
    return vars(listing)
