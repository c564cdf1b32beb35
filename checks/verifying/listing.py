"""The catalogue's formulas, by the names that a typed formula may use."""

from ...core.errors import InputError, quoted
from ...core.guards import EXCLUSIVE
from ...derivations.named_formulas import all_formulas, find_named
from ...inputs.expressions.tree import written
from .results import FormulaListing


def formulas(containing: str = "") -> FormulaListing:
    """List the formulas that `verify` knows by name. They are those that the designs compute with.

    Parameters
    ----------
    containing
        Keep only the names that contain this text.

    Examples
    --------
    >>> (found,) = formulas("x0_from_ratio").formulas
    >>> found["name"], found["arguments"], found["expression"]
    ('chebyshev.x0_from_ratio', ['R', 'n'], 'cosh(acosh(R)/n)')
    """
    from ...derivations.printing import as_text

    rows = []
    with EXCLUSIVE:
        for label, formula in all_formulas().items():
            if str(containing).lower().replace("-", "_") in label:
                parameters, body = find_named("containing", label)
                rows.append(
                    {
                        "name": label,
                        "arguments": list(parameters),
                        "gives": as_text(formula.name),
                        "expression": written(body),
                    }
                )
    if not rows:
        allowed = ", ".join(dict.fromkeys(label.partition(".")[0] for label in all_formulas()))
        cause = f"no name contains {quoted(containing)}"
        raise InputError("containing", f"{cause}; allowed: part of a name, such as {allowed}")
    return FormulaListing(rows)
