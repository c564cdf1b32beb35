"""A validation as a page, as JSON and as a plot of its errors."""

from dataclasses import asdict
from typing import Any

from ..checks.validating.results import Case, Validation
from ..checks.validating.summary import summary
from .cells import Typed, is_complex
from .documents import document
from .layouts import as_typed, page
from .pages import Grid, Page

_MOST_VALUES_SHOWN = 20


@page.register
def _validation(validation: Validation, for_csv: bool) -> Page:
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


def _row(case: Case, noun: str, for_csv: bool) -> dict[str, Any]:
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


@document.register
def _document(validation: Validation) -> dict[str, Any]:
    names = ("target", "against", "compared", "min_digits", "max_ulps", "held_digits", "verdict")
    return {
        **{name: getattr(validation, name) for name in names},
        "worst": _case(validation.worst),
        "peak_ulps": validation.peak_ulps,
        "rms_ulps": validation.rms_ulps,
        "collapses": list(map(asdict, validation.collapses)),
        "notes": validation.notes,
        "cases": [_case(case) for case in validation.cases],
    }


def _case(case: Case) -> dict[str, Any]:
    scale = case.scale
    if scale is not None and 1e-300 < abs(scale) < 1e300:
        scale = complex(scale) if is_complex(scale) else float(scale)
    levels = case.sidelobes_db and dict(
        zip(("reached", "reference"), case.sidelobes_db, strict=True)
    )
    slips = list(map(asdict, case.slips))
    return {**vars(case), "scale": scale, "sidelobes_db": levels, "slips": slips}
