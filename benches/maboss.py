#!/usr/bin/env python3
"""maboss.py FOLDER: the time of one run in banc and in MaBoSS, for each `.bnd` file there that has a `.cfg`.

Needs PyPI's cmaboss, and a release build of banc. Both tools get one thread, and their curves must agree.
"""

import math
import sys
import time
from importlib import import_module
from pathlib import Path

from measure import SCRATCH, banc, mean_ratio, table, verify

PEER_SECONDS = 2.0
MOST_VISIBLE = 10
TIMES_AS_MANY_RUNS = 20
"""That keeps banc's start-up and compilation a small part of its time, as they are in a study."""


def few_visible(network: Path, nodes: list[str]) -> Path:
    """MaBoSS slows down with each combination of visible nodes, so a model that shows many gets just six."""
    visible = list(banc("simulate", network, "--samples", "1", repeats=1).result["on"])
    if len(visible) > MOST_VISIBLE:
        visible = nodes[:: math.ceil(len(nodes) / 6)]
    lines = [f"{node}.is_internal = {int(node not in visible)};" for node in nodes]
    path = SCRATCH / "visible.cfg"
    path.write_text("\n".join([*lines, "thread_count = 1; use_physrandgen = 0; statdist_traj_count = 0;"]))
    return path


def in_maboss(network: Path, configs: list[Path], nodes: int) -> tuple[int, float, dict[str, list[float]]]:
    """As many runs as take a few seconds, those seconds, and the curves."""
    tool = import_module(
        next(f"cmaboss{name}" for most, name in [(64, ""), (128, "_128n"), (256, "_256n")] if nodes <= most)
    )
    text, *settings = (path.read_text(encoding="latin-1") for path in [network, *configs])
    runs = 100
    while True:
        simulation = tool.MaBoSSSim(network_str=text, config_str="\n".join([*settings, f"sample_count = {runs};"]))
        start = time.perf_counter()
        result = simulation.run()
        seconds = time.perf_counter() - start
        if seconds >= PEER_SECONDS:
            rows, _, names, *_ = result.get_nodes_probtraj()
            return runs, seconds, dict(zip(names, rows.T.tolist(), strict=True))
        runs = int(runs * min(10, 1.3 * PEER_SECONDS / seconds))


def main() -> None:
    SCRATCH.mkdir(exist_ok=True)
    rows, ratios = [], []
    for network in sorted(Path(sys.argv[1]).glob("*.bnd")):
        nodes = banc(network, "--emit", "graph", repeats=1).result["nodes"]
        configs = [network.with_suffix(".cfg"), few_visible(network, nodes)]
        runs, seconds, theirs = in_maboss(network, configs, len(nodes))
        words = [f"--config={path}" for path in configs] + [f"--samples={TIMES_AS_MANY_RUNS * runs}", "--threads=1"]
        ours = banc("simulate", network, *words)
        for name, curve in theirs.items():
            for own, other in zip(ours.result["on"][name], curve, strict=False):
                bound = 6 * math.sqrt(own * (1 - own) / runs) + 6 / runs
                verify(abs(own - other) <= bound, f"{network.name}: MaBoSS gives {name} another course")
        each = [ours.seconds / TIMES_AS_MANY_RUNS / runs, seconds / runs]
        ratios.append(each[1] / each[0])
        rows.append([network.stem, len(nodes), *(f"{1e6 * it:,.2f} µs" for it in each), f"{ratios[-1]:.0f}x"])
    table(["Model", "Nodes", "banc", "MaBoSS", "Ratio"], [*rows, ["Mean", "", "", "", mean_ratio(ratios)]])


if __name__ == "__main__":
    main()
