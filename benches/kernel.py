"""The compiled update beside the same circuit in C."""

import re
import subprocess
from pathlib import Path

from measure import PROJECT, SCRATCH, once, verify

BLOCKS = 8
DRIVER = """
int main(int count, char **arguments) {
    static vector a[BLOCKS * NODES], b[BLOCKS * NODES];
    long updates = atol(arguments[1]);
    for (unsigned long place = 0; place < BLOCKS * NODES; place++) a[place] += (place + 1) * 0x9e3779b97f4a7c15ul;
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    for (long done = 0; done < updates; done += 2) update(a, b, BLOCKS), update(b, a, BLOCKS);
    clock_gettime(CLOCK_MONOTONIC, &end);
    unsigned long sum = 0;
    for (int place = 0; place < BLOCKS * NODES; place++) sum = sum * 31 + a[place][0];
    double seconds = end.tv_sec - start.tv_sec + (end.tv_nsec - start.tv_nsec) / 1e9;
    printf("%f %lu\\n", updates * BLOCKS * 8.0 * sizeof(vector) / seconds, sum);
}
"""


def as_c(circuit: str, bits: int) -> str:
    rules = re.findall(r"next (.*) = (\S+)", circuit)
    places = {name: place for place, (name, _) in enumerate(rules)}

    def wire(text: str) -> str:
        return text.replace("!", "~").replace("%", "w").replace("false", "zero").replace("true", "~zero")

    body = []
    for name, kind, rest in re.findall(r"(%\d+) = (\w+) (.*)", circuit):
        value = f"from[{places[rest]}]" if kind == "node" else wire(rest).replace(",", " &" if kind == "and" else " ^")
        body.append(f"vector {wire(name)} = {value};")
    body += [f"to[{place}] = {wire(rule)};" for place, (_, rule) in enumerate(rules)]
    lines = [f"#include <{header}.h>" for header in ("stdio", "stdlib", "time")]
    lines += [
        f"enum {{ NODES = {len(rules)}, BLOCKS = {BLOCKS} }};",
        f"typedef unsigned long vector __attribute__((vector_size({bits // 8})));",
    ]
    lines += ["__attribute__((noipa)) void update(const vector *restrict from, vector *restrict to, long blocks) {"]
    return "\n".join([*lines, "for (vector zero = {0}; blocks--; from += NODES, to += NODES) {", *body, "}}", DRIVER])


def rates(model: Path) -> list[float]:
    """States a second of Cranelift, of AVX-512 if there is any, and of 128-bit and 256-bit C: the best of three."""
    circuit = once(model, "--emit", "ir", "--passes", "simplify").output
    (SCRATCH / "circuit").write_text(circuit, encoding="utf-8")
    updates = str(2 * (40_000_000 // circuit.count("\n")))
    commands: list[list[str | Path]] = [
        ["cargo", "bench", "-q", "--bench", "kernel", "--", SCRATCH / "circuit", bits] for bits in ("128", "512")
    ]
    for bits in (128, 256):
        subprocess.run(
            ["gcc", "-O3", "-mavx2", "-xc", "-", "-o", SCRATCH / f"c{bits}"],
            input=as_c(circuit, bits),
            text=True,
            check=True,
        )
        commands.append([SCRATCH / f"c{bits}"])
    runs = [
        [subprocess.check_output([*command, updates], cwd=PROJECT, text=True).split() for _ in range(3)]
        for command in commands
    ]
    verify(len({checksum for own in runs for _, checksum in own}) == 1, f"{model.name}: C computes other states")
    return [max(float(rate) for rate, _ in own) for own in runs]
