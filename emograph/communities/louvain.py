"""Louvain's method (Blondel, Guillaume, Lambiotte and Lefebvre, 2008), compiled.

NetworkX's is too slow for shuffles, and scikit-network's holds the interpreter's lock.
"""

import numpy as np
from numba import njit
from scipy import sparse

from emograph.arrays import Floats, Ints

# The defaults of Neo4j's GDS, whose results are compared with shuffles that are divided here.
MOST_SWEEPS = 10
TOLERANCE = 1e-4  # the least gain in modularity for which another sweep is made


def louvain(
    weights: sparse.csr_array, rng: np.random.Generator | None, start: Ints | None = None
) -> Ints:
    """A community for each node, from the symmetric matrix of weights.

    Args:
        rng: For the order in which nodes are visited. Without it they keep their own, as in GDS.
        start: Communities to begin with, numbered from 0. By default each node is its own.
    """
    labels = np.arange(weights.shape[0])
    found = labels.copy() if start is None else start.astype(np.int64)
    while True:
        size, strength = weights.shape[0], weights.sum(axis=1)
        graph = weights.indptr.astype(np.int64), weights.indices.astype(np.int32), weights.data
        order = rng.permutation(size) if rng else np.arange(size)
        totals = np.bincount(found, strength, size)
        scratch = np.zeros(size), np.empty(size, np.int64)
        for _ in range(MOST_SWEEPS):
            if _sweep(*graph, strength, order, found, totals, *scratch) < TOLERANCE:
                break
        distinct, found = np.unique(found, return_inverse=True)
        if len(distinct) == size:
            return labels
        labels = found[labels]
        member = sparse.csr_array((np.ones(size), found, np.arange(size + 1)))
        weights = sparse.csr_array(member.T.tocsr() @ weights @ member)
        found = np.arange(len(distinct))


@njit(cache=True, nogil=True, error_model="numpy")  # type: ignore[untyped-decorator]
def _sweep(
    starts: Ints,
    neighbours: Ints,
    weights: Floats,
    strength: Floats,
    order: Ints,
    labels: Ints,
    totals: Floats,
    pull: Floats,
    nearby: Ints,
) -> float:
    """Move each node to the community that raises the modularity most, and return the gain.

    `totals` holds each community's strength. `pull` and `nearby` are scratch space, for a node's
    weight towards each community and the list of those communities.
    """
    whole, gained = 0.0, 0.0
    for each in strength:
        whole += each
    for node in order:
        count, home, share = 0, labels[node], strength[node] / whole
        for place in range(starts[node], starts[node + 1]):
            if neighbours[place] != node:
                label = labels[neighbours[place]]
                if pull[label] == 0:
                    nearby[count] = label
                    count += 1
                pull[label] += weights[place]
        totals[home] -= strength[node]
        staying = pull[home] - share * totals[home]
        best, highest = home, staying
        for place in range(count):
            label = nearby[place]
            score = pull[label] - share * totals[label]
            if score > highest + 1e-9:
                best, highest = label, score
            pull[label] = 0
        totals[best] += strength[node]
        labels[node] = best
        gained += highest - staying
    return 2 * gained / whole
