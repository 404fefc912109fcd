"""Random graphs in which every user and every post keeps its degree."""

from dataclasses import replace

import numpy as np
from numba import njit

from emograph.arrays import Floats, Ints
from emograph.communities.graphs import Graph

ROUNDS = 20


def shuffled(graph: Graph, rng: np.random.Generator) -> Graph:
    """The graph with its user–post links rewired. Each row also keeps its weights, in new order.

    The links are shuffled and not a projection's pairs: any post makes a clique of its users,
    and shuffled pairs would mistake that for communities.
    """
    links = graph.links.copy()
    starts, ends = links.indptr.astype(np.int64), links.indices.astype(np.int64)
    last_seen = np.full(len(graph.columns), -1, dtype=np.int64)
    for turn in range(ROUNDS):
        order = rng.permutation(len(graph.rows))
        _trade(starts, ends, order, rng.random(len(ends)), last_seen, turn * len(order))
    rows = np.repeat(np.arange(len(graph.rows)), np.diff(starts))
    links.indices = ends[np.argsort(rows + rng.random(len(ends)) / 2)].astype(links.indices.dtype)
    links.has_sorted_indices = False
    links.sort_indices()
    return replace(graph, links=links)


@njit(cache=True)  # type: ignore[untyped-decorator]
def _trade(starts: Ints, ends: Ints, order: Ints, luck: Floats, seen: Ints, clock: int) -> None:
    """A round of Curveball (Strona et al.): pairs of rows deal out the ends they do not share."""
    places = np.empty(len(ends), dtype=np.int64)
    for pair in range(0, len(order) - 1, 2):
        one, other = order[pair], order[pair + 1]
        in_one, in_both = clock + pair, clock + pair + 1
        for place in range(starts[one], starts[one + 1]):
            seen[ends[place]] = in_one
        count = 0
        for place in range(starts[other], starts[other + 1]):
            if seen[ends[place]] == in_one:
                seen[ends[place]] = in_both
            else:
                places[count] = place
                count += 1
        for place in range(starts[one], starts[one + 1]):
            if seen[ends[place]] == in_one:
                places[count] = place
                count += 1
        for last in range(count - 1, 0, -1):
            here = places[last]
            there = places[int(luck[here] * (last + 1))]
            ends[here], ends[there] = ends[there], ends[here]
