"""Communities of a two-week run: the spectrum against NetworkX, and daily Louvain in GDS."""

from functools import partial

import networkx as nx
import numpy as np
from scipy.sparse.linalg import eigsh

import emograph
from benchmarks.measure import Result, median_seconds, seconds
from benchmarks.server import scratch_server

STEPS = 4032


def with_networkx(history, count):
    """The lowest eigenvalues by NetworkX's quickest way to a weighted projection: its matrices."""
    links = history.links()
    graph = nx.Graph()
    graph.add_weighted_edges_from(zip(links["user"], ~links["post"], links["weight"], strict=True))
    users = [user for user in history.users.index if graph.degree[user] > 5]
    weights = nx.bipartite.biadjacency_matrix(graph, users, [*~history.posts.index])
    projection = nx.from_scipy_sparse_array(weights @ weights.T)
    projection.remove_edges_from(nx.selfloop_edges(projection))
    projection.remove_nodes_from(list(nx.isolates(projection)))
    return np.sort(eigsh(nx.normalized_laplacian_matrix(projection), count, which="SA")[0])


def spectral(history):
    def ours():
        return emograph.find_communities(history, method="spectral", min_degree=6, shuffles=0)

    found, theirs = ours(), []
    values = found.spectra[0].eigenvalues
    slow = seconds(lambda: theirs.extend(with_networkx(history, len(values))))
    quick = median_seconds(ours, warm_up=False)
    detail = f"{len(found.members):,} users: {quick:.2f} s against {slow:.1f} s"
    yield Result("Spectral analysis against NetworkX", slow / quick, "×", 20, detail=detail)
    yield Result("Its eigenvalues' largest difference", abs(values - theirs).max(), "", None, 1e-8)


def daily_louvain(history):
    with scratch_server():
        emograph.save(history, "bench")
        daily = partial(emograph.find_communities, "bench", method="louvain", window="1d")
        cold = seconds(daily)
        took = median_seconds(daily, repeats=3, warm_up=False)
        (stored,) = emograph.list_analyses("bench").itertuples()
    detail = f"{len(history.actions):,} actions, {stored.slices} slices, {stored.engine}"
    yield Result("Daily Louvain with its shuffles, stored", took, "s", at_most=30, detail=detail)
    yield Result("The same as a new server's first analysis", cold, "s", at_most=30)


def measure():
    history = emograph.simulate(steps=STEPS, seed=1)
    yield from spectral(history)
    yield from daily_louvain(history)
