#!/usr/bin/env python3
"""Times a Python loop over the basins of random networks, beside BoolForge's and BoolNet's, and compares the answers.

Run it in an environment that has a release build of banc and `boolforge[speed]`. It needs Debian's r-cran-boolnet.
"""

import argparse
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import banc
from measure import PROJECT, duration, table, verify

REGULATORS = 3
# For each node, its regulators and its truth table, in which the first regulator is the highest bit.
Network = list[tuple[list[int], list[int]]]
Timing = tuple[float, list[list[int]]]


def random_network(nodes: int, seed: int) -> Network:
    """No rule is constant, since BoolNet would leave its node out of the basins."""
    draw = random.Random(seed)
    rows = 1 << REGULATORS
    tables = [draw.randrange(1, (1 << rows) - 1) for _ in range(nodes)]
    return [(draw.sample(range(nodes), REGULATORS), [bits >> row & 1 for row in range(rows)]) for bits in tables]


def rules_of(network: Network) -> dict[str, str]:
    def term(regulators: list[int], row: int) -> str:
        values = f"{row:0{REGULATORS}b}"
        return " & ".join(f"{'!' * (value == '0')}x{node}" for node, value in zip(regulators, values, strict=True))

    return {
        f"x{node}": " | ".join(f"({term(regulators, row)})" for row, value in enumerate(values) if value)
        for node, (regulators, values) in enumerate(network)
    }


def timed(searches: list[Callable[[], list[int]]]) -> Timing:
    start = time.perf_counter()
    answers = [sorted(search()) for search in searches]
    return time.perf_counter() - start, answers


def with_banc(networks: list[Network], with_loading: bool) -> Timing:
    def search_of(rules: dict[str, str]) -> Callable[[], list[int]]:
        loaded = None if with_loading else banc.load(rules)
        return lambda: [found.basin or 0 for found in (loaded or banc.load(rules)).basins()]

    return timed([search_of(rules_of(network)) for network in networks])


def with_boolforge(networks: list[Network]) -> Timing:
    boolforge = import_module("boolforge")

    def search_of(network: Network) -> Callable[[], list[int]]:
        loaded = boolforge.BooleanNetwork([values for _, values in network], [inputs for inputs, _ in network])
        return lambda: [
            round(share * 2 ** len(network)) for share in loaded.get_attractors_synchronous_exact()["BasinSizes"]
        ]

    # Numba compiles at the first call.
    search_of(networks[0])()
    return timed([search_of(network) for network in networks])


def with_boolnet(networks: list[Network]) -> Timing:
    with tempfile.TemporaryDirectory() as folder:
        for number, network in enumerate(networks):
            rows = ["targets, factors", *(f"{node}, {rule}" for node, rule in rules_of(network).items()), ""]
            Path(folder, f"{number:06}.bnet").write_text("\n".join(rows), encoding="utf-8")
        *answers, seconds = subprocess.check_output(["Rscript", PROJECT / "benches/ensemble.R", folder]).splitlines()
    return float(seconds), [sorted(map(int, answer.split())) for answer in answers]


def start_up() -> float:
    times = []
    for _ in range(50):
        start = time.perf_counter()
        subprocess.run([Path(sys.executable).with_name("banc"), "--version"], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", type=int, default=1_000)
    count = parser.parse_args().networks
    rows = []
    for nodes, peer, with_peer in [(10, "BoolNet", with_boolnet), (20, "BoolForge", with_boolforge)]:
        networks = [random_network(nodes, seed) for seed in range(count)]
        (ours, basins), (loading_too, _) = with_banc(networks, False), with_banc(networks, True)
        theirs, expected = with_peer(networks)
        verify(basins == expected, f"{peer} has other basins")
        rows.append([nodes, duration(ours), duration(loading_too), peer, duration(theirs), f"{theirs / ours:.1f}x"])
    table(["Nodes", "banc", "With loading", "Peer", "Its time", "Ratio"], rows)
    print(f"The wheel's `banc --version` takes {duration(start_up())}")


if __name__ == "__main__":
    main()
