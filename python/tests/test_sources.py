"""Models from dicts and from other packages, and what is wrong with them."""

import pickle
import subprocess
import sys

import pytest
from biodivine_aeon import BooleanNetwork
from colomoto import minibn
from colomoto_jupyter import tabulate

import banc


def test_a_dict_keeps_its_order_and_takes_constants():
    model = banc.load({"z": True, "IL-2": "z &\n !free", "off": 0, "same": None})
    assert model.nodes == ["z", "IL-2", "off", "same", "free"]
    assert model.fixed_points(inputs=0) == [{"z": 1, "IL-2": 1, "off": 0, "same": 0, "free": 0}]


@pytest.mark.parametrize("rules", [{"#a": "b"}, {"a b": "1"}, {"a,b": "1"}, {"a": ""}, {"": "1"}])
def test_a_row_that_would_be_misread_is_refused(rules):
    with pytest.raises(banc.UsageError):
        banc.load(rules)


def test_a_minibn_network_gives_fixed_points_that_tabulate_takes():
    network = minibn.BooleanNetwork({"a": "!b", "b": "!a & c", "c": True, "d": "a | d & 0"})
    points = banc.load(network).fixed_points()
    assert len(points) == 2 and all(network(point) == point for point in points)
    table = tabulate(points)
    assert getattr(table, "data", table)["c"].tolist() == [1, 1]


def test_an_aeon_network_keeps_its_inputs_and_its_lone_variables():
    arcs, rules = ["b -? a", "free -? a", "a -| b"], ["b ^ free", "!a", None, None]
    network = BooleanNetwork(["a", "b", "free", "lone"], arcs, functions=rules)
    model = banc.load(network)
    assert sorted(model.nodes) == ["a", "b", "free", "lone"]
    assert model.count().periods == {1: 4, 2: 2, 4: 2}
    with pytest.raises(banc.ModelError):
        banc.load(BooleanNetwork(["a", "b"], ["a -> b"]))


def test_a_wrong_model_has_its_place(tmp_path):
    (tmp_path / "m.bnet").write_text("a, b\nb, (a &")
    with pytest.raises(banc.ModelError, match="m.bnet:2") as caught:
        banc.load(tmp_path / "m.bnet")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line) == (str(tmp_path / "m.bnet"), 2) and error.hints
    with pytest.raises(banc.ModelError, match="cannot read"):
        banc.load(tmp_path / "missing.bnet")
    with pytest.raises(banc.UsageError, match="parse"):
        banc.load("a, b\nb, a")


def test_warnings_are_pythons_and_blame_the_caller():
    with pytest.warns(banc.ModelWarning, match="constant_rule") as caught:
        banc.parse("network N { a' = a | !a; }")
    assert caught[0].filename == __file__
    assert banc.parse("network N { a' = a | !a; }", allow="constant_rule").messages == []
    with pytest.warns(banc.ModelWarning, match='inputs="free"'):
        banc.parse("network N { input a = 1; b' = a; }").count()


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"set": {"p54": 0}}, banc.UsageError, "did you mean `p53`"),
        ({"set": {"p53": 2}}, banc.UsageError, "no level 2"),
        ({"set": {"p53": -1}}, banc.UsageError, "up to 9"),
        ({"set": {"p53": 0.5}}, TypeError, "whole number"),
        ({"set": "p53=0"}, TypeError, "dict"),
        ({"where": "p53 &"}, banc.UsageError, "expected"),
        ({"engine": "SAT"}, banc.UsageError, "did you mean `sat`"),
        ({"inputs": 2}, banc.UsageError, "free, 0, 1"),
        ({"timeout": float("nan")}, banc.UsageError, "seconds"),
        ({"max_memory": "lots"}, banc.UsageError, "500M"),
        ({"max_peroid": 1}, TypeError, "did you mean `max_period`"),
        ({"readout": "p53"}, TypeError, "phenotypes"),
        ({"seed": 1}, banc.UsageError, "samples"),
    ],
)
def test_a_wrong_option_says_what_would_be_right(fate, options, kind, words):
    with pytest.raises(kind, match=words):
        fate.basins(**options)


def test_pandas_is_needed_only_for_data_frames():
    script = """
import sys
sys.modules["pandas"] = None
import banc
screen = banc.load({"a": "!a"}).screen()
print(screen._repr_html_())
screen.to_pandas()"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "<table>" in ran.stdout and "pip install pandas" in ran.stderr


def test_the_tools_of_a_library_take_a_folder(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/cell.ban").write_text("pub module Cell { pub x' = !x@-1; }")
    (tmp_path / "m.ban").write_text('use parts::cell::Cell; test "slow" for Cell { assert every period == 4; }')
    assert banc.check(tmp_path) == []
    assert banc.test(tmp_path).tests == [(f"{tmp_path / 'm.ban'}: slow", [])]
    assert "# `parts::cell`" in banc.doc(tmp_path)
    (tmp_path / "parts/cell.ban").write_text("pub module Cell { pub x' = y; }")
    assert len(banc.check(tmp_path)) == 1


def test_a_pattern_holds_every_index():
    model = banc.parse("network N { for i in 0..3 { x[i]' = !x[i]; } }")
    assert [attractor.period for attractor in model.attractors(set={"x[*]": 1})] == [1]
