import numpy as np
import pytest
from scipy import stats

from emograph import ConfigError, compare
from emograph.experiments.outcomes import Outcomes
from emograph.interventions import Bots, Hide, Surge
from tests.experiments.small import SERIAL, SMALL, with_interventions


def row(result, outcome, variant="variant"):
    return result.differences.set_index(["variant", "outcome"]).loc[variant, outcome]


@pytest.mark.slow
def test_intervals_cover_zero_as_often_as_they_claim():
    """Over comparisons of a config with itself that share no seed."""
    covered = []
    for number in range(60):
        result = compare(
            SMALL, SMALL, seeds=6, steps=25, seed=12 * number, independent=True, **SERIAL
        )
        assert result.runs["seed"].is_unique
        rows = result.differences.set_index("outcome")
        rows = rows.loc[["negative_share", "charge", "actions", "largest_avalanche"]]
        covered.append((rows["low"] <= 0) & (rows["high"] >= 0))
    assert np.mean(covered) == pytest.approx(0.95, abs=0.04)


def test_a_planted_effect_is_found_at_its_size():
    asleep = SMALL.changed({"activation": 0, "old_post_rate": 0.5, "fresh_steps": 5})
    surged = asleep.changed({"interventions": [Surge(rate=2, start=21, end=50)]})
    found = row(compare(asleep, surged, seeds=20, steps=50, **SERIAL), "actions")
    assert found["verdict"] == "higher"
    assert found["low"] < 60 * 1.5 < found["high"]  # half of the newcomers comment twice
    assert found["high"] - found["low"] < 6


def test_a_difference_is_that_of_the_pairs():
    angry = with_interventions(Bots(valence=-1, rate=0.5))
    result = compare(SMALL, angry, seeds=12, steps=60, **SERIAL)
    shares = result.runs.pivot(index="seed", columns="variant", values="negative_share")
    expected = stats.ttest_rel(shares["variant"], shares["base"]).confidence_interval()
    found = row(result, "negative_share")
    assert (found["low"], found["high"]) == pytest.approx(expected)
    assert found["verdict"] == "higher"
    assert "bot_actions" in result.outcomes
    assert "visible_actions" not in result.outcomes


def test_it_says_when_nothing_differs_and_when_it_cannot_tell():
    idle = with_interventions(Hide(share=0))
    paired = compare(SMALL, idle, seeds=5, steps=40, **SERIAL)
    assert set(paired.differences["verdict"]) == {"same"}
    apart = compare(SMALL, idle, seeds=5, steps=40, independent=True, **SERIAL)
    assert row(apart, "charge")["verdict"] == "cannot tell"


def test_hiding_that_nobody_notices_is_no_change_of_mood():
    late = with_interventions(Hide(share=1, below=0, delay=1000))
    result = compare(SMALL, late, seeds=8, steps=40, **SERIAL)
    assert row(result, "negative_share")["verdict"] == "same"
    assert row(result, "visible_negative_share")["verdict"] == "lower"


def test_runaways_are_counted_and_shown():
    result = compare(SMALL, SMALL.changed({"max_actions_per_step": 1}), seeds=9, steps=20, **SERIAL)
    assert (row(result, "runaway")[["difference", "verdict"]] == [1, "higher"]).all()
    assert (row(result, "actions")[["pairs", "verdict"]] == [0, "cannot tell"]).all()
    assert any(note.startswith("9 of 18 runs ran away") for note in result.notes)


def test_notes_say_what_was_changed_and_that_it_is_a_model():
    variants = {"calm": SMALL.changed({"attention": 0.5, "decay": 0.1}), "base": SMALL}
    notes = compare(SMALL, variants, seeds=2, steps=5, **SERIAL).notes
    assert notes[:2] == [
        "calm differs from base in: decay, attention.",
        "base (2) differs from base in: nothing.",
    ]
    assert "about the model" in notes[-1]
    assert "scorecard" in notes[-1]


def test_a_row_is_made_again():
    result = compare(SMALL, with_interventions(Hide(share=1)), seeds=3, steps=40, **SERIAL)
    again = Outcomes()(result.remake(3))
    assert again == result.runs.loc[3, list(again)].to_dict()
    with pytest.raises(ConfigError, match="from 0 to 5"):
        result.remake(6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"seeds": 1}, "at least 2"),
        ({"seeds": 10**8}, "at most"),
        ({"steps": 0}, "at least one step"),
        ({"steps": 10, "since": 11}, "Nothing lies after step 10"),
        ({"seed": -1}, "seed"),
        ({"workers": 0}, "at least 1"),
        ({"workers": 2, "scheduler": "x"}, "only one of the two"),
        ({"variants": []}, "at least one variant"),
    ],
)
def test_mistakes_are_refused_before_any_run(arguments, message, monkeypatch):
    monkeypatch.delattr("emograph.experiments.members.Member.simulate")
    with pytest.raises(ConfigError, match=message):
        compare(**{"base": SMALL, "variants": SMALL, "workers": 1, **arguments})


def test_a_config_that_cannot_run_is_refused():
    short = SMALL.changed({"arrivals": {"kind": "series", "counts": [1]}})
    with pytest.raises(ConfigError, match="The arrivals cover 1 step"):
        compare(SMALL, short, steps=5, **SERIAL)
