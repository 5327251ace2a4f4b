"""What the command line does with whole files: `check`, `test`, `fmt`, `doc`, `equiv` and `merge`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native, _options, _tables
from ._attractors import Attractors, Counts
from ._documents import Shard, Verdict
from ._errors import Message, message_of, usage_error
from ._jobs import finish, value_of
from ._model import Model
from ._options import Options, Path, Reading
from ._screens import Screen

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack


def _file(path: Path, reading: Any) -> _native.File:
    return _native.File(_options.path(path), None, _options.reading(reading))


def _sources(path: Path) -> list[str]:
    return value_of(_native.source_files(_options.path(path)))


def check(path: Path, **reading: Unpack[Reading]) -> list[Message]:
    """Every error and likely mistake in the networks, modules and tests of a file, or of a folder's `.ban` files."""
    messages = [message_of(fields) for file in _sources(path) for fields in value_of(_file(file, reading).check())]
    # Every file that imports a broken one has its errors too.
    return list({str(message): message for message in messages}.values())


@dataclass(frozen=True)
class TestResults:
    """The tests of a file. It is true if they all passed."""

    #: The title of each test, with the text of each of its failures.
    tests: list[tuple[str, list[str]]]

    # It is no class of tests, whatever pytest makes of its name.
    __test__ = False

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each test."""
        rows = [[title, not failures, "\n".join(failures)] for title, failures in self.tests]
        return _tables.data_frame(_tables.Table(["test", "passed", "failures"], rows))

    def __bool__(self) -> bool:
        return not any(failures for _, failures in self.tests)

    def __repr__(self) -> str:
        lines = []
        for title, failures in self.tests:
            lines += [f"test {title} ... {'FAILED' if failures else 'ok'}", *failures]
        return "\n".join(lines) or "no tests"


def test(path: Path, *, filter: str = "", reading: Reading | None = None, **options: Unpack[Options]) -> TestResults:
    """Runs the `test` blocks of a `.ban` file, or of a folder of them, whose titles hold `filter`.

    `reading` has the keywords of `load`. In a folder, each title starts with the name of its file.
    """
    settings = _options.words(options)
    results = TestResults([])
    for file in _sources(path):
        found = finish(_file(file, reading or {}).test(filter, settings), TestResults, _options.progress(options))
        prefix = "" if file == _options.path(path) else f"{file}: "
        results.tests.extend((prefix + title, failures) for title, failures in found.tests)
    if filter and not results.tests:
        raise usage_error(f"no test has `{filter}` in its title", "check its spelling, or drop `filter`")
    return results


def fmt(text: str) -> str:
    """Lays out `.ban` source.

    >>> import banc
    >>> print(banc.fmt("network A{a'=!a;}"), end="")
    network A {
        a' = !a;
    }
    """
    return value_of(_native.File("<text>", text, _options.reading({})).formatted())


def doc(path: Path = "std", **reading: Unpack[Reading]) -> str:
    """The reference of a library, of a folder of them, or of `std`, as Markdown."""
    standard = _native.standard_library_reference(_options.path(path))
    if standard is None:
        return "\n".join(value_of(_file(file, reading).reference(_options.path(path))) for file in _sources(path))
    if reading:
        raise usage_error(f"`{next(iter(reading))}` has no effect on the standard library", "drop it")
    return standard


def equiv(
    left: Model | Path | tuple[Path, str],
    right: Model | Path | tuple[Path, str],
    *,
    isomorphic: bool = False,
    reading: Reading | None = None,
    **options: Unpack[Options],
) -> Verdict:
    """Whether two networks, or two modules, may replace each other. Each is a model, a file, or a file and an item.

    Networks on the same nodes must have the same rules. With `isomorphic`, or on different nodes, they need only have
    as many attractors of each period. Modules with cycles must give the same outputs from their start values.

    >>> import banc
    >>> ring = banc.load({"a": "c", "b": "a", "c": "b", "d": "a & b"})
    >>> bool(banc.equiv(ring, ring.reduce()))
    True
    """
    if reading and isinstance(left, Model) and isinstance(right, Model):
        raise usage_error("`reading` has no effect on models that are read already", "give it to `load()`")
    files, items = [], []
    for operand in (left, right):
        if isinstance(operand, Model):
            files.append(_native.File(operand.name, str(operand), _options.reading({"format": "ban"})))
        else:
            files.append(_file(operand[0] if isinstance(operand, tuple) else operand, reading or {}))
        items.append(operand[1] if isinstance(operand, tuple) else None)
    settings = _options.words(options)
    job = files[0].compare(files[1], items, _options.flag("isomorphic", isomorphic), settings)
    return finish(job, lambda found: Verdict(found, ""), _options.progress(options))


def merge(shards: Iterable[Shard | Path]) -> Attractors | Counts | Screen:
    """Joins all the parts of one job, in any order, into what a single run would have given.

    >>> import banc
    >>> model = banc.load({"a": "!b", "b": "!a"})
    >>> banc.merge(model.shard(part, 4, "basins") for part in range(1, 5)) == model.basins()
    True
    """
    if isinstance(shards, str):
        raise TypeError("merge takes a list of shards or of paths")
    sources = [
        (f"shard {number}", str(shard)) if isinstance(shard, Shard) else (_options.path(shard), None)
        for number, shard in enumerate(shards, start=1)
    ]

    def result(found: tuple[str, _native.Answer]) -> Attractors | Counts | Screen:
        kind, answer = found
        if kind == "screen":
            return Screen(answer, "")
        return Counts(answer, "") if kind == "count" else Attractors(answer, "")

    return finish(_native.merge(sources), result)
