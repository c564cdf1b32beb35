"""A formula is stated once. Derivations establish it, and `numeric` lambdifies it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

from ..core.aliases import Big, Expr


@dataclass(frozen=True, eq=False)
class Formula:
    """`name = expression`, as a function of `arguments` in that order."""

    name: Expr
    arguments: tuple[Expr, ...]
    expression: Expr

    def __call__(self, *values: Expr) -> Expr:
        return self.expression.subs(
            dict(zip(self.arguments, values, strict=True)), simultaneous=True
        )

    def linear_factors(self) -> tuple["Formula", "Formula"]:
        """Slope and root, for an expression that is linear in its first argument."""
        variable, *others = self.arguments
        slope, factor = self.expression.as_independent(variable, as_Add=False)
        root = variable - factor
        if root.has(variable):
            raise ValueError(f"{self.name} is not a multiple of {variable} less a constant")
        return Formula(self.name, tuple(others), slope), Formula(variable, tuple(others), root)


@dataclass(frozen=True)
class ExactArray:
    """A design in closed form, with weights at any scale.

    `symbols` defines each symbol in the weights by numbers alone. `beam` is the u of the beam,
    or None if that has no closed form.
    """

    positions: list[Expr]
    weights: list[Expr]
    symbols: dict[Expr, Expr]
    quantities: dict[str, Expr]
    beam: Expr = 0
    series: dict[str, list[Expr]] = field(default_factory=dict)


Apply: TypeAlias = Callable[..., Big]
"""`apply(formula, *arguments)` in some arithmetic, so that one algorithm serves them all."""
