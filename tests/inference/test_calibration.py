"""Calibration on simulated logs, whose parameters are known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from emograph.config import GeneratedArrivals, load_config
from emograph.errors import ConfigError
from emograph.files.tables import write_actions
from emograph.history import History
from emograph.inference.calibration import fit
from emograph.inference.direct import infer
from emograph.inference.measures import behaviour, errors
from emograph.inference.scorecard import scorecard
from emograph.inference.search import determined
from emograph.inference.steady import steady_arrivals
from emograph.inference.trials import Budget, Judge, Verdict
from emograph.logs import arrivals_from, read_log
from emograph.model import simulate
from tests.support.cli import emograph, emograph_json

pytestmark = pytest.mark.slow

DAY = 288
WEIGHTS = [1 / delay for delay in range(1, 300)]
TRUTH = load_config("paper-v1").changed(
    {
        "attention": 0.003,
        "activation": 0.7,
        "arrivals": {"kind": "constant", "rate": 0.5},
        "delay": {"kind": "table", "values": [*range(1, 300), 10**6], "weights": [*WEIGHTS, 0.7]},
        "lifetime": {"kind": "log-normal", "median": 300, "sigma": 0.5, "zero": 0},
        "posting": {"kind": "table", "values": [0, 0.3], "weights": [1, 1]},
        "newcomer_valence": {"kind": "normal", "mean": 0.4, "sigma": 0.5},
    }
)


def as_log(run):
    actions = run.actions
    columns = {"opens": actions["kind"] == "post", "valence": actions["valence"]}
    return History.from_events(actions["at"], actions["user"], actions["post"], **columns)


def budget():
    return Budget(100, lambda *shown: None)


@pytest.fixture(scope="module")
def log():
    return as_log(simulate(TRUTH, steps=10 * DAY, seed=1))


@pytest.fixture(scope="module")
def fitted(log):
    return fit(log, seconds=12)


def test_a_simulated_log_gives_back_its_behaviour(fitted):
    scores = fitted.scores.set_index(["measure", "period"]).sort_index()
    worst = scores["model"].abs().groupby("period").max()
    assert worst["fitted"] < 0.1
    assert scores["replayed"].abs().max() < 0.15
    assert worst["unseen"] < 0.15
    assert scores.loc[["gaps", "user degrees", "negative share"], "beats_direct"].all()
    assert fitted.config.newcomer_valence.mean == pytest.approx(0.4, abs=0.2)


def test_the_config_behaves_like_the_truth_on_its_own_arrivals(fitted):
    def actions(config):
        return np.mean([len(simulate(config, steps="20d", seed=s).actions) for s in range(3)])

    assert actions(fitted.config) == pytest.approx(actions(TRUTH), rel=0.15)


def test_a_fading_site_is_matched_and_scored_by_the_config_as_written():
    early = {"kind": "series", "counts": [3] * DAY + [0] * (5 * DAY)}
    slow = {"kind": "table", "values": [*range(1, 600), 10**6], "weights": [1] * 599 + [10]}
    site = as_log(simulate(TRUTH.changed({"arrivals": early, "delay": slow}), steps=6 * DAY))
    result = fit(site, seconds=4, unseen=0)
    runs = [simulate(result.config, steps=site.step, seed=seed) for seed in range(15)]
    error = np.median([len(run.actions) for run in runs]) / len(site.actions) - 1
    told = result.scores.set_index("measure").loc["actions"]
    assert result.seeds >= 10
    assert told["low"] < error < told["high"]
    assert abs(error) < 0.2
    assert f"({result.seeds} runs: {told['low']:+,.0%} to" in result.summary()


def test_the_rate_is_set_so_that_actions_match(log):
    config = TRUTH.changed({"activation": 0.35})
    pattern = GeneratedArrivals(daily=0, weekly=0, noise=0)
    arrivals = steady_arrivals(config, pattern, log, range(5), budget())
    run = simulate(config.changed({"arrivals": arrivals}), steps=log.step, seed=99)
    assert arrivals.rate > 0.7
    assert len(run.actions) == pytest.approx(len(log.actions), rel=0.12)


def test_a_decline_is_not_taken_for_noise():
    step = np.arange(70 * DAY)
    joined = np.repeat(step, np.random.default_rng(0).poisson(np.exp(-step / (12 * DAY))))
    at = pd.Timestamp("2020-01-01") + pd.to_timedelta(5 * joined, "min")
    site = History.from_events(at, np.arange(len(at)), joined // DAY)
    found = infer(site).arrivals
    assert (found.noise, found.weekly) == pytest.approx((0, 0), abs=0.2)


def test_fit_and_infer_take_any_source(log, tmp_path):
    write_actions(log, path := tmp_path / "log.csv")
    assert infer(path).config() == infer(read_log(path)).config() == infer(log).config()
    assert fit(str(path), seconds=0.01, until="2100").config.about.startswith("Fitted")


def test_the_seed_decides_the_fit_and_the_unseen_period_has_no_say(log):
    late = log.actions["step"] > 0.75 * log.step
    altered = replace(
        log, actions=log.actions.assign(valence=log.actions["valence"].mask(late, -1))
    )
    first, second = fit(log, seconds=1.5, seed=3), fit(altered, seconds=1.5, seed=3)
    assert first.config == second.config
    assert not first.scores.equals(second.scores)
    assert not fit(log, seconds=1.5, seed=4).scores.equals(first.scores)


def test_without_an_unseen_period_or_valence_neither_is_scored(log):
    unscored = replace(log, actions=log.actions.assign(valence=np.nan))
    result = fit(unscored, seconds=0.01, unseen=0)
    assert set(result.scores["period"]) == {"fitted"}
    assert "negative share" not in set(result.scores["measure"])
    assert set(result.knobs["determined"]) == {"unknown"}
    assert result.config.newcomer_valence == load_config("paper-v1").newcomer_valence


def test_a_runaway_is_cut_off_early_and_scored_as_one(log):
    true = TRUTH.changed(arrivals_from(log))
    wild = true.changed({"attention": 1, "delay": {"kind": "constant", "value": 0}})
    assert Judge(log, budget()).verdict(wild, [1]) is None
    scores, _ = scorecard(log, 7 * DAY, true, wild, [1, 2, 3], budget())
    assert np.isinf(scores["direct"]).all()
    assert scores["beats_direct"].all()


def test_the_naive_forecast_repeats_the_last_stretch_and_counts_compare_as_ratios():
    step = np.repeat(np.arange(900), np.repeat([9, 4, 2], 300))
    at = pd.Timestamp("2020-01-01") + pd.to_timedelta(5 * step, "min")
    log = History.from_events(at, np.where(step % 2, 0, step), step // 100)
    silent = TRUTH.changed(arrivals_from(log) | {"activation": 0, "old_post_rate": 0})
    scores, _ = scorecard(log, 599, silent, silent, [1], budget())
    row = scores.set_index(["period", "measure"]).loc["unseen", "actions"]
    assert (row["log"], row["model"], row["naive"]) == (600, -0.75, 1)
    assert not row["beats_naive"]


def test_errors_on_a_tiny_example():
    def period(hours, users, posts, valence):
        at = pd.Timestamp("2020-01-01") + pd.to_timedelta(hours, "h")
        return behaviour(History.from_events(at, users, posts, valence=valence), 0, DAY)

    log = period([0, 1, 2, 3], [0, 0, 1, 1], [0, 1, 0, 1], [-1, 1, np.nan, 1])
    model = period([0, 1, 5], [0, 0, 1], [0, 1, 2], -1)
    assert errors(model, log) == pytest.approx(
        {
            "actions": -0.25,
            "posts": 0.5,
            "user degrees": 0.5,
            "post degrees": 1,
            "gaps": 0,
            "daily rhythm": 0.5,
            "negative share": 2 / 3,
        }
    )


def test_erratic_and_self_feeding_configs_lose():
    steady = Verdict(np.array([[1.0, 0, 0], [1, 0, 0]]), feedback=0.1)
    erratic = Verdict(np.array([[3.0, 0, 0], [-3, 0, 0]]), feedback=0.1)
    for worse in (erratic, replace(steady, feedback=2)):
        assert worse.misfit > steady.misfit
        assert worse.rough_misfit > steady.rough_misfit


def test_knobs_that_do_nothing_or_the_same_are_not_determined():
    slopes = np.zeros((40, 4))
    slopes[2, 0] = slopes[3, 1] = slopes[3, 2] = 30
    noise = np.random.default_rng(1).normal(0, 2, (8, *slopes.shape))
    assert determined(list(slopes + noise), 4) == ["yes", "jointly", "jointly", "no"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"seconds": 0}, "--seconds"), ({"unseen": 30}, "--unseen"), ({"seed": -1}, "A seed")],
)
def test_bad_options(log, options, cause):
    with pytest.raises(ConfigError, match=cause):
        fit(log, **options)


def test_a_log_too_small_to_fit():
    with pytest.raises(ConfigError, match="at least 100 actions and one day"):
        fit(History.from_events(["2020-01-01", "2020-02-01"], [1, 2], [1, 1]))


def test_the_command_writes_a_config_and_says_where_it_loses(log, tmp_path):
    path, out = tmp_path / "log.csv", tmp_path / "site.toml"
    write_actions(log, path)
    printed = emograph("fit", path, "--out", out, "--seconds", 1).stdout
    assert printed.startswith("In the period that it was fitted to, the config's median run")
    assert "does not beat the naive forecast on" in printed
    assert load_config(out).about.startswith("Fitted")
    assert emograph_json("fit", path, "--out", out, "--direct")["arrivals"]["rate"] == (
        pytest.approx(0.5, abs=0.01)
    )
    assert load_config(out).attention == 1
    assert "is the log itself" in emograph("fit", path, "--out", path, code=2).stderr


@pytest.mark.parametrize(
    ("preset", "options"),
    [
        ("reddit-2006", {"since": "2006-02", "valence": "none"}),
        ("fb-forum", {}),
        ("se-travel", {"since": "2016-08-27"}),
    ],
)
def test_each_preset_matches_its_site_on_the_fitted_period(shared, preset, options):
    site = read_log(shared / "data" / preset, **options).history
    config, last = load_config(preset).changed(arrivals_from(site)), int(0.7 * site.step)
    runs = [simulate(config, steps=last + 1, seed=seed) for seed in range(5)]
    real = behaviour(site, 0, last)
    assert np.median([len(run.actions) for run in runs]) == pytest.approx(real.actions, rel=0.2)
    assert np.median([len(run.posts) for run in runs]) == pytest.approx(real.posts, rel=0.2)
