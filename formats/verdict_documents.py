"""The JSON of what `checks` returns. The keys are a promise: add, but never change."""

from dataclasses import asdict
from functools import singledispatch

from ..checks.audits.verdicts import Audit
from ..checks.reports import CheckReport
from ..checks.validation.results import Case, Validation
from ..checks.verification.papers import PaperVerification
from ..checks.verification.verifier import FormulaListing, Verification
from ..core.aliases import Record
from .text.cells import is_complex
from .text.pages import not_a_result


@singledispatch
def verdict_document(result: object) -> Record:
    raise not_a_result(result)


@verdict_document.register
def _check(report: CheckReport) -> Record:
    return {
        "method": report.method,
        "parameters": report.parameters,
        "verdict": report.verdict,
        "findings": [{**asdict(finding), "passed": finding.passed} for finding in report.findings],
        "skipped": report.skipped,
        "unchecked": report.unchecked,
    }


@verdict_document.register
def _audit(result: Audit) -> Record:
    return {
        "citations": result.citations,
        "counts": result.counts,
        "remarks": result.remarks,
        "claims": list(map(asdict, result.claims)),
    }


@verdict_document.register
def _validation(validation: Validation) -> Record:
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


def _case(case: Case) -> Record:
    scale = case.scale
    if scale is not None and 1e-300 < abs(scale) < 1e300:
        scale = complex(scale) if is_complex(scale) else float(scale)
    levels = case.sidelobes_db and dict(
        zip(("reached", "reference"), case.sidelobes_db, strict=True)
    )
    slips = list(map(asdict, case.slips))
    return {**vars(case), "scale": scale, "sidelobes_db": levels, "slips": slips}


@verdict_document.register
def _verification(result: Verification) -> Record:
    example = result.counterexample
    measured = result.approximation and vars(result.approximation)
    return {**vars(result), "counterexample": example and vars(example), "approximation": measured}


@verdict_document.register
def _paper(paper: PaperVerification) -> Record:
    equations = [
        {
            **vars(row),
            "verification": None
            if row.verification is None
            else verdict_document(row.verification),
        }
        for row in paper.equations
    ]
    return {**vars(paper), "verdict": paper.verdict, "counts": paper.counts, "equations": equations}


@verdict_document.register
def _formula_listing(listing: FormulaListing) -> Record:
    return vars(listing)
