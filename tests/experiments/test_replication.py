import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from emograph import Config, replicate, simulate
from emograph.experiments.paper import measures, preset
from emograph.experiments.paper.claims import CLAIM, CLAIMS, FIRST_SEED
from emograph.experiments.paper.groups import group_measures
from emograph.experiments.paper.replication import judged, readable
from tests.communities.planted import of_sizes, planted
from tests.experiments.small import SERIAL, SMALL

FIGURES = ("2", "3", "4", "5", "6a", "6c", "7", "8a", "8b", "9", "10", "11", "S4", "S5")


@pytest.fixture(scope="module")
def one_seed():
    return replicate(seeds=1, **SERIAL)


@pytest.mark.slow
def test_the_preset_is_near_the_papers_counts_on_a_seed_that_the_fit_did_not_use(one_seed):
    assert sum(preset.ROUNDS) <= FIRST_SEED == one_seed.runs["seed"][0]
    results = one_seed.results.set_index("key")
    assert results["runs"].eq(1).all()
    for key in ("users_16384", "users_25000", "negative", "phi_newcomers", "clipped"):
        assert results.loc[key, "verdict"] == "match"
    for key in ("posts_16384", "posts_25000", "strong_posts", "phi_comments", "phi_exposed_users"):
        # One seed strays further than the median of twenty.
        assert results.loc[key, "median"] == pytest.approx(CLAIM[key].paper, rel=0.3)
    assert results.loc["linked_users", "verdict"] == "miss"  # as the manual says


@pytest.mark.slow
def test_the_page_and_the_table_show_a_miss_as_a_miss(one_seed, tmp_path):
    assert readable(one_seed).set_index("result").loc["φ of charge", "verdict"] == "MISS"
    one_seed.write_page(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    for words in ("MISS", "may be due to chance", *(f"Figure {number}" for number in FIGURES)):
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


def test_the_first_26_rows_keep_their_tolerances():
    first = [claim for claim in CLAIMS if not claim.added]
    assert len(first) == 26
    bounds = {claim.key: (claim.low, claim.high) for claim in first}
    assert bounds["clipped"] == bounds["charge_drift"] == (0, 0.1)
    assert bounds["phi_comments"] == pytest.approx((0.85, 1.15))
    assert bounds["linked_users"] == pytest.approx((4114.8, 5029.2))


def test_the_papers_picture_of_its_groups_is_recognised():
    # Five groups over eight days. Group 0 is the largest and negative; 3 and 4 leave after day 2.
    sizes = of_sizes(60, 20, 20, 20, 20)
    history = planted(*[sizes] * 2, *[np.where(sizes < 3, sizes, -1)] * 6, actions=2)
    groups = history.users["name"].astype(int).map(pd.Series(sizes))
    assert group_measures(history, groups) == {
        "fading_groups": 2,
        "fading_balanced": 0,  # they are all positive
        "largest_lasts": 1,
        "largest_valence": -0.5,
        "largest_arousal": 0.75,
    }
    either_way = np.resize([0.5, -0.5], len(history.actions))
    balanced = replace(history, actions=history.actions.assign(valence=either_way))
    found = group_measures(balanced, groups)
    assert (found["fading_balanced"], found["largest_lasts"]) == (1, 0)


def test_the_manual_lists_every_result():
    page = (Path(__file__).parents[2] / "docs" / "replication.md").read_text(encoding="utf-8")
    assert [claim.result for claim in CLAIMS if f"| {claim.result} |" not in page] == []
