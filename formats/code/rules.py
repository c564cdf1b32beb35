"""A quadrature rule as constants in source code."""

from ...core.errors import InputError
from ...derivations.derivation import settings
from ...numeric.handoff.rounding import FLOAT64, Column, Fixed, Floating, correctly_rounded
from ...numeric.rules.rule import Rule, rule


def rule_columns(made: Rule, format: Floating | Fixed) -> dict[str, Column]:
    """Fixed point is for the weights alone, and those that are scaled stay floating."""
    floating = format if isinstance(format, Floating) else FLOAT64
    columns = correctly_rounded(
        lambda digits: rule(**made.parameters, digits=digits).columns,
        lambda name: format if name in ("weights", "gauss_weights") else floating,
    )
    for name, column in columns.items():
        if not all(map(column.format.holds, column.rounded)):
            cause = f"{column.format.name} cannot hold the {name}, which are too large"
            raise InputError("dtype", f"{cause}; allowed: a wider floating type")
    return columns


def rule_header(made: Rule) -> list[str]:
    return [
        f"rule: {settings(made.parameters)}.",
        f"The sum of weights times f(nodes) is the integral of {made.weight_function} times f(x) "
        "from {} to {}, for f of degree up to {}.".format(*made.interval, made.degree),
    ]
