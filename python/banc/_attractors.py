"""Lists and counts of attractors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from . import _native
from ._jobs import value_of
from ._result import Listed, Picture, Pictured, Result, State, Tabular, state_of
from ._tables import Table

Space = dict[str, int | str]

# The figures that an attractor or a phenotype has only if they were asked for.
MEASURES = ("size", "weak_basin", "strong_basin", "probability")


@dataclass(frozen=True)
class Estimate:
    """A share of all states or a probability, estimated from samples, with Wilson's 95% interval."""

    share: float
    low: float
    high: float


@dataclass(frozen=True)
class Attractor:
    """A fixed point or a cycle. Under asynchronous or permissive update, it is known by its `space`."""

    nodes: Sequence[str] = field(hash=False)
    #: Each of `states` as text, with a digit for each node.
    digits: tuple[str, ...]
    #: The exact number of states that end on it, if basins were asked for.
    basin: int | None = None
    #: Its share of all states, or its probability, if samples were asked for.
    estimate: Estimate | None = None
    #: The lowest and the highest level of each node in its `space`.
    ranges: tuple[tuple[int, int], ...] | None = None
    #: It is known only if `trap_spaces` was asked for.
    in_minimal_trap_space: bool | None = field(default=None, compare=False)
    #: The highest level of each node. None at all means 1 for each.
    _highest: Sequence[int] = field(default=(), compare=False)
    #: The number of states of an asynchronous attractor, if basins or `sizes` were asked for.
    size: int | None = None
    #: With that, the lowest and the highest level that each node really takes on it.
    hull: dict[str, tuple[int, int]] | None = field(default=None, compare=False)
    #: With asynchronous basins, the number of states that can reach it.
    weak_basin: int | None = None
    #: The number that can reach no other.
    strong_basin: int | None = None
    #: That a run ends on it, if probabilities were asked for.
    probability: float | None = None

    @property
    def period(self) -> int | None:
        """The number of its states. Under asynchronous or permissive update it is 1, or else `None`."""
        return None if any(low != high for low, high in self.ranges or ()) else len(self.digits)

    @cached_property
    def states(self) -> list[State]:
        """Its states in order of update, each a dict from a node's name to its level.

        Under asynchronous update it gives just one of them, unless `states` was asked for.
        Under permissive update it gives none but a fixed point.
        """
        return [state_of(self.nodes, state) for state in self.digits]

    @cached_property
    def space(self) -> Space | None:
        """Under asynchronous or permissive update, the smallest trap space round it.

        A node that is free over all its levels has `"*"`, and one that is free over some has their range, as `"0..1"`.
        """
        if self.ranges is None:
            return None
        highest = self._highest or [1] * len(self.nodes)
        return {node: _range(*ends, top) for node, ends, top in zip(self.nodes, self.ranges, highest, strict=True)}

    def varying(self) -> dict[str, int | str]:
        """The level of each node, or `"*"` if it has several in its cycle, its `hull`, or else its `space`."""
        of_states = [(int(min(levels)), int(max(levels))) for levels in zip(*self.digits, strict=True)]
        ranges = self.hull.values() if self.hull else self.ranges or of_states
        return {node: low if low == high else "*" for node, (low, high) in zip(self.nodes, ranges, strict=True)}

    def __repr__(self) -> str:
        shown = ("digits", "space", "basin", "estimate", "in_minimal_trap_space", *MEASURES)
        known = {name: getattr(self, name) for name in shown}
        return "Attractor(" + ", ".join(f"{name}={value!r}" for name, value in known.items() if value is not None) + ")"


@dataclass(frozen=True)
class LongCycle:
    """A cycle that a list had no room for."""

    period: int
    #: One of its states.
    state: State
    #: The exact number of states that end on it, if that was asked for and is known.
    basin: int | None


def _range(low: int, high: int, highest: int) -> int | str:
    if low == high:
        return low
    return "*" if (low, high) == (0, highest) else f"{low}..{high}"


def _levels_on(attractor: Attractor) -> list[list[Any]]:
    """The most that is known of an attractor that has a space: all its states, its hull, or that space."""
    if len(attractor.digits) > 1:
        return [[*map(int, state)] for state in attractor.digits]
    ranges = attractor.ranges or () if attractor.hull is None else attractor.hull.values()
    highest = attractor._highest or [1] * len(attractor.nodes)
    return [[_range(*ends, top) for ends, top in zip(ranges, highest, strict=True)]]


def size_columns(found: Any) -> dict[str, Any]:
    """The columns of a table that say how large an attractor or a phenotype is, and its basin."""
    if (estimate := found.estimate) is not None:
        name = "estimated_share" if found.probability is None else "probability"
        return {name: estimate.share, "interval_low": estimate.low, "interval_high": estimate.high}
    return {name: getattr(found, name) for name in ("basin", *MEASURES) if getattr(found, name, None) is not None}


def attractor_of(nodes: list[str], levels: list[int] | None, found: dict[str, Any]) -> Attractor:
    """From the fields that JSON has."""
    measures: dict[str, Any] = {name: found.get(name) for name in MEASURES}
    if "space" not in found:
        return Attractor(nodes, tuple(found["states"]), found.get("basin"), **measures)
    ranges = []
    for node, highest, symbol in zip(nodes, levels or [1] * len(nodes), found["space"], strict=True):
        low, high = found.get("ranges", {}).get(node, (0, highest)) if symbol == "*" else (int(symbol), int(symbol))
        ranges.append((low, high))
    state = found.get("state", found["space"])
    return Attractor(nodes, () if "*" in state else (state,), ranges=tuple(ranges), _highest=levels or (), **measures)


class _Census(Result):
    def __init__(self, answer: _native.Answer, call: str) -> None:
        super().__init__(answer, call)
        self._census = answer.census()

    @property
    def complete(self) -> bool:
        """Whether no attractor can be missing. That is not so of an estimate, or of an `Incomplete.partial`."""
        return self._census["complete"]

    @property
    def _heading(self) -> Any:
        return self._census

    @property
    def periods(self) -> dict[int, int]:
        """The number of attractors of each period. Asynchronous and permissive update have none."""
        return dict(self._census["periods"])


class Attractors(_Census, Listed[Attractor], Pictured):
    """A list of attractors, by period and then by first state, or else by space.

    >>> import banc
    >>> found = banc.load({"a": "!b", "b": "!a"}).basins()
    >>> len(found), found.periods, found.total
    (3, {1: 2, 2: 1}, 4)
    >>> found[-1].states
    [{'a': 0, 'b': 0}, {'a': 1, 'b': 1}]
    """

    @property
    def nodes(self) -> list[str]:
        """The names of the model's nodes."""
        return list(self._census["nodes"])

    @property
    def total(self) -> int:
        """The number that basins are out of: the states of the nodes that are not held, the starts, or the samples."""
        return self._census["total"]

    @property
    def counted(self) -> bool:
        """Whether `periods` takes in every attractor. It can, even if the list was too long to hold them all."""
        return self._census["counted"]

    @property
    def unsettled(self) -> float | None:
        """For estimated probabilities, the share of the runs that had no fate yet when they were given up."""
        return self._census["unsettled"]

    @property
    def too_long(self) -> list[LongCycle]:
        """In an `Incomplete.partial`, up to 1,000 of the cycles that were too long to list.

        >>> import banc
        >>> try:
        ...     banc.load({"a": "!b", "b": "a"}).basins(max_states=3)
        ... except banc.Incomplete as stopped:
        ...     [(cycle.period, cycle.basin) for cycle in stopped.partial.too_long]
        [(4, 4)]
        """
        cycles = self._fields.get("too_long", [])
        return [LongCycle(it["period"], state_of(self.nodes, it["state"]), it.get("basin")) for it in cycles]

    @property
    def undecided(self) -> list[Attractor]:
        """In an `Incomplete.partial` with a start, up to 1,000 attractors that it may or may not reach."""
        return [attractor_of(self.nodes, self._fields.get("levels"), it) for it in self._fields.get("undecided", [])]

    def picture(self, differences: bool = False, *, title: str | None = None) -> Picture:
        """The attractors as a grid. `differences` leaves out the nodes that never differ."""
        if differences:
            return Picture(value_of(self._answer.picture_of_differences(title)))
        return super().picture(title=title)

    def __len__(self) -> int:
        return self._census["listed"]

    def _item(self, place: int) -> Attractor:
        fields = self._answer.attractor(place)
        estimate = None if fields["estimate"] is None else Estimate(*fields["estimate"])
        ranges = None if fields["ranges"] is None else tuple(fields["ranges"])
        digits, mark = tuple(fields["states"]), fields["in_minimal_trap_space"]
        nodes = self._census["nodes"]
        hull = None if fields["hull"] is None else dict(zip(nodes, fields["hull"], strict=True))
        return Attractor(
            *(nodes, digits, fields["basin"], estimate, ranges, mark, self._census["levels"]),
            size=fields["size"],
            hull=hull,
            weak_basin=fields["weak_basin"],
            strong_basin=fields["strong_basin"],
            probability=fields["probability"],
        )

    def _table(self) -> Table:
        """A row for each state, or for each space."""
        attractors = list(self)
        extras = [size_columns(attractor) for attractor in attractors]
        for attractor, extra in zip(attractors, extras, strict=True):
            if self.unsettled is not None:
                extra["unsettled"] = self.unsettled
            if attractor.in_minimal_trap_space is not None:
                extra["in_minimal_trap_space"] = attractor.in_minimal_trap_space
        extra_names = next((list(extra) for extra in extras if extra), [])

        def rows() -> Iterator[list[Any]]:
            for number, (attractor, extra) in enumerate(zip(attractors, extras, strict=True), start=1):
                if attractor.space is not None:
                    yield from ([number, *map(extra.get, extra_names), *levels] for levels in _levels_on(attractor))
                    continue
                for phase, state in enumerate(attractor.digits):
                    yield [number, attractor.period, *map(extra.get, extra_names), phase, *map(int, state)]

        if attractors and attractors[0].space is not None:
            return Table(["attractor", *extra_names, *self.nodes], rows())
        return Table(["attractor", "period", *extra_names, "phase", *self.nodes], rows())

    def _repr_svg_(self) -> str:
        most_rows_in_sight = 40
        return str(self.picture(differences=len(self) > 1 and len(self.nodes) > most_rows_in_sight))


class Counts(_Census, Tabular):
    """The number of attractors, in all and of each period. It compares and converts as that number.

    >>> import banc
    >>> counts = banc.load({f"x{i}": None for i in range(100)}).count()
    >>> counts.count == 2**100, counts == 2**100, list(counts.periods)
    (True, True, [1])
    """

    @property
    def count(self) -> int:
        """The number of attractors."""
        return self._census["count"]

    def __index__(self) -> int:
        return self.count

    def __bool__(self) -> bool:
        return self.count > 0

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Counts):
            return (self.count, self.periods) == (other.count, other.periods)
        return self.count == other

    def _table(self) -> Table:
        if self.count and not self.periods:
            return Table(["attractors"], [[self.count]])
        return Table(["period", "attractors"], self.periods.items())
