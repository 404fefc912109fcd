"""Random graphs in which every user and every post keeps its degree and its strength."""

from dataclasses import replace

import numpy as np
from numba import njit
from scipy import sparse

from emograph.arrays import Ints
from emograph.communities.graphs import Graph

ROUNDS = 6  # a link takes part in two attempts a round
_END = -1


def shuffled(graph: Graph, rng: np.random.Generator) -> Graph:
    """The graph after user–post links of equal weight have swapped their posts at random.

    The links are shuffled and not a projection's pairs: any post makes a clique of its users,
    and shuffled pairs would mistake that for communities. Swaps across weights would even out
    the posts' strengths, which by itself raises the modularity.
    """
    links = graph.by_user
    posts = links.indices.astype(np.int32)
    users = np.repeat(np.arange(links.shape[0], dtype=np.int32), np.diff(links.indptr))
    by_weight = np.argsort(links.data, kind="stable")
    _, kind, peers = np.unique(links.data, return_inverse=True, return_counts=True)
    first, count = (np.cumsum(peers) - peers)[kind], peers[kind]
    heads, chain = np.empty(2 << links.nnz.bit_length(), np.int32), np.empty_like(posts)
    for _ in range(ROUNDS):
        heads.fill(_END)
        _swap(users, posts, by_weight[first + rng.integers(count)], heads, chain)
    ends = (posts, users) if graph.on == "posts" else (users, posts)
    return replace(graph, links=sparse.csr_array((links.data, ends), shape=graph.links.shape))


@njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def _swap(users: Ints, posts: Ints, partners: Ints, heads: Ints, chain: Ints) -> None:
    """Swap the posts of each link and its partner, unless either user has the other post.

    Links are looked up in a hash table, since a search of a user's links would take quadratic time
    for the busiest users. `heads` has each bucket's first link, and `chain` each link's next one.
    """

    def bucket(link: int, post: int) -> int:
        mixed = int(users[link]) * 2654435761 + int(post) * 40503
        return (mixed ^ (mixed >> 17)) & (len(heads) - 1)

    def user_has(link: int, post: int) -> bool:
        other = heads[bucket(link, post)]
        while other != _END and (users[other] != users[link] or posts[other] != post):
            other = chain[other]
        return bool(other != _END)

    def add(link: int) -> None:
        place = bucket(link, posts[link])
        chain[link], heads[place] = heads[place], link

    def remove(link: int) -> None:
        place = bucket(link, posts[link])
        before = heads[place]
        if before == link:
            heads[place] = chain[link]
        else:
            while chain[before] != link:
                before = chain[before]
            chain[before] = chain[link]

    for link in range(len(posts)):
        add(link)
    for link in range(len(posts)):
        partner = partners[link]
        if not (user_has(link, posts[partner]) or user_has(partner, posts[link])):
            remove(link)
            remove(partner)
            posts[link], posts[partner] = posts[partner], posts[link]
            add(link)
            add(partner)
