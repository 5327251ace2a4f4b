"""Phenotypes, interventions, trajectories and formulas."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from ._attractors import Estimate, size_columns
from ._result import Listed, Pictured, State, Tabular, state_of
from ._tables import Table
from ._words import in_words, name_of, range_in_words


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
    #: That a run ends with it, if probabilities were asked for.
    probability: float | None = None


class Phenotypes(Listed[Phenotype], Pictured):
    """The attractors, grouped by what some read-outs do on them."""

    @property
    def unsettled(self) -> float | None:
        """For estimated probabilities, the share of the runs that had no fate yet when they were given up."""
        share: float | None = self._fields.get("unsettled")
        return share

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
            probability=fields.get("probability"),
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
            if self.unsettled is not None:
                size["unsettled"] = self.unsettled
            columns = [*one.readouts, "attractors", *size, "inputs", *(f"{name} range" for name in ranged)]
            activities = [in_words(activity, one.levels.get(name)) for name, activity in one.readouts.items()]
            ranges = [range_in_words(one.ranges.get(name)) for name in ranged]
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
        return Table(["size", "intervention"], ([len(held), name_of(held)] for held in self))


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
