"""How often `banc synth` proves the least size of a random acyclic module."""

import json
import random
import statistics
from pathlib import Path

from measure import SCRATCH, STOPPED_EARLY, banc, duration, table, verify

MODULES_OF_A_SIZE = 30
SECONDS = 10


def acyclic(nodes: int, inputs: int, seed: int) -> Path:
    """Each node has a random truth table of one to three earlier nodes and inputs, all of them essential.

    A node that nothing reads is an output, so that none is idle.
    """
    generator = random.Random(seed)
    names = [f"x{number}" for number in range(inputs)]
    unread = set[str]()
    rules = {}
    for number in range(nodes):
        regulators = generator.sample(names, generator.randint(1, min(3, len(names))))
        rules[f"n{number}"] = essential_rule(regulators, generator)
        unread = unread - set(regulators) | {f"n{number}"}
        names.append(f"n{number}")
    body = "".join(f"    {'pub ' * (name in unread)}{name}' = {rule};\n" for name, rule in rules.items())
    path = SCRATCH / f"module_{nodes}_{seed}.ban"
    path.write_text(f"#[allow(unused_input)]\nmodule M({', '.join(names[:inputs])}) {{\n{body}}}\n", encoding="utf-8")
    return path


def essential_rule(regulators: list[str], generator: random.Random) -> str:
    rows = range(1 << len(regulators))
    while True:
        values = [generator.random() < 0.5 for _ in rows]
        if all(any(values[row] != values[row ^ 1 << place] for row in rows) for place in range(len(regulators))):
            break
    terms = [
        " & ".join(name if row >> place & 1 else f"!{name}" for place, name in enumerate(regulators))
        for row in rows
        if values[row]
    ]
    return " | ".join(f"({term})" for term in terms)


def synthesis(_: dict[Path, int]) -> None:
    """The least size of random acyclic modules"""
    rows = []
    for nodes in (4, 6, 8, 12, 16, 24):
        runs = [
            banc("synth", acyclic(nodes, 2 + seed % 5, seed), "M", "--timeout", str(SECONDS), repeats=1)
            for seed in range(MODULES_OF_A_SIZE)
        ]
        verify(all(run.status in (0, STOPPED_EARLY) for run in runs), "a synthesis failed")
        results = [json.loads(run.output) for run in runs]
        verify(all(result["lower_bound"] <= result["nodes"] <= nodes for result in results), "a bound is wrong")
        rows.append(
            [
                str(nodes),
                f"{sum(result['minimal'] for result in results)} of {len(runs)}",
                f"{statistics.mean(result['nodes'] for result in results):.1f}",
                f"{statistics.mean(result['lower_bound'] for result in results):.1f}",
                duration(statistics.median(run.seconds for run in runs)),
            ]
        )
    table(["Nodes", "Proved least", "Mean nodes found", "Mean lower bound", "Median time"], rows)
