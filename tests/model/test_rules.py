from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from emograph.config import Config, Recipe
from emograph.model import Stepper, simulate
from emograph.model.memory import MemoryNetwork
from tests.model.reference import Reference
from tests.support import worked_example

SMALL = {
    "format": 1,
    "arrivals": {"kind": "constant", "rate": 0.7},
    "fresh_steps": 12,
    "old_post_rate": 0.3,
    "lifetime": {"kind": "log-normal", "median": 30, "sigma": 1},
    "delay": {"kind": "power-law", "exponent": 0.8, "maximum": 300, "zero": 0.05},
}
VARIANTS = {
    "small": {},
    "half attention": {"attention": 0.4, "delay.zero": 0.3, "neutral_band": 0.2},
    "other maps": {"decay": 0.2, "d1": 0.4, "d2": 1.5, "c1": 0.6, "c2": 1, "contrast": 0.1},
    "no memory": {"decay": 1, "mean_field": 1, "activation": 0.9},
    "few open posts": {"lifetime": {"kind": "table", "values": [0, 2], "weights": [1, 1]}},
    "a calendar that fills up": {"delay": {"kind": "uniform", "low": 0, "high": 9}},
    "one draw per exposure": {"redraw": "on_exposure", "delay.zero": 0.3, "attention": 0.8},
    "normalised fields": {"field_scale": "normalised"},
    "delays around the horizon": {
        "delay": {"kind": "table", "values": [0, 1, 2, 3, 255, 256, 257], "weights": [1] * 7}
    },
}


def rows(history):
    columns = ["step", "user", "post", "kind", "arousal", "valence"]
    return list(history.actions[columns].itertuples(index=False, name=None))


def test_worked_example_in_memory():
    network = MemoryNetwork()
    network.record(worked_example.links_as_step_0())
    worked_example.check_fields(network)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("seed", [0, 2**63 - 1])
def test_same_actions_as_the_plain_reference(variant, seed):
    config = Config.from_dict(SMALL).changed(VARIANTS[variant])
    expected = Reference(Recipe(config, seed)).run(280)
    assert len(expected) > 230  # more than the 206 first actions
    assert rows(simulate(config, steps=280, seed=seed)) == expected


def test_the_preset_gives_the_reference_actions():
    assert rows(simulate(steps=130, seed=5)) == Reference(Recipe(Config(), 5)).run(130)


@pytest.mark.parametrize("at", [0, 100, 255, 256])
def test_a_change_of_config_gives_the_reference_actions(at):
    before = Config.from_dict(SMALL)
    after = before.changed({"decay": 0.01, "delay.exponent": 1.2, "fresh_steps": 40})
    recipe = Recipe(before, 3).forked(at, after.changed({"arrivals.rate": 1}))
    stepper = Stepper(recipe)
    stepper.advance(300)
    assert rows(stepper.history()) == Reference(recipe).run(300)


@pytest.mark.parametrize("at", [0, 1, 60])
def test_a_change_of_reading_gives_the_reference_actions_and_exposed_users(at):
    every_step = Config.from_dict(SMALL).changed({"delay.zero": 0.3})
    once = every_step.changed({"redraw": "on_exposure", "field_scale": "normalised"})
    recipe = Recipe(every_step, 3).forked(at, once).forked(90, every_step).forked(91, once)
    stepper, reference = Stepper(recipe), Reference(recipe)
    stepper.advance(140)
    assert rows(stepper.history()) == reference.run(140)
    assert stepper.exposed_counts().tolist() == [len(users) for users in reference.exposed]


def test_posts_are_chosen_in_proportion_to_their_weights():
    # Nobody returns, so the crowd of the last step chooses among posts whose state is known.
    last, crowd = 5, 60_000
    config = Config.from_dict(
        {
            "format": 1,
            "arrivals": {"kind": "series", "counts": [6, 6, 6, 6, crowd]},
            "delay": {"kind": "constant", "value": 1000},
            "lifetime": {"kind": "constant", "value": 1000},
            "posting": {"kind": "table", "values": [0, 1], "weights": [3, 1]},
            "fresh_steps": 3,
            "old_post_rate": 0.5,
            "max_actions_per_step": 10**6,
        }
    )
    history = simulate(config, steps=last, seed=4)
    actions = history.actions.assign(polarity=history.polarity)
    before = actions[actions["step"] < last]
    posts = before.groupby("post").agg(
        created=("step", "min"), n=("step", "size"), charge=("polarity", "sum")
    )
    posts["mood"] = before[before["step"] >= last - 2].groupby("post")["valence"].mean()
    is_fresh = last - posts["created"] <= 3
    fresh, old = posts[is_fresh].fillna(0), posts[~is_fresh]
    assert (old["charge"] < 0).any()
    comments = actions[(actions["step"] == last) & (actions["kind"] == "comment")]
    on_fresh = comments[comments["post"].isin(fresh.index)]
    on_old = comments[comments["post"].isin(old.index)]
    assert len(on_fresh) == pytest.approx(0.75 * crowd, rel=0.02)
    assert len(on_old) == pytest.approx(0.5 * crowd, rel=0.02)

    def fit(chosen, among, weights):
        expected = (weights / weights.sum(axis=1, keepdims=True)).sum(axis=0)
        counts = Counter(chosen["post"])
        return stats.chisquare([counts[post] for post in among.index], expected).pvalue

    for side in (on_fresh[on_fresh["valence"] < 0], on_fresh[on_fresh["valence"] >= 0]):
        similarity = np.outer(side["valence"], fresh["mood"])
        assert fit(side, fresh, 0.5 * (1 + similarity) + fresh["n"].to_numpy()) > 0.001
        assert fit(side, fresh, 0.5 * (1 - similarity) + fresh["n"].to_numpy()) < 1e-6
    weights = 0.5 + np.maximum(0, -old["charge"].to_numpy())
    assert fit(on_old, old, np.tile(weights, (len(on_old), 1))) > 0.001


shares = st.floats(0, 1)
configs = st.fixed_dictionaries(
    {
        **dict.fromkeys(["decay", "mean_field", "activation", "old_post_rate"], shares),
        **dict.fromkeys(["contrast", "attention", "delay.zero", "posting.zero"], shares),
        **dict.fromkeys(["d1", "d2", "c1", "c2"], st.floats(-5, 5)),
        "fresh_steps": st.integers(0, 50),
        "arrivals.rate": st.floats(0, 5),
        "lifetime.median": st.floats(0.1, 100),
    }
)


@given(configs, st.integers(0, 2**63 - 1))
def test_invariants(changes, seed):
    history = simulate(Config().changed(changes), steps=90, seed=seed)
    actions = history.actions
    assert actions["arousal"].between(0, 1).all()
    assert actions["valence"].between(-1, 1).all()
    assert history.links()["weight"].sum() == len(actions)
    assert (actions["step"] <= history.posts["expires"].to_numpy()[actions["post"]]).all()
    assert ((actions["kind"] == "post") == ~actions["post"].duplicated()).all()
    assert actions["user"].drop_duplicates().tolist() == list(history.users.index)
    assert actions.groupby(["step", "user"]).size().max() <= 2
