"""The text of a model that is given as a Python object."""

from __future__ import annotations

import os
from collections.abc import Mapping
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
    """The header is line 1, so the first rule is line 2."""
    rows = ["targets, factors"]
    for node, rule in _options.pairs("a dict of rules", rules):
        if not node or any(character.isspace() or character in ',;#"' for character in node):
            raise usage_error(f"{node!r} cannot name a node", "leave out spaces, commas, semicolons, `#` and quotes")
        if rule is None:
            text = node
        else:
            text = " ".join(str(int(rule) if isinstance(rule, bool) else rule).split())
        if not text:
            raise usage_error(f"the rule of `{node}` is empty", "for a free input, give `None`")
        rows.append(f"{node}, {text}")
    return Source("rules", "\n".join(rows), "bnet")


def _of_aeon(network: Any) -> Source:
    """AEON's own text leaves out a variable that has neither a rule nor an arc."""
    rows = [network.to_aeon()]
    for name in network.variable_names():
        if network.get_update_function(name) is None and not network.predecessors(name):
            rows.append(f"{name} -> {name}\n${name}: {name}")
    return Source("network", "\n".join(rows), "aeon")
