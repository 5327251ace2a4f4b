"""Schedules, trap spaces and asynchronous attractors."""

import pickle

import pytest

import banc

TOGGLE = {"a": "!b", "b": "!a"}
# 000, 010 and 100 are an asynchronous attractor, outside the one minimal trap space.
HIDDEN = {"a": "!a & !b | c", "b": "!a & !b | c", "c": "a & b"}


def test_a_schedule_has_basins_and_is_verified():
    model = banc.load(TOGGLE)
    found = model.basins(update="({b},{*})")
    assert [(attractor.period, attractor.basin) for attractor in found] == [(1, 2), (1, 2)]
    assert model.verify(found)


def test_an_asynchronous_attractor_has_a_space_and_one_state():
    model = banc.load(HIDDEN)
    hidden, fixed = found = model.attractors(update="async")
    assert (hidden.space, hidden.period) == ({"a": "*", "b": "*", "c": "*"}, None)
    assert hidden.digits in [("000",), ("010",), ("100",)]
    assert (fixed.space, fixed.period, fixed.states) == ({"a": 1, "b": 1, "c": 1}, 1, [{"a": 1, "b": 1, "c": 1}])
    assert list(found.to_pandas()["c"]) == ["*", 1]
    assert pickle.loads(pickle.dumps(hidden)) == hidden
    assert model.trap_spaces() == [fixed.space]
    assert (model.count(update="async"), model.count(update="permissive")) == (2, 1)


def test_cycles_say_whether_they_lie_in_a_minimal_trap_space():
    found = banc.load(TOGGLE).attractors(trap_spaces=True)
    assert [attractor.in_minimal_trap_space for attractor in found] == [True, True, False]


def test_a_screen_gives_the_attractors_of_single_runs():
    model = banc.load(HIDDEN)
    for update in ("async", "permissive"):
        for mutant in model.screen(update=update):
            assert mutant.attractors == list(model.attractors(update=update, set=mutant.set))


def test_a_random_path_follows_from_its_seed():
    model = banc.load(HIDDEN)
    path = model.simulate("000", update="async", seed=4, steps=9)
    assert len(path) == 10
    assert all(state["c"] == 0 for state in path)
    assert path.states == model.simulate("000", update="async", seed=4, steps=9).states


def test_what_has_no_meaning_is_a_usage_error():
    with pytest.raises(banc.UsageError, match="basins have no meaning"):
        banc.load(TOGGLE).basins(update="permissive")
    with pytest.raises(banc.UsageError, match="misses `b`"):
        banc.load(TOGGLE).attractors(update="({a})")
