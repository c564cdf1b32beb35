"""The pages of verdicts: on a design, a formula, a paper, a routine and published values."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields
from decimal import Decimal
from functools import singledispatch

from ...checks.audits.verdicts import Audit, Claim
from ...checks.reports import CheckReport
from ...checks.validation.results import Case, Validation, summary
from ...checks.verification.papers import Equation, PaperVerification
from ...checks.verification.verifier import FormulaListing, Verification
from ...core.aliases import Big, Record
from ...derivations.derivation import settings
from .cells import Typed, as_typed
from .pages import Grid, Page, not_a_result

_MOST_VALUES_SHOWN = 20
_MORE_PLACES = 2


@singledispatch
def verdict_page(result: object, for_csv: bool) -> Page:
    raise not_a_result(result)


@verdict_page.register
def _paper_page(paper: PaperVerification, for_csv: bool) -> Page:
    if for_csv:
        columns = ["file", "line", "label", "verdict", "reason", "text"]
        rows = [[getattr(equation, key) for key in columns] for equation in paper.equations]
        return Page(paper.file, [Grid(columns, rows)])
    is_split = len({equation.file for equation in paper.equations}) > 1
    rows = [
        [_place(equation, is_split), equation.label or "", equation.verdict, _brief(equation)]
        for equation in paper.equations
    ]
    failures = [e for e in paper.equations if e.verdict in ("refuted", "undecided")]
    details = [
        _details(equation, is_split) for equation in failures if equation.verification is not None
    ]
    counts = ", ".join(f"{count} {word}" for word, count in _counted(paper))
    grids = [Grid(["line", "label", "verdict", "reason"], rows), *details]
    return Page(f"{paper.file}: {counts}", grids, paper.remarks)


def _counted(paper: PaperVerification) -> list[tuple[str, int]]:
    plurals = {"definition": "definitions", "holds": "hold"}
    counts = [(word, count) for word, count in paper.counts.items() if count]
    return [(plurals.get(word, word) if count > 1 else word, count) for word, count in counts]


def _place(equation: Equation, is_split: bool) -> str | int:
    return f"{equation.file}:{equation.line}" if is_split else equation.line


def _brief(equation: Equation) -> str:
    """What is allowed would be the same on row after row."""
    return equation.reason.partition("; allowed: ")[0]


def _details(equation: Equation, is_split: bool) -> Grid:
    result = equation.verification
    assert result is not None
    rows = [["read as", result.formula], *(["where", line] for line in result.where)]
    rows += [["note", note] for note in result.notes]
    if example := result.counterexample:
        rows += [["left side", example.lhs], ["right side", example.rhs]]
    rows += [["remark", remark] for remark in result.remarks]
    return Grid([f"line {_place(equation, is_split)}", f"{result.verdict}: {result.reason}"], rows)


@verdict_page.register
def _check_page(report: CheckReport, for_csv: bool) -> Page:
    rows = [
        [
            finding.name,
            "pass" if finding.passed else "fail",
            Typed(finding.digits),
            finding.required,
        ]
        for finding in report.findings
    ]
    remarks = [f"Not run for this array: {'; '.join(report.skipped)}."] if report.skipped else []
    if report.unchecked:
        remarks.append(f"Unchecked: {', '.join(report.unchecked)}.")
    return Page(
        f"{report.method}: {settings(report.parameters)}",
        [Grid(["check", "verdict", "digits", "required"], rows)],
        [*remarks, f"Verdict: {report.verdict}."],
    )


@verdict_page.register
def _verification_page(result: Verification, for_csv: bool) -> Page:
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


@verdict_page.register
def _validation_page(validation: Validation, for_csv: bool) -> Page:
    cases, noun, remarks = list(validation.cases), validation.compared, summary(validation)
    if noun != "value":
        remarks.append(
            f"digits is for the worst {noun} against itself; peak_digits is against the largest."
        )
    elif len(cases) > _MOST_VALUES_SHOWN and not for_csv:
        cases.sort(key=lambda case: (case.passed, case.digits, -(case.peak_ulps or 0)))
        del cases[_MOST_VALUES_SHOWN:]
        remarks.append(f"The {len(cases)} worst cases are shown; CSV and JSON hold all.")
    rows = [_row(case, noun, for_csv) for case in cases]
    columns = [
        name for name in rows[0] if for_csv or any(row[name] not in ("", None) for row in rows)
    ]
    grid = Grid(
        [*validation.worst.parameters, *columns],
        [
            [*map(as_typed, case.parameters.values()), *(row[name] for name in columns)]
            for case, row in zip(cases, rows, strict=True)
        ],
    )
    title = f"{validation.target} against {validation.against}"
    return Page(title, [grid], [*remarks, *validation.notes])


def _row(case: Case, noun: str, for_csv: bool) -> Record:
    def shown(value: float | None, form: str = "g") -> Typed | str:
        return "" if value is None else Typed(format(value, form))

    verdict = {"verdict": "pass" if case.passed else "fail", "digits": Typed(case.digits)}
    ending = {"slips": " ".join(slip.name for slip in case.slips), "error": case.error or ""}
    if noun == "value":
        return {**verdict, "ulps": shown(case.peak_ulps), **ending}
    has_none = case.sidelobes_db and case.sidelobes_db[0] is None and not for_csv
    return {
        **verdict,
        "peak_digits": Typed(case.peak_digits),
        "worst_index": case.worst_index,
        "scale": case.scale,
        "peak_ulps": shown(case.peak_ulps),
        "rms_ulps": shown(case.rms_ulps),
        "position_digits": shown(case.position_digits, ".1f"),
        "reached_db": "none" if has_none else shown((case.sidelobes_db or [None])[0], ".2f"),
        **ending,
    }


@verdict_page.register
def _audit_page(result: Audit, for_csv: bool) -> Page:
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


def _rounded(claim: Claim) -> Big:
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
    verdict = f"{claim.verdict} by convention" if claim.convention else claim.verdict
    parts = {
        verdict: ": ".join(filter(None, [claim.place, claim.about])),
        "right for": claim.convention,
        "printed": claim.printed,
        "refuted": claim.counterexample,
        "holds" if is_formula else "computed": claim.computed != claim.printed and claim.computed,
        "missing": claim.missing,
        "note": claim.note,
    }
    shown = [(label, str(text)) for label, text in parts.items() if text]
    yield from ([("" if i else claim.id), label, text] for i, (label, text) in enumerate(shown))


@verdict_page.register
def _formulas(listing: FormulaListing, for_csv: bool) -> Page:
    rows = [
        [f"{row['name']}({', '.join(row['arguments'])})", row["gives"], row["expression"]]
        for row in listing.formulas
    ]
    return Page("Formulas that verify knows by name", [Grid(["name", "gives", "expression"], rows)])
