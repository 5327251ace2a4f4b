"""The keywords that questions take, checked and put in the form that the native module reads."""

from __future__ import annotations

import operator
import os
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict

from . import _native
from ._errors import usage_error
from ._progress import Progress

Names = str | Iterable[str]
Condition = Names | Mapping[str, int]
Path = str | os.PathLike[str]

CHOICES = _native.choices()
LARGEST = 2**63 - 1


class Options(TypedDict, total=False):
    """The keywords of a model's questions. Each is the command line's option of that name; `None` is its default."""

    #: The nodes to hold, with their levels.
    set: Mapping[str, int] | None
    #: Hold every free input at this level, or leave them all free.
    inputs: Literal[0, 1, "free"] | None
    #: Keep only the attractors that meet this condition, or all of these. `{"a": 0}` is `"a == 0"`.
    where: Condition | None
    #: `"parallel"`, `"sequential"`, `"async"`, `"permissive"`, or a schedule such as `"({a,b},{*})"`.
    update: str | None
    #: Make each attractor of a list say whether it lies in a minimal trap space.
    trap_spaces: bool | None
    max_period: int | None
    engine: Literal["auto", "jit", "sat", "bdd"] | None
    #: `-O`.
    optimisation: Literal[0, 1, 2] | None
    passes: Names | None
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


class Reading(TypedDict, total=False):
    """The keywords with which a file is read."""

    #: `--from`.
    format: str | None
    #: `-L`.
    libraries: Path | Iterable[Path] | None
    #: `-D`.
    define: Mapping[str, int] | None
    allow: Names | None
    deny_warnings: bool | None
    timeout: float | None


def suggestion(given: object, known: Collection[str]) -> str:
    from difflib import get_close_matches

    similar = get_close_matches(str(given), known, n=1)
    return f"did you mean `{similar[0]}`?" if similar else "it can be " + ", ".join(known)


def whole_number(keyword: str, value: Any, least: int = 0, most: int = LARGEST) -> int:
    try:
        # NumPy's Booleans are no integers.
        number = int(value) if type(value).__name__ in ("bool", "bool_") else operator.index(value)
    except TypeError:
        raise TypeError(f"{keyword} must be a whole number, not {value!r}") from None
    if not least <= number <= most:
        raise usage_error(f"{keyword} cannot be {number}", f"give a number from {least} to {most:,}")
    return number


def level(node: str, value: Any) -> int:
    return whole_number(f"the level of `{node}`", value, 0, 9)


def names(keyword: str, value: Any) -> list[str]:
    """One string is one name."""
    # Going through a dict or a series would drop half of it.
    if hasattr(value, "items"):
        raise TypeError(f"{keyword} must be a string or a list of strings, not {type(value).__name__}")
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if not all(isinstance(item, str) for item in items):
        raise TypeError(f"{keyword} must be a string or a list of strings, not {value!r}")
    return items


def conditions(keyword: str, value: Any) -> list[str]:
    """A dict gives each of its nodes a level."""
    if not hasattr(value, "items"):
        return names(keyword, value)
    return [f"`{node.replace('`', '``')}` == {number}" for node, number in _levels(keyword, value)]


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
    return [(node, level(node, number)) for node, number in pairs(keyword, value)]


def _inputs(keyword: str, value: Any) -> str:
    given = value if isinstance(value, str) else str(whole_number(keyword, value, 0, 1))
    return one_of(keyword, given, ["0", "1", "free"])


def _text(keyword: str, value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{keyword} must be a string, not {value!r}")
    return value


def _seconds(keyword: str, value: Any) -> float:
    if not float(value) >= 0:
        raise usage_error(f"{keyword} cannot be {value!r}", "give a number of seconds, such as 0.5 or 60")
    return float(value)


def _bytes(keyword: str, value: Any) -> int:
    size = re.fullmatch(r"(\d+\.?\d*(?:E\+?\d\d?)?) *(?:([KMGT])(I)?B?|(B))?", str(value).upper())
    if size is None or float(size[1]) == 0:
        raise usage_error(f"{keyword} cannot be {value!r}", 'give a size such as "500M" or "4G"')
    power = 0 if size[4] else 1 + "KMGT".index(size[2] or "M")
    return int(min(float(size[1]) * (1024 if size[3] else 1000) ** power, LARGEST))


def _choice(keyword: str, value: Any) -> str:
    return one_of(keyword, value, CHOICES[keyword])


def _choices(keyword: str, value: Any) -> list[str]:
    return [_choice(keyword, name) for name in names(keyword, value)]


def _folders(_: str, value: Any) -> list[str]:
    return [path(folder) for folder in ([value] if isinstance(value, str | os.PathLike) else value)]


def _constants(keyword: str, value: Any) -> list[tuple[str, int]]:
    return [(name, whole_number(f"`{name}`", number, -LARGEST)) for name, number in pairs(keyword, value)]


# For each keyword, its default and how its value is checked.
Keywords = dict[str, tuple[Any, Callable[[str, Any], Any]]]

_OPTIONS: Keywords = {
    "set": ((), _levels),
    "inputs": (None, _inputs),
    "where": ((), conditions),
    "update": (None, _text),
    "trap_spaces": (False, flag),
    "max_period": (None, lambda keyword, value: whole_number(keyword, value, 1)),
    "engine": (None, _choice),
    "optimisation": (None, lambda keyword, value: whole_number(keyword, value, 0, 2)),
    "passes": (None, _choices),
    "cut": (None, names),
    "threads": (None, lambda keyword, value: whole_number(keyword, value, 1, 4096)),
    "timeout": (None, _seconds),
    "max_states": (None, whole_number),
    "max_memory": (None, _bytes),
    "verbose": (False, flag),
    "progress": (True, lambda keyword, value: value if callable(value) else flag(keyword, value)),
}

_READING: Keywords = {
    "format": (None, _choice),
    "libraries": ((), _folders),
    "define": ((), _constants),
    "allow": ((), _choices),
    "deny_warnings": (False, flag),
    "timeout": (None, _seconds),
}

# Options of the command line that are no keywords of every question.
_ELSEWHERE = {
    "readout": "use `phenotypes()`",
    "samples": "use `basins()` or `phenotypes()`",
    "network": "give it to `load()`",
    "output": "use the result's `save()`",
    "shard": "use `shard()`",
}


def _checked(given: Mapping[str, Any], keywords: Keywords) -> dict[str, Any]:
    checked = {keyword: default for keyword, (default, _) in keywords.items()}
    for keyword, value in given.items():
        if keyword not in keywords:
            hint = _ELSEWHERE.get(keyword) or suggestion(keyword, keywords)
            raise TypeError(f"there is no keyword `{keyword}` here; {hint}")
        if value is not None:
            checked[keyword] = keywords[keyword][1](keyword, value)
    return checked


def settings(options: Mapping[str, Any]) -> dict[str, Any]:
    return _checked(options, _OPTIONS)


def reading(options: Mapping[str, Any]) -> dict[str, Any]:
    return _checked(options, _READING)


def fixing(options: Mapping[str, Any], keyword: str, value: Any, method: str) -> dict[str, Any]:
    """`options`, for a method that stands for one value of a keyword."""
    if options.get(keyword) not in (None, value):
        raise usage_error(f"`{method}()` has `{keyword}={value!r}`", f"drop `{keyword}`, or use `attractors()`")
    if options.get("trap_spaces"):
        raise usage_error(f"`{method}()` gives plain dicts, which `trap_spaces` cannot mark", "use `attractors()`")
    return {**options, keyword: value}


def question(emit: str, samples: int | None = None, seed: int | None = None) -> dict[str, Any]:
    if samples is None and seed is not None:
        raise usage_error("`seed` is the seed of `samples`", "give a number of samples too")
    return {
        "emit": emit,
        "samples": None if samples is None else whole_number("samples", samples, 1, 2**53),
        "seed": whole_number("seed", seed or 0, 0, 2**64 - 1),
    }


def kind_of_mutation(only: str | None) -> bool | None:
    return None if only is None else one_of("only", only, ["knockout", "overexpression"]) == "overexpression"


def mutants(nodes: Names | None, only: str | None, double: bool, readout: Names, basins: bool) -> dict[str, Any]:
    return {
        "nodes": None if nodes is None else names("nodes", nodes),
        "only": kind_of_mutation(only),
        "double": flag("double", double),
        "readout": names("readout", readout),
        "basins": flag("basins", basins),
    }


def course(start: Any, seed: int | None, steps: int | None, schedule: Any) -> dict[str, Any]:
    """Where a trajectory starts, and how it is driven."""
    at_random = isinstance(start, str) and start == "random"
    whole_start, by_name = None, []
    if hasattr(start, "items"):
        given = dict(start.items())
        at_random = given.get("*") == "*"
        by_name = _levels("start", {node: number for node, number in given.items() if not (at_random and node == "*")})
    elif start is not None and not at_random:
        if isinstance(start, str) and not start.isdecimal():
            raise usage_error(f"start cannot be {start!r}", 'give a dict, a digit for each node, or "random"')
        numbers = map(int, start) if isinstance(start, str) else start
        whole_start = [whole_number("each level of start", number, 0, 9) for number in numbers]
    changes = []
    for node, values in pairs("schedule", {} if schedule is None else schedule):
        timed = sorted(values.items()) if hasattr(values, "items") else enumerate(values)
        changes.append((node, [(whole_number("a time", time), level(node, value)) for time, value in timed]))
    return {
        "whole_start": whole_start,
        "start": by_name,
        "at_random": at_random,
        "seed": None if seed is None else whole_number("seed", seed, 0, 2**64 - 1),
        "steps": None if steps is None else whole_number("steps", steps),
        "schedule": changes,
    }
