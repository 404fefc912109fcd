import numpy as np
import pytest

from emograph import simulate
from emograph.communities.branches import find_branches, rays
from emograph.communities.graphs import build_graph
from emograph.communities.shuffles import shuffled
from tests.communities.planted import log, of_sizes, planted


def planted_users(sizes, noise, seed=0):
    history = planted(of_sizes(*sizes), noise=noise, seed=seed)
    graph = build_graph(history, on="users")
    return graph, of_sizes(*sizes)[history.users["name"].astype(int).to_numpy()[graph.rows]]


@pytest.mark.parametrize("noise", [0, 0.3])
@pytest.mark.parametrize("sizes", [(150, 50), (70, 70, 70), (100, 60, 40, 40)], ids=str)
def test_each_planted_group_is_a_branch(sizes, noise):
    graph, truth = planted_users(sizes, noise)
    found = find_branches(graph)
    assert found.count == len(sizes)
    commonest = [np.bincount(truth[found.labels == label]).max() for label in range(found.count)]
    assert sum(commonest) >= 0.95 * len(truth)


def test_five_groups_need_four_axes_to_be_sure():
    graph, _ = planted_users((40, 60, 100, 60, 40), 0.2)
    assert find_branches(graph, axes=4).count == 5
    assert find_branches(graph).count in (4, 5)


def test_posts_branch_like_their_users():
    history = planted(of_sizes(120, 120, 120), noise=0.1)
    assert find_branches(build_graph(history, on="posts")).count == 3


@pytest.mark.parametrize("seed", range(3))
def test_one_group_and_shuffled_groups_have_none(seed):
    assert find_branches(planted_users((200,), 0, seed)[0]).count == 0
    groups, _ = planted_users((70, 70, 70), 0.1, seed)
    assert find_branches(shuffled(groups, np.random.default_rng(seed + 9))).count == 0


@pytest.mark.slow
@pytest.mark.parametrize("on", ["users", "posts"])
def test_a_shuffled_simulation_has_none(on):
    graph = build_graph(simulate("paper-v1", steps="10d", seed=1), on=on, min_degree=6)
    assert find_branches(graph).count >= 2
    assert find_branches(shuffled(graph, np.random.default_rng(9))).count == 0


def test_a_round_cloud_has_no_rays():
    assert (rays(np.random.default_rng(0).normal(size=(3000, 3))) == -1).all()


@pytest.mark.parametrize("actions", ["ap", "ap bq", "ap bp", "ap bp cp"])
def test_a_tiny_graph_has_none(actions):
    assert find_branches(build_graph(log(actions), on="users")).count == 0


def test_an_empty_graph_has_none():
    assert find_branches(build_graph(log("ap bp"), on="users", min_degree=6)).count == 0
