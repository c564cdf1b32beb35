"""Each kind of result as a JSON document. The keys are a promise: add, but never change."""

from dataclasses import asdict
from functools import singledispatch

from ..core.aliases import Record
from ..core.errors import NoSolutionError, UndecidedError
from ..derivations.derivation import Derivation
from ..derivations.topics import Listing
from ..numeric.comparison import Comparison
from ..numeric.designs import Design, measured, workings_of
from ..numeric.handoff.results import DesignTable
from ..numeric.rules.rule import Rule
from ..numeric.tables import Table
from ..numeric.tolerances.results import Tolerance

FORMAT_VERSION = 1


@singledispatch
def document(result: object) -> Record:
    from .verdict_documents import verdict_document  # It loads every check.

    return verdict_document(result)


@document.register
def _design(design: Design) -> Record:
    steering = {"steering_deg": design.steering_deg} if workings_of(design).is_steered else {}
    return {
        "method": design.method,
        "parameters": design.parameters,
        "digits": design.digits,
        "exact": design.exact,
        "positions": design.positions,
        "weights": design.weights,
        **steering,
        **{name: getattr(design, name) for name in workings_of(design).lists},
        **design_series(design),
        **({"symbols": design.symbols} if design.exact else {}),
        "quantities": design.quantities,
        **({"verdict": design.verdict} if design.verdict else {}),
        "assurance": dict(design.assurance),
        "remarks": design.remarks,
    }


def design_series(design: Design) -> Record:
    """When exact, only those with a closed form."""
    return measured(design, workings_of(design).series)


@document.register
def _no_solution(problem: NoSolutionError) -> Record:
    def alternative(design: Design) -> Record:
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
def _table(table: Table) -> Record:
    return {
        "method": table.method,
        "digits": table.digits,
        "exact": table.exact,
        "rows": table.rows,
        "assurance": table.assurance,
        "remarks": table.remarks,
    }


@document.register
def _design_table(table: DesignTable) -> Record:
    return {
        "method": table.method,
        "parameters": table.design.parameters | table.settings,
        "digits": table.digits,
        "exact": False,
        "rows": table.rows,
        "assurance": table.assurance,
        "remarks": table.remarks,
    }


@document.register
def _tolerance(result: Tolerance) -> Record:
    arrays: Record = {}
    if result.quantized:
        arrays["quantized"] = document(result.quantized)
    if result.attained:
        positions = (result.quantized or result.design).positions
        arrays["attained"] = {"positions": positions, **result.attained._asdict()}
    return {
        "method": result.design.method,
        "parameters": result.design.parameters | result.parameters,
        "digits": result.digits,
        "quantities": result.quantities,
        "simulated": {name: each._asdict() for name, each in result.simulated.items()},
        **arrays,
        "assurance": result.assurance,
        "remarks": result.remarks,
    }


@document.register
def _rule(rule: Rule) -> Record:
    names = ("recurrence_a", "recurrence_b", "degree", "error_constant", "error_term", "assurance")
    return {
        "method": "rule",
        "parameters": rule.parameters,
        "digits": rule.digits,
        "exact": rule.exact,
        "weight_function": str(rule.weight_function),
        "interval": list(map(str, rule.interval)),
        **rule.columns,
        **{name: getattr(rule, name) for name in names},
        "remarks": rule.remarks,
    }


@document.register
def _derivation(derivation: Derivation) -> Record:
    keys = ("reason", "latex", "text", "status", "evidence")
    return {
        "name": derivation.name,
        "title": derivation.title,
        "source": derivation.source,
        "parameters": derivation.parameters,
        "steps": [{key: getattr(step, key) for key in keys} for step in derivation.steps],
        "results": {
            name: list(map(str, result)) if isinstance(result, list) else str(result)
            for name, result in derivation.results.items()
        },
        "remarks": derivation.remarks,
    }


@document.register
def _listing(listing: Listing) -> Record:
    return asdict(listing)


@document.register
def _comparison(comparison: Comparison) -> Record:
    return {
        "parameters": comparison.parameters,
        "level": comparison.level,
        "digits": comparison.digits,
        "rows": comparison.rows,
        "assurance": comparison.assurance,
        "designs": {
            name: {key: getattr(design, key) for key in ("parameters", "positions", "weights")}
            for name, design in comparison.designs.items()
        },
    }
