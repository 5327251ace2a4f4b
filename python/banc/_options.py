"""The keywords that questions take, and their values as the text that the native module reads and checks."""

from __future__ import annotations

import csv
import io
import operator
import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache
from numbers import Integral, Real
from typing import Any, Literal, TypedDict

from . import _native
from ._errors import usage_error
from ._progress import Progress

Names = str | Iterable[str]
Condition = Names | Mapping[str, int]
Path = str | os.PathLike[str]

Words = list[tuple[str, str]]

Start = Mapping[str, float | str] | Iterable[int] | str
Schedule = Mapping[str, Iterable[int] | Mapping[int, int] | Mapping[float, int]]
Mutants = Path | Mapping[str, Mapping[str, Any] | str] | Any


class RunOptions(TypedDict, total=False):
    """Those of `Options` that are no argument of `simulate` itself."""

    #: The nodes to hold, with their levels. `"1..2"` is a range, `"free"` frees an input, `"a->b"` is an interaction.
    set: Mapping[str, int | str] | None
    #: The name of a mutant that the file saves.
    mutant: str | None
    #: Hold every free input at this level, or leave them all free.
    inputs: Literal[0, 1, "free"] | None
    #: Keep only the attractors that meet this condition, or all of these. `{"a": 0}` is `"a == 0"`.
    where: Condition | None
    #: `"parallel"`, `"sequential"`, `"async"`, `"permissive"`, or a schedule such as `"({a,b},{*})"`.
    update: str | None
    #: Make each attractor of a list say whether it lies in a minimal trap space.
    trap_spaces: bool | None
    #: Give each asynchronous attractor its `size` and its `hull`.
    sizes: bool | None
    #: The same, and all its `states`.
    states: bool | None
    max_period: int | None
    engine: Literal["auto", "jit", "sat", "bdd"] | None
    #: `-O`.
    optimisation: Literal[0, 1, 2] | None
    passes: Names | None
    without: Names | None
    cut: Names | None
    threads: int | None
    #: In seconds. In a screen, each mutant has this long.
    timeout: float | None
    max_states: int | None
    #: A size such as `"4G"`, or a number of megabytes.
    max_memory: str | float | None
    #: Say what was chosen and why, on standard error.
    verbose: bool | None
    #: `False` hides the progress of a long search. A function is told the stage and the share that is done.
    progress: Progress | None


class Options(RunOptions, total=False):
    """The keywords of a model's questions. Each is the command line's option of that name; `None` is its default."""

    #: Only what these states reach: `{"a": 1, "b": "*", "c": 0.3, "*": 0}`, a level for each node, or a saved name.
    start: Start | None


class Reading(TypedDict, total=False):
    """The keywords with which a file is read."""

    #: `--from`.
    format: str | None
    #: `-L`.
    libraries: Path | Iterable[Path] | None
    #: `-D`.
    define: Mapping[str, float] | None
    #: The `.cfg` files of a MaBoSS model.
    config: Path | Iterable[Path] | None
    allow: Names | None
    deny_warnings: bool | None
    timeout: float | None


def suggestion(given: object, known: Collection[str]) -> str:
    from difflib import get_close_matches

    similar = get_close_matches(str(given), known, n=1)
    return f"did you mean `{similar[0]}`?" if similar else "it can be " + ", ".join(known)


def whole_number(keyword: str, value: Any) -> int:
    try:
        # NumPy's Booleans are no integers.
        return int(value) if type(value).__name__ in ("bool", "bool_") else operator.index(value)
    except TypeError:
        raise TypeError(f"{keyword} must be a whole number, not {value!r}") from None


def names(keyword: str, value: Any) -> list[str]:
    """One string is one name."""
    # Going through a dict or a series would drop half of it.
    if hasattr(value, "items"):
        raise TypeError(f"{keyword} must be a string or a list of strings, not {type(value).__name__}")
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if not all(isinstance(item, str) for item in items):
        raise TypeError(f"{keyword} must be a string or a list of strings, not {value!r}")
    return items


def flag(keyword: str, value: Any) -> bool:
    """The text `"False"` would count as true."""
    if isinstance(value, str) or value not in (None, False, True):
        raise TypeError(f"{keyword} must be True or False, not {value!r}")
    return bool(value)


def one_of(keyword: str, value: Any, known: Sequence[str]) -> str:
    if value not in known:
        raise usage_error(f"{keyword} cannot be {value!r}", suggestion(value, known))
    return str(value)


def pairs(keyword: str, value: Any) -> list[tuple[str, Any]]:
    if not hasattr(value, "items"):
        raise TypeError(f'{keyword} must be a dict from names to values, such as {{"p53": 0}}, not {value!r}')
    items = list(value.items())
    names(f"each key of {keyword}", [name for name, _ in items])
    return items


def path(value: Any) -> str:
    """To the library `-` is standard input, which would wait for ever in a notebook."""
    name = os.path.expanduser(os.fsdecode(value))
    return os.path.join(os.curdir, name) if name == "-" else name


def _levels(keyword: str, value: Any) -> list[tuple[str, int]]:
    return [(node, whole_number(f"the value of `{node}`", number)) for node, number in pairs(keyword, value)]


def _conditions(keyword: str, value: Any) -> list[str]:
    """A dict gives each of its nodes a level."""
    if not hasattr(value, "items"):
        return names(keyword, value)
    return [f"`{node.replace('`', '``')}` == {number}" for node, number in _levels(keyword, value)]


def _text(keyword: str, value: Any) -> list[str]:
    if not isinstance(value, str):
        raise TypeError(f"{keyword} must be a string, not {value!r}")
    return [value]


def _digits(keyword: str, levels: Iterable[Any]) -> list[str]:
    numbers = [whole_number(f"each level of {keyword}", level) for level in levels]
    if wrong := [number for number in numbers if not 0 <= number <= 9]:
        raise usage_error(f"{keyword} cannot have the level {wrong[0]}", "give levels from 0 to 9")
    return [str(number) for number in numbers]


def _start(keyword: str, value: Any) -> list[str]:
    if isinstance(value, str):
        return [value]
    if not hasattr(value, "items"):
        return ["".join(_digits(keyword, value))]
    return [f"{node}={_value(node, level)}" for node, level in pairs(keyword, value)]


def _value(name: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Real) and not isinstance(value, Integral):
        return repr(float(value))
    return str(whole_number(f"the value of `{name}`", value))


def _settings(keyword: str, value: Any) -> list[str]:
    return [
        f"{name}={level if isinstance(level, str) else whole_number(f'the value of `{name}`', level)}"
        for name, level in pairs(keyword, value)
    ]


def _constants(keyword: str, value: Any) -> list[str]:
    return [f"{name}={_value(name, number)}" for name, number in pairs(keyword, value)]


def _decimal(keyword: str, value: Any) -> str:
    try:
        return str(float(value))
    except (TypeError, ValueError):
        raise TypeError(f"{keyword} must be a number, not {value!r}") from None


def _row(name: str, mutant: Any) -> dict[str, str]:
    """Its parameters and starts have columns of their own."""
    if isinstance(mutant, str):
        return {"name": name, "set": mutant}
    held = dict(pairs(name, mutant))
    row = {key: _value(key, held.pop(key)) for key in list(held) if key.startswith(("$", "start "))}
    return {"name": name, "set": ";".join(_settings(name, held)), **row}


def _table(keyword: str, value: Any) -> list[str]:
    """A data frame, or a dict from names to what they set, becomes the lines of a CSV file."""
    if isinstance(value, str | os.PathLike):
        return [value if value == "saved" else path(value)]
    if hasattr(value, "to_csv"):
        return [value.to_csv(index=type(value.index).__name__ != "RangeIndex" and value.index.dtype.kind != "i")]
    lines = io.StringIO()
    rows = [_row(name, mutant) for name, mutant in pairs(keyword, value)]
    columns = dict.fromkeys(["name", "set", *(column for row in rows for column in row)])
    writer = csv.DictWriter(lines, columns, quoting=csv.QUOTE_ALL)
    writer.writeheader()
    writer.writerows(rows)
    return [lines.getvalue()]


def _schedules(keyword: str, value: Any) -> list[str]:
    texts = []
    for node, values in pairs(keyword, value):
        timed = sorted(values.items()) if hasattr(values, "items") else list(enumerate(values))
        levels = _digits(keyword, [level for _, level in timed])
        changes = [f"{level}@{_decimal('a time', time)}" for (time, _), level in zip(timed, levels, strict=True)]
        texts.append(f"{node}={','.join(changes)}")
    return texts


# For each shape of option, the texts that a value stands for.
_SHAPES: dict[str, Callable[[str, Any], list[str]]] = {
    "flag": lambda keyword, value: [""] if flag(keyword, value) else [],
    "number": lambda keyword, value: [str(whole_number(keyword, value))],
    "decimal": lambda keyword, value: [_decimal(keyword, value)],
    "bytes": lambda _, value: [str(value)],
    "choice": lambda keyword, value: [value if isinstance(value, str) else str(whole_number(keyword, value))],
    # An empty list is not the default.
    "names": lambda keyword, value: names(keyword, value) or [""],
    "text": _text,
    "paths": lambda _, value: [path(one) for one in ([value] if isinstance(value, str | os.PathLike) else value)],
    "conditions": _conditions,
    "levels": _settings,
    "constants": _constants,
    "table": _table,
    "start": _start,
    "schedules": _schedules,
}

# Options of the command line that are no keywords of every question.
_ELSEWHERE = {
    "readout": "use `phenotypes()`",
    "samples": "use `basins()`, `phenotypes()`, `probabilities()` or `simulate()`",
    "config": "give it to `load()`",
    "network": "give it to `load()`",
    "output": "use the result's `save()`",
    "shard": "use `shard()`",
}

_keywords = cache(_native.keywords)
_OF_READING = [*_native.keywords_of_reading(), "timeout"]
_OF_EVERY_QUESTION = [*(set(_keywords(None)) - {*_native.keywords_of_reading(), "network"}), "progress"]


def _words(command: str | None, given: Mapping[str, Any], allowed: Collection[str]) -> Words:
    words = []
    for keyword, value in given.items():
        if keyword not in allowed:
            hint = _ELSEWHERE.get(keyword) or suggestion(keyword, sorted(allowed))
            raise TypeError(f"there is no keyword `{keyword}` here; {hint}")
        if value is not None and keyword != "progress":
            name, shape = _keywords(command)[keyword]
            words += [(name, text) for text in _SHAPES[shape](keyword, value)]
    return words


def words(options: Mapping[str, Any], command: str | None = None, **own: Any) -> Words:
    """`own` are the options of that command alone."""
    return _words(command, options, _OF_EVERY_QUESTION) + _words(command, own, own)


def reading(options: Mapping[str, Any]) -> Words:
    return _words(None, options, _OF_READING)


def progress(options: Mapping[str, Any]) -> Progress:
    given = options.get("progress")
    if given is None:
        return True
    shown: Progress = given if callable(given) else flag("progress", given)
    return shown


def fixing(options: Mapping[str, Any], keyword: str, value: Any, method: str) -> dict[str, Any]:
    """`options`, for a method that stands for one value of a keyword."""
    if options.get(keyword) not in (None, value):
        raise usage_error(f"`{method}()` has `{keyword}={value!r}`", f"drop `{keyword}`, or use `attractors()`")
    if options.get("trap_spaces"):
        raise usage_error(f"`{method}()` gives plain dicts, which `trap_spaces` cannot mark", "use `attractors()`")
    return {**options, keyword: value}
