"""Run the command: show progress, and turn every way of stopping into one line and a status."""

import errno
import io
import os
import sys
import time
import traceback
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

import click

from ..core.errors import AccuracyWarning, InputError, NoSolutionError, UndecidedError
from ..core.progress import listening
from .commands import command
from .options import flag

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID


NO, BAD_INPUT, UNDECIDED, INTERNAL_FAULT, INTERRUPTED, PIPE_CLOSED = 1, 2, 3, 70, 130, 141
_CANNOT_WRITE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EBADF, errno.EIO)
_QUIET_SECONDS = 1.0


def run(arguments: Sequence[str] | None) -> int:
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # It was closed before we started.
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper) and stream.errors == "strict":
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings(), showing_progress():
            warnings.simplefilter("default", AccuracyWarning)
            warnings.showwarning = _show_warning
            given = list(sys.argv[1:] if arguments is None else arguments)
            with command.make_context("spacefactor", given) as context:
                return int(command.invoke(context) or 0)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.exceptions.NoArgsIsHelpError as bare:
        click.echo(bare.format_message(), err=True)
        return BAD_INPUT
    except click.ClickException as problem:
        return _say(f"error: {problem.format_message()}", BAD_INPUT)
    except InputError as problem:
        return _say(
            f"error: {problem.parameter}{_flag(problem.parameter)}: {problem.cause}", BAD_INPUT
        )
    except NoSolutionError as problem:
        return _say(f"no solution: {problem}", NO)
    except UndecidedError as problem:
        return _say(f"undecided: {problem}", UNDECIDED)
    except KeyboardInterrupt:
        return _say("interrupted", INTERRUPTED)
    except BrokenPipeError:
        _discard(sys.stdout)
        return PIPE_CLOSED
    except MemoryError:
        return _say("undecided: there is not enough memory for this", UNDECIDED)
    except Exception as problem:
        if isinstance(problem, OSError) and problem.errno in _CANNOT_WRITE:
            _discard(sys.stdout)
            return _say(f"error: the output was not written: {problem.strerror}", BAD_INPUT)
        # Python's own status for a crash is 1, which here would read as the answer "no".
        traceback.print_exc()
        return _say("error: this is a fault in spacefactor, not in your input", INTERNAL_FAULT)


def _flag(parameter: str) -> str:
    """Where the flag is spelt differently from the keyword, give both."""
    return f" ({flag(parameter)})" if parameter.isidentifier() and "_" in parameter else ""


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    _say(f"warning: {message}")


def _say(message: str, status: int = 0) -> int:
    try:
        print("spacefactor:", *message.split(), file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)
    return status


def _discard(stream: TextIO) -> None:
    """Python flushes a stream once more on leaving, and would complain again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class _Bars:
    def __init__(self) -> None:
        self._start = time.monotonic()
        self._display: Progress | None = None
        self._tasks: dict[str, TaskID] = {}

    def __call__(self, label: str, done: int, total: int) -> None:
        if done == total:
            if self._display and label in self._tasks:
                self._display.remove_task(self._tasks.pop(label))
            if not self._tasks:
                self.close()
        elif time.monotonic() - self._start > _QUIET_SECONDS:
            display = self._display or self._open()
            if label not in self._tasks:
                self._tasks[label] = display.add_task(label)
            display.update(self._tasks[label], completed=done, total=total)

    def _open(self) -> "Progress":
        from rich.console import Console
        from rich.progress import Progress

        self._display = Progress(
            console=Console(stderr=True), transient=True, redirect_stdout=False
        )
        self._display.start()
        return self._display

    def close(self) -> None:
        if self._display:
            self._display.stop()
            self._display = None


@contextmanager
def showing_progress() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    bars = _Bars()
    try:
        with listening(bars):
            yield
    finally:
        bars.close()
