import math
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from emograph import Config, replicate, simulate
from emograph.experiments.paper import measures, preset
from emograph.experiments.paper.claims import CLAIMS, FIRST_SEED
from emograph.experiments.paper.replication import judged, readable
from tests.experiments.small import SERIAL, SMALL

CLAIM = {claim.key: claim for claim in CLAIMS}


@pytest.fixture(scope="module")
def one_seed():
    return replicate(seeds=1, **SERIAL)


def test_the_preset_is_near_the_papers_counts_on_a_seed_that_the_fit_did_not_use(one_seed):
    assert sum(runs for runs, _ in preset.ROUNDS) <= FIRST_SEED == one_seed.runs["seed"][0]
    results = one_seed.results.set_index("key")
    assert results["runs"].eq(1).all()
    for key in ("users_16384", "users_25000", "negative", "phi_newcomers"):
        assert results.loc[key, "verdict"] == "match"
    for key in ("posts_16384", "posts_25000", "linked_users", "strong_posts"):
        # One seed strays further than the median of twenty.
        assert results.loc[key, "median"] == pytest.approx(CLAIM[key].paper, rel=0.3)


def test_the_page_and_the_table_show_a_miss_as_a_miss(one_seed, tmp_path):
    assert readable(one_seed).set_index("result").loc["φ of charge", "verdict"] == "MISS"
    one_seed.write_page(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    for words in ("MISS", "a verdict may be luck", "Power spectra", "Seed 1000, two weeks"):
        assert words in page
    assert re.findall("<th [^>]*>([^<]*)", page)[:2] == ["result", "verdict"]


def test_runaways_miss_everything(tmp_path):
    result = replicate(Config(max_actions_per_step=1), seeds=2, **SERIAL)
    assert set(result.results["verdict"]) == {"miss"}
    assert "4 of 4 runs ran away and have no values." in result.notes
    result.write_page(tmp_path / "page.html")


@pytest.mark.parametrize(
    ("key", "values", "verdict"),
    [
        ("strong_posts", [0, 1041, 9999], "match"),
        ("strong_posts", [0, 1040, 9999], "miss"),
        ("strong_posts", [1156, math.nan], "miss"),
        ("phi_comments", [1.14], "match"),
        ("phi_comments", [1.16], "miss"),
        ("negative", [1, 1, 1, 1, 0], "match"),
        ("negative", [1, 1, 1, math.nan, 0], "miss"),
    ],
)
def test_verdicts_follow_the_tolerances(key, values, verdict):
    assert judged(CLAIM[key], pd.Series(values, dtype=float))["verdict"] == verdict


def test_a_run_cut_short_is_the_shorter_run():
    cut, short = measures.through(simulate(SMALL, steps=90), 40), simulate(SMALL, steps=40)
    for table in ("actions", "users", "posts"):
        assert_frame_equal(getattr(cut, table), getattr(short, table))


def test_the_fit_finds_the_numbers_behind_noisy_counts(monkeypatch):
    planted = {"delay.zero": 0.04, "posting.mean": 0.05}

    class Formula:
        """Stands in for simulations, with counts that meet the paper's at `planted`."""

        def summarize(self, members, summarizer, label):
            return [self.counts(member.config, member.seed) for member in members]

        def counts(self, config, seed):
            activity = (config.delay.zero / planted["delay.zero"]) ** 5
            posting = config.posting.mean / planted["posting.mean"]
            factors = {
                "users_16384": config.arrivals.rate / 3.8,
                "users_25000": config.arrivals.rate / 3.8,
                "posts_16384": activity * posting,
                "posts_25000": activity * posting,
                "linked_users": activity / posting,
                "strong_posts": activity,
            }
            noise = np.random.default_rng(seed).lognormal(0, 0.03)
            counts = {key: CLAIM[key].paper * factor * noise for key, factor in factors.items()}
            return {**counts, "negative": 1} if seed % 10 else {}  # some run away

    monkeypatch.setattr(preset, "fit_course", lambda: 7)
    fitted = preset.fit_preset(Formula())
    assert (fitted.arrivals.course, fitted.arrivals.rate) == pytest.approx((7, 3.8), rel=0.03)
    assert fitted.delay.zero == pytest.approx(0.04, rel=0.01)
    assert fitted.posting.mean == pytest.approx(0.05, rel=0.03)


def test_the_presets_course_is_the_one_that_the_fit_takes(monkeypatch):
    monkeypatch.setattr(preset, "COURSES", range(2100, 2200))
    assert preset.fit_course() == Config().arrivals.course


def test_the_preset_keeps_what_the_fit_assumes():
    assert Config().changed(preset.ASSUMED) == Config()


def test_the_manual_lists_every_result():
    page = (Path(__file__).parents[2] / "docs" / "replication.md").read_text(encoding="utf-8")
    assert [claim.result for claim in CLAIMS if f"| {claim.result} |" not in page] == []
