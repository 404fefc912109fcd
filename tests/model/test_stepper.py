from dataclasses import replace

import numpy as np
import pytest

from emograph.config import Config, Recipe
from emograph.errors import ConfigError, RunError
from emograph.model import Stepper, runaway_message, simulate, trace_users
from emograph.model.memory import MemoryNetwork
from tests.support.histories import assert_same


class Relay:
    """The memory network behind the interface alone, so that the stepper takes single steps."""

    def __init__(self):
        self.inner = MemoryNetwork()
        self.sums, self.record = self.inner.sums, self.inner.record

    def exposed(self, window):
        return self.inner.exposed(window)[::-1].tolist()


def advanced(stepper, *stops):
    for stop in stops:
        stepper.advance(stop)
    return stepper.history()


def test_single_steps_and_compiled_stretches_agree():
    assert_same(advanced(Stepper(Recipe(Config(), 2), Relay()), 1500), simulate(steps=1500, seed=2))


def test_pauses_change_nothing():
    paused = advanced(Stepper(Recipe(Config(), 2)), 0, 1, 255, 256, 256, 10, 700)
    assert_same(paused, simulate(steps=700, seed=2))


def test_step_0_is_ten_users_with_a_post_each():
    actions = simulate(steps=0).actions
    assert actions["user"].tolist() == actions["post"].tolist() == list(range(10))
    assert set(actions["kind"]) == {"post"}


def test_the_first_entry_of_a_series_belongs_to_step_1():
    config = Config.from_dict({"arrivals": {"kind": "series", "counts": [3, 0, 500]}})
    assert simulate(config, steps=3).newcomers().tolist() == [10, 3, 0, 500]


def test_replaying_continues_with_the_same_actions():
    part = simulate(steps=300, seed=9)
    assert_same(
        advanced(Stepper.replaying(part, part.recipe, 200), 500), simulate(steps=500, seed=9)
    )


def test_replaying_refuses_a_history_that_was_edited():
    history = simulate(steps=100, seed=9)
    actions = history.actions.copy()
    row = actions.index[actions["step"] >= 50][0]
    actions.loc[row, "valence"] += 0.01
    edited, step = replace(history, actions=actions), actions.loc[row, "step"]
    with pytest.raises(RunError, match=f"From step {step} on"):
        Stepper.replaying(edited, history.recipe, 100)
    assert Stepper.replaying(edited, history.recipe, step - 1).step == step - 1


@pytest.mark.parametrize("network", [MemoryNetwork, Relay])
def test_a_runaway_keeps_its_whole_steps_and_can_go_on_with_a_higher_limit(network):
    wild = Config.from_dict({"format": 1, "delay.zero": 0.9, "max_actions_per_step": 100})
    history = advanced(Stepper(Recipe(wild, 1), network()), 2000)
    assert history.status == "runaway"
    assert f"step {history.step + 1} would have more than 100" in runaway_message(history)
    assert "attention" in runaway_message(history)

    roomy = wild.changed({"max_actions_per_step": 10_000})
    assert_same(history, simulate(roomy, steps=history.step, seed=1))
    recipe = history.recipe.forked(history.step, roomy)
    further = advanced(Stepper.replaying(history, recipe, history.step), history.step + 1)
    assert (further.actions["step"] == further.step).sum() > 100
    assert_same(further, simulate(roomy, steps=further.step, seed=1))


def test_users_that_the_run_did_not_create_are_refused():
    network = Relay()
    network.exposed = lambda window: [10**6]
    stepper = Stepper(Recipe(Config(), 1), network)
    with pytest.raises(RunError, match="did not create"):
        stepper.advance(5)
    with pytest.raises(RunError, match="interrupted within a step"):
        stepper.advance(5)


@pytest.mark.parametrize("seed", [-1, 2**63, 1.5, "1"])
def test_bad_seeds_are_refused(seed):
    with pytest.raises(ConfigError, match="seed"):
        simulate(steps=1, seed=seed)


def test_traces_pass_through_the_actions_and_decay_between_updates():
    history = simulate(steps=400, seed=3)
    busiest = history.actions["user"].value_counts().index[:2].tolist()
    paths = trace_users(history, [*busiest, 500])
    joined = history.actions[history.actions["user"].isin([*busiest, 500])].merge(
        paths, on=["step", "user"], how="left"
    )
    for emotion in ("arousal", "valence"):
        assert np.abs(joined[f"{emotion}_x"] - joined[f"{emotion}_y"]).max(skipna=False) <= 2**-17
    late = paths[paths["user"] == 500]
    assert late["step"].min() == history.actions.loc[history.actions["user"] == 500, "step"].min()
    assert (late["arousal"] / late["arousal"].shift()).median() == pytest.approx(0.95)


def test_the_memory_network_outlasts_its_visit_numbers():
    stepper = Stepper(Recipe(Config(), 2))
    stepper.advance(100)
    stepper.network.links.tally["number"] = 2**32 - 20_000
    assert_same(advanced(stepper, 400), simulate(steps=400, seed=2))
    assert stepper.network.links.tally["number"] < 2**31
