"""Each question gives what the command line gives, and what brute force gives."""

import itertools
import json
import pickle
import random
import subprocess
import sys
from collections import Counter

import pytest

import banc


def command(*words):
    return subprocess.run([sys.executable, "-m", "banc", *map(str, words)], capture_output=True, text=True)


def brute_force(rules):
    def update(state):
        return tuple(int(eval(rule, {}, dict(zip(rules, state, strict=True)))) for rule in rules.values())

    basins = Counter()
    for state in itertools.product((0, 1), repeat=len(rules)):
        path = []
        while state not in path:
            path.append(state)
            state = update(state)
        basins[frozenset(path[path.index(state) :])] += 1
    return basins


@pytest.mark.parametrize("seed", range(20))
def test_basins_of_random_rules_are_those_of_brute_force(seed):
    draw = random.Random(seed)
    nodes = [f"x{place}" for place in range(7)]

    def rule():
        a, b, c = (draw.choice(["", "not "]) + draw.choice(nodes) for _ in range(3))
        return f"{a} {draw.choice(['and', 'or'])} {b} {draw.choice(['and', 'or'])} {c}"

    rules = {node: rule() for node in nodes}
    found = {frozenset(tuple(state.values()) for state in it.states): it.basin for it in banc.load(rules).basins()}
    assert found == brute_force(rules)


@pytest.mark.parametrize(
    ("words", "ask"),
    [
        ("FILE --set p53=0 --inputs 1", lambda it: it.attractors(set={"p53": False}, inputs=1)),
        ("FILE --emit basins --where death --where damage", lambda it: it.basins(where=["death", "damage"])),
        ("FILE --emit basins --samples 99 --seed 4", lambda it: it.basins(samples=99, seed=4)),
        ("FILE --emit count --max-period 1", lambda it: it.count(max_period=1, engine="sat", optimisation=0)),
        ("FILE --emit count", lambda it: it.count(passes=["prune", "paper"], threads=1, max_memory="1G")),
        ("FILE --readout death,ras --emit basins", lambda it: it.phenotypes(["death", "ras"], basins=True)),
        ("FILE --emit graph --inputs 0", lambda it: it.graph(inputs=0)),
        ("FILE --emit dynamics --inputs 0", lambda it: it.dynamics(inputs=0)),
        ("control FILE --goal death --only overexpression", lambda it: it.control("death", only="overexpression")),
        ("control FILE --goal death --goal ras --up-to 2", lambda it: it.control(["death", "ras"], up_to=2)),
        ("screen FILE --double --nodes ras,akt", lambda it: it.screen(double=True, nodes=["ras", "akt"])),
        ("screen FILE --readout death --basins", lambda it: it.screen(readout="death", basins=True)),
        ("simulate FILE --start damage=1,*=* --seed 3", lambda it: it.simulate({"damage": 1, "*": "*"}, seed=3)),
        ("simulate FILE --start 110000000001", lambda it: it.simulate("110000000001")),
        ("simulate FILE --schedule damage=1@0,0@9", lambda it: it.simulate(schedule={"damage": {9: 0, 0: 1}})),
        (
            "simulate FILE --start random --schedule ras=011",
            lambda it: it.simulate("random", schedule={"ras": [0, 1, 1]}),
        ),
    ],
)
def test_a_result_is_the_command_lines_and_shows_itself(project, fate, words, ask):
    result = ask(fate)
    words = [project / "examples/fate.ban" if word == "FILE" else word for word in words.split()]
    assert json.loads(result.render("json")) == json.loads(command(*words, "--format", "json").stdout)
    assert len(result.to_pandas()) > 0 and repr(result).partition("\n")[0] in result.render()
    shown = result._repr_svg_() if hasattr(result, "_repr_svg_") else result._repr_html_()
    assert "<svg" in shown or "<table>" in shown


def test_integers_of_any_size_stay_exact():
    model = banc.parse("network N { for i in 0..15000 { x[i]' = 0; } a' = a; b' = a & b; }")
    assert model.basins()[0].basin == 2**15001
    assert model.phenotypes("b", basins=True)[0].basin == 3 * 2**15000
    assert model.screen(nodes="a", basins=True)[1].attractors[0].basin == 2**15001
    for size in (60, 70):
        frame = banc.load({"a": None, **{f"x{i}": 0 for i in range(size)}}).basins().to_pandas()
        assert frame["basin"].tolist() == [2**size] * 2 and isinstance(frame["basin"].tolist()[0], int)


def test_levels_are_numbers_in_states_and_options(project):
    model = banc.load(project / "examples/lambda.ban")
    assert model.levels["Cro"] == 3
    assert model.fixed_points(set={"Cro": 3})[0]["Cro"] == 3
    assert {"CI": 2} in [phenotype.levels for phenotype in model.phenotypes("CI")]


def test_a_node_may_have_the_name_of_a_column():
    frame = banc.load({"period": "!period"}).attractors().to_pandas()
    assert frame.values.tolist() == [[1, 2, 0, 0], [1, 2, 1, 1]]


def test_names_stay_text_in_a_notebook():
    model = banc.parse("network `<i>` { `<b>`' = !`<b>`; a' = `<b>`; }")
    for shown in (
        model.screen(readout="<b>")._repr_html_(),
        model.control("a")._repr_html_(),
        model.basins()._repr_svg_(),
    ):
        assert "<b>" not in shown and "<i>" not in shown and "&lt;b&gt;" in shown


def test_results_and_models_are_saved_by_their_extension(fate, tmp_path):
    found = fate.basins(inputs=1)
    (tmp_path / "link.json").symlink_to("result.json")
    for name in ("link.json", "report.html", "grid.svg"):
        found.save(tmp_path / name)
    fate.save(tmp_path / "model.sbml")
    assert banc.load(tmp_path / "model.sbml").verify(tmp_path / "result.json")
    assert "model.basins(inputs=1)" in (tmp_path / "report.html").read_text()
    with pytest.raises(banc.UsageError, match="png"):
        found.save(tmp_path / "grid.png")
    assert len(list(tmp_path.iterdir())) == 5


def test_verify_refutes_the_list_of_another_model():
    toggle, ring = banc.load({"a": "!b", "b": "!a"}), banc.load({"a": "b", "b": "!a"})
    verdict = ring.verify(toggle.attractors())
    assert not verdict and verdict.holds is False and "wrong" in repr(verdict)
    assert "p cnf" in toggle.verify(toggle.attractors()).cnf()


def test_reduction_keeps_the_periods(project):
    model = banc.load(project / "examples/paper_a.ban")
    reduced, passes = model.reduce(), model.passes()
    assert reduced.count() == model.count() == 2
    assert passes.to_pandas()["nodes"].iloc[-1] == len(reduced.nodes) < len(model.nodes)
    assert "gates" in model.convert("ir") and "<table>" in passes._repr_html_()
    assert pickle.loads(pickle.dumps(reduced)).nodes == reduced.nodes


def test_shards_and_models_can_be_sent_to_other_processes(fate, tmp_path):
    copy = pickle.loads(pickle.dumps(fate))
    parts = [pickle.loads(pickle.dumps(copy.shard_screen(part, 2, readout="death"))) for part in (1, 2)]
    parts[0].save(tmp_path / "1.shard")
    assert banc.merge([parts[1], tmp_path / "1.shard"]) == fate.screen(readout="death")
    assert banc.merge([fate.shard(1, 1, "count")]) == 7


def test_libraries_are_checked_tested_compared_and_documented(project, tmp_path):
    library = project / "examples/signalling/parts/kinases.ban"
    assert banc.equiv((library, "Cascade<2>"), (library, "Redundant"))
    assert not banc.equiv((library, "Cascade<3>"), (library, "Redundant"))
    assert "Cascade" in banc.doc(library) and "Latch" in banc.doc()
    assert banc.test(project / "examples/clock.ban", filter="dark").to_pandas()["passed"].tolist() == [True]
    (tmp_path / "m.ban").write_text('network N { a\' = a | !a; } test "t" for N { assert attractors == 2; }')
    assert [message.code for message in banc.check(tmp_path / "m.ban")] == ["constant_rule"]
    results = banc.test(tmp_path / "m.ban")
    assert not results and "FAILED" in repr(results)


def test_the_command_has_its_exit_statuses_and_its_own_arguments(project):
    assert command("--version").stdout == f"banc {banc.__version__}\n"
    assert [command(*words).returncode for words in (["missing.ban"], ["--nonsense"])] == [1, 2]
    assert "fate.ban --format html</pre>" in command(project / "examples/fate.ban", "--format", "html").stdout


def test_a_module_is_listed_synthesised_and_saved(tmp_path):
    source = tmp_path / "m.ban"
    source.write_text("module M(a, b) { p' = a; q' = b; pub y' = p ^ q; }")
    module = pickle.loads(pickle.dumps(banc.load(source, network="M")))
    assert module.outputs().functions == {"y": "a@-2 ^ b@-2"}
    module.outputs().save(tmp_path / "stated.ban")
    found = module.synth()
    assert (found.nodes, found.lower_bound, found.minimal) == (2, 2, True)
    found.save(tmp_path / "small.ban")
    assert banc.equiv(tmp_path / "stated.ban", tmp_path / "small.ban")
    assert banc.equiv(module, pickle.loads(pickle.dumps(module.reduce())))
    assert module.synth(fuse=["p", "q"]).possible
    assert not module.synth(at_most=1)
    with pytest.raises(banc.UsageError, match="cannot run alone"):
        module.attractors()


def test_a_start_its_basins_and_a_formula():
    toggle = banc.load({"a": "!b", "b": "!a", "c": "a & !c"})
    found = toggle.basins(update="async", start={"a": 0.5, "c": "*"}, states=True)
    assert sorted((it.size, it.weak_basin, it.strong_basin) for it in found) == [(1, 2, 0), (2, 4, 2)]
    moving = max(found, key=lambda it: it.size)
    assert (len(moving.states), moving.hull["c"], len(found.to_pandas())) == (2, (0, 1), 3)
    assert "c *" in toggle.graph(paint=moving).render("dot")
    must = toggle.query("AF a", update="async", start="000")
    assert (bool(must), must.path_is, must.loops_to, must.to_pandas()["b"].tolist()) == (
        False,
        "counterexample",
        1,
        [0, 1],
    )
    assert "Mine" in str(must.picture(title="Mine"))
    assert list(toggle.control("b", update="async", start={"a": 1}, temporary=True)) == [{"a": 0}]


def test_named_mutants_come_from_a_dict_or_a_frame():
    import pandas

    toggle = banc.load({"a": "!b", "b": "!a"})
    from_dict = toggle.screen(mutants={"no a": {"a": 0}, "deaf": {"a->b": 0}}, readout="b")
    frame = pandas.DataFrame({"a": [0, None], "a->b": [None, 0]}, index=["no a", "deaf"])
    assert from_dict == toggle.screen(mutants=frame, readout="b")
    assert [(it.name, it.altered) for it in from_dict] == [(None, ()), ("no a", ()), ("deaf", ("a->b=0",))]
    assert "deaf" in str(from_dict.picture())
    assert len(toggle.screen(up_to=2)) == 1 + 4 + 4
