"""Rings, shift registers, lattices and chaotic networks, beside a plain program in C."""

import random
import subprocess
import time
from pathlib import Path

import models
from measure import SCRATCH, banc, duration, mean_ratio, table, verify, with_memory

NODES = 26
RULES = (18, 26, 30, 45, 54, 90, 110, 150, 184)

PROGRAM = """
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static inline uint64_t update(uint64_t x) {
    const uint64_t mask = (UINT64_C(1) << NODES) - 1;
    uint64_t left = x << 1 | x >> (NODES - 1), right = x >> 1 | x << (NODES - 1);
    return (UPDATE) & mask;
}

/* Follows each state until it meets one that is marked. If that is on its own path, there is a new cycle. */
int main(void) {
    uint8_t *marks = calloc((UINT64_C(1) << NODES) / 8, 1);
    uint64_t cycles = 0;
    for (uint64_t first = 0; first >> NODES == 0; first++) {
        uint64_t last = first, steps = 0;
        while (!(marks[last / 8] & 1 << last % 8)) {
            marks[last / 8] |= 1 << last % 8;
            last = update(last);
            steps++;
        }
        for (uint64_t x = first; steps > 0; x = update(x), steps--) {
            if (x == last) {
                cycles++;
                break;
            }
        }
    }
    printf("%lu\\n", cycles);
}
"""


def ring(rule: int, nodes: int = NODES) -> Path:
    text = f"use std::automata::Ring;\nnetwork N {{ inst ring = Ring<{rule}, {nodes}>; }}\n"
    return models.saved(f"ring{rule}_{nodes}.ban", text)


def ring_in_c(rule: int) -> str:
    def term(row: int) -> str:
        return " & ".join(name if row & bit else f"~{name}" for name, bit in (("left", 4), ("x", 2), ("right", 1)))

    return " | ".join(f"({term(row)})" for row in range(8) if rule >> row & 1)


def register(seed: int) -> tuple[Path, str]:
    """Its feedback is the last cell and a function of five others, so no two states have the same successor."""
    taps = [NODES - 1, *random.Random(seed).sample(range(NODES - 1), 5)]
    feedback = "{} ^ {} ^ ({} & {}) ^ ({} | {})"
    first = feedback.format(*(f"x[{tap}]" for tap in taps))
    text = f"network N {{ x[0]' = {first}; for i in 1..{NODES} {{ x[i]' = x[i - 1]; }} }}\n"
    in_c = feedback.format(*(f"x >> {tap}" for tap in taps))
    return models.saved(f"register{seed}.ban", text), f"x << 1 | (({in_c}) & 1)"


def chaotic_in_c(regulators: int) -> str:
    def bit(node: int, names: list[int], truth: int) -> str:
        row = " | ".join(f"(x >> {name} & 1) << {place}" for place, name in enumerate(names))
        return f"(UINT64_C({truth}) >> ({row}) & 1) << {node}"

    return " | ".join(bit(node, *rule) for node, rule in enumerate(models.random_tables(NODES, regulators)))


def in_c(update: str) -> tuple[float, int]:
    """The seconds of the whole process, and its number of attractors."""
    program = SCRATCH / "plain"
    source = f"#define NODES {NODES}\n#define UPDATE {update}\n{PROGRAM}"
    subprocess.run(["gcc", "-O2", "-march=native", "-xc", "-", "-o", program], input=source, text=True, check=True)
    start = time.perf_counter()
    count = int(subprocess.check_output([program]))
    return time.perf_counter() - start, count


def plain(_: dict[Path, int]) -> None:
    """Counts on 26 nodes, beside plain C"""
    jobs = {f"Rule {rule}": (ring(rule), ring_in_c(rule)) for rule in RULES}
    jobs |= {"A shift register": register(1)}
    jobs |= {f"Chaotic, {k} regulators": (models.chaotic(NODES, k), chaotic_in_c(k)) for k in (4, 5, 6)}
    rows, ratios = [], []
    for name, (model, update) in jobs.items():
        seconds, count = in_c(update)
        ours, narrow = (banc(model, "--emit", "count", *words) for words in ([], ["--without", "avx512"]))
        verify(int(ours.result["count"]) == count, f"{name}: C counts other attractors")
        ratios.append((seconds / ours.seconds, seconds / narrow.seconds))
        rows.append([name, duration(seconds), duration(ours.seconds), *(f"{ratio:.1f}x" for ratio in ratios[-1])])
    rows.append(["Mean", "", "", *map(mean_ratio, zip(*ratios, strict=True))])
    table(["Network", "C", "banc", "Ratio", "Without AVX-512"], rows)


def large(_: dict[Path, int]) -> None:
    """Enumerations of 25 to 36 nodes"""
    jobs = [
        ("Life on a 5 × 5 torus", models.life(5), ("count", "basins", "transients")),
        ("Life on a 6 × 6 torus", models.life(6), ("count",)),
        ("Rule 110 on a ring of 30", ring(110, 30), ("count", "basins", "transients")),
        ("Rule 110 on a ring of 36", ring(110, 36), ("count",)),
        ("Rule 30 on a ring of 32", ring(30, 32), ("count",)),
        ("Chaotic, 28 nodes, 5 regulators", models.chaotic(28, 5), ("basins", "transients")),
        ("Chaotic, 32 nodes, 4 regulators", models.chaotic(32, 4), ("basins",)),
    ]
    rows = []
    for name, model, questions in jobs:
        for emit in questions:
            run, megabytes = with_memory(model, "--emit", emit, "--format", "json")
            verify(run.result["complete"], f"{name} is incomplete")
            rows.append([name, f"`{emit}`", duration(run.seconds), f"{megabytes:.0f} MB"])
    table(["Network", "`--emit`", "Time", "Memory"], rows)
