"""The `spacefactor` command: arguments in, one library call, output out."""

from .runner import main

__all__ = ["main"]
