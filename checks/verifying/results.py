"""What `verify` and `formulas` return."""

from dataclasses import dataclass
from typing import Any, Literal

from ...core.display import Displayed


@dataclass(frozen=True)
class Counterexample:
    """A point at which the sides differ.

    `values` gives each variable exactly, as text. `lhs`, `rhs` and their `difference` are mpmath
    numbers that print only correct digits.
    """

    values: dict[str, str]
    lhs: Any
    rhs: Any
    difference: Any


@dataclass(frozen=True)
class Verification(Displayed):
    """The verdict on a formula. It is true, in an `if` or an `assert`, if proved or if it holds.

    Attributes
    ----------
    formula, where, notes
        How the input was read, with the conventions behind that.
    verdict, reason
        The answer, and one sentence on what it rests on.
    digits, samples
        If it holds, the digits to which the sides agree. The points at which they did.
    counterexample, factor
        If refuted. `factor` is the left side over the right, as text, where that is constant.
    remarks
        Points left out, and likely causes of a failure.
    """

    formula: str
    where: tuple[str, ...]
    notes: tuple[str, ...]
    verdict: Literal["proved", "holds", "refuted", "undecided"]
    reason: str
    digits: int | None = None
    samples: int = 0
    counterexample: Counterexample | None = None
    factor: str | None = None
    remarks: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "holds")


@dataclass(frozen=True)
class FormulaListing(Displayed):
    """`formulas` has, for each, its `name`, `arguments`, what it `gives` and its `expression`."""

    formulas: list[dict[str, Any]]
