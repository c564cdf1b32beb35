"""Each kind of result as a JSON document. The keys are a promise: add, but never change."""

from dataclasses import asdict
from functools import singledispatch
from typing import Any

from ..checks.checking import CheckReport
from ..core.errors import NoSolutionError, UndecidedError
from ..derivations.listings import Listing
from ..derivations.steps import Derivation
from ..numeric.designs import Design
from ..numeric.tables import Table

FORMAT_VERSION = 1


@singledispatch
def document(result: Any) -> dict[str, Any]:
    raise NotImplementedError(type(result))


@document.register
def _design(design: Design) -> dict[str, Any]:
    steering = {"steering_deg": design.steering_deg} if design.parameters.get("scan_deg") else {}
    return {
        "method": design.method,
        "parameters": design.parameters,
        "digits": design.digits,
        "exact": design.exact,
        "positions": design.positions,
        "weights": design.weights,
        **steering,
        **{name: getattr(design, name) for name in design._lists if not design.exact},
        **design_series(design),
        **({"symbols": design.symbols} if design.exact else {}),
        "quantities": design.quantities,
        "remarks": design.remarks,
    }


def design_series(design: Design) -> dict[str, Any]:
    """When exact, only those with a closed form."""
    known = design._exact.series if design._exact else design._series
    return {name: getattr(design, name) for name in known}


@document.register
def _no_solution(problem: NoSolutionError) -> dict[str, Any]:
    def alternative(design: Design) -> dict[str, Any]:
        try:
            numbers = {
                name: getattr(design, name) for name in ("positions", "weights", "matched_moments")
            }
        except UndecidedError as undecided:
            return {"undecided": str(undecided)}
        return {"method": design.method, "parameters": design.parameters, **numbers}

    return {
        "method": problem.method,
        "parameters": problem.parameters,
        "verdict": "no-solution",
        "reason": problem.reason,
        **problem.facts,
        **{name: alternative(design) for name, design in problem.alternatives.items()},
    }


@document.register
def _table(table: Table) -> dict[str, Any]:
    return {
        "method": table.method,
        "digits": table.digits,
        "exact": table.exact,
        "rows": table.rows,
        "remarks": table.remarks,
    }


@document.register
def _derivation(derivation: Derivation) -> dict[str, Any]:
    keys = ("reason", "latex", "text", "status", "evidence")
    return {
        "name": derivation.name,
        "title": derivation.title,
        "source": derivation.source,
        "parameters": derivation.parameters,
        "steps": [{key: getattr(step, key) for key in keys} for step in derivation.steps],
    }


@document.register
def _listing(listing: Listing) -> dict[str, Any]:
    return asdict(listing)


@document.register
def _check(report: CheckReport) -> dict[str, Any]:
    return {
        "method": report.method,
        "parameters": report.parameters,
        "verdict": report.verdict,
        "findings": [{**asdict(finding), "passed": finding.passed} for finding in report.findings],
        "skipped": report.skipped,
    }
