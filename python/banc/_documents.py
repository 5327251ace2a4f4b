"""Graphs, the table of passes, output functions, syntheses, verdicts and shards."""

from __future__ import annotations

from . import _native, _options, _saving, _tables
from ._errors import ModelError
from ._jobs import value_of
from ._result import Pictured, Result, Tabular
from ._tables import Table


class Graph(Pictured):
    """The interaction graph or the state graph. Its table has a row for each arc."""

    def __init__(self, answer: _native.Answer, call: str) -> None:
        super().__init__(answer, call)
        # It is worked out now, so that one that is too large is refused when it is asked for.
        if "arcs" in self._fields:
            self._arcs, self._columns = self._fields["arcs"], ["regulator", "sign", "target"]
        else:
            self._arcs, self._columns = self._fields["transitions"], ["state", "next", "attractor"]

    def _table(self) -> Table:
        return Table(self._columns, ([arc[column] for column in self._columns] for arc in self._arcs))

    def _repr_svg_(self) -> str | None:
        try:
            return super()._repr_svg_()
        except ModelError:
            # It is too large to draw, and its text is shown.
            return None


class Passes(Tabular):
    """The nodes, gates and time after each pass of a reduction."""

    def _table(self) -> Table:
        columns = ["name", "nodes", "gates", "seconds", "remark"]
        return Table(columns, ([row[column] for column in columns] for row in self._fields["passes"]))

    def _repr_html_(self) -> str:
        return _tables.html(
            f"From {self._fields['nodes_before']} nodes to {self._fields['nodes_after']}", self._table()
        )


class Saved(Tabular):
    """The starts and the mutants that a file saves."""

    @property
    def starts(self) -> dict[str, str]:
        """Each name that `start` takes, with what it stands for."""
        return {row["name"]: row["meaning"] for row in self._fields["saved"] if row["kind"] == "start"}

    @property
    def mutants(self) -> dict[str, str]:
        """Each name that `mutant` takes, with what it stands for."""
        return {row["name"]: row["meaning"] for row in self._fields["saved"] if row["kind"] == "mutant"}

    def _table(self) -> Table:
        return Table(["kind", "name", "meaning"], (list(row.values()) for row in self._fields["saved"]))


class OutputFunctions(Result):
    """What the outputs of an acyclic module are, in terms of the past of its inputs."""

    @property
    def functions(self) -> dict[str, str]:
        """Each output's formula, in which `x@-2` is `x` two updates ago. Parts that several share come first."""
        return {**self._fields["parts"], **self._fields["outputs"]}

    def _table(self) -> Table:
        return Table(["output", "function"], [list(pair) for pair in self.functions.items()])

    def _repr_latex_(self) -> str:
        return self.render("latex")


class Synthesis(Result):
    """A module with the output functions of another, and what is proved of its size."""

    @property
    def nodes(self) -> int:
        """Those of the best module that was found."""
        return int(self._fields["nodes"])

    @property
    def lower_bound(self) -> int:
        """No equal module has fewer nodes."""
        return int(self._fields["lower_bound"])

    @property
    def minimal(self) -> bool:
        """Whether it is proved that none is smaller."""
        return bool(self._fields["minimal"])

    @property
    def possible(self) -> bool | None:
        """Whether `at_most` or `fuse` can be met, if one was given and that was decided."""
        return self._answer.holds()

    @property
    def module(self) -> str | None:
        """Its `.ban` source, unless it is proved that none will do."""
        source: str | None = self._fields["module"]
        return source

    def __bool__(self) -> bool:
        return self.module is not None and self.complete

    def _table(self) -> Table:
        columns = ["nodes", "lower_bound", "minimal", "possible", "module"]
        return Table(columns, [[self._fields[column] for column in columns]])


class Verdict(Result):
    """The answer of `verify` or `equiv`. It is true or false as a Boolean, and prints with its reason."""

    @property
    def holds(self) -> bool | None:
        """`None` only in an `Incomplete.partial`."""
        return self._answer.holds()

    @property
    def complete(self) -> bool:
        """Whether it was decided."""
        return self.holds is not None

    def cnf(self) -> str | None:
        """The last formula of `verify`, in DIMACS. If the verdict holds, any SAT solver finds it unsatisfiable."""
        return value_of(self._answer.formula())

    def __bool__(self) -> bool:
        return self.holds is True

    def _table(self) -> Table:
        return Table(["holds", "reason"], [[self.holds, repr(self)]])


class Shard:
    """One part of a job, for `merge`. It can be pickled, and `str` gives the text of its file."""

    def __init__(self, text: str) -> None:
        self._text = text

    def save(self, path: _options.Path) -> None:
        """Writes the file that `banc merge` reads."""
        _saving.check_name(path, "shard")
        _saving.save(path, self._text)

    def __str__(self) -> str:
        return self._text
