"""Where a derivation is written. A step is recorded only once it has been established."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import TypeAlias

import sympy as sp

from ..core.aliases import Expr
from ..core.errors import DerivationError
from ..core.progress import tracked
from .algebra import Reduction, by_expanding
from .derivation import Status, Step
from .formula import Formula

Meanings: TypeAlias = Mapping[Expr, Expr]
"""What symbols and named functions stand for, put in one after another."""

_SHOWN_DIGITS = 12


class Worksheet:
    """Collects steps."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.results: dict[str, Expr | list[Expr]] = {}
        """What a program takes from the derivation, by name."""
        self.remarks: list[str] = []

    def define(
        self, left: Expr, right: Expr, reason: str, *, where: Meanings | None = None
    ) -> None:
        """Name something. With `where`, the right side's decimal value is shown too."""
        self.record(left, right, reason, "definition", "", where)

    def prove(
        self,
        left: Expr,
        right: Expr,
        reason: str,
        *,
        using: Meanings | None = None,
        by: Reduction = by_expanding,
        where: Meanings | None = None,
    ) -> None:
        """Reduce `left - right` to zero for all values of the symbols that remain."""
        _require_zero(left - right, using or {}, by, reason)
        self.record(left, right, reason, "proved", "", where)

    def in_cases(
        self,
        left: Expr,
        right: Expr,
        reason: str,
        *,
        cases: Iterable[Meanings],
        scope: str,
        status: Status,
        by: Reduction = by_expanding,
    ) -> None:
        """Reduce `left - right` to zero exactly in each case, and say what the cases cover.

        The status is `proved` only where the cases are all that the derivation is about.
        """
        cases = list(cases)
        if not cases:
            raise DerivationError(f"no case to test for the step: {reason}")
        for case in tracked(cases, "establishing a step"):
            _require_zero(left - right, case, by, reason)
        evidence = {"proved": "for", "checked": "exactly for", "cited": "and checked exactly for"}
        self.record(left, right, reason, status, f"{evidence[status]} {scope}")

    def establish(
        self,
        left: Expr,
        right: Expr,
        reason: str,
        *,
        zeros: Sequence[Expr],
        by: Reduction = by_expanding,
        where: Meanings | None = None,
        status: Status = "proved",
        evidence: str = "",
    ) -> None:
        """Record a relation that rests on others, as in an induction: each must reduce to zero."""
        if not zeros:
            raise DerivationError(f"nothing was tested for the step: {reason}")
        for zero in zeros:
            _require_zero(zero, {}, by, reason)
        self.record(left, right, reason, status, evidence, where)

    def check(
        self,
        left: Expr,
        right: Expr,
        reason: str,
        *,
        cases: Sequence[Meanings],
        scope: str,
        digits: int = 15,
        status: Status = "checked",
        where: Meanings | None = None,
    ) -> None:
        """Compare the two sides numerically in each case."""
        if not cases:
            raise DerivationError(f"no case to test for the step: {reason}")
        for case in cases:
            ours, theirs = (_put(side, case).evalf(digits + 3) for side in (left, right))
            if not (abs(ours - theirs) * 10**digits - abs(theirs)).is_negative:
                raise DerivationError(f"the check failed for the step: {reason}")
        evidence = f"{('and checked ' if status == 'cited' else '')}to {digits} digits for {scope}"
        self.record(left, right, reason, status, evidence, where)

    def mark(self, formula: Formula) -> None:
        """Tie the latest step to the formula that `numeric` lambdifies."""
        step = self.steps[-1]
        if (step.relation.lhs, step.relation.rhs) != (formula.name, formula.expression):
            raise DerivationError(f"the step is not the formula in use: {step.reason}")
        self.steps[-1] = replace(step, _formula=formula)

    def adopt(self, formula: Formula, reason: str, *, where: Meanings | None = None) -> None:
        """`define` with a formula's two sides."""
        self.define(formula.name, formula.expression, reason, where=where)
        self.mark(formula)

    def conclude(
        self,
        formula: Formula,
        reason: str,
        *,
        using: Meanings,
        by: Reduction = by_expanding,
        where: Meanings | None = None,
    ) -> None:
        """`prove` with a formula's two sides."""
        self.prove(formula.name, formula.expression, reason, using=using, by=by, where=where)
        self.mark(formula)

    def deduce(
        self,
        formula: Formula,
        reason: str,
        *,
        zeros: Sequence[Expr],
        by: Reduction = by_expanding,
        where: Meanings | None = None,
        status: Status = "proved",
        evidence: str = "",
    ) -> None:
        """`establish` with a formula's two sides."""
        sides = formula.name, formula.expression
        self.establish(
            *sides, reason, zeros=zeros, by=by, where=where, status=status, evidence=evidence
        )
        self.mark(formula)

    def solve(
        self,
        formula: Formula,
        equation: tuple[Expr, Expr],
        reason: str,
        *,
        using: Meanings | None = None,
        by: Reduction = by_expanding,
        where: Meanings | None = None,
    ) -> None:
        """Prove that a formula satisfies an equation stated earlier."""
        meanings = {formula.name: formula.expression, **(using or {})}
        _require_zero(equation[0] - equation[1], meanings, by, reason)
        self.record(formula.name, formula.expression, reason, "proved", "", where)
        self.mark(formula)

    def record(
        self,
        left: Expr,
        right: Expr,
        reason: str,
        status: Status,
        evidence: str = "",
        where: Meanings | None = None,
    ) -> None:
        """Tests nothing: it is for a step that the caller has established, as in balls."""
        relation = sp.Eq(left, right, evaluate=False)
        value = "" if where is None else _decimal(relation.rhs, where)
        self.steps.append(Step(relation, reason, status, evidence, value))


def _put(expression: Expr, meanings: Meanings) -> Expr:
    expression = sp.Add(expression)
    for name, meaning in meanings.items():
        if isinstance(name, sp.FunctionClass):
            expression = expression.doit(integrals=False).replace(name, meaning)
        else:
            expression = expression.subs(name, meaning)
    return expression


def _require_zero(difference: Expr, meanings: Meanings, by: Reduction, reason: str) -> None:
    if by(_put(difference, meanings)) != 0:
        raise DerivationError(f"SymPy could not establish the step: {reason}")


def _horner(coefficients: list[Expr], at: Expr) -> Expr:
    return reduce(lambda total, term: total * at + term, coefficients)


def _decimal(expression: Expr, where: Meanings) -> str:
    """Empty if symbols remain, if there is nothing to add, or if SymPy cannot vouch for it."""
    if expression.is_Integer:
        return ""
    # In a long polynomial, the variable is worked out once and not in each term.
    symbols = expression.free_symbols
    is_long = len(expression.args) > 4 and len(symbols) == 1 and expression.is_polynomial()
    polynomial = expression.as_poly(*symbols, domain=sp.QQ) if is_long else None
    number = _put(polynomial.gen if polynomial else expression, where).doit(integrals=False)
    if not number.is_number:
        return ""
    # evalf's own error estimate is not kept through every function, so ask twice.
    rough, fine = (number.evalf(digits, maxn=20 * digits) for digits in (150, 400))
    if polynomial:
        rough, fine = (_horner(polynomial.all_coeffs(), at) for at in (rough, fine))
    if not (fine.is_Float or fine.is_zero) or abs(rough - fine) > abs(fine) / 10**30:
        return ""
    return str(sp.sstr(fine.evalf(_SHOWN_DIGITS), full_prec=True, min=-5, max=_SHOWN_DIGITS))
