"""The `spacefactor` command: arguments in, one library call, output out."""

import sys
from collections.abc import Sequence

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit status: 0 yes, 1 no, 2 bad input, 3 undecided."""
    try:
        from .runner import run
    except KeyboardInterrupt:  # While the command was still loading.
        print("spacefactor: interrupted", file=sys.stderr)
        return 130
    return run(arguments)
