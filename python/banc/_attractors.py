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


@dataclass(frozen=True)
class Estimate:
    """A share of all states, estimated from samples, with Wilson's 95% interval."""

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
    #: Its share of all states, if samples were asked for.
    estimate: Estimate | None = None
    #: The lowest and the highest level of each node in its `space`.
    ranges: tuple[tuple[int, int], ...] | None = None
    #: It is known only if `trap_spaces` was asked for.
    in_minimal_trap_space: bool | None = field(default=None, compare=False)
    #: The highest level of each node. None at all means 1 for each.
    _highest: Sequence[int] = field(default=(), compare=False)

    @property
    def period(self) -> int | None:
        """The number of its states. Under asynchronous or permissive update it is 1, or else `None`."""
        return None if any(low != high for low, high in self.ranges or ()) else len(self.digits)

    @cached_property
    def states(self) -> list[State]:
        """Its states in order of update, each a dict from a node's name to its level.

        Under asynchronous update it gives just one of them, and under permissive update none but a fixed point.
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

    def __repr__(self) -> str:
        known = {
            name: getattr(self, name) for name in ("digits", "space", "basin", "estimate", "in_minimal_trap_space")
        }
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


def size_columns(basin: int | None, estimate: Estimate | None) -> dict[str, Any]:
    """The columns of a table that say how large a basin is."""
    if estimate is not None:
        return {"estimated_share": estimate.share, "interval_low": estimate.low, "interval_high": estimate.high}
    return {} if basin is None else {"basin": basin}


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
        """The number that basins are out of: the states of the nodes that are not held, or the samples."""
        return self._census["total"]

    @property
    def counted(self) -> bool:
        """Whether `periods` takes in every attractor. It can, even if the list was too long to hold them all."""
        return self._census["counted"]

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

    def picture(self, differences: bool = False) -> Picture:
        """The attractors as a grid. `differences` leaves out the nodes that never differ."""
        return Picture(value_of(self._answer.picture_of_differences())) if differences else super().picture()

    def __len__(self) -> int:
        return self._census["listed"]

    def _item(self, place: int) -> Attractor:
        fields = self._answer.attractor(place)
        estimate = None if fields["estimate"] is None else Estimate(*fields["estimate"])
        ranges = None if fields["ranges"] is None else tuple(fields["ranges"])
        digits, mark = tuple(fields["states"]), fields["in_minimal_trap_space"]
        return Attractor(self._census["nodes"], digits, fields["basin"], estimate, ranges, mark, self._census["levels"])

    def _table(self) -> Table:
        """A row for each state, or for each space."""
        attractors = list(self)
        extras = [size_columns(attractor.basin, attractor.estimate) for attractor in attractors]
        for attractor, extra in zip(attractors, extras, strict=True):
            if attractor.in_minimal_trap_space is not None:
                extra["in_minimal_trap_space"] = attractor.in_minimal_trap_space
        extra_names = next((list(extra) for extra in extras if extra), [])

        def rows() -> Iterator[list[Any]]:
            for number, (attractor, extra) in enumerate(zip(attractors, extras, strict=True), start=1):
                if attractor.space is not None:
                    yield [number, *map(extra.get, extra_names), *attractor.space.values()]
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
