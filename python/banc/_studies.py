"""Phenotypes, interventions, screens and trajectories."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ._attractors import Attractor, Estimate, size_columns
from ._result import Listed, Pictured, State, Tabular, state_of
from ._tables import Table


def _in_words(activity: str, level: int | None) -> str:
    return activity if level is None else f"level {level}"


def _range_in_words(ends: Sequence[int] | None) -> str | None:
    return None if ends is None else f"{ends[0]} to {ends[1]}"


def _name_of(held: State) -> str:
    return " ".join(f"{node}={level}" for node, level in held.items()) or "wild type"


def _attractor(nodes: list[str], levels: list[int] | None, found: dict[str, Any]) -> Attractor:
    if "space" not in found:
        return Attractor(nodes, tuple(found["states"]), found.get("basin"))
    ranges = []
    for node, highest, symbol in zip(nodes, levels or [1] * len(nodes), found["space"], strict=True):
        low, high = found.get("ranges", {}).get(node, (0, highest)) if symbol == "*" else (int(symbol), int(symbol))
        ranges.append((low, high))
    state = found.get("state", found["space"])
    return Attractor(nodes, () if "*" in state else (state,), ranges=tuple(ranges), _highest=levels or ())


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
            estimate=Estimate(fields["share"], *fields["interval"]) if "share" in fields else None,
            inputs=fields["inputs"],
            input_combinations=fields["input_combinations"],
            ranges={name: (low, high) for name, (low, high) in fields.get("ranges", {}).items()},
        )

    def _table(self) -> Table:
        columns, rows = ["attractors", "inputs"], []
        ranged = list(dict.fromkeys(name for one in self for name in one.ranges))
        for one in self:
            size = size_columns(one.basin, one.estimate)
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


class Screen(Listed[Mutant], Tabular):
    """The wild type, and then each mutant."""

    def __len__(self) -> int:
        return len(self._fields["mutants"])

    def _item(self, place: int) -> Mutant:
        row = self._fields["mutants"][place]
        attractors = [
            _attractor(self._fields["nodes"], self._fields.get("levels"), found) for found in row["attractors"]
        ]
        readouts = {name: Readout(**fields) for name, fields in row["readouts"].items()}
        return Mutant(dict(row["set"]), row["stopped"], attractors, readouts, row["gained"], row["lost"])

    def _table(self) -> Table:
        """A mutant that was stopped has no figures."""
        rows = self._fields["mutants"]
        example: dict[str, Any] = next((row["readouts"] for row in rows if row["readouts"]), {})
        shared = [name for name, readout in example.items() if readout["share"] is not None]
        mixed, ranged = (
            [name for name in example if any(key in row["readouts"].get(name, {}) for row in rows)]
            for key in ("proportions", "range")
        )
        has_periods = any("period" in found for row in rows for found in row["attractors"][:1])
        columns = ["mutant", "complete", "attractors", "gained", "lost", *example]
        for names, suffix in [(shared, "share"), (mixed, "proportions"), (ranged, "range")]:
            columns += [f"{name} {suffix}" for name in names]

        def cells(mutant: Mutant) -> list[Any]:
            is_whole = mutant.stopped is None
            changes = [None if places is None else len(places) for places in (mutant.gained, mutant.lost)]
            line: list[Any] = [_name_of(mutant.set), is_whole, len(mutant.attractors) if is_whole else None, *changes]
            if mutant.readouts:
                line += [_in_words(readout.activity, readout.level) for readout in mutant.readouts.values()]
                line += [mutant.readouts[name].share for name in shared]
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
