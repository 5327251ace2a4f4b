"""The text of a model that is given as a Python object."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

from . import _options
from ._errors import usage_error


class Source(NamedTuple):
    #: The file to read, or what messages call the text.
    name: str
    text: str | None = None
    format: str | None = None


def source_of(model: Any) -> Source:
    if isinstance(model, str | bytes | os.PathLike):
        return _of_path(model)
    library = type(model).__module__.partition(".")[0]
    if hasattr(model, "to_aeon"):
        return _of_aeon(model)
    if library == "colomoto" and type(model).__name__ == "MultiValuedNetwork":
        raise usage_error("minibn's multi-valued networks are not read", "save it as SBML with bioLQM, and load that")
    if isinstance(model, Mapping):
        return _of_rules(model)
    if hasattr(model, "to_bnet"):
        return Source("network", model.to_bnet(), "bnet")
    raise TypeError(f"a model is a path, a dict of rules, or a minibn or AEON network, not {type(model).__name__}")


def _of_path(path: Any) -> Source:
    name = _options.path(path)
    if "\n" in name and not os.path.exists(name):
        raise usage_error("this is text, not a path", "`banc.parse()` reads text")
    return Source(name)


def _of_rules(rules: Mapping[str, Any]) -> Source:
    """Each rule is an equation on its own line. Unlike a table, those have no header that a rule could pass for."""
    rows = []
    for node, rule in _options.pairs("a dict of rules", rules):
        if not node or any(character.isspace() or character in ',;#"=' for character in node):
            raise usage_error(
                f"{node!r} cannot name a node", "leave out spaces, commas, semicolons, `#`, `=` and quotes"
            )
        text = node if rule is None else _text_of_rule(node, rule)
        if not text:
            raise usage_error(f"the rule of `{node}` is empty", "for a free input, give `None`")
        rows.append(f"{node} = {text}")
    return Source("rules", "\n".join(rows), "equations") if rows else Source("rules", "targets, factors", "bnet")


def _text_of_rule(node: str, rule: Any) -> str:
    """A rule is text, a constant, or an expression of another library."""
    if isinstance(rule, bytes | Mapping | list | tuple | set):
        raise TypeError(f"the rule of `{node}` must be text, not {type(rule).__name__}")
    if type(rule).__name__ in ("NAType", "NaTType") or (isinstance(rule, Real) and math.isnan(rule)):
        raise usage_error(f"the rule of `{node}` is a missing value", "give it a rule, or `None` for a free input")
    if isinstance(rule, Real) and rule in (0, 1):
        return "1" if rule else "0"
    # On one line, a comment would take the lines after it along.
    return " ".join(line.partition("#")[0] for line in str(rule).splitlines()).strip()


def _of_aeon(network: Any) -> Source:
    """AEON's own text leaves out a variable that has neither a rule nor an arc."""
    rows = [network.to_aeon()]
    for name in network.variable_names():
        if network.get_update_function(name) is None and not network.predecessors(name):
            rows.append(f"{name} -> {name}\n${name}: {name}")
    return Source("network", "\n".join(rows), "aeon")
