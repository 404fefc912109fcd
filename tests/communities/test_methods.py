"""Every method against planted groups, and on graphs with next to nothing in them."""

import numpy as np
import pandas as pd
import pytest

from emograph.communities import find_communities
from tests.communities.planted import log, of_sizes, planted, recovery

EMBEDDING = pytest.param("embedding", marks=pytest.mark.graspologic)
COUNTING = ["spectral", "likelihood", EMBEDDING]
METHODS = ["louvain", "leiden", *COUNTING]
GROUPS = of_sizes(240, 120, 60, 32)


@pytest.fixture(scope="module")
def history():
    return planted(GROUPS)


@pytest.mark.parametrize("on", ["users", "posts", "bipartite"])
@pytest.mark.parametrize("method", METHODS)
def test_recovers_planted_groups_of_unequal_size(history, method, on):
    found = find_communities(history, method=method, on=on, shuffles=0)
    assert recovery(history, found, GROUPS) > 0.9
    assert found.communities["size"].is_monotonic_decreasing


@pytest.mark.parametrize("method", METHODS)
def test_a_seed_gives_one_answer(method):
    formless = planted(of_sizes(120), actions=4)
    first, second = (find_communities(formless, method=method, shuffles=2, seed=5) for _ in "ab")
    pd.testing.assert_frame_equal(first.members, second.members)
    pd.testing.assert_frame_equal(first.slices, second.slices)


@pytest.mark.parametrize("on", ["users", "bipartite"])
@pytest.mark.parametrize("method", COUNTING)
def test_a_given_number_of_groups_is_used(history, method, on):
    found = find_communities(history, method=method, on=on, groups=2, shuffles=0)
    assert len(found.communities) == 2


@pytest.mark.parametrize("method", METHODS)
def test_separate_parts_stay_apart_and_a_loner_has_no_community(method):
    found = find_communities(log("ap bp cp dq eq fr"), method=method, on="users")
    assert found.members["community"].tolist() == [0, 0, 0, 1, 1]
    assert found.slices[["nodes", "isolated"]].values.tolist() == [[6, 1]]


@pytest.mark.parametrize("on", ["users", "posts", "bipartite"])
@pytest.mark.parametrize("method", METHODS)
def test_empty_and_tiny_slices(method, on):
    found = find_communities(log("ap", "", "ap aq bp bq", "ap"), method=method, on=on, window="1d")
    assert found.slices["communities"].tolist()[:2] == [on == "bipartite", 0]
    assert found.slices["communities"].iloc[2] >= 1
    assert np.isnan(found.slices["modularity"].iloc[1])


@pytest.mark.parametrize("method", METHODS)
def test_a_filter_that_leaves_nothing(history, method):
    found = find_communities(history, method=method, min_degree=10_000)
    assert found.slices["nodes"].tolist() == [0]
    assert found.communities.empty
    assert found.lineages.empty
