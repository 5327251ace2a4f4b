#!/usr/bin/env python3
"""Checks that what banc writes means the same in BoolNet, AEON, libSBML and MaBoSS, and BoolNet's mutants in banc.

Needs Debian's r-cran-boolnet and r-cran-xml, and PyPI's biodivine-aeon, python-libsbml and cmaboss.
"""

import argparse
import itertools
import json
import math
import operator
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import biodivine_aeon
import cmaboss  # type: ignore[import-untyped]
import libsbml  # type: ignore[import-untyped]

HERE = Path(__file__).resolve().parent
LARGEST_EXHAUSTIVE = 16
RANDOM_STATES = 300
MABOSS_RUNS = 4000
AWKWARD_NAMES = ["IL-2", "Ca2+c", "14_3_3", "NF-κB", "x[0]", "and", "TRUE", "maj", "if", "NA", "T", "_a", "a.b", "cell"]

Cycles = set[frozenset[str]]


def banc(binary: str, *words: str | Path) -> str:
    return subprocess.run([binary, *words], capture_output=True, text=True, check=True).stdout


def ask(binary: str, *words: str | Path) -> Any:
    return json.loads(banc(binary, *words, "--format", "json"))


def random_model(generator: random.Random) -> str:
    names = [f"`{name}`" for name in generator.sample(AWKWARD_NAMES, generator.randint(2, 8))]

    def formula(depth: int) -> str:
        if depth == 0:
            return generator.choice(["", "!"]) + generator.choice(names)
        return f"({formula(depth - 1)} {generator.choice('&|^')} {formula(generator.randrange(depth))})"

    rules = (generator.choice([name, "0", "1", *[formula(generator.randrange(4)) for _ in range(9)]]) for name in names)
    labels = ["", "#[label(wg)] ", "#[label(`Cyclin D & <E>`)] "] if generator.random() < 0.25 else [""]
    nodes = [f"{generator.choice(labels)}{name}' = {rule};" for name, rule in zip(names, rules, strict=True)]
    return "network Random { " + " ".join(nodes) + " }"


def boolnet(*words: str | Path) -> dict[str, Cycles]:
    """The attractors under each label that `attractors.R` prints."""
    found: dict[str, Cycles] = {}
    for line in subprocess.check_output(["Rscript", HERE / "attractors.R", *words], text=True).splitlines():
        label, *states = line.split("\t")
        found.setdefault(label, set()).add(frozenset(states))
    return found


def cycles(attractors: Any) -> Cycles:
    return {frozenset(attractor["states"]) for attractor in attractors}


def agrees_in_aeon(binary: str, model: Path, written: Path, names: list[str]) -> bool:
    """Compares the updates on every state of a small model, and on random states of a larger one."""
    network = biodivine_aeon.BooleanNetwork.from_file(str(written))
    if written.suffix != ".bnet":
        # This checks the signs of the regulations against the rules.
        biodivine_aeon.AsynchronousGraph(network)
    if written.suffix == ".sbml" and "labels" in ask(binary, written, "--emit", "graph"):
        # AEON names the nodes after their labels, so only BoolNet compares these.
        return network.variable_count() == len(names)
    rules = [network.get_update_function(name) for name in names]
    if len(names) <= 10:
        steps = [(step["state"], step["next"]) for step in ask(binary, model, "--emit", "dynamics")["transitions"]]
    else:
        steps = []
        for seed in range(RANDOM_STATES // 10):
            states = ask(binary, "simulate", model, "--seed", str(seed))["states"][:11]
            steps += zip(states, states[1:], strict=False)
    expressions = [None if rule is None else rule.as_expression() for rule in rules]
    for state, following in steps:
        values = {name: digit == "1" for name, digit in zip(names, state, strict=True)}
        if any(
            rule is None or rule(values) != (digit == "1") for rule, digit in zip(expressions, following, strict=True)
        ):
            return False
    return True


def check_writers(binary: str, models: list[Path], folder: Path) -> list[str]:
    faults = []
    expected: dict[str, Cycles] = {}
    for number, source in enumerate(models):
        model = source
        if "levels" in ask(binary, source, "--emit", "graph"):
            # Both peers are Boolean, so they get the bits.
            model = folder / f"{number}.bits.bnet"
            banc(binary, source, "-o", model)
        for kind in ("bnet", "sbml", "aeon"):
            written = folder / f"{number}.{kind}"
            banc(binary, model, "-o", written)
            names = ask(binary, written, "--emit", "graph")["nodes"]
            if not agrees_in_aeon(binary, model, written, names):
                faults.append(f"{model}: AEON reads other rules from the {kind}")
            if kind != "aeon" and len(names) <= LARGEST_EXHAUSTIVE:
                expected[str(written)] = cycles(ask(binary, model)["attractors"])
    found = boolnet("files", *expected)
    print(f"{3 * len(models)} files loaded in AEON, and {len(expected)} in BoolNet")
    return faults + [
        f"{file}: BoolNet finds other attractors" for file in expected if found.get(file) != expected[file]
    ]


def asynchronous_attractors(binary: str, model: Path, *options: str) -> int:
    return int(ask(binary, model, *options, "--update", "async", "--emit", "count")["count"])


def holds(condition: Any, state: dict[str, int]) -> bool:
    """Of libSBML's tree for a condition. As in bioLQM, an `or` must have two operands."""
    operands = [condition.getChild(place) for place in range(condition.getNumChildren())]
    if condition.getType() == libsbml.AST_LOGICAL_AND:
        return all(holds(operand, state) for operand in operands)
    left, right = operands
    if condition.getType() == libsbml.AST_LOGICAL_OR:
        return holds(left, state) or holds(right, state)
    compare = {"eq": operator.eq, "geq": operator.ge, "lt": operator.lt}[condition.getName()]
    return bool(compare(state[left.getName()], right.getInteger()))


def fixed_points_in_libsbml(file: Path) -> set[str]:
    """As in GINsim and bioLQM, only the transitions count, and no initial level."""
    document = libsbml.readSBMLFromFile(str(file))
    document.checkConsistency()
    if document.getNumErrors(libsbml.LIBSBML_SEV_ERROR):
        raise ValueError(document.getErrorLog().toString())
    model = document.getModel().getPlugin("qual")
    levels = {species.getId(): range(species.getMaxLevel() + 1) for species in model.getListOfQualitativeSpecies()}

    def is_steady(transition: Any, state: dict[str, int]) -> bool:
        terms = [term for term in transition.getListOfFunctionTerms() if holds(term.getMath(), state)]
        (term,) = terms or [transition.getDefaultTerm()]
        return bool(term.getResultLevel() == state[transition.getOutput(0).getQualitativeSpecies()])

    states = (dict(zip(levels, values, strict=True)) for values in itertools.product(*levels.values()))
    steady = (state for state in states if all(is_steady(rule, state) for rule in model.getListOfTransitions()))
    return {"".join(map(str, state.values())) for state in steady}


def check_written_mutants(binary: str, model: Path, folder: Path) -> list[str]:
    """Writes every single mutant, at each level, and compares its fixed points and its number of attractors."""
    about = ask(binary, model, "--max-period", "1")
    highest = dict(zip(about["nodes"], about.get("levels", [1] * len(about["nodes"])), strict=True))
    faults, files = [], 0
    for mutant in [f"{name}={level}" for name, top in highest.items() for level in range(top + 1)]:
        listed = ask(binary, model, "--set", mutant, "--max-period", "1")["attractors"]
        fixed_points = {attractor["states"][0] for attractor in listed}
        expected = len(fixed_points), asynchronous_attractors(binary, model, "--set", mutant)
        for kind in ("sbml", "aeon", "bnet"):
            written = folder / f"mutant.{kind}"
            banc(binary, model, "--set", mutant, "-o", written)
            files += 1
            if kind == "sbml" and fixed_points_in_libsbml(written) != fixed_points:
                faults.append(f"{model}: the SBML of {mutant} has other fixed points")
            if kind == "sbml" and "levels" in about:
                # AEON reads only Boolean SBML.
                continue
            network = biodivine_aeon.BooleanNetwork.from_file(str(written)).infer_valid_graph()
            graph = biodivine_aeon.AsynchronousGraph(network)
            found = (
                biodivine_aeon.FixedPoints.symbolic(graph).cardinality(),
                len(biodivine_aeon.Attractors.attractors(graph)),
            )
            if found != expected or graph.mk_unit_colors().cardinality() != 1:
                faults.append(f"{model}: AEON finds other attractors in the {kind} of {mutant}")
    print(f"{files} files of mutants of {model.name} loaded in AEON or libSBML")
    return faults


def check_screen(binary: str, model: Path, folder: Path) -> list[str]:
    """Compares every single and double mutant with `fixGenes`."""
    written = folder / "screened.bnet"
    banc(binary, model, "-o", written)
    rows = ask(binary, "screen", written)["mutants"][1:] + ask(binary, "screen", written, "--double")["mutants"][1:]
    expected = {",".join(f"{name}={value}" for name, value in row["set"].items()): row["attractors"] for row in rows}
    found = boolnet("mutants", written, *expected)
    print(f"{len(expected)} mutants of {model.name} compared with fixGenes")
    return [f"{model}: {mutant} differs" for mutant in expected if found.get(mutant) != cycles(expected[mutant])]


def check_exported_mutants(binary: str, model: Path, folder: Path) -> list[str]:
    """Reads every single mutant as BoolNet's `toSBML` writes it."""
    written = folder / "exported.bnet"
    banc(binary, model, "-o", written)
    mutants = [f"{name}={value}" for name in ask(binary, written)["nodes"] for value in (0, 1)]
    expected = boolnet("exports", written, *mutants)
    print(f"{len(mutants)} mutants of {model.name} read from toSBML")
    return [
        f"{model}: {mutant} has other attractors after toSBML"
        for mutant in mutants
        if cycles(ask(binary, f"{written}.{mutant}.sbml")["attractors"]) != expected[mutant]
    ]


def with_random_rates(source: str, generator: random.Random) -> str:
    names = [name for name in AWKWARD_NAMES if f"`{name}`' =" in source]
    statements = ["update async;"]
    for name, way in itertools.product(names, ["up", "down"]):
        first, second = (f"`{generator.choice(names)}`" for _ in range(2))
        forms = ["0.3", "4", f"if {first} ^ {second} {{ 2.5 }} else {{ 0 }}", f"(0.5 + {first}) / (1.5 - {second})"]
        statements.append(f"rate {way} `{name}` = {generator.choice(forms)};")
    return source.removesuffix("}") + " ".join(statements) + " }"


def check_maboss(binary: str, models: list[Path], folder: Path) -> list[str]:
    """Compares MaBoSS's course of the two files that banc writes with banc's own course of the model."""
    faults = []
    for number, model in enumerate(models):
        nodes = ask(binary, model, "--emit", "graph")["nodes"]
        options = [
            "--start",
            f"{nodes[0]}=0.2",
            "--start",
            "*=*",
            *(["--set", f"{nodes[1]}=1"] if number % 3 == 1 else []),
        ]
        network, config = folder / "written.bnd", folder / "written.cfg"
        banc(binary, model, *options[4:], "-o", network)
        banc(binary, model, *options, "-o", config)
        names = ask(binary, network, "--emit", "graph")["nodes"]
        settings = [f"max_time = 3; time_tick = 0.5; sample_count = {MABOSS_RUNS}; use_physrandgen = 0;"]
        settings += [f"{name}.is_internal = 0;" for name in names]
        simulation = cmaboss.MaBoSSSim(
            network_str=network.read_text(), config_str=config.read_text() + " ".join(settings)
        )
        rows, _, columns, *_ = simulation.run().get_nodes_probtraj()
        theirs = dict(zip(columns, rows.T.tolist(), strict=True))
        runs = ["--samples", str(20 * MABOSS_RUNS), "--time", "3", "--tick", "0.5", "--readout", ""]
        ours = ask(binary, "simulate", model, *options, *runs)["on"]
        for node, name in zip(nodes, names, strict=True):
            pairs = zip(ours[node], theirs.get(name, [0.0] * len(ours[node])), strict=False)
            if any(
                abs(own - other) > 5 * math.sqrt(own * (1 - own) / MABOSS_RUNS) + 5 / MABOSS_RUNS
                for own, other in pairs
            ):
                faults.append(f"{model}: MaBoSS gives {node} another course")
    print(f"{len(models)} models with rates run in MaBoSS")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="more models, beside the examples and random ones")
    parser.add_argument("--banc", default="target/release/banc")
    parser.add_argument("--screen", type=Path, default=HERE.parent / "examples/paper_b.ban")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, generator = Path(name), random.Random(0)
        # The tissue has millions of attractors, and its sequential step is too large for a formula.
        examples = [path for path in sorted((HERE.parent / "examples").glob("*.ban")) if path.stem != "tissue"]
        models = examples + arguments.models
        for number in range(30):
            models.append(folder / f"random{number}.ban")
            models[-1].write_text(random_model(generator), encoding="utf-8")
        faults = check_writers(arguments.banc, models, folder) + check_screen(arguments.banc, arguments.screen, folder)
        faults += check_exported_mutants(arguments.banc, arguments.screen, folder)
        for model in ("examples/lambda.ban", "tests/faults/light.ban", "tests/faults/three_or.ginml"):
            faults += check_written_mutants(arguments.banc, HERE.parent / model, folder)
        timed = [HERE.parent / "examples/apoptosis.bnd", HERE.parent / "examples/fate.ban"]
        for number in range(30):
            timed.append(folder / f"timed{number}.ban")
            timed[-1].write_text(with_random_rates(random_model(generator), generator), encoding="utf-8")
        faults += check_maboss(arguments.banc, timed, folder)
    print("\n".join(faults) or "all agree")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
