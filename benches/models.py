"""Seeded networks, and published ones if the user has them."""

import json
import random
import re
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


def driven(nodes: int, inputs: int) -> Path:
    """A regulatory network in which each of `inputs` free inputs flips a rule, so no two combinations are alike."""
    rules = [line.split(", ")[1] for line in regulatory(nodes).read_text(encoding="utf-8").splitlines()[1:]]
    for node in range(inputs):
        rules[node] = f"(({rules[node]}) & !x{nodes + node}) | (!({rules[node]}) & x{nodes + node})"
    return from_rules(f"driven{nodes}", rules + [f"x{nodes + node}" for node in range(inputs)])


def random_tables(nodes: int, regulators: int) -> list[tuple[list[int], int]]:
    """For each node its regulators, and a truth table that is not constant."""
    generator = random.Random(nodes)
    return [
        (generator.sample(range(nodes), regulators), generator.randrange(1, 2**2**regulators - 1)) for _ in range(nodes)
    ]


def chaotic(nodes: int, regulators: int) -> Path:
    def rule(names: list[int], truth: int) -> str:
        rows = (row for row in range(2**regulators) if truth >> row & 1)
        return " | ".join(
            "(" + " & ".join("!" * (1 - (row >> bit & 1)) + f"x{name}" for bit, name in enumerate(names)) + ")"
            for row in rows
        )

    return from_rules(f"chaotic{nodes}k{regulators}", [rule(*own) for own in random_tables(nodes, regulators)])


def counter(nodes: int) -> Path:
    carries = [" & ".join(f"x{lower}" for lower in range(node)) for node in range(1, nodes)]
    return from_rules(
        f"counter{nodes}",
        ["!x0"] + [f"(x{node} & !({carry})) | (!x{node} & {carry})" for node, carry in enumerate(carries, 1)],
    )


def chain(nodes: int) -> Path:
    """An oscillator that drives a long cascade: one attractor, of period 2."""
    return from_rules(f"chain{nodes}", ["!x0", "x0"] + [f"x{node - 1} & !x{node - 2}" for node in range(2, nodes)])


def hub(nodes: int) -> Path:
    """One node that reads all the others, each of which is on only while it and the hub are."""
    rules = [f"x0 & x{node}" for node in range(1, nodes)]
    return from_rules(f"hub{nodes}", [" & ".join(f"x{node}" for node in range(1, nodes)), *rules])


def modular(nodes: int) -> Path:
    """Independent copies of a ten-node module with feedback."""
    module = "module Part { for i in 0..10 { x[i]' = x[(i + 1) % 10] & (x[(i + 3) % 10] | !x[(i + 6) % 10]); } }"
    return saved(
        f"modular{nodes}.ban", f"{module}\nnetwork Modular {{ for i in 0..{nodes // 10} {{ inst part[i] = Part; }} }}\n"
    )


def torus(name: str, side: int, rule: str) -> Path:
    """In `rule`, `c[i][j]` is the cell and `at(a, b)` the one at that offset."""
    rule = re.sub(r"at\((.+?), (.+?)\)", rf"c[(i + \1) % {side}][(j + \2) % {side}]", rule)
    loops = f"for i in 0..{side} {{ for j in 0..{side} {{ {rule} }} }}"
    return saved(f"{name}{side}.ban", f"network Torus {{ {loops} }}\n")


def life(side: int) -> Path:
    neighbours = "let n = sum(a in -1..2: sum(b in -1..2: at(a, b))) - c[i][j];"
    return torus("life", side, f"{neighbours} c[i][j]' = n == 3 | (n == 2 & c[i][j]);")


def majority(side: int) -> Path:
    """Of a cell and its four neighbours."""
    return torus("majority", side, "c[i][j]' = c[i][j] + at(1, 0) + at(-1, 0) + at(0, 1) + at(0, -1) >= 3;")


ELEMENTARY_RULES = {
    106: "({left} & x[i]) ^ {right}",
    110: "(x[i] ^ {right}) | (x[i] & !{left})",
    232: "{left} + x[i] + {right} >= 2",
}


def elementary(number: int, nodes: int) -> Path:
    """An elementary cellular automaton on a ring, by its Wolfram number."""
    rule = ELEMENTARY_RULES[number].format(left=f"x[(i - 1) % {nodes}]", right=f"x[(i + 1) % {nodes}]")
    return saved(f"rule{number}_{nodes}.ban", f"network Ring {{ for i in 0..{nodes} {{ x[i]' = {rule}; }} }}\n")


def thresholds(nodes: int) -> Path:
    """Each node weighs seven others by -3 to 3, and stays as it is on a tie."""
    generator = random.Random(nodes)
    rules = []
    for node in range(nodes):
        terms = [
            f"{generator.choice('+-')} {generator.randint(1, 3)} * x{other}"
            for other in generator.sample(range(nodes), 7)
        ]
        total = " ".join(["0", *terms])
        rules.append(f"x{node}' = {total} > 0 | ({total} == 0 & x{node});\n")
    return saved(f"thresholds{nodes}.ban", "network Thresholds {\n" + "".join(rules) + "}\n")


def published(folder: Path | None) -> dict[Path, int]:
    """Each `.bnet` file of the folder, with its number of nodes."""
    files = sorted(folder.glob("*.bnet")) if folder else []
    return {
        file: json.loads(once(file, "-O0", "--emit", "passes", "--format", "json").output)["nodes_before"]
        for file in files
    }
