"""The line that shows a long job's progress."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import Any

#: Whether to show progress, or else a function that is told the stage and the share of a search that is done.
Progress = bool | Callable[[str, float | None], object]

QUIET_SECONDS = 1.0
SECONDS_BETWEEN_LINES = 0.25


def _notebook_display() -> Any:
    """IPython's `display`, if this is a notebook's kernel."""
    ipython = sys.modules.get("IPython")
    is_kernel = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    return sys.modules["IPython.display"].display if is_kernel else None


class ProgressLine:
    """It is shown in a notebook or on a terminal, once a second has passed."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._start = time.monotonic()
        self._due = self._start + QUIET_SECONDS
        self._in_notebook: Any = None
        self._width_on_terminal = 0

    def show(self, stage: str, done: float | None) -> None:
        if callable(self._progress):
            self._progress(stage, done)
            return
        now = time.monotonic()
        if not self._progress or now < self._due:
            return
        self._due = now + SECONDS_BETWEEN_LINES
        doing = "working" if stage == "idle" else stage
        line = f"banc: {doing} for {now - self._start:.0f} s" + (f", {done:.0%} done" if done else "")
        if self._in_notebook is not None:
            self._in_notebook.update({"text/plain": line}, raw=True)
        elif display := _notebook_display():
            self._in_notebook = display({"text/plain": line}, raw=True, display_id=True)
        elif sys.stderr is not None and sys.stderr.isatty():
            print("\r" + line.ljust(self._width_on_terminal), end="", file=sys.stderr, flush=True)
            self._width_on_terminal = len(line)

    def clear(self) -> None:
        if self._in_notebook is not None:
            self._in_notebook.update({"text/plain": ""}, raw=True)
        if self._width_on_terminal:
            print("\r" + " " * self._width_on_terminal + "\r", end="", file=sys.stderr, flush=True)
            self._width_on_terminal = 0
