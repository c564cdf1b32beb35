"""A derivation as the reader gets it: steps, each with a reason and a standing."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ..core.aliases import Expr
from ..core.catalogue.parameters import Values
from ..core.guards import EXCLUSIVE
from .formula import Formula

Status: TypeAlias = Literal["definition", "proved", "checked", "cited"]


@dataclass(frozen=True)
class Step:
    """One relation of a derivation.

    Attributes
    ----------
    relation : sympy.Eq
    reason : str
        One line on why it holds, or what it defines.
    status : {"definition", "proved", "checked", "cited"}
    evidence : str
        The range and digits of a check, or the cases that a proof covers.
    value : str
        The right side as a decimal, where it is a number that does not show its size.
    """

    relation: Expr
    reason: str
    status: Status
    evidence: str = ""
    value: str = ""
    _formula: Formula | None = field(default=None, repr=False, compare=False)

    @property
    def text(self) -> str:
        """The relation as one line of plain text."""
        from .printing import as_text

        with EXCLUSIVE:
            sides = f"{as_text(self.relation.lhs)} = {as_text(self.relation.rhs)}"
        return f"{sides} ~ {self.value}" if self.value else sides

    @property
    def latex(self) -> str:
        """The relation for LaTeX's math mode. A long sum is broken into lines (amsmath)."""
        from .printing import equation_latex

        with EXCLUSIVE:
            return equation_latex(self.relation.lhs, self.relation.rhs, self.value)

    @property
    def standing(self) -> str:
        """The status with its evidence."""
        return f"{self.status} {self.evidence}".rstrip()


@dataclass(frozen=True, repr=False)
class Derivation:
    """The steps that lead to a formula. It prints as text and is typeset in a notebook."""

    name: str
    title: str
    source: str
    parameters: Values
    steps: tuple[Step, ...]

    def __repr__(self) -> str:
        from .layout import derivation_text

        return derivation_text(self)

    def _repr_markdown_(self) -> str:
        from .layout import derivation_markdown

        return derivation_markdown(self)
