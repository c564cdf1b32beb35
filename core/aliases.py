"""The borders where values come without static types. No other module uses `Any`."""

from typing import Any, TypeAlias

Context: TypeAlias = Any
"""An `mpmath.MPContext` of our own. Nothing here reads or sets `mpmath.mp`."""
Big: TypeAlias = Any
"""A ball of Arb, a number of mpmath, or an array of them. A rational in its place is exact."""
Expr: TypeAlias = Any
"""A SymPy object."""
Untyped: TypeAlias = Any
"""What JSON, TOML, click, openpyxl or a user's routine hands over, or a keyword passed through."""
Values: TypeAlias = dict[str, Any]
"""Parameters after reading: counts are ints, other numbers Fractions, choices strings."""
FrozenValues: TypeAlias = tuple[tuple[str, Any], ...]
"""Their items, as the key of a cache."""
Record: TypeAlias = dict[str, Any]
"""A row of a table, or a JSON object. The caller chooses the columns, and knows their types."""
