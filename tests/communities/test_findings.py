"""Whether communities are real, what they did, what became of them, and what is refused."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from emograph import simulate
from emograph.communities import Options, find, find_communities, methods
from emograph.errors import ConfigError
from tests.communities.planted import log, of_sizes, planted

METHODS = ["louvain", "leiden", "spectral", "likelihood"]


@pytest.mark.parametrize("method", METHODS)
def test_planted_groups_beat_their_shuffles_and_one_crowd_does_not(method):
    real, crowd = (
        find_communities(planted(groups, actions=6), method=method).slices.iloc[0]
        for groups in (of_sizes(100, 60), of_sizes(160))
    )
    assert real["significant"] is True
    assert crowd["significant"] is False
    assert crowd["modularity"] == pytest.approx(crowd["shuffled"], abs=0.03)


def test_a_stronger_engine_than_that_of_the_shuffles_is_not_taken_for_structure():
    weaker = methods.louvain_in_order
    mixed = replace(methods.local_partitioner("leiden"), divide_shuffled=weaker)
    crowd, options = planted(of_sizes(400), actions=4), Options.of(method="louvain", shuffles=10)
    verdicts = [
        find.analyse(crowd, options, replace(mixed, shuffles_elsewhere=guarded)).slices.iloc[0]
        for guarded in (False, True)
    ]
    assert [row["significant"] for row in verdicts] == [True, False]


def test_spectral_says_whether_a_gap_stands_out():
    real, crowd = (
        find_communities(planted(groups), method="spectral", shuffles=0).slices.iloc[0]
        for groups in (of_sizes(100, 60, 40), of_sizes(200))
    )
    assert (real["clear_gap"], real["communities"], crowd["clear_gap"]) == (True, 3, False)


def test_timing_tells_cohorts_from_groups_that_live_side_by_side():
    groups = of_sizes(80, 80)
    in_turn = planted(np.where(groups == 0, 0, -1), np.where(groups == 1, 1, -1))
    cohorts, together = (
        find_communities(history, method="leiden", on="users", shuffles=0).slices["timing"][0]
        for history in (in_turn, planted(groups))
    )
    assert cohorts > 0.4  # Leiden may split each cohort further, and timing cannot explain that
    assert together < 0.2
    assert find_communities(in_turn, method="spectral", groups=2).slices["timing"][0] > 0.95


def test_a_community_is_described_by_its_members_actions():
    history = planted(of_sizes(40, 20), noise=0)
    found = find_communities(history, method="spectral", shuffles=0).communities
    columns = ["size", "actions", "charge", "valence", "arousal"]
    assert found[columns].values.tolist() == [
        [40, 480, -480, -0.5, 0.75],
        [20, 240, 240, 0.25, 0.25],
    ]
    own = history.actions[history.actions["valence"] < 0]
    assert (found["first"][0], found["last"][0]) == (own["at"].min(), own["at"].max())
    counts = own["post"].map(history.posts["name"]).value_counts()
    assert counts[found["main_posts"][0]].tolist() == counts.head(3).tolist()


def test_a_log_without_emotion_has_no_charge():
    found = find_communities(log("ap bp"), method="leiden")
    assert found.communities[["charge", "valence", "arousal"]].isna().all(axis=None)


@pytest.mark.parametrize("method", METHODS)
def test_a_planted_merge_split_birth_growth_and_death_are_found(method):
    blocks = of_sizes(48, 32, 36, 24, 20, 28, 12)
    days = [[0, 1, 2, 2, 3, -1, -1], [0, 0, 2, 2, -1, 4, -1], [0, 0, 2, 5, -1, 4, 4]]
    history = planted(*(np.array(day)[blocks] for day in days), actions=20, noise=0.02)
    found = find_communities(history, method=method, on="users", window="1d", shuffles=0)
    assert found.communities[["slice", "size", "lineage", "event", "fate"]].values.tolist() == [
        [0, 60, 0, "birth", "continues"],
        [0, 48, 1, "birth", "merge"],
        [0, 32, 2, "birth", "merge"],
        [0, 20, 3, "birth", "death"],
        [1, 80, 1, "merge", "continues"],
        [1, 60, 0, "steady", "split"],
        [1, 28, 4, "birth", "continues"],
        [2, 80, 1, "steady", "open"],
        [2, 40, 4, "growth", "open"],
        [2, 36, 0, "split", "open"],
        [2, 24, 5, "split", "open"],
    ]
    merged = found.transitions.query("slice == 0 and target == 0")
    assert merged[["source", "shared", "overlap"]].values.tolist() == [[1, 48, 0.6], [2, 32, 0.4]]
    assert found.lineages["last_slice"].tolist() == [2, 2, 0, 0, 2, 2]


def test_a_projection_too_large_is_refused_with_a_filter_that_fits(monkeypatch):
    monkeypatch.setattr(methods, "pairs_in_memory", lambda bytes_per_pair: 2000)
    history = planted(of_sizes(100, 60))
    with pytest.raises(ConfigError, match="room for 2,000") as refusal:
        find_communities(history, method="leiden", on="users")
    degree = int(re.search(r"--min-degree (\d+)", str(refusal.value))[1])
    assert len(find_communities(history, method="leiden", on="users", min_degree=degree).members)
    with pytest.raises(ConfigError, match="room for"):
        find_communities(history, method="leiden", on="users", min_degree=degree - 1)


def test_slices_with_too_many_members_are_refused(monkeypatch):
    monkeypatch.setattr(find, "MOST_MEMBERSHIPS", 5)
    with pytest.raises(ConfigError, match="longer --stride"):
        find_communities(log("ap bp", "ap bp", "ap bp"), method="leiden", window="1d")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "lieden"}, "Did you mean 'leiden'"),
        ({"on": "user"}, "Did you mean 'users'"),
        ({"window": "2 fortnights"}, "not a duration"),
        ({"window": 0}, "window: should be greater"),
        ({"stride": "1d"}, "Add a --window"),
        ({"cumulative": True}, "Add a --window"),
        ({"groups": 3}, "finds the number of communities itself"),
        ({"commons": "min"}, "Add --on users"),
        ({"shuffles": -1}, "shuffles"),
        ({"seed": 2**63}, "seed"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ConfigError, match=message):
        find_communities(log("ap"), **{"method": "leiden"} | options)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(methods, "find_spec", lambda name: None)
    with pytest.raises(ConfigError, match=re.escape(".[graspologic]")):
        find_communities(log("ap"), method="embedding")


def test_slices_get_fewer_shuffles_unless_asked():
    asked = [{}, {"window": "1d"}, {"window": "1d", "shuffles": 5}]
    assert [Options.of(method="leiden", **it).shuffles for it in asked] == [5, 3, 5]


def test_slices_tell_their_times():
    found = find_communities(log("ap", "ap", "", "ap"), method="leiden", window="36h", stride="1d")
    hours = (found.slices[["start", "end"]] - found.slices["start"][0]) // pd.Timedelta("1h")
    assert hours.values.tolist() == [[0, 36], [24, 60], [48, 72]]


@pytest.mark.parametrize("threads", [2, 8])
def test_findings_do_not_depend_on_the_number_of_threads(threads):
    history, options = simulate(steps=300, seed=1), Options.of(method="leiden", window=100)
    alone, together = (
        find.analyse(history, options, replace(methods.local_partitioner("leiden"), threads=count))
        for count in (1, threads)
    )
    assert len(alone.slices) >= 3
    for table in ("slices", "communities", "members", "transitions"):
        pd.testing.assert_frame_equal(getattr(alone, table), getattr(together, table))
