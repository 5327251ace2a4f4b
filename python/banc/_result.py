"""What every result can do: be written, become a data frame, and show itself."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar, overload

from . import _native, _options, _saving, _tables
from ._jobs import value_of

if TYPE_CHECKING:
    import pandas

Item = TypeVar("Item")
State = dict[str, int]


def state_of(nodes: Sequence[str], digits: str) -> State:
    return dict(zip(nodes, map(int, digits), strict=True))


class Picture:
    """An SVG picture. It shows itself in a notebook, and `str` gives its text."""

    def __init__(self, svg: str) -> None:
        self._svg = svg

    def save(self, path: _options.Path) -> None:
        """Writes it as an `.svg` file."""
        _saving.check_name(path, "svg")
        _saving.save(path, self._svg)

    def __str__(self) -> str:
        return self._svg

    def __repr__(self) -> str:
        return "<banc.Picture>"

    def _repr_svg_(self) -> str:
        return self._svg


class Result(ABC):
    """The base of every result. It prints as the command line would on a terminal."""

    def __init__(self, answer: _native.Answer, call: str) -> None:
        self._answer = answer
        # A report says what made it.
        self._call = call
        # The files of its model, which it is never saved over.
        self._sources: Sequence[str] = ()

    @cached_property
    def _fields(self) -> Any:
        return value_of(self._answer.fields())

    @property
    def complete(self) -> bool:
        """Whether nothing can be missing. That is not so of an estimate, or of an `Incomplete.partial`."""
        return bool(self._fields.get("complete", True))

    @property
    def update(self) -> str | None:
        """The update mode that it holds for, as the keyword takes it. The rules' own graph has none."""
        mode: str | None = self._heading.get("update")
        return mode

    @property
    def max_period(self) -> int | None:
        """The period past which attractors were not looked for. `complete` speaks only of those up to it."""
        period: int | None = self._heading.get("max_period")
        return period

    @property
    def _heading(self) -> Any:
        return self._fields

    def render(self, format: str = "text", *, title: str | None = None) -> str:
        """What the command line writes: `text`, `json`, `csv`, and where they suit, `svg`, `html` or `dot`.

        A picture or a report can be given a `title`.
        """
        format = _options.one_of("format", format, self._answer.formats())
        return value_of(self._answer.render(format, self._call, title))

    def save(self, path: _options.Path, format: str | None = None, *, title: str | None = None) -> None:
        """Writes a file, whole or not at all. Its extension implies the format."""
        format = _options.one_of("format", format or _saving.implied_format(path) or "text", self._answer.formats())
        _saving.check_name(path, format, self._sources)
        _saving.save(path, self.render(format, title=title))

    def to_pandas(self) -> pandas.DataFrame:
        """The result as a table. Large integers stay exact. Columns mark an incomplete one, and `max_period`."""
        frame = _tables.data_frame(self._table())
        if not self.complete and "complete" not in frame.columns:
            frame["complete"] = False
        if self.max_period is not None and "max_period" not in frame.columns:
            frame["max_period"] = self.max_period
        return frame

    @abstractmethod
    def _table(self) -> _tables.Table: ...

    def __repr__(self) -> str:
        return value_of(self._answer.screenful()).rstrip()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a result cannot be pickled; pass on `list(result)` or `result.to_pandas()`")


class Tabular(Result):
    """A result that shows itself as a table."""

    def _repr_html_(self) -> str:
        heading, _, _ = repr(self).partition("\n\n")
        return _tables.html(heading, self._table())


class Pictured(Result):
    """A result that shows itself as a picture."""

    def picture(self, *, title: str | None = None) -> Picture:
        """Its picture."""
        return Picture(self.render("svg", title=title))

    def _repr_svg_(self) -> str | None:
        return str(self.picture())


class Listed(Result, Sequence[Item]):
    """A result that is a sequence."""

    @abstractmethod
    def _item(self, place: int) -> Item: ...

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> list[Item]: ...
    def __getitem__(self, index: int | slice) -> Item | list[Item]:
        places = range(len(self))
        if isinstance(index, slice):
            return [self._item(place) for place in places[index]]
        try:
            place = places[index]
        except IndexError:
            raise IndexError(f"there is no item {index} among {len(places)}") from None
        return self._item(place)

    def __eq__(self, other: object) -> bool:
        """A result equals a list, or another result, that has the same items."""
        if not isinstance(other, list | Listed):
            return NotImplemented
        return len(self) == len(other) and all(own == theirs for own, theirs in zip(self, other, strict=True))
