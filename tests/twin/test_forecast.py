from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import emograph
from emograph import History, Twin
from emograph.twin.model import start_of
from tests.support.cli import emograph as command
from tests.support.cli import emograph_json
from tests.support.histories import assert_same

pytestmark = pytest.mark.slow

QUICK = {"seeds": 40, "backtest": False}


def rebuilt(history, rows=slice(None), at=None):
    actions = history.actions.assign(at=history.actions["at"] if at is None else at)[rows]
    return History.from_events(actions["at"], actions["user"], actions["post"])


def notes_on(history, **options):
    return " ".join(emograph.forecast(history, **QUICK, **options).notes)


def test_a_steady_forum_goes_on_as_it_was(twin):
    result = emograph.forecast(twin, **QUICK)
    actions, share = result.totals["actions"], result.totals["negative_share"]
    assert (
        actions["low"] < len(twin.history.actions) * 7 / 60 < actions["high"] < 3 * actions["low"]
    )
    assert share["low"] < np.mean(twin.history.polarity < 0) < share["high"]
    assert list(result.users) == ["user", "chance", "median", "mean"]
    assert result.users["user"].tolist() == twin.history.users["name"].tolist()
    assert result.posts["post"].tolist() == twin.history.posts["name"].tolist()
    assert ((result.users["median"] > 0) == (result.users["chance"] >= 0.5)).all()
    known = result.totals["active_users"]["median"] - result.totals["new_users"]["median"]
    assert result.users["chance"].sum() == pytest.approx(known, rel=0.1)
    assert result.at_risk["user"].iloc[0] in result.sentences[3]


def test_nothing_after_the_origin_reaches_the_forecast(forum):
    origin = pd.Timestamp("2024-02-10", tz="UTC")
    later = forum.actions["at"] > origin
    changed = forum.actions.assign(valence=forum.actions["valence"].mask(later, -1))
    sources = (forum, forum.until(origin), replace(forum, actions=changed))
    first, *others = (emograph.forecast(it, origin="2024-02-10", seeds=10) for it in sources)
    for other in others:
        assert (other.totals, other.trust) == (first.totals, first.trust)
        assert_frame_equal(other.users, first.users)


def test_the_twin_beats_simple_methods_on_who_acts_on_a_fading_site():
    fading = emograph.sample_forum(6000, days=150, half_life=30)
    result = emograph.backtest(fading, origins=4, seeds=60)
    scores = result.scores.set_index(["measure", "score"])
    brier = scores.loc["who_is_active", "brier"]
    assert brier["twin"] < min(brier["last_period"], brier["nobody"], 1.1 * brier["regression"])
    actions = result.forecasts.query("measure == 'actions'")
    assert actions["median"].sum() == pytest.approx(actions["real"].sum(), rel=0.3)


def test_a_backtest_counts_what_really_came(forum):
    result = emograph.backtest(forum, horizon="3d", origins=2, seeds=10)
    at, days = forum.actions["at"], pd.Timedelta("3D")
    for row in result.forecasts.query("measure == 'actions'").itertuples():
        assert row.real == at.between(row.origin, row.origin + days, "right").sum()
        assert row.last_period == pytest.approx(at.between(row.origin - days, row.origin).sum())


def test_a_loss_is_named(forum):
    result = emograph.backtest(forum, horizon="3d", origins=1, seeds=10)
    lost = replace(result, scores=result.scores.assign(twin=result.scores["twin"] * 0, nobody=0.0))
    assert "lost" not in lost.trust
    lost.scores.loc[lost.scores["measure"] == "who", "twin"] = 1
    assert lost.trust.endswith("It lost to expecting nobody on how much each person writes.")


def test_a_hole_is_not_taken_for_silence(forum):
    days = (forum.actions["at"] - forum.start).dt.days
    result = emograph.forecast(rebuilt(forum, ~days.between(48, 56)), **QUICK)
    assert "seems to lack 9 days" in " ".join(result.notes)
    assert result.totals["actions"]["median"] == pytest.approx(4000 * 7 / 60, rel=0.3)


def test_dates_without_times_are_spread_over_their_days(forum):
    dated = rebuilt(forum, at=forum.actions["at"].dt.floor("D"))
    result = emograph.forecast(dated, origin="2024-02-20", seeds=20)
    assert "dates without times" in " ".join(result.notes)
    assert result.twin.history.actions["at"].max() == pd.Timestamp("2024-02-19", tz="UTC")
    assert result.totals["actions"]["median"] == pytest.approx(4000 * 7 / 60, rel=0.35)


def test_a_dead_site_is_expected_to_stay_quiet(forum):
    result = emograph.forecast(forum, origin="2024-09-01", seeds=20)
    assert "all but died" in " ".join(result.notes)
    assert result.totals["actions"]["median"] < 10


def test_other_hard_logs_are_named(forum):
    assert "no valence" in notes_on(rebuilt(forum))
    sizes = forum.actions.groupby("post")["post"].transform("size")
    assert "sample" in notes_on(rebuilt(forum, sizes >= 6))
    assert "covers only" in notes_on(forum, horizon="4w")
    assert "3 days before the origin" in notes_on(forum, origin="2024-03-04")
    assert notes_on(forum) == ""


def test_a_fit_that_would_run_away_is_caught(twin):
    weights = twin._parameters.weights
    wild = twin._parameters._replace(weights=weights._replace(follow_up=weights.follow_up + 0.3))
    result = emograph.forecast(replace(twin, _parameters=wild), **QUICK)
    assert "would have run away" in " ".join(result.notes)
    assert result.totals["actions"]["median"] < 4 * start_of(twin, 7).level.actions


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"horizon": "7"}, "needs a unit"),
        ({"horizon": "90d"}, "too short to forecast 90 days.*--for 19d"),
        ({"origin": "2024-01-02"}, "too short"),
        ({"origin": "2023-01-01"}, "before the log"),
        ({"origin": "01/02/2024"}, "is no date"),
        ({"seeds": 10**6}, "the limit"),
        ({"seed": -1}, "seed must"),
    ],
)
def test_refusals(forum, options, message):
    with pytest.raises(emograph.EmographError, match=message):
        emograph.forecast(forum, **options)


def test_the_commands(forum, tmp_path):
    emograph.export(forum, log := tmp_path / "forum.csv")
    result = emograph_json("forecast", log, "--for", "3d", "--from", "2024-02-20", "--seeds", 20)
    assert list(result["totals"]["new_posts"]) == ["low", "median", "high"]
    assert set(result["posts"][0]) >= {"post", "chance", "median", "mean"}
    assert "of this log's own past" in result["trust"]
    assert "brier" in command("backtest", log, "--origins", 2, "--seeds", 10).stdout


def test_a_stored_forecast_holds_the_past_and_one_future(twin, server, run_name):
    result = emograph.forecast(twin, name=run_name, **QUICK)
    assert_same(emograph.open_run(run_name), result.history())
    assert len(emograph.query(run_name, "likely_silent"))
    assert_same(Twin.fit(run_name).history, twin.history)
    with pytest.raises(emograph.RunError, match="already"):
        emograph.forecast(twin, name=run_name)


def test_on_a_real_log_the_twin_knows_who_will_act(shared):
    scores = emograph.backtest(shared / "data" / "fb-forum", seeds=60).scores
    brier = scores.set_index("score").loc["brier"]
    assert brier["twin"] < 0.7 * min(brier["last_period"], brier["nobody"])
