"""Every method against planted groups, and on graphs with next to nothing in them."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from emograph.communities import find_communities
from emograph.communities.graphs import build_graph
from emograph.communities.louvain import louvain
from tests.communities.planted import log, of_sizes, planted, recovery

pytestmark = pytest.mark.slow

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


@pytest.mark.parametrize("on", ["users", "bipartite"])
@pytest.mark.parametrize(
    "sizes", [(40, 58, 76, 94, 112, 130), (300, 40), (200,)], ids=["six", "one small", "one crowd"]
)
def test_likelihood_finds_the_planted_number_of_groups(sizes, on):
    # With equally many posts each, a small group adds under 1% to the projection's modularity.
    history = planted(of_sizes(*sizes), posts=20)
    found = find_communities(history, method="likelihood", on=on, shuffles=0)
    assert found.communities["users"].tolist() == sorted(sizes, reverse=True)


@pytest.mark.parametrize("on", ["users", "bipartite"])
def test_louvain_is_as_good_as_that_of_networkx(on):
    graph = build_graph(planted(of_sizes(60, 50, 40, 30), actions=4, noise=0.5), on=on)
    network = nx.from_scipy_sparse_array(graph.adjacency())
    ours, theirs = [], []
    for seed in range(4):
        ours.append(graph.modularity(louvain(graph.adjacency(), np.random.default_rng(seed))))
        found = nx.community.louvain_communities(network, seed=seed)
        theirs.append(nx.community.modularity(network, found))
    assert np.mean(ours) == pytest.approx(np.mean(theirs), abs=0.01)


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
