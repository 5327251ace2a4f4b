"""Screens of mutants."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal

from ._attractors import Attractor, attractor_of
from ._result import Listed, Picture, State, Tabular
from ._tables import Table
from ._words import in_words, name_of, range_in_words

_SHARES = ("share", "weak_share", "strong_share")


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
class Chance:
    """The probability of a read-out or of a phenotype in one mutant."""

    probability: float
    #: By how much it is above the wild type's.
    shift: float | None
    #: The 95% interval of an estimate.
    interval: list[float] | None = None
    #: For the estimate of a read-out: its standard error, and that of its shift.
    error: float | None = None
    shift_error: float | None = None
    #: For a read-out: the probability that it ends up going on and off, which `probability` leaves out.
    oscillates: float | None = None


@dataclass(frozen=True)
class Mutant:
    """One row of a screen. In a screen of probabilities, those take the place of `attractors` and `readouts`."""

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
    #: The parameters that it sets.
    defined: dict[str, float] = field(default_factory=dict)
    #: For each read-out, that it stays on in the end, or is on at `time`.
    probabilities: dict[str, Chance] = field(default_factory=dict)
    #: Each combination of the read-outs, by a name such as `"A + B"` or `"all off"`.
    phenotypes: dict[str, Chance] = field(default_factory=dict)
    #: The share of its runs that had no fate yet when they were given up.
    unsettled: float | None = None


class Screen(Listed[Mutant], Tabular):
    """The wild type, and then each mutant."""

    def __len__(self) -> int:
        return len(self._fields["mutants"])

    def _item(self, place: int) -> Mutant:
        row = self._fields["mutants"][place]
        own = {"name": row.get("name"), "altered": tuple(row.get("altered", ())), "start": row.get("start")}
        own["defined"] = dict(row.get("defined", {}))
        if "phenotypes" in row:
            own["probabilities"] = {name: Chance(**fields) for name, fields in row["readouts"].items()}
            own["phenotypes"] = {
                it["name"]: Chance(it["probability"], it["shift"], it.get("interval")) for it in row["phenotypes"]
            }
            return Mutant(dict(row["set"]), row["stopped"], [], {}, None, None, unsettled=row.get("unsettled"), **own)
        attractors = [
            attractor_of(self._fields["nodes"], self._fields.get("levels"), found) for found in row["attractors"]
        ]
        readouts = {name: Readout(**fields) for name, fields in row["readouts"].items()}
        return Mutant(dict(row["set"]), row["stopped"], attractors, readouts, row["gained"], row["lost"], **own)

    def picture(self, *, title: str | None = None) -> Picture:
        """A heat map of the mutants against the read-outs, or of pairs against each other."""
        return Picture(self.render("svg", title=title))

    def _table(self) -> Table:
        """A mutant that was stopped has no figures."""
        is_weighed = any("phenotypes" in row for row in self._fields["mutants"][:1])
        return self._table_of_probabilities() if is_weighed else self._table_of_attractors()

    def _table_of_probabilities(self) -> Table:
        figures = []
        for mutant in self:
            row = {} if mutant.unsettled is None else {("unsettled", ""): mutant.unsettled}
            for name, chance in mutant.probabilities.items():
                row[name, "probability"] = chance.probability
                for key in ("error", "shift", "shift_error", "oscillates"):
                    if getattr(chance, key) is not None:
                        row[name, key] = getattr(chance, key)
            figures.append(row)
        keys = list(dict.fromkeys(key for row in figures for key in row))
        columns = [name if key in ("", "probability") else f"{name} {key.replace('_', ' ')}" for name, key in keys]
        rows = (
            [mutant.name or name_of(mutant.set), mutant.stopped is None, *map(row.get, keys)]
            for mutant, row in zip(self, figures, strict=True)
        )
        return Table(["mutant", "complete", *columns], rows)

    def _table_of_attractors(self) -> Table:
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
            label = mutant.name or name_of(mutant.set)
            line: list[Any] = [label, is_whole, len(mutant.attractors) if is_whole else None, *changes]
            if mutant.readouts:
                line += [in_words(readout.activity, readout.level) for readout in mutant.readouts.values()]
                line += [getattr(mutant.readouts[name], key) for name, key in shared]
                line += [mutant.readouts[name].proportions for name in mixed]
                line += [range_in_words(mutant.readouts[name].range) for name in ranged]
            line += [None] * (len(columns) - len(line))
            periods = dict(Counter(found.period for found in mutant.attractors)) if is_whole else None
            return [*line, periods] if has_periods else line

        return Table([*columns, "periods"] if has_periods else columns, map(cells, self))
