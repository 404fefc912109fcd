"""The bipartite graph of a slice and its two projections.

A projection is kept as a factor B with C = B·Bᵀ less its diagonal. B has no more entries than
there are actions, whereas C may have thousands of times as many.
"""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from emograph.arrays import Bools, Floats, Ints
from emograph.communities.options import Commons, On
from emograph.communities.slices import action_rows
from emograph.errors import ConfigError
from emograph.history import History

NODE_KINDS = pd.CategoricalDtype(["user", "post"])


@dataclass(frozen=True, eq=False)
class Graph:
    """An undirected, weighted graph without loops.

    Attributes:
        links: Actions per pair. Rows are users and columns posts, or the reverse on ``posts``.
        rows, columns: Their ids. The nodes are the rows, and on ``bipartite`` then the columns.
    """

    links: sparse.csr_array = field(repr=False)
    rows: Ints = field(repr=False)
    columns: Ints = field(repr=False)
    on: On
    commons: Commons

    @property
    def is_bipartite(self) -> bool:
        return self.on == "bipartite"

    @property
    def size(self) -> int:
        return len(self.rows) + self.is_bipartite * len(self.columns)

    @property
    def nodes(self) -> pd.DataFrame:
        """Each node's ``kind`` and ``id``."""
        is_post = (np.arange(self.size) >= len(self.rows)) | (self.on == "posts")
        ids = np.concatenate([self.rows, self.columns])[: self.size]
        kinds = pd.Categorical.from_codes(is_post.astype(np.int8), dtype=NODE_KINDS)
        return pd.DataFrame({"kind": kinds, "id": ids.astype(np.int64)})

    @property
    def by_user(self) -> sparse.csr_array:
        """`links` with a row per user, whichever side the nodes are."""
        return sparse.csr_array(self.links.T) if self.on == "posts" else self.links

    @property
    def post_ids(self) -> Ints:
        return self.rows if self.on == "posts" else self.columns

    @cached_property
    def factor(self) -> sparse.csr_array:
        """B, such that the commons Σ w·w′, Σ min(w, w′) or Σ 1 of two rows are their product."""
        if self.commons == "product":
            return self.links
        if self.commons == "binary":
            return self.links.sign()
        # min(w, w′) counts the levels 1, 2, ... that both reach, so each level gets a column.
        links = self.links.tocoo()
        weights = links.data.astype(np.int64)
        link = np.repeat(np.arange(links.nnz), weights)
        level = np.arange(len(link)) - (np.cumsum(weights) - weights)[link]
        used, column = np.unique(level * len(self.columns) + links.col[link], return_inverse=True)
        entries = (np.ones(len(link)), (links.row[link], column))
        return sparse.csr_array(entries, shape=(len(self.rows), len(used)))

    @cached_property
    def _loops(self) -> sparse.dia_array:
        return sparse.diags_array(self.factor.power(2).sum(axis=1))

    def times(self, values: Floats) -> Floats:
        """The adjacency matrix times a vector or a matrix, without forming it."""
        product: Floats
        if self.is_bipartite:
            of_rows, of_columns = np.split(values, [len(self.rows)])
            product = np.concatenate([self.links @ of_columns, self.links.T @ of_rows])
        else:
            product = self.factor @ (self.factor.T @ values) - self._loops @ values
        return product

    @cached_property
    def strength(self) -> Floats:
        return self.times(np.ones(self.size)) if self.size else np.zeros(0)

    @cached_property
    def parts(self) -> Ints:
        """A number for each node's connected part."""
        labels: Ints = connected_components(self._two_sided(), directed=False)[1]
        return labels[: self.size]

    def adjacency(self) -> sparse.csr_array:
        """The symmetric matrix of weights. Call `require_fit` first."""
        if self.is_bipartite:
            return self._two_sided()
        matrix = sparse.csr_array(self.factor @ self.factor.T - self._loops)
        matrix.sort_indices()
        return matrix

    def _two_sided(self) -> sparse.csr_array:
        links, size = self.links.tocoo(), sum(self.links.shape)
        half = sparse.csr_array((links.data, (links.row, links.col + len(self.rows))), (size, size))
        return sparse.csr_array(half + half.T)

    def keeping(self, nodes: Bools) -> "Graph":
        """The graph among some of the nodes."""
        rows, columns = np.split(nodes, [len(self.rows)])
        kept = replace(self, links=self.links[np.flatnonzero(rows), :], rows=self.rows[rows])
        if not self.is_bipartite:
            return kept
        links = kept.links[:, np.flatnonzero(columns)]
        return replace(kept, links=links, columns=self.columns[columns])

    def modularity(self, labels: Ints) -> float:
        """Newman's Q = Σ_c [w_c/w − (s_c/2w)²]; NaN for a graph without links.

        w is the weight of all links, w_c of those inside community c, s_c its members' strength.
        Only isolated nodes may have the label -1.
        """
        total = self.strength.sum()
        if not total:
            return np.nan
        member = sparse.csr_array((np.ones(self.size), (labels + 1, np.arange(self.size))))
        if self.is_bipartite:
            links = self.links.tocoo()
            inside = 2 * links.data[labels[links.row] == labels[len(self.rows) + links.col]].sum()
        else:
            inside = (member @ self.factor).power(2).sum() - self._loops.sum()
        return float(inside / total - np.sum((member @ self.strength / total) ** 2))

    def most_pairs(self) -> int:
        """An upper bound on the number of linked pairs, without forming them."""
        if self.is_bipartite:
            return int(self.links.nnz)
        met = self.links.sign()
        return int(np.minimum(met @ (met.sum(axis=0) - 1), self.size - 1).sum() // 2)

    def require_fit(self, limit: int) -> None:
        """Refuse a graph of more pairs than `limit`, and name the filter that makes it fit."""
        if self.most_pairs() > limit:
            degree = self.fitting_degree(limit)
            raise ConfigError(too_large(self.on, self.most_pairs(), limit, degree))

    def fitting_degree(self, limit: int) -> int:
        """The lowest `min_degree` that leaves no more than `limit` pairs."""
        degrees = self._totals(self.links.sign())
        return bisect_left(
            range(int(degrees.max(initial=0)) + 1),
            True,
            key=lambda least: self.keeping(degrees >= least).most_pairs() <= limit,
        )

    def filtered(self, min_degree: int, min_strength: int) -> "Graph":
        """The nodes with at least so many links and actions in the bipartite graph."""
        linked = self._totals(self.links.sign()) >= min_degree
        return self.keeping(linked & (self._totals(self.links) >= min_strength))

    def _totals(self, links: sparse.csr_array) -> Floats:
        return np.concatenate([links.sum(axis=1), links.sum(axis=0)])[: self.size]


def too_large(on: On, pairs: int, limit: int, fitting_degree: int) -> str:
    return (
        f"The {on} graph has up to {pairs:,} linked pairs, and there is room for {limit:,}. "
        f"It fits with --min-degree {fitting_degree}."
    )


def build_graph(
    history: History,
    first_step: int = 0,
    last_step: int | None = None,
    *,
    on: On = "bipartite",
    commons: Commons = "product",
    min_degree: int = 1,
    min_strength: int = 1,
) -> Graph:
    """The graph of the actions in these steps, both ends included.

    >>> log = History.from_events(["2020-01-01"] * 5, list("aabbb"), list("ppppq"))
    >>> [float(build_graph(log, on="users", commons=commons).adjacency()[0, 1])
    ...  for commons in ("product", "min", "binary")]
    [4.0, 2.0, 1.0]
    """
    span = action_rows(history, first_step, history.step if last_step is None else last_step)
    sides = ("post", "user") if on == "posts" else ("user", "post")
    (row, rows), (column, columns) = (
        pd.factorize(history.actions[side].to_numpy()[span], sort=True) for side in sides
    )
    links = sparse.csr_array((np.ones(len(row)), (row, column)), shape=(len(rows), len(columns)))
    graph = Graph(links, np.asarray(rows), np.asarray(columns), on, commons)
    return graph.filtered(min_degree, min_strength)
