"""The interface of every method, and what they all do with isolated nodes and separate parts."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
import pandas as pd
from scipy import sparse

from emograph.arrays import Bools, Ints
from emograph.communities.graphs import Graph
from emograph.communities.results import Spectrum

NO_COMMUNITY = -1
MOST_GROUPS = 16  # that a method chooses of its own accord
SMALL_PART = 0.1  # of the largest part's nodes


@dataclass(frozen=True, eq=False)
class Partition:
    """A label for each node, and the number of groups that the method looked for, if it has one."""

    labels: Ints
    groups: int | None = None
    spectrum: Spectrum | None = None
    clear_gap: bool | None = None


class Divide(Protocol):
    def __call__(self, graph: Graph, groups: int | None, rng: np.random.Generator) -> Partition:
        """Divide a graph that has links and no isolated node."""


@dataclass(frozen=True)
class Partitioner:
    """A method as some piece of software carries it out.

    Attributes:
        engine: That software's name.
        divide: The method.
        counts_groups: Whether it looks for a number of groups. Small parts would use them up, so
            each becomes a community of its own beforehand.
        most_pairs: The largest graph that it can form, or None if it forms none.
        divide_shuffled: A quicker way to the labels alone, for shuffles.
        threads: How many graphs it may divide at once.
        shuffles_elsewhere: Whether other software carries out `divide_shuffled`. The real graph
            must then beat its shuffles in that software too.
    """

    engine: str
    divide: Divide
    counts_groups: bool = False
    most_pairs: int | None = None
    divide_shuffled: Divide | None = None
    threads: int = 1
    shuffles_elsewhere: bool = False

    def threads_for(self, pairs: int) -> int:
        if self.most_pairs is None:
            return self.threads
        return max(1, min(self.threads, self.most_pairs // max(pairs, 1)))

    def for_shuffles(self) -> "Partitioner":
        return replace(self, divide=self.divide_shuffled or self.divide)

    def partition(self, graph: Graph, groups: int | None, rng: np.random.Generator) -> Partition:
        """Communities numbered from the largest. None spans two parts; isolated nodes get -1."""
        linked = graph.strength > 0
        chosen = _large_parts(graph, groups) & linked if self.counts_groups else linked
        labels = np.zeros(graph.size, dtype=np.int64)
        found = Partition(labels, groups)
        if chosen.any():
            found = self.divide(graph if chosen.all() else graph.keeping(chosen), groups, rng)
            labels[chosen] = pd.factorize(found.labels)[0]
        labels[linked] = _by_size((labels * sum(graph.links.shape) + graph.parts)[linked])
        labels[~linked] = NO_COMMUNITY
        return replace(found, labels=labels)


def _large_parts(graph: Graph, groups: int | None) -> Bools:
    """The nodes in large parts; none if those parts already outnumber the groups."""
    sizes = np.bincount(graph.parts)
    large = sizes >= max(2, SMALL_PART * sizes.max(initial=0))
    chosen: Bools = large[graph.parts] & (large.sum() <= max(MOST_GROUPS, groups or 0))
    return chosen


def _by_size(labels: Ints) -> Ints:
    codes = pd.factorize(labels)[0]
    return np.argsort(np.argsort(-np.bincount(codes), kind="stable"))[codes]


def with_posts(graph: Graph, labels: Ints) -> Ints:
    """Extend the users' labels on a bipartite graph: a post joins the group most active on it."""
    if not graph.is_bipartite:
        return labels
    return np.concatenate([labels, _most_active(graph.links, labels)])


def post_labels(graph: Graph, labels: Ints) -> Ints:
    """The community of each of `graph.post_ids`. On ``users``, it is the one most active on it."""
    if graph.on == "users":
        return _most_active(graph.links, labels)
    return labels[len(graph.rows) :] if graph.is_bipartite else labels


def _most_active(links: sparse.csr_array, labels: Ints) -> Ints:
    """For each column, the label with the most weight in it, the lowest in a tie; else -1."""
    placed = np.flatnonzero(labels != NO_COMMUNITY)
    shape = (len(labels), labels.max(initial=0) + 1)
    member = sparse.csr_array((np.ones(len(placed)), (placed, labels[placed])), shape=shape)
    activity = (links.T @ member).tocoo()
    # One number that orders by weight, and then by falling label.
    ranks = activity.data.astype(np.int64) * shape[1] - activity.col
    highest = np.zeros(links.shape[1], np.int64)
    np.maximum.at(highest, activity.row, ranks)
    return np.where(highest > 0, -highest % shape[1], NO_COMMUNITY)
