"""Running banc and BoolNet, and timing them."""

import json
import os
import statistics
import subprocess
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parent.parent
BANC = PROJECT / "target/release/banc"
SCRATCH = PROJECT / "target/bench"
STOPPED_EARLY = 3


@dataclass
class Run:
    seconds: float
    status: int
    output: str

    @property
    def result(self) -> Any:
        verify(self.status == 0, f"banc exited with {self.status}")
        return json.loads(self.output)


def verify(holds: bool, fault: str) -> None:
    if not holds:
        raise SystemExit(f"wrong answer: {fault}")


def once(*words: str | Path) -> Run:
    """Times the whole process."""
    with open(SCRATCH / "output", "w+", encoding="utf-8") as output:
        redirections = [(os.POSIX_SPAWN_DUP2, output.fileno(), 1), (os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
        start = time.perf_counter()
        _, status = os.waitpid(os.posix_spawn(BANC, (BANC, *words), os.environ, file_actions=redirections), 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        return Run(seconds, os.waitstatus_to_exitcode(status), output.read())


def banc(*words: str | Path, repeats: int = 3) -> Run:
    """The run of median time, with JSON output."""
    runs = [once(*words, "--format", "json") for _ in range(repeats)]
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def with_memory(*words: str | Path) -> tuple[Run, float]:
    """One run, and its peak in megabytes. GNU time forks from a small process, so the peak is banc's own."""
    start = time.perf_counter()
    done = subprocess.run(["/usr/bin/time", "-f", "%M", BANC, *words], capture_output=True, text=True, check=False)
    return Run(time.perf_counter() - start, done.returncode, done.stdout), int(done.stderr.split()[-1]) / 1000


def boolnet(method: str, model: Path, *mutants: str) -> tuple[float, list[list[int]]]:
    """The seconds of BoolNet's searches alone, and for each search its sorted basins, or else periods."""
    command: list[str | Path] = ["Rscript", PROJECT / "benches/boolnet.R", method, model, *mutants]
    *answers, seconds = subprocess.check_output(command, text=True).splitlines()
    return float(seconds), [sorted(map(int, answer.split())) for answer in answers]


def sizes(attractors: Any, field: str) -> list[int]:
    return sorted(int(attractor[field]) for attractor in attractors)


def mean_ratio(ratios: Iterable[float]) -> str:
    return f"{statistics.geometric_mean(ratios):,.1f}x"


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{1000 * seconds:.1f} ms"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
