"""An argument has its effect or is refused, and a result does not mislead."""

import copy
import multiprocessing
import pickle
from pathlib import Path

import pandas
import pytest

import banc

FAULTS = Path(__file__).parents[2] / "tests/faults"
TOGGLE = {"a": "!b", "b": "!a"}


def test_a_dict_in_a_condition_gives_levels():
    toggle = banc.load(TOGGLE)
    assert toggle.fixed_points(where={"a": 0}) == [{"a": 0, "b": 1}]
    assert toggle.fixed_points(where=pandas.Series({"a": 1, "b": 0})) == [{"a": 1, "b": 0}]
    assert toggle.control({"a": 0}) == [{"b": 1}]


@pytest.mark.parametrize(
    "ask",
    [
        lambda model: model.screen(nodes={"a": 0}),
        lambda model: model.phenotypes({"a": 0}),
        lambda model: model.screen(double="False"),
        lambda model: model.attractors(trap_spaces="no"),
        lambda model: model.fixed_points(max_period=2),
        lambda model: model.trap_spaces(update="async"),
        lambda model: model.simulate({"a": 1}, seed=1),
        lambda model: banc.equiv(model, model, reading={"define": {"N": 1}}),
        lambda model: banc.doc("std", define={"N": 1}),
        lambda model: banc.test(FAULTS / "start.ban", filter="no such title"),
    ],
)
def test_what_would_be_ignored_is_refused(ask):
    with pytest.raises((TypeError, banc.UsageError)):
        ask(banc.load(TOGGLE))


def test_a_dict_of_rules_loses_and_invents_no_node():
    assert banc.load({"targets": "factors", "factors": "a # so\n & targets", "a": 1.0}).nodes == [
        "targets",
        "factors",
        "a",
    ]
    for missing in (float("nan"), pandas.NA):
        with pytest.raises(banc.UsageError, match="missing value"):
            banc.load({"a": missing})


def test_a_seed_draws_only_the_nodes_that_are_left_to_it():
    model = banc.load({"a": None, "b": None})
    starts = {tuple(model.simulate({"a": 1, "*": "*"}, seed=seed)[0].values()) for seed in range(20)}
    assert starts == {(1, 0), (1, 1)}


def test_equivalence_is_of_rules_unless_less_is_asked():
    same, negated = banc.load({"a": "a", "b": "a"}), banc.load({"a": "a", "b": "!a"})
    assert (bool(banc.equiv(same, negated)), bool(banc.equiv(same, negated, isomorphic=True))) == (False, True)


def test_tables_keep_ranges_sums_and_proportions():
    first, second = banc.load(FAULTS / "ranges.ban").trap_spaces()
    assert (list(first.values()), list(second.values())) == (["0..1"], ["2..3"])
    wide = banc.load({"a": None, "b": None} | {f"x{i}": "a" for i in range(61)})
    assert wide.basins().to_pandas()["basin"].sum() == 2**63
    wild_type = banc.load(TOGGLE).screen(readout="a").to_pandas().iloc[0]
    assert (wild_type["a proportions"], wild_type["periods"]) == ({"on": 1, "off": 1, "oscillates": 1}, {1: 2, 2: 1})
    short = banc.load(TOGGLE).attractors(max_period=1)
    assert (short.update, list(short.to_pandas()["max_period"])) == ("parallel", [1, 1])
    assert banc.load({"a": "b", "b": "a"}).phenotypes("a - b")[-1].ranges == {"a - b": (-1, 1)}


def test_nothing_is_saved_under_another_format_or_over_the_model(tmp_path):
    path = tmp_path / "m.txt"
    path.write_text("a, !a")
    model = banc.load(path)
    found = model.attractors()
    for save in [
        lambda: found.save(path),
        lambda: found.save(tmp_path / "m.zginml"),
        lambda: found.save(tmp_path / "m.bnet", "text"),
        lambda: model.save(tmp_path / "m.aeon", "sbml"),
        lambda: model.shard(1, 1).save(tmp_path / "m.ban"),
    ]:
        with pytest.raises(banc.UsageError):
            save()
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("m.txt", "a, !a")]


def test_a_copy_holds_the_model_whatever_becomes_of_its_files(tmp_path):
    (tmp_path / "parts.ban").write_text("pub fn flip(x) = !x;")
    (tmp_path / "m.ban").write_text(
        "use parts::flip; const N = 1; network M { for i in 0..N { x[i]' = flip(x[i]); } let _both = x[0] & x[1]; }"
    )
    model = banc.load(tmp_path / "m.ban", define={"N": 2})
    (tmp_path / "m.ban").write_text("network Other { y' = y; }")
    (tmp_path / "parts.ban").unlink()
    for again in (copy.copy(model), copy.deepcopy(model), pickle.loads(pickle.dumps(model))):
        assert again.count(where="sometimes _both").periods == {2: 1}
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map_async(str, [model, model.attractors()[0]]).get(60) == [str(model), str(model.attractors()[0])]
