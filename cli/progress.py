"""Progress on standard error, when that is a terminal and the work has taken a while."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..core.progress import listening

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID


_QUIET_SECONDS = 1.0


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
