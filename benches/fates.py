"""What a start reaches, asynchronous basins, and exact probabilities."""

import json
import math
from importlib.util import find_spec
from pathlib import Path

import models
from measure import banc, duration, table, verify, with_memory
from peers import LIMIT, compare, timed_by_itself, written

ASYNCHRONOUS = ("--update", "async", "--timeout", str(LIMIT))
ALL_OFF = ("--start", "*=0")
SIZES = (20, 30, 40, 60)
SAMPLES = 20_000
EXASTOLOG_NODES = 23


def starts(published: dict[Path, int]) -> None:
    """What the all-off state reaches, and asynchronous basins, with the inputs on"""
    files = list(published) or [models.regulatory(nodes) for nodes in (20, 50, 100)]
    rows = []
    for question, words in {"From the all-off state": ALL_OFF, "Weak and strong basins": ("--emit", "basins")}.items():
        runs = {model.stem: with_memory(model, "--inputs", "1", *ASYNCHRONOUS, *words) for model in files}
        missed = [name for name, (run, _) in runs.items() if run.status != 0]
        peak = max(megabytes for _, megabytes in runs.values())
        rows.append([question, len(files) - len(missed), " ".join(missed), f"{peak:.0f} MB"])
    table(["Question", f"Of {len(files)}", "Not answered", "Most memory"], rows)
    rows = []
    for regulators in (3, 5):
        basins = [
            banc(models.chaotic(nodes, regulators), *ASYNCHRONOUS, "--emit", "basins", repeats=1) for nodes in SIZES
        ]
        rows.append([regulators, *(duration(run.seconds) if run.status == 0 else "" for run in basins)])
    table(["Regulators of a chaotic network", *(f"{nodes} nodes" for nodes in SIZES)], rows)


def starts_beside_aeon(published: dict[Path, int]) -> None:
    """The same beside AEON, on models of 30 to 60 nodes"""
    if not find_spec("biodivine_aeon"):
        print("Left out: run this with a Python that has biodivine-aeon")
        return
    files = [model for model, nodes in published.items() if 30 <= nodes <= 60] or [models.regulatory(40)]
    for job, words in [("AEON-start", ALL_OFF), ("AEON-basins", ("--emit", "basins"))]:
        answers = {
            model: timed_by_itself("mode_peers.py", job, path=written(model, "bnet", "--inputs", "1"))
            for model in files
        }
        compare(job, answers, "--inputs", "1", "--update", "async", *words)


def agrees_with_a_sample(model: Path, exact: dict[str, float], *words: str) -> bool:
    sample = banc(model, *words, "--samples", str(SAMPLES), "--timeout", "60", "--update", "async", repeats=1).result
    shares = {attractor["state"]: attractor["probability"] for attractor in sample["attractors"]}
    return all(
        abs(shares.get(state, 0) - truth)
        <= 5 * math.sqrt(truth * (1 - truth) / SAMPLES) + 5 / SAMPLES + sample["unsettled"]
        for state, truth in exact.items()
    )


def probabilities(published: dict[Path, int]) -> None:
    """Exact probabilities from the all-off state"""
    sized = published or {models.regulatory(nodes): nodes for nodes in (20, 30, 50)}
    rows = []
    for inputs in ("0", "1"):
        words = ("--inputs", inputs, *ALL_OFF, "--emit", "probabilities")
        missed, several, peak = [], [], 0.0
        for model, nodes in sized.items():
            run, megabytes = with_memory(model, *words, *ASYNCHRONOUS, "--format", "json")
            peak = max(peak, megabytes)
            if run.status != 0:
                missed.append(model.stem)
                continue
            exact = {attractor["state"]: attractor["probability"] for attractor in json.loads(run.output)["attractors"]}
            if len(exact) > 1:
                verify(agrees_with_a_sample(model, exact, *words), f"{model.name}: a sample has other probabilities")
                several.append((nodes, model.stem))
        large = [f"{name} ({nodes})" for nodes, name in sorted(several) if nodes > EXASTOLOG_NODES]
        rows.append(
            [inputs, len(sized) - len(missed), len(several), ", ".join(large), " ".join(missed), f"{peak:.0f} MB"]
        )
    header = [
        "Inputs",
        f"Of {len(sized)}",
        "With several fates",
        "Those of over 23 nodes",
        "Not answered",
        "Most memory",
    ]
    table(header, rows)
