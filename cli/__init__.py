"""The `spacefactor` command: arguments in, one library call, output out."""

import atexit
import gc
import sys
from collections.abc import Sequence

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit status: 0 yes, 1 no, 2 bad input, 3 undecided."""
    if arguments is None:
        # The process is ours. SymPy's import makes so many objects that searches for cycles, then
        # and on leaving, would take a quarter of a short command's time.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    try:
        from .runner import run
    except KeyboardInterrupt:  # While the command was still loading.
        print("spacefactor: interrupted", file=sys.stderr)
        return 130
    return run(arguments)
