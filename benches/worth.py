"""What each part of the search is worth, by switching it off."""

import re
from dataclasses import dataclass
from pathlib import Path

import models
from measure import banc, once, table, verify
from reach import QUESTIONS

LONGEST = 1.0
"""Seconds. A run that needs longer with every part is left out."""
SHORTEST = 0.1
"""Seconds. Ratios of runs that are both shorter are noise."""
SLOWDOWN = 3
"""A run without a part is stopped once it takes this many times as long."""
GAIN = 1.3
REFUSED = 2
"""The status of a job that has no use for the part."""

Words = tuple[str | Path, ...]


@dataclass
class Job:
    name: str
    words: Words
    seconds: float
    output: str


def parts() -> list[str]:
    """The names that `--without` takes."""
    section = once("--help").output.split("--without")[1].split("--threads")[0]
    names = re.findall(r"^ +- ([a-z0-9-]+):", section, re.MULTILINE)
    verify(bool(names), "the help lists no parts")
    return names


def questions(files: list[Path]) -> dict[str, Words]:
    asked: dict[str, Words] = {
        f"{model.stem} {words}": (model, *words.split()) for model in files for words in QUESTIONS.values()
    }
    for model in (models.counter(22), models.life(5), models.elementary(106, 26), models.elementary(110, 28)):
        asked[f"{model.stem} --emit count"] = (model, "--emit", "count")
    for model in (models.chaotic(30, 3), models.chaotic(26, 5), models.hub(250)):
        asked[f"{model.stem} --emit basins"] = (model, "--emit", "basins")
    asked["rule110_200 --max-period 3"] = (models.elementary(110, 200), "--emit", "count", "--max-period", "3")
    for model in files:
        asked[f"{model.stem} --start"] = (model, "--update", "async", "--inputs", "1", "--start", "*=0")
    for nodes in (6, 10):
        asked[f"runs of {nodes} nodes"] = (
            "screen",
            models.chaotic(nodes, 3),
            "--samples",
            "20000",
            "--time",
            "5",
            "--readout",
            "x0",
        )
    return asked


def answer_of(output: str) -> str:
    """Any state of an asynchronous attractor may stand for it."""
    return re.sub(r'("space": ?"[^"]*"),\s*"state": ?"[^"]*"', r"\1", output)


def jobs_of(files: list[Path]) -> list[Job]:
    jobs = []
    for name, words in questions(files).items():
        run = banc(*words, "--timeout", str(LONGEST), repeats=1)
        if run.status == 0:
            jobs.append(Job(name, words, run.seconds, run.output))
    return jobs


def slowdown(job: Job, part: str) -> float:
    """How many times as long the job takes without the part. A figure that matters is measured twice."""
    limit = max(SLOWDOWN * job.seconds, 2 * SHORTEST)
    least = float("inf")
    for _ in range(2):
        run = banc(*job.words, "--without", part, "--timeout", str(limit), repeats=1)
        if run.status == REFUSED:
            return 1.0
        if run.status != 0:
            return float("inf")
        verify(answer_of(run.output) == answer_of(job.output), f"{job.name} differs without {part}")
        least = min(least, run.seconds)
        if max(least, job.seconds) < SHORTEST or 1 / GAIN < least / job.seconds < GAIN:
            return 1.0
    return least / job.seconds


def worth(published: dict[Path, int]) -> None:
    """What each part of the search is worth"""
    jobs = jobs_of(list(published) or [models.regulatory(nodes) for nodes in (50, 100, 200)])
    print(f"{len(jobs)} jobs are answered within {LONGEST} s\n")
    rows = []
    for part in parts():
        ratios = {job.name: slowdown(job, part) for job in jobs}
        slower = [name for name, ratio in ratios.items() if GAIN <= ratio < float("inf")]
        stopped = [name for name, ratio in ratios.items() if ratio == float("inf")]
        faster = [name for name, ratio in ratios.items() if ratio <= 1 / GAIN]
        rows.append([f"`{part}`", len(stopped), len(slower), len(faster), "; ".join((stopped + slower)[:3])])
    table(["Without", "Stopped", "Slower", "Faster", "For example"], rows)
