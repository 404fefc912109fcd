"""The search and the fit, on a formula that stands in for the simulations."""

import numpy as np
import pandas as pd
import pytest

from emograph import Config, simulate
from emograph.experiments.paper import inputs, preset, search
from emograph.experiments.paper.claims import CLAIM, FIRST_SEED
from emograph.experiments.paper.loss import SEARCHED, loss
from emograph.experiments.paper.measures import LONG_RUN, USER_NETWORK, FittedMeasures

IDEAL = {claim.key: claim.paper for claim in SEARCHED} | {
    **dict.fromkeys(["negative", "user_gap", "lasting_negative"], 1),
    **{"charge_drift": 0, "clipped": 0, "daily_peak": 10},
}
EARLY = ["actions_per_user", "clipped", "linked_users", "strong_posts"]


class Formula:
    """It meets the paper at one `delay.zero` and `posts_per_action`, with normalised fields."""

    def __init__(self, zero, posting):
        self.zero, self.posting, self.members = zero, posting, []

    def summarize(self, members, summarizer, label):
        self.members += members
        return [self.summary(member) for member in members]

    def summary(self, member):
        values = member.changes or member.scenario.config.model_dump()
        rng = np.random.default_rng(member.seed)
        busy = values["delay"]["zero"] / self.zero * rng.lognormal(0, 0.02)
        posts = busy * values["posting"]["mean"] * (1 - values["posting"]["zero"]) / self.posting
        if busy > 4:
            return {}
        factors = {"linked_users": busy, "strong_posts": busy}
        factors |= {"posts_16384": posts, "posts_25000": posts}
        found = IDEAL | {key: IDEAL[key] * factor for key, factor in factors.items()}
        found |= {"actions_per_user": busy, "clipped": 0.5 * (values["field_scale"] == "printed")}
        known = {USER_NETWORK: EARLY, LONG_RUN: found}.get(member.steps, EARLY[:2])
        return {key: found[key] for key in known}


@pytest.fixture
def one_path(monkeypatch):
    monkeypatch.setattr(inputs, "arrival_paths", lambda: [inputs.ArrivalPath(7, 4.0, 15_000)])


def test_the_search_finds_the_planted_reading_and_numbers(one_path):
    formula = Formula(zero=0.05, posting=0.02)
    first, *_, trials = search.search_rounds(formula, 3)
    pd.testing.assert_frame_equal(trials.head(len(first)), first)
    assert trials["runs"].sum() == len(formula.members)
    assert max(member.seed for member in formula.members) < FIRST_SEED
    assert trials["runaway"].any()
    table = search.best_by_reading(trials)
    assert table["field_scale"].tolist() == ["normalised"] * 2 + ["printed"] * 2
    assert table["matches"][0] == len(SEARCHED)
    assert search.finished(trials)["delay.zero"].iloc[0] == pytest.approx(0.05, rel=0.1)


def test_the_fit_finds_the_numbers_behind_noisy_counts(one_path):
    zero, posting = 1.15 * preset.START["delay.zero"], 1.15 * preset.START["posts_per_action"]
    fitted = preset.fit_preset(Formula(zero, posting))
    assert fitted.delay.zero == pytest.approx(zero, rel=0.04)
    assert fitted.posting.mean * (1 - fitted.posting.zero) == pytest.approx(posting, rel=0.05)


def test_one_count_is_forgiven_but_not_two():
    misses = [{}, {"linked_users": 9000}, {"linked_users": 9000, "strong_posts": 500}]
    none, one, two = loss(pd.DataFrame([IDEAL | miss for miss in misses]))
    assert none == 0 < one < 0.2 < 1 < two


def test_the_search_cannot_see_the_results_that_test_it():
    held_out = {key for key in CLAIM if key.startswith("constant_") or "law" in key} | {"post_q"}
    assert not any(CLAIM[key].fitted for key in held_out)
    quiet = Config().changed({"arrivals.rate": 0.05})
    seen = FittedMeasures()(simulate(quiet, steps=LONG_RUN))
    assert set(seen) - {"actions_per_user"} == {claim.key for claim in SEARCHED}


def test_the_preset_is_a_point_of_the_search():
    config = Config()
    assert config.changed(preset.READING | {"arrivals": inputs.ARRIVAL_NOISE}) == config
    assert 0.8 <= config.delay.exponent <= 1.3
    seed = config.arrivals.noise_seed
    (path,) = inputs.arrival_paths(range(seed, seed + 1))
    assert path.rate == config.arrivals.rate
