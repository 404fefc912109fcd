"""Planted effects come back, and none is invented. study.py does the same on more seeds."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from emograph.analysis import Estimate
from emograph.emotion_effects import estimate_effects, estimates, find_effects, findings
from emograph.emotion_effects.fading import Fading
from emograph.emotion_effects.threads import Threads
from emograph.emotion_effects.timing import Timing
from emograph.runs.effects import effects
from emograph.sample import sample_forum
from tests.emotion_effects.forums import FORUMS, without_parents
from tests.report.conftest import random_log
from tests.support.cli import emograph as command
from tests.support.cli import emograph_json
from tests.support.histories import full_log


@pytest.fixture(scope="module")
def planted():
    return sample_forum(contagion=0.15, negative_replies=1.8, newcomer_return=-0.3).history


@pytest.mark.slow
@pytest.mark.parametrize("forum", FORUMS)
@pytest.mark.parametrize(("contagion", "ratio"), [(0, 1), (0.15, 1.8)])
def test_planted_effects_come_back(forum, contagion, ratio):
    found = [estimate_effects(FORUMS[forum](seed, contagion, ratio)) for seed in range(3)]
    means = np.mean([[it.value for it in each] for each in found], axis=0)
    assert means[0] == pytest.approx(contagion, abs=0.04)
    assert np.exp(means[1]) == pytest.approx(ratio, rel=0.12)


def test_plain_figures_mislead_where_nothing_is_planted():
    found = find_effects(sample_forum().history)
    contagion, replies, _ = found.effects.itertuples()
    assert contagion.plain_low > 0.25
    assert replies.plain_low > 1
    assert set(found.effects["verdict"]) == {"no clear effect"}
    assert all("no clear" in sentence for sentence in found.sentences)


def test_each_effect_gets_its_sentence_and_a_placebo_that_finds_nothing(planted):
    found = effects(planted)
    table = found.effects.set_index("name")
    truth = pd.Series({"contagion": 0.15, "negative_replies": 1.8, "newcomer_return": -0.3})
    assert truth.between(table["low"], table["high"]).all()
    assert pd.Series([0, 1, 0], table.index).between(table.placebo_low, table.placebo_high).all()
    assert table["verdict"].tolist() == ["higher", "higher", "lower"]
    contagion, ratio, change = table["estimate"]
    assert found.sentences[0].startswith(f"Mood spreads: {contagion:.1%} of")
    assert f"{ratio:.2f} times as many" in found.sentences[1]
    assert f"{-100 * change:.1f} percentage points lower" in found.sentences[2]


def test_an_effect_that_the_placebo_shares_is_doubtful():
    assert findings._verdict(Estimate(0.1, 0.01), Estimate(0.08, 0.01)) == "doubtful"
    assert findings._verdict(Estimate(0.1, 0.01), Estimate(0.04, 0.01)) == "higher"


def test_only_a_forecasts_past_counts(planted):
    origin = planted.actions["at"].iloc[6000]
    future = planted.actions["at"] > origin
    forecast = replace(planted, actions=planted.actions.assign(simulated=future), origin=origin)
    assert estimate_effects(forecast)[:2] == estimate_effects(planted.until(origin))[:2]


def test_unscored_rows_and_a_sample_of_threads_leave_the_answer(planted, monkeypatch):
    monkeypatch.setitem(estimates.MOST_ACTIONS, True, 12_000)
    valence = planted.actions["valence"].mask(planted.actions.index % 5 == 0)
    found = find_effects(replace(planted, actions=planted.actions.assign(valence=valence)))
    assert found.effects["estimate"][0] == pytest.approx(0.15, abs=0.05)
    assert found.effects["estimate"][1] == pytest.approx(1.8, rel=0.2)
    assert "random sample" in found.caveats[0]


HARD_LOGS = {
    "no valence": (lambda: random_log(300, 9, 9, 9000), "has no valence"),
    "one action": (lambda: random_log(1, 1, 1, 1, valence=(0, 1)), "the log has 0"),
    "tiny": (full_log, "it takes 100 replies"),
    "one thread": (lambda: random_log(900, 50, 1, 9000, valence=(-1, 1)), "the log has 1."),
    "one score": (lambda: random_log(900, 50, 40, 9000, valence=(1, 1)), "same valence"),
    "all positive": (lambda: random_log(900, 50, 40, 9000, valence=(0.2, 1)), "are negative"),
    "one moment": (lambda: random_log(900, 50, 40, 1, valence=(-1, 1)), "neither reply parents"),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", HARD_LOGS)
def test_too_little_gives_cannot_tell_with_the_reason(name, tmp_path):
    make, reason = HARD_LOGS[name]
    found = effects(make())
    assert found.sentences[1].startswith("Cannot tell whether")
    assert reason in found.sentences[1]
    assert found.effects.loc[1, ["estimate", "low", "high"]].isna().all()
    assert "Cannot tell" in found.write_page(tmp_path / "page.html").read_text(encoding="utf-8")


def test_moods_that_are_only_habits_are_not_contagion(planted):
    habits = planted.actions.assign(valence=np.sin(planted.actions["user"]))
    found = find_effects(replace(planted, actions=habits).until(habits["at"].iloc[4000]))
    assert found.effects["verdict"][0] in ("cannot tell", "no clear effect")


def test_fading_sums_equal_the_sums_over_pairs():
    rng = np.random.default_rng(0)
    group, time = np.repeat([0, 1, 2], [6, 1, 5]), np.sort(rng.random(12))
    scales, weights = np.array([0.1, 2.0]), rng.random(12)
    pairs = np.tril(group[:, None] == group, -1) * np.exp(
        (time - time[:, None]) / scales[:, None, None]
    )
    fading = Fading(time, np.diff(group, prepend=-1) > 0, scales)
    assert fading.earlier(weights) == pytest.approx(pairs @ weights)
    assert fading.later(weights) == pytest.approx(weights @ pairs)


def test_the_timing_models_gradient_is_that_of_its_likelihood():
    timing = Timing(Threads.of(without_parents(sample_forum(1000).history)))
    at = timing.fit.values + 0.1
    slopes = [
        (timing._model(at + step)[0] - timing._model(at - step)[0]) / 2e-5
        for step in 1e-5 * np.eye(len(at))
    ]
    assert timing._model(at)[1].sum(axis=1) == pytest.approx(slopes, abs=1e-4)


@pytest.mark.slow
def test_the_command_answers_first_and_as_json(tmp_path):
    export, page = tmp_path / "forum.csv", tmp_path / "effects.html"
    sample_forum(4000, contagion=0.3).frame(valence=True).to_csv(export, index=False)
    text = command("effects", export, "--out", page).stdout
    assert text.startswith("Mood spreads")
    assert max(len(line) for line in text.split("\n\n")[1].splitlines()) <= 80
    assert "associations" in text
    assert "Mood spreads" in page.read_text(encoding="utf-8")
    rows = emograph_json("effects", export)["effects"]
    assert [row["name"] for row in rows] == ["contagion", "negative_replies", "newcomer_return"]
    assert rows[0]["low"] < 0.3 < rows[0]["high"]
    assert ".html" in command("effects", export, "--out", export, code=2).stderr


@pytest.mark.slow
def test_on_reddit_controls_lower_the_contagion_and_the_placebo_finds_none(shared):
    contagion = effects(shared / "data" / "reddit-2006", valence="vader").effects.iloc[0]
    assert 0 < contagion["high"] < contagion["plain_high"]
    assert contagion["placebo_low"] < 0 < contagion["placebo_high"]
