"""What guards a call into SymPy or mpmath: one lock for the process, and a time limit."""

import ctypes
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LEAST_WAIT = 0.01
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


@contextmanager
def within(seconds: float, otherwise: Exception) -> Iterator[None]:
    """Stop SymPy after so much processor time, so that a busy machine changes no answer.

    A second thread raises the exception in this one. A signal would serve only the main thread, and
    a profile hook would displace the host's profiler.
    """

    class OutOfTime(BaseException):
        """Not an Exception, so that no handler inside SymPy swallows it."""

    own, deadline = ctypes.c_ulong(threading.get_ident()), time.process_time() + seconds
    done, deciding = threading.Event(), threading.Lock()

    def watch() -> None:
        while not done.wait(max(deadline - time.process_time(), _LEAST_WAIT)):
            with deciding:
                if time.process_time() > deadline and not done.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(own, ctypes.py_object(OutOfTime))
                    return

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        try:
            watcher.start()
            yield
        finally:
            with deciding:
                done.set()
            watcher.join()  # An exception that is on its way arrives here.
    except OutOfTime:
        raise otherwise from None
