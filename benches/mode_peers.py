"""mode_peers.py PEER FILE: runs one of PyPI's `mpbn`, `biodivine-aeon` and `biobalm` on a `.bnet` file.

The first counts minimal trap spaces, and the others asynchronous attractors. Every node must have a rule.
`AEON-start` counts those that the all-off state reaches, and `AEON-basins` also finds the basins of each.
Prints the count, and the seconds of the search alone.
"""

import re
import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

Search = Callable[[], int]


def mpbn(path: str) -> Search:
    rules = import_module("colomoto.minibn").BooleanNetwork.load(path)
    network_of = import_module("mpbn").MPBooleanNetwork
    return lambda: int(network_of(rules).count_attractors())


def after_constants(path: str, count: Callable[[Any], int]) -> Search:
    """Both tools are far quicker once constants are put in, and neither takes a network with no node left."""
    network = import_module("biodivine_aeon").BooleanNetwork.from_file(path, repair_graph=True)

    def search() -> int:
        rest = network.inline_constants(infer_constants=True, repair_graph=True)
        return count(rest) if rest.variable_count() else 1

    return search


def aeon(path: str) -> Search:
    tool = import_module("biodivine_aeon")
    return after_constants(path, lambda network: len(tool.Attractors.attractors(tool.AsynchronousGraph(network))))


def aeon_from_all_off(path: str) -> Search:
    tool = import_module("biodivine_aeon")

    def count(network: Any) -> int:
        graph = tool.AsynchronousGraph(network)
        start = graph.mk_subspace({name: False for name in network.variable_names()})
        return len(tool.Attractors.attractors(graph, tool.Reachability.reach_fwd(graph, start)))

    return with_inputs_inlined(path, count)


def aeon_basins(path: str) -> Search:
    tool = import_module("biodivine_aeon")

    def count(network: Any) -> int:
        graph = tool.AsynchronousGraph(network)
        return len([tool.Reachability.reach_bwd(graph, states) for states in tool.Attractors.attractors(graph)])

    return with_inputs_inlined(path, count)


def with_inputs_inlined(path: str, count: Callable[[Any], int]) -> Search:
    """Only the rules that the file has as constants are put in, since the nodes that they fix still start off."""
    rules = dict(line.split(", ", 1) for line in Path(path).read_text().splitlines() if not line.startswith("#"))
    held = {name for name, rule in rules.items() if rule == "1"}
    lines = [f"{name}, {rule}" for name, rule in rules.items() if name not in held]
    text = re.sub(r"\w+", lambda word: "true" if word[0] in held else word[0], "\n".join(lines))
    network = import_module("biodivine_aeon").BooleanNetwork.from_bnet(text).infer_valid_graph()
    return lambda: count(network)


def biobalm(path: str) -> Search:
    tool = import_module("biobalm")

    def count(network: Any) -> int:
        diagram = tool.SuccessionDiagram(network)
        if not diagram.expand_block(find_motif_avoidant_attractors=True, exact_attractor_detection=True):
            raise SystemExit("biobalm gave up")
        seeds = []
        for space in diagram.expanded_ids():
            seeds += diagram.node_attractor_seeds(space, compute=True, symbolic_fallback=True)
        return len(seeds)

    return after_constants(path, count)


def main() -> None:
    jobs = {"mpbn": mpbn, "AEON": aeon, "AEON-start": aeon_from_all_off, "AEON-basins": aeon_basins, "biobalm": biobalm}
    search = jobs[sys.argv[1]](sys.argv[2])
    start = time.perf_counter()
    count = search()
    print(count, time.perf_counter() - start)


if __name__ == "__main__":
    main()
