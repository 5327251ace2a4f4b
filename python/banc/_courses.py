"""The course of a population over time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ._result import Pictured
from ._tables import Table


@dataclass(frozen=True)
class Curve:
    """A probability at each of the `times` of a course."""

    probabilities: list[float]
    #: The standard error of each.
    errors: list[float]
    #: The two ends of each one's 95% interval.
    intervals: list[list[float]]


class TimeCourse(Pictured):
    """The probability of each read-out and each phenotype over time. Its table has a row for each curve and time."""

    @property
    def samples(self) -> int:
        """The number of runs that were made."""
        return int(self._fields["samples"])

    @property
    def times(self) -> list[float]:
        """The start of each window of continuous time, or the number of each step."""
        return list(self._fields["times"])

    @property
    def on(self) -> dict[str, Curve]:
        """For each read-out, or else for each node, that it is above 0. One with levels also has `x >= 2` and so on."""
        errors, intervals = self._fields["errors"], self._fields["intervals"]
        return {name: Curve(values, errors[name], intervals[name]) for name, values in self._fields["on"].items()}

    @property
    def phenotypes(self) -> dict[str, Curve] | None:
        """Each combination of the read-outs that some run had, as `"A + B"` or `"all off"`. `None` past 1,024."""
        phenotypes = self._fields["phenotypes"]
        if phenotypes is None:
            return None
        return {it["name"]: Curve(it["probabilities"], it["errors"], it["intervals"]) for it in phenotypes}

    def _table(self) -> Table:
        def rows() -> Iterator[list[Any]]:
            for kind, curves in [("on", self.on), ("phenotype", self.phenotypes or {})]:
                for name, curve in curves.items():
                    figures = zip(self.times, curve.probabilities, curve.errors, curve.intervals, strict=True)
                    for time, probability, error, interval in figures:
                        yield [time, kind, name, probability, error, *interval, self.samples]

        columns = ["time", "kind", "name", "probability", "error", "interval_low", "interval_high", "samples"]
        return Table(columns, rows())
