"""Names for the objects of libraries that ship no types: mpmath, gmpy2 and SymPy."""

from typing import Any, TypeAlias

Context: TypeAlias = Any
"""An `mpmath.MPContext` of our own. Nothing here reads or sets `mpmath.mp`."""
Big: TypeAlias = Any
"""A number of such a context, or of gmpy2. An int or a Fraction in its place is exact."""
Expr: TypeAlias = Any
"""A SymPy object. SymPy ships no type information."""
