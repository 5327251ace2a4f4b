"""Which models are answered at all, and whether the defaults are the best way to ask."""

from pathlib import Path

import models
from measure import banc, duration, table, verify, with_memory

LIMIT = "10"
QUESTIONS = {
    "Attractors, inputs off": "--inputs 0 --emit count",
    "Fixed points counted, inputs free": "--max-period 1 --emit count",
    "Attractors counted by period, inputs free": "--emit count",
    "Exact basins, inputs off": "--inputs 0 --emit basins",
    "Minimal trap spaces, inputs on": "--update permissive --inputs 1 --emit count",
    "Minimal trap spaces counted, inputs free": "--update permissive --emit count",
    "Asynchronous attractors, inputs on": "--update async --inputs 1 --emit count",
}


def reach(published: dict[Path, int]) -> None:
    """The models that are answered in 10 s"""
    files = list(published) or [models.regulatory(nodes) for nodes in (20, 50, 100)]
    rows = []
    for question, words in QUESTIONS.items():
        runs = {
            model.stem: with_memory(model, *words.split(), "--timeout", LIMIT, "--format", "json") for model in files
        }
        missed = [name for name, (run, _) in runs.items() if run.status != 0]
        peak, hungriest = max((megabytes, name) for name, (_, megabytes) in runs.items())
        answered = len(files) - len(missed)
        rows.append(
            [question, f"{answered} ({answered / len(files):.1%})", " ".join(missed), f"{peak:.0f} MB ({hungriest})"]
        )
    table(["Question", f"Of {len(files)}", "Not answered", "Most memory"], rows)


def theory(_: dict[Path, int]) -> None:
    """Lattices and threshold networks, by each engine"""
    fixed = ["--max-period", "1"]
    jobs = [
        ("Life on a 5 × 5 torus, all attractors", models.life(5), []),
        ("Life on a 6 × 6 torus, fixed points", models.life(6), fixed),
        ("Majority on a 5 × 5 torus, all attractors", models.majority(5), []),
        ("Majority on a 6 × 6 torus, fixed points", models.majority(6), fixed),
        ("Majority on a ring of 27, all attractors", models.elementary(232, 27), []),
        ("Rule 106 on a ring of 24, all attractors", models.elementary(106, 24), []),
        ("Rule 110 on a ring of 24, all attractors", models.elementary(110, 24), []),
        ("Rule 110 on a ring of 200, up to period 3", models.elementary(110, 200), ["--max-period", "3"]),
        ("Random thresholds, 26 nodes, all attractors", models.thresholds(26), []),
        ("Random thresholds, 80 nodes, fixed points", models.thresholds(80), fixed),
    ]
    engines = ["auto", "jit", "sat", "bdd"]
    rows = []
    for name, model, options in jobs:
        words = ["--emit", "count", *options, "--timeout", "5"]
        runs = [banc(model, *words, "--engine", engine, repeats=1) for engine in engines]
        answers = [run.result for run in runs if run.status == 0]
        verify(all(answer == answers[0] for answer in answers), f"{name}: engines disagree")
        rows.append([name, *(duration(run.seconds) if run.status == 0 else "none" for run in runs)])
    table(["Network", *engines], rows)
