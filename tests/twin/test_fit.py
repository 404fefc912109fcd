import json
import zipfile

import numpy as np
import pandas as pd
import pytest

import emograph
from emograph import Twin
from emograph.twin.features import features_of
from emograph.twin.kernels import RATES
from emograph.twin.past import Past, day_of
from tests.support.histories import assert_same
from tests.twin.reference import known_log

pytestmark = pytest.mark.slow

KNOWN = {
    "habit": [0.1, 0, 0, 0.25, 0, 0],
    "follow-up": [0.08, 0, 0, 0, 0, 0],
    "reply": [0, 0, 0.2, 0, 0, 0],
    "passer-by": [0, 0.15, 0, 0, 0, 0],
}


def by_kind(twin):
    weights = twin.weights
    return {
        "habit": weights.iloc[:3].mean(),
        "follow-up": weights.loc["follow-up"],
        "reply": weights.loc["reply"],
        "passer-by": weights.loc["passer-by after a comment"],
    }


def assert_known(twin):
    for kind, fitted in by_kind(twin).items():
        assert fitted.to_numpy()[:5] == pytest.approx(KNOWN[kind][:5], abs=0.04), kind


@pytest.fixture(scope="module")
def known_twin():
    return Twin.fit(known_log(KNOWN, days=100, newcomers=50, opening=0.3, seed=0))


def test_known_parameters_come_back(known_twin):
    assert_known(known_twin)
    fitted = known_twin._parameters.weights
    assert fitted.opening[-2:] == pytest.approx(0.3, abs=0.04)
    assert fitted.where.argmax() == 2


def test_the_twins_own_future_has_the_same_parameters(known_twin):
    whole = known_twin.simulate("99d")
    future = whole.actions[whole.actions["simulated"]]
    assert len(future) == pytest.approx(len(known_twin.history.actions), rel=0.2)
    assert_known(
        Twin.fit(emograph.History.from_events(future["at"], future["user"], future["post"]))
    )


def test_no_influence_is_found_where_there_is_none():
    nothing = dict.fromkeys(KNOWN, [0] * 6) | {"habit": [0, 0, 0, 0.5, 0, 0]}
    fitted = by_kind(Twin.fit(known_log(nothing, days=100, newcomers=50, opening=0.3, seed=1)))
    assert max(fitted[kind].iloc[:5].sum() for kind in list(KNOWN)[1:]) < 0.04


def test_running_sums_equal_sums_over_the_whole_past():
    history = known_log(KNOWN, days=10, newcomers=8, opening=0.2, seed=2)
    past = Past.of(history, history.actions["at"].iloc[-1])
    time, user, post = past.chain[:3]
    features = features_of(past, 0)
    for row in range(1, len(time)):
        rates = RATES * np.exp(-np.outer(time[row] - time[:row], RATES))
        own, here = user[:row] == user[row], post[:row] == post[row]
        shares = np.zeros(row)
        for parent in np.flatnonzero(here & ~own):
            others = here[:parent] & (user[:parent] != user[parent])
            shares[parent] = own[:parent][others].mean() if others.any() else 0
        close = {"abs": 1e-9, "rel": 1e-6}
        assert features.habit[row].reshape(-1, 6).sum(0) == pytest.approx(own @ rates, **close)
        assert features.follow_up[row] == pytest.approx((own & here) @ rates, **close)
        assert features.reply[row] == pytest.approx(shares @ rates, **close)
        assert features.where[row, 3] == pytest.approx(here @ rates[:, 3] / rates[:, 3].sum())


def test_the_clock_follows_the_daily_rhythm(twin):
    clock, actions = twin._past.clock, twin.history.actions
    midnight = day_of(pd.Timestamp("2024-03-04", tz="UTC"))
    by_hour = np.diff(clock.read(midnight + np.arange(25) / 24))
    assert np.corrcoef(by_hour, np.bincount(actions["at"].dt.hour))[0, 1] > 0.95
    assert np.diff(clock.read([midnight, midnight + 7])) == pytest.approx(7)


def test_a_saved_twin_gives_the_same_future(twin, tmp_path):
    twin.save(tmp_path / "forum.twin")
    assert_same(Twin.load(tmp_path / "forum.twin").simulate(seed=3), twin.simulate(seed=3))
    names = zipfile.ZipFile(tmp_path / "forum.twin").namelist()
    assert {name.split(".")[-1] for name in names} == {"json", "parquet"}


def test_a_foreign_or_newer_file_is_refused(tmp_path):
    (tmp_path / "text").write_text("hello")
    with zipfile.ZipFile(tmp_path / "newer", "w") as archive:
        archive.writestr("twin.json", json.dumps({"format": 3}))
    for name, message in [("text", "damaged"), ("newer", "Upgrade"), ("none", "Cannot read")]:
        with pytest.raises(emograph.FileError, match=message):
            Twin.load(tmp_path / name)


def test_a_future_is_a_sound_history(twin):
    whole = twin.simulate("14d")
    actions = whole.actions
    future = actions[actions["simulated"]]
    assert_same(whole.observed(), twin.history)
    assert actions["at"].is_monotonic_increasing
    assert future["at"].between(twin.origin, twin.origin + pd.Timedelta("14D"), "right").all()
    assert actions["user"].nunique() == len(whole.users) == whole.users["name"].nunique()
    assert actions["post"].nunique() == len(whole.posts)
    replies = future[future["parent"] >= 0]
    assert len(replies) > len(future) / 4
    assert (replies["parent"] < replies.index).all()
    assert (actions["post"].to_numpy()[replies["parent"]] == replies["post"]).all()
    for emotion in ("valence", "arousal"):
        real = twin.history.actions[emotion]
        assert future[emotion].mean() == pytest.approx(real.mean(), abs=0.08)
        assert future[emotion].std() == pytest.approx(real.std(), rel=0.15)
