import numpy as np
import pytest

from emograph import ConfigError, sensitivity, sweep
from emograph.experiments.indices import CHANCE, Design
from emograph.experiments.ranges import parse_vary
from emograph.interventions import Ranking
from tests.experiments.small import SERIAL, SMALL, with_interventions

# Only newcomers act, once each, so that the actions are 10 + rate × steps.
NEWCOMERS_ONLY = SMALL.changed({"activation": 0, "old_post_rate": 0})


def test_a_grid_gives_a_tidy_table():
    config = NEWCOMERS_ONLY.changed({"interventions": [Ranking(by="equal")]})
    vary = {"arrivals.rate": np.array([1, 4, 4]), "interventions.0.by": ["equal", "newest"]}
    result = sweep(config, vary, seeds=2, steps=10, **SERIAL)
    actions = result.points.query("outcome == 'actions'")
    assert actions[[*vary, "mean", "runs"]].values.tolist() == [
        [1, "equal", 20, 2],
        [1, "newest", 20, 2],
        [4, "equal", 50, 2],
        [4, "newest", 50, 2],
    ]
    assert result.remake(7).recipe.config.interventions[0].by == "newest"


def test_a_sample_covers_each_range_evenly_and_keeps_whole_numbers_whole():
    vary = {"decay": (0.2, 0.4), "fresh_steps": (1, 10)}
    runs = sweep(SMALL, vary, samples=10, seeds=1, steps=2, **SERIAL).runs
    assert sorted(runs["fresh_steps"]) == list(range(1, 11))
    assert sorted((runs["decay"] - 0.2) // 0.02) == list(range(10))


@pytest.mark.parametrize(
    ("vary", "samples", "message"),
    [
        ({}, None, "at least one key"),
        ({"atention": [1]}, None, "Did you mean 'attention'"),
        ({"attention": [0.5, 2]}, None, "less than or equal to 1"),
        ({"attention": 0.5}, None, "needs a list"),
        ({"interventions.3.strength": [1]}, None, "no entry '3'"),
        ({"attention": (1, 0)}, 4, "the lower first"),
        ({key: range(1000) for key in ("d1", "d2", "c1")}, None, "at most"),
    ],
)
def test_a_wrong_sweep_is_refused(vary, samples, message):
    with pytest.raises(ConfigError, match=message):
        sweep(with_interventions(Ranking(by="equal")), vary, samples=samples, steps=2, **SERIAL)


@pytest.mark.parametrize(
    "text", ["attention", "=1", "a=", "a=0:1", "a=0:1:1", "a=0:inf:3", "a=x:y:3"]
)
def test_values_that_cannot_be_read_are_refused(text):
    with pytest.raises(ConfigError, match="not of the form"):
        parse_vary([text], ranges=False)


def test_sobol_indices_of_a_known_function():
    design = Design.drawn("sobol", ["x", "y", "idle", CHANCE], 1024, seed=0)
    x, y = design.shares[:, :2].T
    found = design.indices(2 * x + y).query("measure == 'total'")
    assert found["value"].tolist() == pytest.approx([0.8, 0.2, 0, 0], abs=0.01)
    assert (found["low"] <= found["value"]).all()
    assert 0 < (found["high"] - found["low"]).iloc[0] < 0.3


def test_morris_leaves_out_the_blocks_with_a_runaway():
    design = Design.drawn("morris", ["x", "y", CHANCE], 8, seed=0)
    values = design.shares @ [3, -1, 0]
    values[5] = np.nan
    found = design.indices(values).query("measure == 'mu'")
    assert found["value"].tolist() == pytest.approx([3, -1, 0])
    assert set(found["samples"]) == {7}


@pytest.mark.parametrize(("method", "measure"), [("morris", "mu_star"), ("sobol", "total")])
def test_sensitivity_tells_a_cause_from_a_bystander_and_from_chance(method, measure):
    vary = {"arrivals.rate": (1, 20), "c2": (0, 2)}
    result = sensitivity(NEWCOMERS_ONLY, vary, method=method, samples=8, steps=10, **SERIAL)
    sizes = result.indices[result.indices["measure"] == measure].set_index(["outcome", "key"])
    assert sizes.loc[("actions", "arrivals.rate"), "value"] > 0.5
    assert sizes.loc[[("actions", "c2"), ("actions", CHANCE)], "value"].tolist() == [0, 0]
    assert sizes.loc[("negative_share", CHANCE), "value"] > 0


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr("emograph.extras.find_spec", lambda module: None)
    with pytest.raises(ConfigError, match=r"SALib.*\[experiments\]"):
        sensitivity(SMALL, {"c2": (0, 2)})
