"""Random graphs in which every user and every post keeps its degree and its strength."""

from dataclasses import replace

import numpy as np
from numba import njit
from scipy import sparse

from emograph.arrays import Ints
from emograph.communities.graphs import Graph

ROUNDS = 6  # a link takes part in two attempts a round


def shuffled(graph: Graph, rng: np.random.Generator) -> Graph:
    """The graph after user–post links of equal weight have swapped their posts at random.

    The links are shuffled and not a projection's pairs: any post makes a clique of its users,
    and shuffled pairs would mistake that for communities. Swaps across weights would even out
    the posts' strengths, which by itself raises the modularity.
    """
    # A swap searches two rows, and users have far fewer links than the posts that they visit.
    links = sparse.csr_array(graph.links.T if graph.on == "posts" else graph.links)
    starts, posts = links.indptr.astype(np.int32), links.indices.astype(np.int32)
    users = np.repeat(np.arange(links.shape[0], dtype=np.int32), np.diff(starts))
    by_weight = np.argsort(links.data, kind="stable")
    _, kind, peers = np.unique(links.data, return_inverse=True, return_counts=True)
    first, count = (np.cumsum(peers) - peers)[kind], peers[kind]
    for _ in range(ROUNDS):
        _swap(starts, users, posts, by_weight[first + rng.integers(count)])
    ends = (posts, users) if graph.on == "posts" else (users, posts)
    return replace(graph, links=sparse.csr_array((links.data, ends), shape=graph.links.shape))


@njit(cache=True)  # type: ignore[untyped-decorator]
def _swap(starts: Ints, users: Ints, posts: Ints, partners: Ints) -> None:
    """Swap the posts of each link and its partner, unless either user has the other post."""
    for link, partner in enumerate(partners):
        clashes = 0
        for place in range(starts[users[link]], starts[users[link] + 1]):
            clashes += posts[place] == posts[partner]
        for place in range(starts[users[partner]], starts[users[partner] + 1]):
            clashes += posts[place] == posts[link]
        if not clashes:
            posts[link], posts[partner] = posts[partner], posts[link]
