"""A private working precision for mpmath, in which `checks` works. `numeric` works in Arb."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

import mpmath

from .aliases import Context
from .guards import EXCLUSIVE

GUARD_DIGITS = 12
FLOAT_DIGITS = 17


class NeedsPrecision(ArithmeticError):
    """Raised by a run that cannot finish at its precision."""


@lru_cache(maxsize=64)
def _context(digits: int) -> Context:
    context = mpmath.MPContext()
    context.dps = digits
    return context


@contextmanager
def working(digits: int) -> Iterator[Context]:
    """A context of this many digits, under the lock."""
    with EXCLUSIVE:
        yield _context(digits)
