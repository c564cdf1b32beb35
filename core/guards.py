"""What guards a call into SymPy or mpmath: one lock for the process, and a time limit."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

EXCLUSIVE = threading.RLock()
"""Held around all use of SymPy and mpmath. SymPy's `evalf` sets and restores mpmath's global
precision, and mpmath's caches of constants are not safe to fill from two threads."""


class _OutOfTime(BaseException):
    """Not an Exception, so that no handler inside SymPy swallows it."""


@contextmanager
def within(seconds: float, otherwise: Exception) -> Iterator[None]:
    """Stop SymPy after a time. A profile hook does it, so it works in any thread."""
    deadline, previous = time.monotonic() + seconds, sys.getprofile()

    def watch(*_: object) -> None:
        if time.monotonic() > deadline:
            raise _OutOfTime

    sys.setprofile(watch)
    try:
        yield
    except _OutOfTime:
        raise otherwise from None
    finally:
        sys.setprofile(previous if callable(previous) else None)
