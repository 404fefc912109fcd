"""Direct inference gives back the distributions from which a synthetic log was drawn."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emograph.config import Config
from emograph.errors import ConfigError
from emograph.history import History
from emograph.inference.direct import infer
from emograph.inference.waits import NEVER
from emograph.model.arrivals import arrival_counts

DAY = 288
START = pd.Timestamp("2020-01-06")


def log_of(step, user, post, opens=False, days=None, lacking=(0, 0)):
    """The log of the steps in the first `days` days, less those on the `lacking` days."""
    step, user, post, opens = np.broadcast_arrays(step, user, post, opens)
    seen = (step >= 0) & (step < (days or np.inf) * DAY)
    seen &= (step < lacking[0] * DAY) | (step >= lacking[1] * DAY)
    at = START + pd.to_timedelta(step[seen] * 5, unit="min")
    return History.from_events(at, user[seen], post[seen], opens=opens[seen])


def returning_users(rng, joined, waits, chances, leave):
    """Steps and users of people who wait between actions and leave with a chance after each."""
    user = np.repeat(np.arange(len(joined)), rng.geometric(leave, len(joined)))
    wait = pd.Series(rng.choice(waits, len(user), p=chances))
    return joined[user] + (wait.groupby(user).cumsum() - wait).to_numpy(), user


def threads(opened, lifetimes, comments=30):
    """Steps, posts and opening marks of posts with comments spread evenly to their last step."""
    part = np.tile(np.linspace(0, 1, comments + 1), len(opened))
    post = np.repeat(np.arange(len(opened)), comments + 1)
    return opened[post] + np.rint(part * lifetimes[post]).astype(int), post, part == 0


def chance_up_to(waits, steps):
    return waits.bins.loc[waits.bins["steps"] <= steps, "chance"].sum()


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def test_arrivals_give_back_their_rate_cycles_and_noise(rng):
    step = np.arange(56 * DAY)
    daily = 1 + 0.6 * np.cos(2 * np.pi * (step / DAY - 15 / 24))
    weekly = 1 + 0.2 * np.cos(2 * np.pi * step / (7 * DAY))
    noise = np.repeat(rng.lognormal(-(0.3**2) / 2, 0.3, len(step) // 36), 36)
    joined = np.repeat(step, rng.poisson(2 * daily * weekly * noise))
    found = infer(log_of(joined, np.arange(len(joined)), 0, lacking=(20, 24))).arrivals
    assert found.rate == pytest.approx(
        2 * np.delete(noise, np.s_[20 * DAY : 24 * DAY]).mean(), 0.02
    )
    assert (found.daily, found.weekly, found.noise) == pytest.approx((0.6, 0.2, 0.3), abs=0.04)
    assert found.peak_hour == pytest.approx(15, abs=0.25)


def test_generated_arrivals_keep_the_times_of_their_peaks():
    config = Config(start="2020-03-04T07:00Z").changed({"arrivals.weekly": 0.5})
    joined = np.repeat(np.arange(28 * DAY), arrival_counts(config.arrivals, 0, 28 * DAY))
    at = config.start + pd.to_timedelta(5 * (joined[joined > 1000] + 1), unit="min")
    found = infer(History.from_events(at, np.arange(len(at)), np.zeros(len(at)))).config()
    assert abs(found.start - config.start) < pd.Timedelta(hours=1)


def test_users_from_before_the_log_are_not_arrivals(rng):
    joined = rng.integers(-200 * DAY, 40 * DAY, 240 * DAY // 4)
    step, user = returning_users(rng, joined, [DAY, 3 * DAY], [0.5, 0.5], leave=0.1)
    log = log_of(step, user, 0, days=40)
    veterans = np.sum(joined[log.users["name"].astype(int)] < 0)
    found = infer(log).arrivals
    assert log.newcomers().mean() > 0.35
    assert found.rate == pytest.approx(0.25, rel=0.05)
    assert found.veterans == pytest.approx(veterans, rel=0.1)


@pytest.mark.parametrize("lacking", [(0, 0), (30, 33)])
def test_delays_allow_for_waits_that_the_end_cuts_short(rng, lacking):
    joined = rng.integers(0, 60 * DAY, 20_000)
    step, user = returning_users(rng, joined, [0, 10, 25 * DAY], [0.1, 0.4, 0.5], leave=0.2)
    log = log_of(step, user, 0, days=60, lacking=lacking)
    found = infer(log).delays
    assert (log.actions.groupby("user")["step"].diff().dropna() > 10).mean() < 0.35
    assert chance_up_to(found, 0) == pytest.approx(0.08, abs=0.01)
    assert chance_up_to(found, 10) == pytest.approx(0.4, abs=0.01)
    assert found.beyond == pytest.approx(0.2, abs=0.03)


@pytest.mark.parametrize("marked", [True, False])
def test_lifetimes_allow_for_posts_that_cross_either_edge(rng, marked):
    opened = rng.integers(-60 * DAY, 40 * DAY, 8000)
    step, post, opens = threads(opened, rng.exponential(10 * DAY, len(opened)))
    found = infer(log_of(step, 0, post, opens & marked, days=40))
    assert found.marks_openings == marked
    for steps in (1000, 3163, 5624):  # edges of bins
        expected = 1 - np.exp(-steps / (10 * DAY))
        assert chance_up_to(found.lifetimes, steps) == pytest.approx(expected, abs=0.03)


def test_posting_chances_are_told_from_users_seen_on_few_posts(rng):
    g = rng.choice([0, 0.3], 20_000, p=[0.7, 0.3])
    user = np.repeat(np.arange(len(g)), rng.geometric(0.3, len(g)))
    opens = rng.random(len(user)) < g[user]
    post = np.where(opens, np.cumsum(opens), rng.integers(1, opens.sum(), len(user)))
    found = infer(log_of(np.where(opens, 0, 1), user, post, opens)).posting.set_index("g")
    assert found.loc[1, "observed"] > 0.02 > found.loc[0.6:, "chance"].sum()
    assert found.loc[:0.02, "chance"].sum() == pytest.approx(0.7, abs=0.05)
    assert found.index @ found["chance"] == pytest.approx(0.09, abs=0.005)


def test_old_post_rate_is_a_share_of_actions_averaged_over_posts():
    # One action in four is late on the first post, none on the second; the third is too young.
    step = [0, 10, 576, 577, 5, 2000]
    found = infer(log_of(step, 0, [0, 0, 0, 0, 1, 2], [True, False, False, False, True, True]))
    assert found.old_post_rate == 0.125
    assert found.old_post_rates.set_index("fresh_steps").loc[288, "old_post_rate"] == 0.25


def test_missing_days_are_a_gap_and_a_quiet_forum_has_none(rng):
    busy = np.arange(30 * DAY)
    assert infer(log_of(busy, 0, 0, lacking=(10, 13))).gaps == [(10 * DAY, 13 * DAY - 1)]
    assert infer(log_of(rng.integers(0, 300 * DAY, 200), 0, 0)).gaps == []


def test_a_stray_row_splits_a_gap_and_does_not_hide_it():
    step = np.concatenate([np.arange(0, 20 * DAY, 4), [29 * DAY], np.arange(38 * DAY, 60 * DAY, 4)])
    days = [(last + 1 - first) / DAY for first, last in infer(log_of(step, 0, 0)).gaps]
    assert days == [9, 8]


def test_popular_filter_keeps_posts_with_more_comments_and_their_users():
    log = log_of([0, 1, 8, 15, 22], [0, 0, 1, 1, 1], [0, 0, 1, 1, 1], [1, 0, 1, 0, 0])
    assert infer(log, popular=1).delays.bins["steps"].tolist() == [7]
    with pytest.raises(ConfigError, match="more than 2 comments; the most is 2"):
        infer(log, popular=2)


def test_config_holds_the_estimates(rng):
    step, user = returning_users(rng, rng.integers(0, 20 * DAY, 5000), [12], [1], leave=0.25)
    config = infer(log_of(step, user, user, days=20)).config()
    assert config.delay.values == (12, NEVER)
    assert config.delay.weights == pytest.approx((0.75, 0.25), abs=0.01)
    assert config.arrivals.rate == pytest.approx(5000 / (20 * DAY), rel=0.03)
    assert config.attention == 1


rows = st.tuples(st.integers(0, 10**5), st.integers(0, 3), st.integers(0, 3), st.booleans())


@given(st.lists(rows, min_size=1, max_size=12))
@pytest.mark.filterwarnings("error")
def test_any_history_gives_a_valid_config(rows):
    found = infer(log_of(*np.transpose(rows)))
    for waits in (found.delays, found.lifetimes):
        assert waits.bins["chance"].sum() + waits.beyond == pytest.approx(1)
    assert Config.from_dict(found.config().to_dict()) == found.config()
