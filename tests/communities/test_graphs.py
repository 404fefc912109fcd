"""Projections, slices, modularity, eigenvalues and shuffles, against dense and plain answers."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emograph.communities import find_communities, spectral
from emograph.communities.graphs import build_graph
from emograph.communities.shuffles import shuffled
from emograph.communities.slices import time_slices
from emograph.errors import ConfigError
from tests.communities.planted import log, of_sizes, planted

COMMONS = {"product": np.multiply, "min": np.minimum, "binary": lambda a, b: (a * b > 0) * 1}
small_logs = st.lists(
    st.tuples(st.sampled_from("abcdef"), st.sampled_from("pqrs")), min_size=1, max_size=30
).map(lambda pairs: log(" ".join(map("".join, pairs))))


def dense(history, on, commons="product"):
    counts = np.zeros((len(history.users), len(history.posts)))
    np.add.at(counts, (history.actions["user"], history.actions["post"]), 1)
    if on == "bipartite":
        half = np.pad(counts, [(0, counts.shape[1]), (len(counts), 0)])
        return half + half.T
    rows = counts if on == "users" else counts.T
    matrix = np.array([COMMONS[commons](row, rows).sum(axis=1) for row in rows], dtype=float)
    np.fill_diagonal(matrix, 0)
    return matrix


@pytest.mark.parametrize(
    ("on", "commons"),
    [("bipartite", "product"), *((on, rule) for on in ("users", "posts") for rule in COMMONS)],
)
@given(history=small_logs, seed=st.integers(0, 100))
def test_a_graph_is_its_definition(on, commons, history, seed):
    graph, expected = build_graph(history, on=on, commons=commons), dense(history, on, commons)
    assert graph.adjacency().toarray().tolist() == expected.tolist()
    assert graph.times(np.eye(graph.size)).tolist() == expected.tolist()
    assert graph.most_pairs() >= np.count_nonzero(expected) // 2
    if expected.any():
        labels = np.random.default_rng(seed).integers(3, size=graph.size)
        groups = [set(np.flatnonzero(labels == label)) for label in range(3)]
        newman = nx.community.modularity(nx.from_numpy_array(expected), groups)
        assert graph.modularity(labels) == pytest.approx(newman)


def test_a_slice_counts_only_its_own_actions():
    history = log("ap ap bp", "ap bp bp bp", "cp")
    second_day = build_graph(history, 288, 575, on="users")
    assert second_day.adjacency().toarray().tolist() == [[0, 3], [3, 0]]
    found = find_communities(history, method="leiden", window="1d", stride="1d", cumulative=True)
    assert found.communities.groupby("slice")["actions"].sum().tolist() == [3, 8]


def test_filters_count_links_and_actions_in_the_bipartite_graph():
    history = log("ap aq ar bp bp bp bp cp cq")
    assert build_graph(history, on="users", min_degree=2).rows.tolist() == [0, 2]
    assert build_graph(history, on="users", min_strength=3).rows.tolist() == [0, 1]
    assert build_graph(history, on="posts", min_degree=2).rows.tolist() == [0, 1]
    both = build_graph(history, min_strength=3)
    assert (both.rows.tolist(), both.columns.tolist()) == ([0, 1], [0])


@given(st.integers(0, 300), st.integers(1, 50))
def test_slices_without_a_stride_hold_every_step_once(last, window):
    spans = time_slices(last, window)
    assert [step for first, end in spans for step in range(first, end + 1)] == [*range(last + 1)]


@given(st.integers(0, 300), st.integers(1, 50), st.integers(1, 80))
def test_a_slice_lies_within_the_run_and_keeps_to_its_window(last, window, stride):
    for first, end in time_slices(last, window, stride):
        assert 0 <= first <= end <= last
        assert first % stride == 0
        assert end - first <= window


def test_two_weeks_make_fourteen_days_and_too_many_slices_are_refused():
    assert len(time_slices(4032, 288)) == 14
    with pytest.raises(ConfigError, match=r"4,032 slices.*at least 15min"):
        time_slices(4032, 1)


@pytest.mark.parametrize("noise", [0.1, 0], ids=["connected", "three parts"])
@pytest.mark.parametrize(
    ("on", "commons"), [("users", "product"), ("users", "min"), ("bipartite", "product")]
)
def test_eigenpairs_agree_with_a_dense_solver(on, commons, noise):
    history = planted(of_sizes(spectral.DENSE_NODES + 40, 120, 60), noise=noise)
    found = find_communities(history, method="spectral", on=on, commons=commons, shuffles=0)
    weights = dense(history, on, commons)
    strength = weights.sum(axis=1)
    laplacian = np.eye(len(weights)) - weights / np.sqrt(np.outer(strength, strength))
    values, vectors = found.spectra[0].eigenvalues, found.spectra[0].eigenvectors.to_numpy()
    assert len(values) == 20
    assert np.abs(values - np.linalg.eigvalsh(laplacian)[:20]).max() < 1e-8
    assert np.abs(laplacian @ vectors - vectors * values).max() < 1e-8


def test_spectral_never_forms_the_projection(monkeypatch):
    history = planted(of_sizes(400, 200))
    monkeypatch.delattr(type(build_graph(history)), "adjacency")
    found = find_communities(history, method="spectral", shuffles=1)
    assert found.communities["size"].tolist() == [400, 200]


@pytest.mark.parametrize("on", ["users", "posts"])
def test_a_shuffle_keeps_every_degree_and_strength_and_moves_most_links(on):
    graph = build_graph(planted(of_sizes(200, 100), actions=20), on=on)
    before, after = graph.links, shuffled(graph, np.random.default_rng(0)).links
    for axis in (0, 1):
        assert after.sum(axis=axis).tolist() == before.sum(axis=axis).tolist()
        assert after.sign().sum(axis=axis).tolist() == before.sign().sum(axis=axis).tolist()
    assert (after * before).nnz < 0.35 * before.nnz
