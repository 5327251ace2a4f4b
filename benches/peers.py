"""banc beside the fastest other tools: BNS, Ganak, and three for other update modes."""

import os
import re
import subprocess
import sys
import time
from importlib.util import find_spec
from pathlib import Path

import models
from measure import PROJECT, SCRATCH, banc, duration, mean_ratio, once, table, verify

LIMIT = 10
# A shorter run is mostly start-up.
SLOW = 0.3


def written(model: Path, kind: str, *options: str) -> Path | None:
    """The model as banc writes it for another tool, unless it refuses."""
    path = SCRATCH / f"for-peer.{kind}"
    return path if once(model, *options, "--emit", kind, "-o", path).status == 0 else None


def run_peer(*command: str | Path) -> tuple[str, float]:
    """What it printed, which is nothing if it ran out of time, and the seconds of its whole process."""
    start = time.perf_counter()
    try:
        output = subprocess.run(command, capture_output=True, text=True, timeout=LIMIT, check=False).stdout
    except subprocess.TimeoutExpired:
        output = ""
    return output, time.perf_counter() - start


def timed_by_itself(script: str, *words: str, path: Path | None) -> tuple[int, float] | None:
    """The count and the seconds that one of these scripts prints for the model at `path`, if it finishes."""
    printed = run_peer(sys.executable, PROJECT / "benches" / script, *words, path)[0].split() if path else []
    return (int(printed[-2]), float(printed[-1])) if printed else None


def compare(peer: str, answers: dict[Path, tuple[int, float] | None], *options: str) -> None:
    """`answers` has the peer's count and seconds on each model, if it finished."""
    rows, ratios, answered = [], {}, 0
    for model, answer in answers.items():
        ours = banc(model, *options, "--timeout", str(LIMIT), repeats=3 if answer else 1)
        answered += ours.status == 0
        if answer and ours.status == 0:
            count = int(ours.result.get("count") or len(ours.result.get("attractors", [])))
            verify(count == answer[0], f"{model.name}: {peer} has another count")
            ratios[model.stem] = (answer[1], answer[1] / ours.seconds)
        if not answer or ours.status != 0 or max(answer[1], ours.seconds) >= SLOW:
            own = duration(ours.seconds) if ours.status == 0 else "none"
            rows.append([model.stem, own, duration(answer[1]) if answer else "none"])
    table(["Model", "banc", peer], rows)
    slow = [ratio for seconds, ratio in ratios.values() if seconds >= SLOW] or [1.0]
    losses = [f"{name} ({ratio:.2f}x)" for name, (_, ratio) in ratios.items() if ratio < 1]
    print(f"\nOf {len(answers)} models, banc answers {answered} and {peer} {sum(map(bool, answers.values()))}")
    print(f"On the {len(slow)} that take {peer} {SLOW} s or more: {mean_ratio(slow)}, least {min(slow):.1f}x")
    print(f"On all that both answer: {mean_ratio(ratio for _, ratio in ratios.values())}")
    print(f"banc is slower on {len(losses)}:", *losses)


def bns(published: dict[Path, int]) -> None:
    """Attractors with the inputs off, beside BNS"""
    if "BNS" not in os.environ:
        print("Left out: give the path of the BNS binary in the variable BNS")
        return
    answers: dict[Path, tuple[int, float] | None] = {}
    for model in list(published) or [models.regulatory(nodes) for nodes in (50, 100, 200)]:
        path = written(model, "cnet", "--inputs", "0")
        output, seconds = run_peer(os.environ["BNS"], path) if path else ("", 0)
        count = re.search(r"(\d+) attractors of", output)
        answers[model] = (int(count[1]), seconds) if count else None
    compare("BNS", answers, "--inputs", "0")


def ganak(published: dict[Path, int]) -> None:
    """Fixed points counted with the inputs free, beside Ganak"""
    if not find_spec("pyganak"):
        print("Left out: run this with a Python that has pyganak")
        return
    files = list(published) or [models.regulatory(nodes) for nodes in (50, 100, 200)]
    answers = {model: timed_by_itself("ganak.py", path=written(model, "bnet")) for model in files}
    compare("Ganak", answers, "--max-period", "1", "--emit", "count")


def modes(published: dict[Path, int]) -> None:
    """Other update modes with the inputs on, on models of over 100 nodes, beside mpbn, AEON and biobalm"""
    if not all(map(find_spec, ["mpbn", "biodivine_aeon", "biobalm"])):
        print("Left out: run this with a Python that has mpbn, biodivine-aeon and biobalm")
        return
    large = [model for model, nodes in published.items() if nodes > 100] or [models.regulatory(200)]
    for peer, update in [("mpbn", "permissive"), ("AEON", "async"), ("biobalm", "async")]:
        answers = {
            model: timed_by_itself("mode_peers.py", peer, path=written(model, "bnet", "--inputs", "1"))
            for model in large
        }
        print(f"\n`--update {update}`\n")
        compare(peer, answers, "--inputs", "1", "--update", update, "--emit", "count")
