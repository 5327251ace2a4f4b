"""What the paper's pass adds to the others, and what a busy machine costs the scheduler."""

import resource
import signal
import statistics
import subprocess
import sys
from pathlib import Path

import models
from measure import PROJECT, banc, duration, once, table, verify

OTHER_PASSES = ["simplify", "constants", "merge", "inputs", "prune", "retime", "depend", "fuse"]
SPINNERS = 4
FEWEST_REPEATS = 5
# The mean of a few short runs is mostly noise.
LEAST_SECONDS = 0.75


def nodes_around_paper(model: Path) -> tuple[int, int]:
    """The nodes that the other passes leave when they can do no more, and those that `paper` then leaves."""
    rounds = 3
    while True:
        passes = ",".join(OTHER_PASSES * rounds + ["paper"])
        records = banc(model, "--emit", "passes", "--passes", passes, repeats=1).result["passes"]
        *others, after = (int(record["nodes"]) for record in records)
        if others[-1] == others[-1 - len(OTHER_PASSES)]:
            return others[-1], after
        rounds *= 2


def paper(published: dict[Path, int]) -> None:
    """Nodes that `paper` removes and the other passes cannot"""
    files = list(published) or [models.regulatory(nodes) for nodes in (20, 50, 100)]
    sizes = {model.stem: nodes_around_paper(model) for model in files}
    gains = {name: (before, after) for name, (before, after) in sizes.items() if after < before}
    print(f"{len(gains)} of {len(sizes)} models, {sum(before - after for before, after in gains.values())} nodes\n")
    table(["Model", "After the others", "After `paper`"], [[name, *size] for name, size in gains.items()])


def processor_seconds(model: Path, options: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    verify(once(model, *options).status == 0, f"{model.name} was not solved")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def alone_and_beside(model: Path, options: list[str], spinners: list[subprocess.Popen[bytes]]) -> tuple[float, float]:
    """Mean processor times. The two kinds of run alternate, since the machine's own speed drifts."""
    times: dict[int, list[float]] = {signal.SIGSTOP: [], signal.SIGCONT: []}
    alone, beside = times.values()
    while len(alone) < FEWEST_REPEATS or sum(alone) < LEAST_SECONDS:
        for command, seconds in times.items():
            for spinner in spinners:
                spinner.send_signal(command)
            seconds.append(processor_seconds(model, options))
    return statistics.mean(alone), statistics.mean(beside)


def crowded(published: dict[Path, int]) -> None:
    """Processor time alone, and beside four spinning processes"""
    jobs = []
    for model in [*published, *sorted((PROJECT / "tests/synthetic").glob("*.bnet"))]:
        for options in (["--emit", "count"], ["--inputs", "0", "--emit", "basins"]):
            run = once(model, *options, "--timeout", "0.5")
            if run.status == 0 and run.seconds > 0.03:
                jobs.append((model, options))
    spinners = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(SPINNERS)]
    try:
        alone, beside = zip(*(alone_and_beside(model, options, spinners) for model, options in jobs), strict=True)
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.wait()
    ratios = [busy / quiet for busy, quiet in zip(beside, alone, strict=True)]
    print(f"{len(jobs)} runs of 30 to 500 ms; mean ratio {statistics.geometric_mean(ratios):.2f}. The highest:\n")
    rows = []
    for place in sorted(range(len(jobs)), key=ratios.__getitem__, reverse=True)[:5]:
        model, options = jobs[place]
        times = [duration(alone[place]), duration(beside[place]), f"{ratios[place]:.2f}"]
        rows.append([" ".join([model.stem, *options]), *times])
    table(["Run", "Alone", "Beside them", "Ratio"], rows)
