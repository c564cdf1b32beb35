"""One value as text, as LaTeX and as JSON."""

from collections.abc import Callable

import numpy as np

from ...core.aliases import Big, Record
from ...core.rationals import as_fraction
from ...derivations.derivation import escape_latex, escape_markdown

SHOWN_FLOAT_DIGITS = 12
"""float64 results are good to 13 digits or more. Pages for reading show 12; CSV and JSON all."""


class Typed(str):
    """A number that is shown exactly as it is written here."""


def as_typed(value: Big) -> Big:
    """Numbers as they were typed; anything else stays text."""
    if isinstance(value, list):
        return list(map(as_typed, value))
    return value if as_fraction(value) is None else Typed(value)


def is_words(value: Big) -> bool:
    return isinstance(value, str) and not isinstance(value, Typed)


def is_exact(value: Big) -> bool:
    return hasattr(value, "free_symbols")


def is_complex(value: Big) -> bool:
    if is_exact(value):
        return any(atom.is_imaginary for atom in value.atoms())
    return isinstance(value, complex) or hasattr(value, "_mpc_")


def parts(value: Big) -> tuple[Big, Big]:
    if not is_exact(value):
        return value.real, value.imag
    import sympy as sp

    # Keep a real factor in one piece; SymPy would multiply it out.
    size, phase = value.as_independent(sp.I, as_Add=False)
    real, imaginary = phase.as_real_imag()
    return size * real, size * imaginary


def joined(values: list[Big], spell: Callable[[Big], str]) -> str:
    return ("; " if values and isinstance(values[0], list) else ", ").join(map(spell, values))


def full_text(value: Big) -> str:
    """With every digit that the value holds."""
    if isinstance(value, list) and value and isinstance(value[0], list):
        return joined(value, full_text)
    if isinstance(value, list):
        return " ".join(full_text(item).replace(" ", "") for item in value)
    return "" if value is None else str(value)


def short_text(value: Big) -> str:
    if isinstance(value, list):
        return joined(value, short_text)
    if isinstance(value, complex):
        sign = "-" if value.imag < 0 else "+"
        return f"{short_text(value.real)} {sign} {short_text(abs(value.imag))}j"
    if isinstance(value, float):
        return f"{value + 0.0:.{SHOWN_FLOAT_DIGITS}g}"
    if hasattr(value, "_mpc_"):
        return str(value).strip("()")
    return "none" if value is None else str(value)


def latex(value: Big) -> str:
    if value is None or is_words(value):
        return escape_latex(short_text(value))
    if isinstance(value, list):
        return joined(value, latex)
    from ...derivations.printing import broken_latex, decimal_latex

    return f"${broken_latex(value) if is_exact(value) else decimal_latex(short_text(value))}$"


def markdown(value: Big) -> str:
    if isinstance(value, list):
        return joined(value, markdown)
    if is_exact(value) and not value.is_Rational:
        from ...derivations.printing import as_latex

        return f"${as_latex(value)}$"
    return escape_markdown(short_text(value))


def json_value(value: Big) -> Big:
    """Numbers stay numbers in float64, and become strings when they are exact or have digits."""
    if isinstance(value, np.ndarray):
        return value.tolist() if value.dtype == float else json_value(value.tolist())
    if isinstance(value, dict):
        return {str(name): json_value(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_json_complex if any(map(is_complex, value)) else json_value, value))
    if is_complex(value):
        return _json_complex(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _json_complex(value: Big) -> Record:
    real, imaginary = (
        part if isinstance(part, float | int) else str(part) for part in parts(value)
    )
    return {"re": real, "im": imaginary}
