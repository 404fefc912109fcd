"""A run says so when it does not do what was asked."""

import json

import pytest

import emograph
from emograph.config import Config, Recipe
from emograph.errors import ConfigError, RunError
from emograph.interventions import CoolingOff, Hide, Shock
from emograph.model import trace_users
from tests.support.histories import BUSY, assert_same

WILD = Config.from_dict({"format": 1}).changed({"delay.zero": 0.9, "max_actions_per_step": 100})


def having(*interventions):
    return BUSY.changed({"interventions": list(interventions)})


def test_interventions_take_durations():
    assert Hide(share=1, start="1d", end="2d", delay="10min") == Hide(
        share=1, start=288, end=576, delay=2
    )
    assert CoolingOff(steps="1h").steps == 12
    assert having(Shock()).changed({"interventions.0.start": "4h"}).interventions[0].start == 48
    with pytest.raises(ConfigError, match="'soon' is not a duration"):
        having({"kind": "shock", "start": "soon"})


@pytest.mark.parametrize("idle", [Shock(start=21), Hide(share=1, start=0, end=0)])
def test_an_intervention_outside_the_run_is_warned_of(idle, tmp_path, caplog):
    emograph.simulate(having(Shock(start=20)), steps=20)
    emograph.simulate(having(idle), steps=20, quiet=True)
    assert not caplog.text
    emograph.simulate(having(idle), steps=20)
    emograph.run(having(idle), steps=10, out=tmp_path / "a")
    emograph.resume(tmp_path / "a", steps=20)
    emograph.branch(tmp_path / "a", tmp_path / "b", at=5, steps=20)
    assert caplog.text.count(f"{idle.kind!r} does nothing") == 4


def test_a_change_that_lies_in_the_past_is_refused(tmp_path):
    trunk, new = tmp_path / "trunk", tmp_path / "new"
    emograph.run(having(Shock(start=3), Hide(share=1)), steps=60, out=trunk)
    for changes in [{"interventions": [Shock(valence=-1)]}, {"interventions.0.valence": 1}]:
        with pytest.raises(ConfigError, match=r"'shock' does nothing.*start=49"):
            emograph.branch(trunk, new, at="4h", steps=70, changes=changes)
        with pytest.raises(ConfigError, match="start=61"):
            emograph.resume(trunk, steps=70, changes=changes)
    ended = emograph.branch(trunk, new, at=48, steps=70, changes={"interventions.1.end": 48})
    assert not ended.actions.query("step > 48")["hidden"].any()


def test_a_runaway_is_warned_of(tmp_path, caplog):
    assert emograph.simulate(WILD, steps=2000, seed=1, quiet=True).status == "runaway"
    assert not caplog.text
    emograph.simulate(WILD, steps=2000, seed=1)
    emograph.run(WILD, steps=2000, seed=1, out=tmp_path / "wild")
    assert caplog.text.count("stopped as a runaway") == 2


def test_a_surge_adds_its_whole_rate_but_stays_as_it_was_in_format_1():
    def added(recipe):
        return len(emograph.simulate(recipe.config, steps=100).users) - 10

    surge = {"kind": "surge", "rate": 0.29}
    values = {"format": 1, "arrivals": {"kind": "constant", "rate": 0}, "interventions": [surge]}
    assert added(Recipe(Config.from_dict(values), 0)) == 29
    stored = Recipe.from_fields(json.dumps(values), 0, "[]")
    assert added(stored) == added(Recipe.from_fields(**stored.to_fields())) == 28


def test_a_watcher_sees_progress_and_can_pause(tmp_path):
    seen, folder = [], tmp_path / "run"
    paused = emograph.run(steps="2d", out=folder, watch=lambda now: seen.append(now) or True)
    assert (paused.status, [now.step for now in seen]) == ("stopped", [paused.step])
    assert (seen[0].users, seen[0].actions) == (len(paused.users), len(paused.actions))
    with pytest.raises(RunError, match="earlier run is left"):
        emograph.run(steps="2d", out=folder, replace=True, watch=lambda now: True)
    assert_same(emograph.resume(folder, steps="2d"), emograph.simulate(steps="2d"))
    assert trace_users(folder, [0])["step"].max() == 576


@pytest.mark.parametrize("engine", [None, "neo4j"])
def test_a_run_with_a_name_and_a_folder_is_kept_in_both(server, run_name, tmp_path, engine):
    history = emograph.run(BUSY, steps=20, name=run_name, out=tmp_path / "run", engine=engine)
    assert_same(emograph.open_run(run_name), history)
    assert_same(emograph.open_run(tmp_path / "run"), history)


def test_a_run_in_neo4j_can_be_paused_and_resumed(server, run_name):
    emograph.run(BUSY, steps=30, name=run_name, watch=lambda now: now.step == 12)
    stored = emograph.open_run(run_name)
    assert (stored.status, stored.step) == ("stopped", 12)
    assert_same(emograph.resume(run_name, steps=30), emograph.simulate(BUSY, steps=30))
