"""Seeded networks, and published ones if the user has them."""

import json
import random
from pathlib import Path

from measure import SCRATCH, once


def saved(name: str, text: str) -> Path:
    (SCRATCH / name).write_text(text, encoding="utf-8")
    return SCRATCH / name


def from_rules(name: str, rules: list[str]) -> Path:
    return saved(
        f"{name}.bnet", "targets, factors\n" + "".join(f"x{node}, {rule}\n" for node, rule in enumerate(rules))
    )


def regulatory(nodes: int) -> Path:
    """Nested canalising rules of one to four regulators, the usual stand-in for gene networks."""
    generator = random.Random(nodes)

    def rule() -> str:
        first, *rest = (
            generator.choice(["", "", "!"]) + f"x{node}"
            for node in generator.sample(range(nodes), generator.randint(1, 4))
        )
        for regulator in rest:
            first = f"{regulator} {generator.choice('&|')} ({first})"
        return first

    return from_rules(f"regulatory{nodes}", [rule() for _ in range(nodes)])


def chaotic(nodes: int, regulators: int) -> Path:
    """Random truth tables, none of them constant."""
    generator = random.Random(nodes)

    def rule() -> str:
        names, truth = generator.sample(range(nodes), regulators), generator.randrange(1, 2**2**regulators - 1)
        rows = (row for row in range(2**regulators) if truth >> row & 1)
        return " | ".join(
            "(" + " & ".join("!" * (1 - (row >> bit & 1)) + f"x{name}" for bit, name in enumerate(names)) + ")"
            for row in rows
        )

    return from_rules(f"chaotic{nodes}k{regulators}", [rule() for _ in range(nodes)])


def counter(nodes: int) -> Path:
    carries = [" & ".join(f"x{lower}" for lower in range(node)) for node in range(1, nodes)]
    return from_rules(
        f"counter{nodes}",
        ["!x0"] + [f"(x{node} & !({carry})) | (!x{node} & {carry})" for node, carry in enumerate(carries, 1)],
    )


def chain(nodes: int) -> Path:
    """An oscillator that drives a long cascade: one attractor, of period 2."""
    return from_rules(f"chain{nodes}", ["!x0", "x0"] + [f"x{node - 1} & !x{node - 2}" for node in range(2, nodes)])


def modular(nodes: int) -> Path:
    """Independent copies of a ten-node module with feedback."""
    module = "module Part { for i in 0..10 { x[i]' = x[(i + 1) % 10] & (x[(i + 3) % 10] | !x[(i + 6) % 10]); } }"
    return saved(
        f"modular{nodes}.ban", f"{module}\nnetwork Modular {{ for i in 0..{nodes // 10} {{ inst part[i] = Part; }} }}\n"
    )


def published(folder: Path | None) -> dict[Path, int]:
    """Each `.bnet` file of the folder, with its number of nodes."""
    files = sorted(folder.glob("*.bnet")) if folder else []
    return {
        file: json.loads(once(file, "-O0", "--emit", "passes", "--format", "json").output)["nodes_before"]
        for file in files
    }
