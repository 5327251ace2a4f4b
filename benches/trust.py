"""How soon banc refuses and stops, and how many results `banc verify` proves."""

import json
import random
import statistics
from pathlib import Path

import models
from measure import PROJECT, STOPPED_EARLY, duration, once, table, verify
from models import saved

WRONG_MODEL = 1


def wide_threshold(terms: int) -> Path:
    """One rule with mixed weights, which keeps its value on a tie."""
    drive = f"sum(i in 0..{terms}: (1 + i * i % 97) * (1 - 2 * (i % 2)) * x[i])"
    body = f"for i in 0..{terms} {{ input x[i]; }} y' = threshold({drive}, y);"
    return saved(f"threshold{terms}.ban", f"use std::logic::threshold; network N {{ {body} }}")


def full_table() -> Path:
    rows = [f"{row:014b} {random.Random(row).randrange(2)}" for row in range(1 << 14)]
    return saved("table.cnet", "\n".join([".v 15", ".n 15 14 " + " ".join(map(str, range(1, 15))), *rows]))


def stalls(_: dict[Path, int]) -> None:
    """Refusals and long rules"""
    rows = []
    for name in ["steps.ban", "tree.ban"]:
        run = once(PROJECT / "tests/stalls" / name)
        verify(run.status == WRONG_MODEL, f"{name} was not refused")
        rows.append([f"Refusing {name}", duration(run.seconds)])
    run = once(full_table(), "--emit", "count", "--format", "json")
    verify(run.result["count"] == str(1 << 14), "the table has other attractors")
    rows.append(["Counting on a table of 2^14 rows", duration(run.seconds)])
    for terms in [1_000, 10_000, 100_000]:
        run = once(wide_threshold(terms), "--emit", "graph", "--format", "json")
        signs = [arc["sign"] for arc in run.result["arcs"] if arc["target"] == "y"]
        verify(signs == ["activates", "inhibits"] * (terms // 2) + ["activates"], "a sign is wrong")
        rows.append([f"The signs of a threshold of {terms:,} terms", duration(run.seconds)])
    table(["Job", "Time"], rows)


def stops(_: dict[Path, int]) -> None:
    """Time from the time-out to the end of the process"""
    large = models.regulatory(300_000)
    long_list = saved("list.ban", "network N { for i in 0..19 { x[i]' = x[i]; } for i in 0..300 { y[i]' = x[0]; } }")
    jobs: list[tuple[str | Path, ...]] = [
        (saved("folds.ban", "network N { a' = any(i in 0..13000: any(j in 0..13000: a)); }"),),
        (large, "--inputs", "0"),
        (large, "--emit", "passes"),
        (large, "--emit", "sbml"),
        (large, "--emit", "graph"),
        (models.regulatory(1_200), "--emit", "graph", "--format", "svg"),
        (models.regulatory(1_200), "--format", "html"),
        (long_list,),
        (long_list, "--format", "csv"),
        (PROJECT / "tests/synthetic/counter_n23.bnet", "--engine", "sat"),
        (PROJECT / "tests/synthetic/random_k5_n25.bnet", "--engine", "bdd"),
    ]
    rows = []
    for model, *options in jobs:
        runs = [(limit, once(model, *options, "--timeout", str(limit))) for limit in [0.1, 0.5, 1, 2, 4]]
        delays = [run.seconds - limit for limit, run in runs if run.seconds > limit]
        verify(all(run.status in (0, STOPPED_EARLY) for _, run in runs), f"{model} failed")
        rows.append([" ".join([Path(model).name, *map(str, options)]), len(delays), duration(max(delays, default=0))])
    table(["Job", "Runs stopped", "Longest delay"], rows)


def verifying(published: dict[Path, int]) -> None:
    """`banc verify`, with the inputs off"""
    times, unlisted, undecided = [], [], []
    for model in published or [models.regulatory(nodes) for nodes in [50, 100, 200]]:
        search = once(model, "--inputs", "0", "--format", "json", "--timeout", "60")
        if search.status != 0:
            unlisted.append(model.stem)
            continue
        proof = once("verify", model, saved("result.json", search.output), "--timeout", "60")
        verify(proof.status in (0, STOPPED_EARLY), f"{model.name}: the list was refuted")
        if proof.status != 0:
            undecided.append(model.stem)
            continue
        times.append(proof.seconds)
        result = search.result
        result["attractors"].pop(random.Random(model.stem).randrange(len(result["attractors"])))
        refutation = once("verify", model, saved("result.json", json.dumps(result)), "--timeout", "60")
        verify(refutation.status == WRONG_MODEL, f"{model.name}: a list that lacks an attractor was not refuted")
    print(f"Proved, and refuted with one attractor removed: {len(times)}")
    print(f"Median {duration(statistics.median(times))}, slowest {duration(max(times))}")
    print("No list within 60 s:", *unlisted)
    print("Undecided within 60 s:", *undecided)
