"""Messages, and the exceptions that carry them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from ._native import MessageFields


@dataclass(frozen=True)
class Message:
    """An error, a warning or a note. It prints with the lines of source that it points at."""

    severity: Literal["error", "warning", "note"]
    text: str
    hints: tuple[str, ...] = ()
    #: The kind of warning, which `allow` can silence.
    code: str | None = None
    file: str | None = None
    #: From 1.
    line: int | None = None
    #: In characters, from 1.
    column: int | None = None
    _shown: str = field(default="", repr=False)

    def __str__(self) -> str:
        return self._shown


def message_of(fields: MessageFields) -> Message:
    file, line, column = fields["place"] or (None, None, None)
    hints, shown = tuple(fields["hints"]), fields["shown"].rstrip()
    return Message(fields["severity"], fields["text"], hints, fields["code"], file, line, column, shown)


class Error(Exception):
    """The base of banc's exceptions. `text`, `hints`, `file`, `line` and `column` are those of its first message."""

    __module__ = "banc"

    def __init__(self, messages: Sequence[Message]) -> None:
        super().__init__(messages)
        self.messages = list(messages)
        first = messages[0]
        self.text, self.hints = first.text, first.hints
        self.file, self.line, self.column = first.file, first.line, first.column

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.messages[:20])).removeprefix("error: ")


class ModelError(Error):
    """A model or another file is unreadable, wrong, or past a limit.

    >>> import banc
    >>> try:
    ...     banc.parse("network N { Cdc20' = !Cdc2O; }")
    ... except banc.ModelError as error:
    ...     error.text, error.line, error.column, error.hints
    ('`Cdc2O` is not defined', 1, 23, ('did you mean `Cdc20`?',))
    """

    __module__ = "banc"


class UsageError(Error, ValueError):
    """The question does not fit the model, or an option has a value that it cannot have."""

    __module__ = "banc"


class Incomplete(Error):
    """The work stopped early. `partial` is the result so far, or `None` if the search had not begun."""

    __module__ = "banc"
    partial: Any = None

    def __reduce__(self) -> tuple[type[Incomplete], tuple[list[Message]]]:
        # A result cannot leave its process.
        return Incomplete, (self.messages,)


class InternalError(Error):
    """A bug in banc. No result is given."""

    __module__ = "banc"


class ModelWarning(UserWarning):
    """A likely mistake in a model, or something that banc did on the file's word."""

    __module__ = "banc"


def usage_error(text: str, hint: str) -> UsageError:
    return UsageError([Message("error", text, (hint,), _shown=f"error: {text}\n = hint: {hint}")])
