"""A model, and the questions that it answers."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, overload

from . import _native, _options, _saving
from ._attractors import Attractor, Attractors, Counts, Space
from ._courses import TimeCourse
from ._documents import Graph, OutputFunctions, Passes, Saved, Shard, Synthesis, Verdict
from ._errors import Message, usage_error
from ._jobs import finish, value_of
from ._options import Condition, Mutants, Names, Options, Path, Reading, RunOptions, Schedule, Start
from ._result import Result, State
from ._screens import Screen
from ._sources import Source, source_of
from ._studies import Decision, Interventions, Phenotypes, Trajectory, Transients

if TYPE_CHECKING:
    from typing_extensions import Unpack

Answered = TypeVar("Answered", bound=Result)

WRITTEN_FORMATS = ["ban", "bnet", "sbml", "aeon", "booleannet", "cnet", "bnd", "cfg"]
LISTINGS = ["ir", "unfolded", "outputs", "clif", "asm"]


def load(source: Path | Mapping[str, Any] | Any, *, network: str | None = None, **reading: Unpack[Reading]) -> Model:
    """Reads a file in any format that banc knows, a dict of rules, or a network of minibn or AEON.

    A rule is written with `&`, `|` and `!`, or with `and`, `or` and `not`. `None` makes a free input.

    >>> import banc
    >>> banc.load({"damage": None, "p53": "damage and not Mdm2", "Mdm2": "p53"}).nodes
    ['damage', 'p53', 'Mdm2']
    """
    return _read(source_of(source), network, reading)


def parse(text: str, *, network: str | None = None, **reading: Unpack[Reading]) -> Model:
    """Reads text in any format that banc knows.

    >>> import banc
    >>> ring = "const N = 2; network Ring { for i in 0..N { x[i]' = x[(i + 1) % N]; } }"
    >>> banc.parse(ring, define={"N": 5}).count().periods
    {1: 2, 5: 6}
    """
    if not isinstance(text, str):
        raise TypeError(f"`parse` reads text, not {type(text).__name__}; `load` reads a file, a dict or a network")
    return _read(Source("<text>", text), network, reading)


def _read(source: Source, network: str | None, reading: Mapping[str, Any]) -> Model:
    checked = _options.reading({**reading, "format": reading.get("format") or source.format})
    messages: list[Message] = []
    native = finish(_native.File(source.name, source.text, checked).model(network), lambda it: it, True, messages)
    return Model(native, messages, [os.path.abspath(path) for path in native.paths()])


def _unpack(packed: str, messages: list[Message], sources: list[str]) -> Model:
    return Model(value_of(_native.Model.unpack(packed)), messages, sources)


class Model:
    """A network with named nodes, which `load` and `parse` make. `str` gives it as `.ban` source.

    Every question takes the keywords of `banc.Options`, which are the command line's options:
    `set`, `inputs`, `update`, `start`, `where`, `max_period`, `timeout`, `max_states`, `engine`, `threads` and so on.
    A search that stops early raises `Incomplete`.
    """

    def __init__(self, native: _native.Model, messages: list[Message], sources: list[str]) -> None:
        self._native = native
        # The files that it was read from, which nothing is saved over.
        self._sources = sources
        #: The warnings and the notes that reading it gave.
        self.messages = messages

    @property
    def name(self) -> str:
        """The name of the network, or else of its file."""
        return self._native.name()

    @property
    def nodes(self) -> list[str]:
        """The names of the nodes, in the order of a state."""
        return self._native.nodes()

    @property
    def labels(self) -> dict[str, str]:
        """For each node, the readable name that its file gives it, or else its own."""
        return dict(zip(self.nodes, self._native.labels(), strict=True))

    @property
    def levels(self) -> dict[str, int]:
        """The highest level of each node, which is 1 for a Boolean one."""
        return dict(zip(self.nodes, self._native.levels(), strict=True))

    def attractors(self, **options: Unpack[Options]) -> Attractors:
        """Every attractor.

        >>> import banc
        >>> model = banc.load({"damage": None, "p53": "damage & !Mdm2", "Mdm2": "p53"})
        >>> model.attractors(where="oscillates p53")
        Model: 3 nodes, 1 attractor
        Update: parallel
        Only attractors that meet this: oscillates p53
        <BLANKLINE>
        Attractor 1: cycle of period 4
          inputs: damage=1
          oscillating:
            p53   0110
            Mdm2  0011
        """
        return self._ask(Attractors, "attractors", options)

    def basins(self, *, samples: int | None = None, seed: int | None = None, **options: Unpack[Options]) -> Attractors:
        """Every attractor with the exact size of its basin, or with `samples`, an estimate of its share.

        >>> import banc
        >>> [found.basin for found in banc.load({"a": "a & b", "b": "a"}).basins()]
        [3, 1]
        >>> [(it.weak_basin, it.strong_basin) for it in banc.load({"a": "!b", "b": "!a"}).basins(update="async")]
        [(3, 1), (3, 1)]
        """
        return self._ask(Attractors, "basins", options, samples=samples, seed=seed)

    def count(self, **options: Unpack[Options]) -> Counts:
        """The number of attractors of each period, without a list."""
        return self._ask(Counts, "count", options)

    def transients(self, **options: Unpack[Options]) -> Transients:
        """How many states are at each distance from their attractor, and how many have no predecessor.

        >>> import banc
        >>> found = banc.load({"a": "0", "b": "a"}).transients()
        >>> found.depths, found.without_predecessor
        ([1, 1, 2], 2)
        """
        return self._ask(Transients, "transients", options)

    def fixed_points(self, **options: Unpack[Options]) -> list[State]:
        """The fixed points as a plain list of dicts, which CoLoMoTo's `tabulate` takes.

        >>> import banc
        >>> banc.load({"a": "!b", "b": "!a"}).fixed_points()
        [{'a': 0, 'b': 1}, {'a': 1, 'b': 0}]
        """
        return [
            found.states[0] for found in self.attractors(**_options.fixing(options, "max_period", 1, "fixed_points"))
        ]

    def trap_spaces(self, **options: Unpack[Options]) -> list[Space]:
        """The minimal trap spaces as a plain list of dicts, with `"*"` for a free node, as CoLoMoTo's tools give them.

        >>> import banc
        >>> banc.load({"a": "!a", "b": "a | b"}).trap_spaces()
        [{'a': '*', 'b': 1}]
        """
        permissive = _options.fixing(options, "update", "permissive", "trap_spaces")
        return [found.space for found in self.attractors(**permissive) if found.space is not None]

    def phenotypes(
        self,
        readout: Names,
        *,
        basins: bool = False,
        samples: int | None = None,
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> Phenotypes:
        """Groups the attractors by what some nodes or expressions do, without a list.

        >>> import banc
        >>> model = banc.load({"EGF": None, "stress": None, "divide": "EGF & !stress"})
        >>> dividing = model.phenotypes("divide", basins=True)[1]
        >>> dividing.readouts, dividing.basin, dividing.input_combinations
        ({'divide': 'on'}, 2, 1)
        """
        readouts = _options.names("readout", readout)
        is_sized = _options.flag("basins", basins) or samples is not None or seed is not None
        call = _call(
            "phenotypes", {"readout": readouts, "basins": basins or None, "samples": samples, "seed": seed, **options}
        )
        own = {"samples": samples, "seed": seed} if is_sized else {}
        return self._ask(Phenotypes, "basins" if is_sized else "count", options, call, readout=readouts, **own)

    def probabilities(
        self,
        readout: Names | None = None,
        *,
        samples: int | None = None,
        seed: int | None = None,
        steps: int | None = None,
        **options: Unpack[Options],
    ) -> Attractors | Phenotypes:
        """The exact probability that a run ends with each phenotype, or with no read-outs, on each attractor.

        A MaBoSS model has its own start and read-outs; `readout=[]` asks for its attractors. `samples` gives estimates.

        >>> import banc
        >>> race = banc.parse("network Race { a' = !b; b' = !a; rate a = 3; }")
        >>> [(it.readouts, it.probability) for it in race.probabilities("a", update="async", start="00")]
        [({'a': 'off'}, 0.25), ({'a': 'on'}, 0.75)]
        """

        def result(answer: _native.Answer, call: str) -> Attractors | Phenotypes:
            return Attractors(answer, call) if answer.has_attractors() else Phenotypes(answer, call)

        return self._ask(result, "probabilities", options, readout=readout, samples=samples, seed=seed, steps=steps)

    def control(
        self,
        goal: Condition,
        *,
        up_to: int = 3,
        nodes: Names | None = None,
        only: Literal["knockout", "overexpression"] | None = None,
        temporary: bool = False,
        **options: Unpack[Options],
    ) -> Interventions:
        """Every minimal set of up to `up_to` held nodes after which all attractors meet the goal, or all the goals.

        With `temporary`, the goal must be met after the nodes have been released.

        >>> import banc
        >>> model = banc.load({"EGF": None, "FGF": None, "Ras": "EGF | FGF", "divide": "Ras"})
        >>> list(model.control("!divide"))
        [{'Ras': 0}, {'EGF': 0, 'FGF': 0}]
        """
        own = {"goal": goal, "up_to": up_to, "nodes": nodes, "only": only, "temporary": temporary or None}
        return self._ask(Interventions, "control", options, **own)

    def query(self, formula: str, **options: Unpack[Options]) -> Decision:
        """Decides a CTL formula in each state of `start`, or else in every state.

        `EF p` asks whether it can, `AF p` whether it must, and `AG EF p` whether it can always still.

        >>> import banc
        >>> toggle = banc.load({"a": "!b", "b": "!a"})
        >>> toggle.query("EF a", update="async", start="00").path
        [{'a': 0, 'b': 0}, {'a': 1, 'b': 0}]
        >>> toggle.query("AF a", update="async").satisfying
        2
        """
        return self._ask(Decision, "query", options, formula=formula)

    def saved(self) -> Saved:
        """The starts and the mutants that its file saves."""
        return self._ask(Saved, "saved", {})

    def screen(
        self,
        *,
        nodes: Names | None = None,
        only: Literal["knockout", "overexpression"] | None = None,
        double: bool = False,
        up_to: int | None = None,
        mutants: Mutants | None = None,
        readout: Names | None = None,
        basins: bool = False,
        probabilities: bool = False,
        samples: int | None = None,
        time: float | None = None,
        seed: int | None = None,
        steps: int | None = None,
        **options: Unpack[Options],
    ) -> Screen:
        """Holds each node, or each pair, at each level, and compares the attractors with the wild type's.

        `up_to=2` has singles and pairs together. `mutants` takes their place: `"saved"` for those of the model's file,
        a dict from names to what each sets, a data frame, or the path of a CSV file. `"$k"` there is a parameter, and
        `"start x"` the start of a node. With `probabilities`, or with `samples` to estimate them, each mutant has those
        of its read-outs: in the end, or at `time`.

        >>> import banc
        >>> screen = banc.load({"a": "!b", "b": "!a"}).screen(nodes="a", readout="b")
        >>> [(mutant.set, mutant.readouts["b"].activity) for mutant in screen]
        [({}, 'mixed'), ({'a': 0}, 'on'), ({'a': 1}, 'off')]
        """
        which = {"nodes": nodes, "only": only, "double": double, "up_to": up_to, "mutants": mutants}
        runs = {"probabilities": probabilities or None, "samples": samples, "time": time, "seed": seed, "steps": steps}
        return self._ask(Screen, "screen", options, readout=readout, basins=basins, **which, **runs)

    @overload
    def simulate(
        self,
        start: Start | None = None,
        *,
        samples: None = None,
        seed: int | None = None,
        steps: int | None = None,
        schedule: Schedule | None = None,
        **options: Unpack[RunOptions],
    ) -> Trajectory: ...
    @overload
    def simulate(
        self,
        start: Start | None = None,
        *,
        samples: int,
        time: float | None = None,
        tick: float | None = None,
        readout: Names | None = None,
        seed: int | None = None,
        steps: int | None = None,
        schedule: Schedule | None = None,
        **options: Unpack[RunOptions],
    ) -> TimeCourse: ...
    def simulate(
        self,
        start: Start | None = None,
        *,
        samples: int | None = None,
        time: float | None = None,
        tick: float | None = None,
        readout: Names | None = None,
        seed: int | None = None,
        steps: int | None = None,
        schedule: Schedule | None = None,
        **options: Unpack[RunOptions],
    ) -> Trajectory | TimeCourse:
        """Follows one state to its attractor, or with `samples`, a population over time.

        `start` is a dict, a level for each node, or `"random"`. Nodes that it leaves out start where the file says, and
        else at 0; with `"*": "*"` in the dict, `seed` draws them. `schedule` drives nodes: `{"light": [0, 0, 1]}` by
        update, or `{"light": {0: 1, 12: 0}}` by time. Under asynchronous or permissive update the path is drawn with
        `seed`, and ends at a fixed point or after `steps`.

        Samples go by `steps`, or for `time` in continuous time, in windows of `tick`. They follow `readout`, or every
        node. A MaBoSS model has its own start, time and read-outs.

        >>> import banc
        >>> path = banc.load({"a": "a", "b": "a", "c": "b"}).simulate({"a": 1})
        >>> path.transient, path.period, path[-1]
        (2, 1, {'a': 1, 'b': 1, 'c': 1})
        >>> decay = banc.parse("network Decay { x' = 0; rate x = 0.5; }")
        >>> course = decay.simulate({"x": 1}, samples=100_000, time=3, tick=1)
        >>> course.times, [round(mean, 1) for mean in course.on["x"].probabilities]
        ([0.0, 1.0, 2.0], [0.8, 0.5, 0.3])
        """
        own = {"start": start, "seed": seed, "steps": steps, "schedule": schedule}
        runs = {"samples": samples, "time": time, "tick": tick, "readout": readout}
        if samples is None:
            return self._ask(Trajectory, "simulate", options, **own, **runs)
        return self._ask(TimeCourse, "simulate", options, **own, **runs)

    def graph(self, *, paint: Start | Attractor | None = None, **options: Unpack[Options]) -> Graph:
        """The signed interaction graph. `paint` colours it with a state, with an attractor, or with `"attractor 2"`."""
        levels = paint.varying() if isinstance(paint, Attractor) else paint
        return self._ask(Graph, "graph", options, paint=levels)

    def dynamics(self, **options: Unpack[Options]) -> Graph:
        """The state graph. Few nodes may be free."""
        return self._ask(Graph, "dynamics", options)

    def reduce(self, **options: Unpack[Options]) -> Model:
        """A smaller network with isomorphic attractors. Its basins differ.

        >>> import banc
        >>> banc.load({"a": "d", "b": "a", "c": "a", "d": "!b | !c"}).reduce().nodes
        ['a', 'b', 'd']
        """
        reduced = value_of(self._native.reduce(_options.words(options)), _options.progress(options))
        return Model(reduced, [], self._sources)

    def passes(self, **options: Unpack[Options]) -> Passes:
        """What each pass of `reduce` does."""
        return self._ask(Passes, "passes", options)

    def outputs(self, **options: Unpack[Options]) -> OutputFunctions:
        """The output functions of a module, or of a network once it is unfolded. They also render as `latex` and `ban`.

        >>> import banc
        >>> banc.parse("module M(x) { a' = x; pub y' = !a; }", network="M").outputs().functions
        {'y': '!x@-2'}
        """
        return self._ask(OutputFunctions, "outputs", options)

    def synth(
        self,
        *,
        at_most: int | None = None,
        fuse: Names | None = None,
        effort: int | None = None,
        whole_file: bool = False,
        **options: Unpack[Options],
    ) -> Synthesis:
        """The fewest nodes that give the output functions of an acyclic module, which `network` has picked.

        >>> import banc
        >>> parity = banc.parse("module M(a, b) { p' = a; q' = b; pub y' = p ^ q; }", network="M")
        >>> parity.synth().nodes, parity.synth(at_most=1).possible
        (2, False)
        """
        return self._ask(Synthesis, "synth", options, at_most=at_most, fuse=fuse, effort=effort, whole_file=whole_file)

    def convert(self, format: str, **options: Unpack[Options]) -> str:
        """The model as `ban`, `bnet`, `sbml`, `aeon`, `booleannet`, `cnet` or `bnd`. A held node gets a constant rule.

        `cfg` gives its start and settings for MaBoSS.
        `ir`, `unfolded`, `outputs`, `clif` and `asm` give the compiler's own forms.

        >>> import banc
        >>> print(banc.load({"a": "!b", "b": "!a"}).convert("bnet", set={"b": 0}), end="")
        targets, factors
        a, !b
        b, 0
        """
        format = _options.one_of("format", format, WRITTEN_FORMATS + LISTINGS)
        answer = value_of(self._native.ask(format, _options.words(options)), _options.progress(options))
        return value_of(answer.render("text", "", None))

    def save(self, path: Path, format: str | None = None, **options: Unpack[Options]) -> None:
        """Writes the model, whole or not at all. The extension implies the format."""
        format = format or _saving.implied_format(path)
        if format not in WRITTEN_FORMATS + LISTINGS:
            hint = "give `format`, or one of the extensions " + ", ".join(WRITTEN_FORMATS)
            raise usage_error(f"{_options.path(path)} implies no format of models", hint)
        _saving.check_name(path, format, self._sources)
        _saving.save(path, self.convert(format, **options))

    def verify(
        self, result: Attractors | Path, *, timeout: float | None = None, max_memory: str | float | None = None
    ) -> Verdict:
        """Proves that a list of attractors, or a JSON file of one, is right and complete, by another method.

        >>> import banc
        >>> model = banc.load({"a": "!b", "b": "!a"})
        >>> model.verify(model.attractors()).holds
        True
        """
        settings = _options.words({"timeout": timeout, "max_memory": max_memory})
        if isinstance(result, Result):
            job = self._native.verify("the result", result.render("json"), settings)
        else:
            job = self._native.verify(_options.path(result), None, settings)
        return finish(job, lambda answer: Verdict(answer, ""))

    def shard(
        self,
        part: int,
        parts: int,
        emit: Literal["attractors", "basins", "count"] = "attractors",
        **options: Unpack[Options],
    ) -> Shard:
        """Part `part` of `parts`, from 1, of an enumeration. `banc.merge` joins the parts."""
        command = _options.one_of("emit", emit, ["attractors", "basins", "count"])
        job = self._native.shard(command, _options.words(options), *_part_of(part, parts), None)
        return finish(job, Shard, _options.progress(options))

    def shard_screen(
        self,
        part: int,
        parts: int,
        *,
        earlier: Shard | None = None,
        nodes: Names | None = None,
        only: Literal["knockout", "overexpression"] | None = None,
        double: bool = False,
        up_to: int | None = None,
        mutants: Mutants | None = None,
        readout: Names | None = None,
        basins: bool = False,
        probabilities: bool = False,
        samples: int | None = None,
        time: float | None = None,
        seed: int | None = None,
        steps: int | None = None,
        **options: Unpack[Options],
    ) -> Shard:
        """Part `part` of `parts`, from 1, of a screen. It keeps the finished rows of an `earlier` partial shard."""
        which = {"nodes": nodes, "only": only, "double": double, "up_to": up_to, "mutants": mutants}
        runs = {"probabilities": probabilities, "samples": samples, "time": time, "seed": seed, "steps": steps}
        words = _options.words(options, "screen", readout=readout, basins=basins, **which, **runs)
        job = self._native.shard("screen", words, *_part_of(part, parts), None if earlier is None else str(earlier))
        return finish(job, Shard, _options.progress(options))

    def _ask(
        self,
        kind: Callable[[_native.Answer, str], Answered],
        command: str,
        options: Mapping[str, Any],
        call: str = "",
        /,
        **own: Any,
    ) -> Answered:
        """`own` are the options of that command alone. A report says that `call` made it."""
        progress = _options.progress(options)
        job = self._native.ask(command, _options.words(options, command, **own))

        def result(answer: _native.Answer) -> Answered:
            made = kind(answer, call or _call(command, {**own, **options}))
            made._sources = self._sources
            return made

        return finish(job, result, progress)

    def __str__(self) -> str:
        return value_of(self._native.source())

    def __repr__(self) -> str:
        return f"<banc.Model {self.name}: {len(self.nodes):,} nodes>"

    def __reduce__(self) -> tuple[Callable[..., Model], tuple[Any, ...]]:
        """A pickle holds the text that was read, so the files may change or be gone."""
        return _unpack, (value_of(self._native.pack()), self.messages, self._sources)

    def __copy__(self) -> Model:
        return Model(self._native, list(self.messages), self._sources)

    def __deepcopy__(self, _: object) -> Model:
        return self.__copy__()


def _call(method: str, keywords: Mapping[str, Any]) -> str:
    return f"model.{method}({', '.join(f'{name}={value!r}' for name, value in keywords.items() if value is not None)})"


def _part_of(part: int, parts: int) -> tuple[int, int]:
    numbers = _options.whole_number("part", part), _options.whole_number("parts", parts)
    if not all(0 <= number < 2**64 for number in numbers):
        raise usage_error(f"there is no part {part} of {parts}", "parts count from 1, up to 1,000,000")
    return numbers
