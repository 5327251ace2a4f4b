"""Waits for work that runs on another thread, and turns its outcome into a result or an exception."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar, cast

from ._errors import Error, Incomplete, InternalError, Message, ModelError, ModelWarning, UsageError, message_of
from ._progress import Progress, ProgressLine

if TYPE_CHECKING:
    from ._native import Job, Outcome

Value = TypeVar("Value")
Made = TypeVar("Made")

# Python hears Ctrl-C only between waits.
MILLISECONDS_PER_WAIT = 50
MILLISECONDS_TO_STOP = 900

_EXCEPTIONS: dict[str, type[Error]] = {
    "model": ModelError,
    "usage": UsageError,
    "stopped": Incomplete,
    "internal": InternalError,
}


def _wait(job: Job[Value], progress: Progress) -> Outcome[Value]:
    line = ProgressLine(progress)
    try:
        while True:
            outcome = job.wait(MILLISECONDS_PER_WAIT)
            for logged in job.take_log():
                line.clear()
                print(logged, file=sys.stderr)
            if outcome is not None:
                return outcome
            line.show(*job.progress())
    except BaseException:
        job.cancel(MILLISECONDS_TO_STOP)
        raise
    finally:
        line.clear()


def _warn(message: Message) -> None:
    """It is blamed on the nearest line outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    warnings.warn(str(message), ModelWarning, stacklevel=level)


def finish(
    job: Job[Value], make: Callable[[Value], Made], progress: Progress = True, kept_notes: list[Message] | None = None
) -> Made:
    """What `make` makes of the job's value. Its warnings are issued, and so are its notes, unless they are kept."""
    outcome = _wait(job, progress)
    for message in map(message_of, outcome["notes"]):
        if kept_notes is not None:
            kept_notes.append(message)
        if kept_notes is None or message.severity == "warning":
            _warn(message)
    value, fault = outcome["value"], outcome["fault"]
    if fault is None:
        return make(cast(Value, value))
    error = _EXCEPTIONS[fault["kind"]]([message_of(fields) for fields in fault["messages"]])
    if isinstance(error, Incomplete) and value is not None:
        error.partial = make(value)
    try:
        raise error
    finally:
        # This frame is in its traceback, and the circle would keep a large partial result alive.
        del error


def value_of(job: Job[Value], progress: Progress = True) -> Value:
    return finish(job, lambda value: value, progress)
