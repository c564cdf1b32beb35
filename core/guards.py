"""What guards a call into SymPy or mpmath: one lock for the process, and a time limit."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

EXCLUSIVE = threading.RLock()
"""Held around all use of SymPy, mpmath and Arb. SymPy's `evalf` sets and restores mpmath's global
precision, and mpmath's caches of constants are not safe to fill from two threads. Arb's precision
is global too."""

# A fork waits for the lock, or the child would inherit it held by a thread that it does not have.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=EXCLUSIVE.acquire,
        after_in_parent=EXCLUSIVE.release,
        after_in_child=EXCLUSIVE.release,
    )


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
