#!/usr/bin/env python3
"""Builds banc, runs the benchmarks and verifies their answers. Prints Markdown.

Needs Debian's r-cran-boolnet, gcc and time.
"""

import argparse
import random
import re
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import editor
import fates
import kernel
import models
import peers
import plain
import plot
import questions
import reach
import search_costs
import synthesis
import trust
import worth
from measure import (
    BANC,
    PROJECT,
    SCRATCH,
    STOPPED_EARLY,
    banc,
    boolnet,
    duration,
    mean_ratio,
    once,
    sizes,
    table,
    verify,
    with_memory,
)

Published = dict[Path, int]
SYNTHETIC = sorted((PROJECT / "tests/synthetic").glob("*.bnet"))
# Biodivine models on which BoolNet's SAT search is slow enough to time, and still finishes.
SEARCHED = "014|017|045|066|070|085|098|103|137|154|161|183|187|211|213|226|231|234|235|237|266"


def race(model: Path, *options: str) -> tuple[float, float]:
    """The seconds of banc and of BoolNet to find the same basins."""
    ours, (theirs, [basins]) = banc(model, "--emit", "basins", *options), boolnet("exhaustive", model)
    found = sizes(ours.result["attractors"], "basin")
    # BoolNet leaves constant nodes out of its basins, so they are comparable only without any.
    verify(
        found == basins or len(found) == len(basins) and sum(found) != sum(basins),
        f"{model.name}: BoolNet has other basins",
    )
    return ours.seconds, theirs


def races(files: list[Path], *options: str) -> None:
    times = {file.stem: race(file, *options) for file in files}
    rows = [
        [name, duration(ours), duration(theirs), mean_ratio([theirs / ours])] for name, (ours, theirs) in times.items()
    ]
    table(
        ["Model", "banc", "BoolNet", "Ratio"],
        [*rows, ["Geometric mean", "", "", mean_ratio(b / a for a, b in times.values())]],
    )


def basins(published: Published) -> None:
    """Exact basins at 24 to 28 nodes"""
    sized = [file for file, nodes in published.items() if 24 <= nodes <= 28]
    # BoolNet's time grows with the number of attractors too, to over a quarter of an hour.
    files = [file for file in sized if int(banc(file, "--emit", "count", repeats=1).result["count"]) <= 100]
    races(files or [models.regulatory(25)])


def chaotic(_: Published) -> None:
    """Exact basins of chaotic networks"""
    races([file for file in SYNTHETIC if "random" in file.name])
    counter = PROJECT / "tests/synthetic/counter_n23.bnet"
    ours, theirs = race(counter, "--max-states", str(2**23))
    print(f"\nA counter of 23 bits, with its cycle listed: {duration(ours)} against {duration(theirs)}")
    model = models.chaotic(32, 3)
    run, megabytes = with_memory(model, "--emit", "basins", "--format", "json")
    verify(sum(sizes(run.result["attractors"], "basin")) == 2**32, "the basins of 32 nodes do not add up")
    print(f"\n32 nodes, 3 regulators: every attractor and basin in {duration(run.seconds)} and {megabytes:.0f} MB")


def growth(_: Published) -> None:
    """Time against nodes"""
    curves: dict[tuple[str, str], plot.Series] = {}
    kinds: dict[str, Callable[[int], Path]] = {
        "regulatory": models.regulatory,
        "chaotic": lambda nodes: models.chaotic(nodes, 4),
        "counter": models.counter,
    }
    for kind, make in kinds.items():
        # BoolNet lists a counter's one long cycle, so banc must too.
        for nodes in range(8, 20 if kind == "counter" else 30, 2):
            times = race(make(nodes)) if nodes <= 24 else (banc(make(nodes), "--emit", "basins", repeats=1).seconds,)
            for tool, seconds in zip(("banc", "BoolNet"), times, strict=False):
                curves.setdefault((tool, kind), []).append((nodes, seconds))
    (SCRATCH / "growth.svg").write_text(plot.draw(curves), encoding="utf-8")
    print("The plot is target/bench/growth.svg")


def search(published: Published) -> None:
    """Attractors of larger networks, beside BoolNet's SAT search"""
    files = [file for file in published if re.fullmatch(SEARCHED, file.stem)]
    rows, ratios = [], []
    for model in files or [models.regulatory(nodes) for nodes in (50, 100, 150, 200)]:
        ours, (theirs, [periods]) = banc(model), boolnet("sat", model)
        verify(sizes(ours.result["attractors"], "period") == periods, f"{model.name}: BoolNet has other periods")
        ratios.append(theirs / ours.seconds)
        rows.append([model.stem, duration(ours.seconds), duration(theirs), mean_ratio(ratios[-1:])])
    table(["Model", "banc", "BoolNet", "Ratio"], [*rows, ["Geometric mean", "", "", mean_ratio(ratios)]])


def screen(published: Published) -> None:
    """A double-mutant screen with basins"""
    model = next((file for file, nodes in published.items() if 20 <= nodes <= 30), models.regulatory(20))
    ours = banc("screen", model, "--double", "--basins")
    rows = ours.result["mutants"][1:]
    theirs, answers = boolnet(
        "exhaustive", model, *(",".join(f"{name}={value}" for name, value in row["set"].items()) for row in rows)
    )
    verify([sizes(row["attractors"], "basin") for row in rows] == answers, "BoolNet's mutants have other basins")
    print(
        f"{model.stem}, {len(rows)} mutants: {duration(ours.seconds)} against {duration(theirs)}",
        mean_ratio([theirs / ours.seconds]),
    )


def engines(_: Published) -> None:
    """The choice of engine, counting attractors"""
    rows = []
    for model in SYNTHETIC:
        runs = [
            banc(model, "--emit", "count", "--engine", engine, "--timeout", "2")
            for engine in ("auto", "jit", "sat", "bdd")
        ]
        verify(
            all(run.status == STOPPED_EARLY or run.result == runs[0].result for run in runs),
            f"{model.name}: engines disagree",
        )
        rows.append([model.stem, *(duration(run.seconds) if run.status == 0 else "over 2 s" for run in runs)])
    table(["Model", "auto", "jit", "sat", "bdd"], rows)


def reduction(published: Published) -> None:
    """Attractors at -O2 and at -O0, with the inputs off"""
    times = {}
    for model in list(published) or [models.regulatory(nodes) for nodes in (20, 50, 100, 200)]:
        full, none = (banc(model, "--inputs", "0", "--timeout", "2", level, repeats=1) for level in ("-O2", "-O0"))
        verify(
            STOPPED_EARLY in (full.status, none.status) or full.result == none.result, f"{model.name}: levels disagree"
        )
        times[model.stem] = (full.seconds, none.seconds)
    totals = [duration(sum(column)) for column in zip(*times.values(), strict=True)]
    losses = [name for name, (full, none) in times.items() if full > max(2 * none, 0.05)]
    print(f"{len(times)} models, cut off at 2 s: {totals[0]} at -O2 and {totals[1]} at -O0")
    print(f"-O2 is {mean_ratio(none / full for full, none in times.values())} as fast")
    print(f"Over twice as slow at -O2, and over 50 ms: {losses}")
    passes = {model.stem: banc(model, "--emit", "passes", repeats=1) for model in published}
    if passes:
        kept = statistics.mean(run.result["nodes_after"] / run.result["nodes_before"] for run in passes.values())
        seconds = sorted((run.seconds, name) for name, run in passes.items())
        median, (most, slowest) = seconds[len(seconds) // 2][0], seconds[-1]
        print(f"All passes keep {kept:.1%} of the nodes; median {duration(median)}, most {duration(most)} ({slowest})")


def update(published: Published) -> None:
    """The compiled update, in billions of states a second"""
    files = [file for file, nodes in published.items() if 28 <= nodes <= 30][:4] + [
        models.regulatory(30),
        models.chaotic(25, 3),
        models.chaotic(25, 5),
    ]
    rates = {file.stem: kernel.rates(file) for file in files}
    rows = [[name, *(f"{rate / 1e9:.1f}" for rate in own)] for name, own in rates.items()]
    means = [
        f"{statistics.geometric_mean(own[0] / own[column] for own in rates.values()):.2f}x" for column in (1, 2, 3)
    ]
    table(["Model", "Cranelift", "AVX-512", "128-bit C", "256-bit C"], [*rows, ["Cranelift's ratio", "", *means]])


def expanding(_: Published) -> None:
    """Expanding large tables and tissues"""
    draws = random.Random(0)
    weights = [
        [draws.choice((-2, -1, 1, 2)) if draws.random() < 0.004 else 0 for _ in range(1000)] for _ in range(1000)
    ]
    (SCRATCH / "weights.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in weights))
    instances = {
        "A sparse table of 1,000 × 1,000 weights": 'Thresholds<table("weights.csv"), [_i in 0..1000: 0], KEEP>',
        "100 × 100 hexagons": "Hexagons<Follow<lone, 6>, 100, 100, WRAP>",
        "200 × 200 hexagons": "Hexagons<Follow<lone, 6>, 200, 200, WRAP>",
        "A random network of 10,000 nodes with 3 regulators": "RandomNetwork<10000, 3, 1>",
    }
    head = "use std::networks::*; use std::tissues::*; fn lone(_own, neighbours) = !any(neighbours);"
    rows = []
    for name, instance in instances.items():
        (SCRATCH / "expanding.ban").write_text(f"{head} network N {{ inst n = {instance}; }}")
        run, megabytes = with_memory(SCRATCH / "expanding.ban", "--emit", "ir")
        verify(run.status == 0, f"{name} is refused")
        rows.append([name, duration(run.seconds), f"{megabytes:.0f} MB"])
    table(["Network", "Time", "Memory"], rows)


def two_processes(job: list[str | Path]) -> float:
    """The seconds of two one-thread runs at once."""
    start = time.perf_counter()
    runs = [
        subprocess.Popen([BANC, *job, "--threads", "1", "--format", "json"], stdout=subprocess.DEVNULL) for _ in "ab"
    ]
    verify(all(run.wait() == 0 for run in runs), "a run beside another failed")
    return time.perf_counter() - start


def threads(_: Published) -> None:
    """Two threads, against one and against two processes"""
    jobs: dict[str, list[str | Path]] = {
        "Enumerating 28 chaotic nodes": [models.chaotic(28, 4), "--emit", "basins", "--engine", "jit"],
        "Splitting on 11 inputs": [models.driven(60, 11), "--emit", "count"],
        "A double-mutant screen of 28 nodes": ["screen", models.regulatory(28), "--double", "--basins"],
        "A time course of 100 nodes": ["simulate", models.regulatory(100), "--samples", "100000", "--time", "20"],
    }
    rows = []
    for name, job in jobs.items():
        one = banc(*job, "--threads", "1")
        # They alternate, since the machine's own speed drifts.
        pairs = [(banc(*job, "--threads", "2", repeats=1), two_processes(job)) for _ in range(5)]
        verify(one.result == pairs[0][0].result, f"{name}: threads disagree")
        two = statistics.median(run.seconds for run, _ in pairs)
        share = statistics.median(both / 2 / run.seconds for run, both in pairs)
        rows.append([name, duration(one.seconds), duration(two), f"{share:.2f}"])
    table(["Job", "One thread", "Two", "Of two processes' work"], rows)


def scaling(_: Published) -> None:
    """Time and memory from 1,000 to 100,000 nodes"""
    rows = []
    for make in (models.chain, models.modular):
        for kind in ("count", "passes", "ban", "sbml", "outputs", "graph"):
            runs = [with_memory(make(nodes), "--emit", kind) for nodes in (1_000, 10_000, 100_000)]
            verify(all(run.status == 0 and run.output for run, _ in runs), f"{make.__name__} --emit {kind} failed")
            rows.append(
                [
                    make.__name__,
                    f"`{kind}`",
                    *(f"{duration(run.seconds)}, {megabytes:.0f} MB" for run, megabytes in runs),
                ]
            )
    verify(
        banc(models.chain(100_000), "--emit", "count", repeats=1).result["periods"] == {"2": "1"},
        "the chain has other attractors",
    )
    one, many = (
        banc(models.modular(nodes), "--emit", "count", "--max-period", "1", repeats=1).result["count"]
        for nodes in (10, 1_000)
    )
    verify(int(one) ** 100 == int(many), "fixed points of independent parts do not multiply")
    table(["Network", "`--emit`", "1,000", "10,000", "100,000"], rows)


def latency(_: Published) -> None:
    """Start-up and the editor"""
    pairs = [(once("--version"), once(PROJECT / "examples/paper_b.ban")) for _ in range(300)]
    verify(all(run.status == 0 for pair in pairs for run in pair), "a small model failed")
    version, small = (statistics.median(run.seconds for run in column) for column in zip(*pairs, strict=True))
    print(f"A 10-node model: {duration(small)}, against {duration(version)} for --version ({small / version:.2f}x)")
    source = once(models.regulatory(1_000), "--emit", "ban").output
    print(f"Diagnostics on 1,000 nodes: {duration(editor.latency(source))}")


BENCHMARKS: list[Callable[[Published], None]] = [
    basins,
    chaotic,
    growth,
    search,
    screen,
    engines,
    reduction,
    update,
    threads,
    scaling,
    expanding,
    latency,
]
BENCHMARKS += [reach.reach, reach.theory, plain.plain, plain.large, worth.worth, peers.bns, peers.ganak, peers.modes]
BENCHMARKS += [search_costs.paper, search_costs.crowded, trust.stalls, trust.stops, trust.verifying]
BENCHMARKS += [questions.phenotypes, questions.interventions, questions.against_screens, synthesis.synthesis]
BENCHMARKS += [fates.starts, fates.starts_beside_aeon, fates.probabilities]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="any of: " + ", ".join(benchmark.__name__ for benchmark in BENCHMARKS))
    parser.add_argument("--models", type=Path, help="a folder of published .bnet files, in place of generated networks")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - {benchmark.__name__ for benchmark in BENCHMARKS}:
        parser.error(f"there is no benchmark {unknown.pop()}")
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=PROJECT, check=True)
    SCRATCH.mkdir(exist_ok=True)
    published = models.published(arguments.models)
    for benchmark in BENCHMARKS:
        if benchmark.__name__ in arguments.names or not arguments.names:
            print(f"\n## {benchmark.__doc__}\n", flush=True)
            benchmark(published)


if __name__ == "__main__":
    main()
