"""The biologist's questions on published models: phenotypes, and interventions."""

import random
import statistics
from pathlib import Path
from typing import Any

import models
from measure import STOPPED_EARLY, Run, banc, duration, mean_ratio, table, verify

SECONDS = 10
Intervention = frozenset[tuple[str, int]]


def within_limit(*words: str | Path) -> Run:
    run = banc(*words, "--timeout", str(SECONDS), repeats=1)
    verify(run.status in (0, STOPPED_EARLY), f"{words} exited with {run.status}")
    return run


def regulated_nodes(model: Path) -> list[str]:
    """Those that another node regulates, in an order that is random but the same on every run."""
    arcs = banc(model, "--emit", "graph", repeats=1).result["arcs"]
    nodes = sorted({arc["target"] for arc in arcs if arc["regulator"] != arc["target"]})
    random.Random(model.stem).shuffle(nodes)
    return nodes


def phenotypes(published: dict[Path, int]) -> None:
    """Three read-outs with the inputs free, beside a plain count"""
    ratios, lost, without_formula, rows = [], [], 0, 0
    for model in published or [models.regulatory(nodes) for nodes in (50, 100)]:
        count = within_limit(model, "--emit", "count")
        if count.status != 0:
            continue
        grouped = within_limit(model, *(f"--readout={node}" for node in regulated_nodes(model)[:3]))
        if grouped.status != 0:
            lost.append(f"{model.stem} (its count takes {duration(count.seconds)})")
            continue
        verify(grouped.result["count"] == count.result["count"], f"{model.name}: the phenotypes do not add up")
        ratios.append(grouped.seconds / count.seconds)
        rows += len(grouped.result["phenotypes"])
        without_formula += sum(phenotype["inputs"] is None for phenotype in grouped.result["phenotypes"])
    print(f"{len(ratios)} of the {len(ratios) + len(lost)} models that are counted in {SECONDS} s are grouped too")
    print(f"It takes {mean_ratio(ratios)} as long. Of {rows} phenotypes, {without_formula} have no short formula")
    print("Not grouped:", ", ".join(lost))


def unmet_goal(model: Path) -> tuple[str, str] | None:
    """A node, and `on` or `off`: what it is not on every attractor."""
    for node in regulated_nodes(model)[:1]:
        found = within_limit(model, "--inputs", "0", "--readout", node)
        is_on = found.status == 0 and all(row["readouts"][node] == "on" for row in found.result["phenotypes"])
        return node, "off" if is_on else "on"
    return None


def control(model: Path, goal: tuple[str, str], size: int) -> Run:
    node, activity = goal
    condition = f"`{node}`" if activity == "on" else f"!`{node}`"
    return within_limit("control", model, "--inputs", "0", "--goal", condition, "--up-to", str(size))


def minimal_in(rows: Any, goal: tuple[str, str]) -> set[Intervention]:
    node, activity = goal
    working = {frozenset(row["set"].items()) for row in rows if row["readouts"][node]["activity"] == activity}
    working = {held for held in working if node not in dict(held)}
    return {held for held in working if not any(frozenset([one]) in working for one in held if len(held) > 1)}


def interventions(published: dict[Path, int]) -> None:
    """`banc control` with the inputs off and a goal on one node, on models of up to 100 nodes"""
    small = [model for model, nodes in published.items() if nodes <= 100] or [models.regulatory(50)]
    goals = {model: goal for model in small if (goal := unmet_goal(model))}
    rows = []
    for size in (3, 5):
        runs = {model.stem: control(model, goal, size) for model, goal in goals.items()}
        late = [name for name, run in runs.items() if run.status != 0]
        median = duration(statistics.median(run.seconds for run in runs.values()))
        rows.append([size, f"{len(runs) - len(late)} of {len(runs)}", median, " ".join(late)])
    table(["Size", f"Whole in {SECONDS} s", "Median", "Not whole"], rows)


def against_screens(published: dict[Path, int]) -> None:
    """Interventions of two nodes, beside the screens that find the same, on every sixth model of 50 to 100 nodes"""
    larger = [model for model, nodes in published.items() if 50 <= nodes <= 100][::6] or [models.regulatory(50)]
    rows, ratios = [], []
    for model in larger:
        goal = unmet_goal(model)
        if goal is None:
            continue
        ours = control(model, goal, 2)
        screen: list[str | Path] = ["screen", model, "--inputs", "0", "--readout", goal[0]]
        single, double = within_limit(*screen), within_limit(*screen, "--double")
        if STOPPED_EARLY in (ours.status, single.status, double.status):
            rows.append([model.stem, duration(ours.seconds), "incomplete", ""])
            continue
        expected = minimal_in(single.result["mutants"] + double.result["mutants"], goal)
        found = {frozenset(held.items()) for held in ours.result["interventions"]}
        verify(found == expected, f"{model.name}: the screens give other interventions")
        ratios.append(double.seconds / ours.seconds)
        rows.append([model.stem, duration(ours.seconds), duration(double.seconds), mean_ratio(ratios[-1:])])
    table(["Model", "control", "screen --double", "Ratio"], [*rows, ["Geometric mean", "", "", mean_ratio(ratios)]])
