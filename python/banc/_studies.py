"""Phenotypes, interventions, screens, trajectories and formulas."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ._attractors import Attractor, Estimate, attractor_of, size_columns
from ._result import Listed, Picture, Pictured, State, Tabular, state_of
from ._tables import Table

_SHARES = ("share", "weak_share", "strong_share")


def _in_words(activity: str, level: int | None) -> str:
    return activity if level is None else f"level {level}"


def _range_in_words(ends: Sequence[int] | None) -> str | None:
    return None if ends is None else f"{ends[0]} to {ends[1]}"


def _name_of(held: State) -> str:
    return " ".join(f"{node}={level}" for node, level in held.items()) or "wild type"


@dataclass(frozen=True)
class Phenotype:
    """One combination of what the read-outs do, which some attractor has."""

    readouts: dict[str, Literal["on", "off", "oscillates"]]
    #: The level of each read-out that is on, and has levels or is a score.
    levels: dict[str, int]
    #: The number of its attractors.
    count: int
    basin: int | None
    estimate: Estimate | None
    #: A condition for the input combinations under which it has an attractor; `1` for all. Samples give none.
    inputs: str | None
    input_combinations: int | None
    #: The least and the greatest value of each such read-out that oscillates.
    ranges: dict[str, tuple[int, int]] = field(default_factory=dict)
    #: With asynchronous basins, the number of states that can reach one of its attractors.
    weak_basin: int | None = None
    #: The number that can reach no other phenotype.
    strong_basin: int | None = None


class Phenotypes(Listed[Phenotype], Pictured):
    """The attractors, grouped by what some read-outs do on them."""

    def __len__(self) -> int:
        return len(self._fields["phenotypes"])

    def _item(self, place: int) -> Phenotype:
        fields = self._fields["phenotypes"][place]
        return Phenotype(
            readouts=dict(fields["readouts"]),
            levels=dict(fields.get("levels", {})),
            count=fields["count"],
            basin=fields.get("basin"),
            weak_basin=fields.get("weak_basin"),
            strong_basin=fields.get("strong_basin"),
            estimate=Estimate(fields["share"], *fields["interval"]) if "share" in fields else None,
            inputs=fields["inputs"],
            input_combinations=fields["input_combinations"],
            ranges={name: (low, high) for name, (low, high) in fields.get("ranges", {}).items()},
        )

    def _table(self) -> Table:
        columns, rows = ["attractors", "inputs"], []
        ranged = list(dict.fromkeys(name for one in self for name in one.ranges))
        for one in self:
            size = size_columns(one)
            columns = [*one.readouts, "attractors", *size, "inputs", *(f"{name} range" for name in ranged)]
            activities = [_in_words(activity, one.levels.get(name)) for name, activity in one.readouts.items()]
            ranges = [_range_in_words(one.ranges.get(name)) for name in ranged]
            rows.append([*activities, one.count, *size.values(), one.inputs, *ranges])
        return Table(columns, rows)


class Interventions(Listed[State], Tabular):
    """The minimal interventions, the smallest first. Each is a dict that `set` takes."""

    @property
    def whole_up_to(self) -> int | None:
        """The size up to which none is missing. `None` if a stop came before even the wild type was decided."""
        size: int | None = self._fields.get("whole_up_to", self._fields["up_to"])
        return size

    def __len__(self) -> int:
        return len(self._fields["interventions"])

    def _item(self, place: int) -> State:
        return dict(self._fields["interventions"][place])

    def _table(self) -> Table:
        return Table(["size", "intervention"], ([len(held), _name_of(held)] for held in self))


@dataclass(frozen=True)
class Readout:
    """What a read-out does across the attractors of a mutant."""

    activity: Literal["on", "off", "oscillates", "mixed"]
    #: The level that it is on at, if it has levels or is a score.
    level: int | None = None
    #: With basins: the share of time for which it is above 0, over all starting states.
    share: float | None = None
    #: If it is mixed: the number of attractors on which it is `on`, `off` or `oscillates`.
    proportions: dict[str, Any] | None = None
    #: The least and the greatest value, if it oscillates, and has levels or is a score.
    range: list[int] | None = None
    #: With asynchronous basins: the share of the starts that can reach an attractor on which it stays above 0.
    weak_share: float | None = None
    #: The share that can reach no other.
    strong_share: float | None = None


@dataclass(frozen=True)
class Mutant:
    """One row of a screen."""

    #: The nodes that it holds. The wild type has none.
    set: State
    #: Why its search ended early, if it did.
    stopped: str | None
    attractors: list[Attractor]
    readouts: dict[str, Readout]
    #: The places in its list of the attractors that the wild type lacks.
    gained: list[int] | None
    #: The places in the wild type's list of the attractors that it lacks.
    lost: list[int] | None
    #: Its name, if a file or a table gives it one.
    name: str | None = None
    #: Its ranges and fixed interactions, as the command line's `--set` takes them.
    altered: tuple[str, ...] = ()
    #: Its start, if it has one of its own.
    start: str | None = None


class Screen(Listed[Mutant], Tabular):
    """The wild type, and then each mutant."""

    def __len__(self) -> int:
        return len(self._fields["mutants"])

    def _item(self, place: int) -> Mutant:
        row = self._fields["mutants"][place]
        attractors = [
            attractor_of(self._fields["nodes"], self._fields.get("levels"), found) for found in row["attractors"]
        ]
        readouts = {name: Readout(**fields) for name, fields in row["readouts"].items()}
        own = row.get("name"), tuple(row.get("altered", ())), row.get("start")
        return Mutant(dict(row["set"]), row["stopped"], attractors, readouts, row["gained"], row["lost"], *own)

    def picture(self, *, title: str | None = None) -> Picture:
        """A heat map of the mutants against the read-outs, or of pairs against each other."""
        return Picture(self.render("svg", title=title))

    def _table(self) -> Table:
        """A mutant that was stopped has no figures."""
        rows = self._fields["mutants"]
        example: dict[str, Any] = next((row["readouts"] for row in rows if row["readouts"]), {})
        shared = [(name, key) for key in _SHARES for name, readout in example.items() if readout.get(key) is not None]
        mixed, ranged = (
            [name for name in example if any(key in row["readouts"].get(name, {}) for row in rows)]
            for key in ("proportions", "range")
        )
        has_periods = any("period" in found for row in rows for found in row["attractors"][:1])
        columns = ["mutant", "complete", "attractors", "gained", "lost", *example]
        columns += [f"{name} {key.replace('_', ' ')}" for name, key in shared]
        for names, suffix in [(mixed, "proportions"), (ranged, "range")]:
            columns += [f"{name} {suffix}" for name in names]

        def cells(mutant: Mutant) -> list[Any]:
            is_whole = mutant.stopped is None
            changes = [None if places is None else len(places) for places in (mutant.gained, mutant.lost)]
            label = mutant.name or _name_of(mutant.set)
            line: list[Any] = [label, is_whole, len(mutant.attractors) if is_whole else None, *changes]
            if mutant.readouts:
                line += [_in_words(readout.activity, readout.level) for readout in mutant.readouts.values()]
                line += [getattr(mutant.readouts[name], key) for name, key in shared]
                line += [mutant.readouts[name].proportions for name in mixed]
                line += [_range_in_words(mutant.readouts[name].range) for name in ranged]
            line += [None] * (len(columns) - len(line))
            periods = dict(Counter(found.period for found in mutant.attractors)) if is_whole else None
            return [*line, periods] if has_periods else line

        return Table([*columns, "periods"] if has_periods else columns, map(cells, self))


class Trajectory(Listed[State], Pictured):
    """The states from a start to its attractor: the transient, then one turn of the cycle. Or a random path."""

    @property
    def states(self) -> list[State]:
        """The same, as a list."""
        return list(self)

    @property
    def transient(self) -> int | None:
        """The number of updates before the cycle. `None` if the cycle was not reached."""
        updates: int | None = self._fields.get("transient")
        return updates

    @property
    def period(self) -> int | None:
        """The period of the cycle. `None` if it was not reached."""
        period: int | None = self._fields.get("period")
        return period

    def __len__(self) -> int:
        return len(self._fields["states"])

    def _item(self, place: int) -> State:
        return state_of(self._fields["nodes"], self._fields["states"][place])

    def _table(self) -> Table:
        rows = []
        for time, state in enumerate(self._fields["states"]):
            is_transient = self.transient is None or time < self.transient
            stage = "transient" if is_transient else "attractor"
            rows.append([time, "path" if "space" in self._fields else stage, *map(int, state)])
        return Table(["time", "stage", *self._fields["nodes"]], rows)


class Decision(Pictured):
    """The answer to a formula. It is true as a Boolean if the formula holds in every state of the start."""

    @property
    def holds(self) -> bool | None:
        """`None` only in an `Incomplete.partial`."""
        holds: bool | None = self._fields["holds"]
        return holds

    @property
    def satisfying(self) -> int | None:
        """The number of the start's states in which it holds."""
        count: int | None = self._fields["satisfying"]
        return count

    @property
    def starts(self) -> int:
        """The number of all of them."""
        return int(self._fields["starts"])

    @property
    def path(self) -> list[State] | None:
        """A witness or a counterexample, where one path can be that."""
        path = self._fields["path"]
        return None if path is None else [state_of(self._fields["nodes"], state) for state in path]

    @property
    def path_is(self) -> Literal["witness", "counterexample"] | None:
        """Which of the two."""
        role: Literal["witness", "counterexample"] | None = self._fields.get("path_is")
        return role

    @property
    def shortest(self) -> bool:
        """Whether there is a path, and it is known that none is shorter."""
        return bool(self._fields.get("shortest"))

    @property
    def loops_to(self) -> int | None:
        """If the path goes on for ever, the place of the state that follows its last."""
        place: int | None = self._fields.get("loops_to")
        return place

    def __bool__(self) -> bool:
        return self.holds is True

    def _table(self) -> Table:
        columns, answer = ["holds", "satisfying", "starts"], [self.holds, self.satisfying, self.starts]
        if self.path is None:
            return Table(columns, [answer])
        rows = ([*answer, self.path_is, time, *state.values()] for time, state in enumerate(self.path))
        return Table([*columns, "path_is", "time", *self._fields["nodes"]], rows)

    def _repr_svg_(self) -> str | None:
        return None if self.path is None else super()._repr_svg_()


class Transients(Pictured):
    """How far the states are from their attractors."""

    @property
    def depths(self) -> list[int]:
        """The number of states at each distance, from 0."""
        return list(self._fields["depths"])

    @property
    def mean_depth(self) -> float:
        """The mean distance of a state."""
        return float(self._fields["mean_depth"])

    @property
    def without_predecessor(self) -> int:
        """The number of states that no state leads to."""
        return int(self._fields["without_predecessor"])

    def _table(self) -> Table:
        return Table(["depth", "states"], enumerate(self.depths))
