"""Places for nodes. A node keeps the place that it gets when it is first shown."""

import threading
from collections.abc import Hashable, Iterable, Mapping

import networkx as nx
import numpy as np

from emograph.arrays import Floats

_CENTRE = "centre"
_SPACING = 0.16  # the length at which a lone link rests
_GRAVITY = 0.003  # the pull to the centre, per node
_BETWEEN_GROUPS = 0.12  # a link's pull, as a share of one within a community
_FIRST_ROUNDS, _LATER_ROUNDS = 80, 15


class Layout:
    """NetworkX's force-directed layout, with the nodes of earlier views pinned."""

    def __init__(self) -> None:
        self._places: dict[Hashable, Floats] = {_CENTRE: np.zeros(2)}
        self._lock = threading.Lock()

    def place(
        self, groups: Mapping[Hashable, int | None], links: Iterable[tuple[Hashable, Hashable, int]]
    ) -> dict[Hashable, complex]:
        """A place x + iy in the unit disc for each node. `groups` gives its community, if any."""
        with self._lock:
            if any(node not in self._places for node in groups):
                self._add(groups, _springs(groups, links))
            return {node: _inside(complex(*self._places[node])) for node in groups}

    def _add(self, groups: Mapping[Hashable, int | None], graph: nx.Graph) -> None:
        pinned = {node: self._places[node] for node in graph if node in self._places}
        rng = np.random.default_rng(len(self._places))
        homes = _homes(groups, pinned)
        starts = {
            node: homes.get(group, 0) + rng.normal(0, 0.1 if group in homes else 0.35, 2)
            for node, group in groups.items()
        }
        self._places |= nx.spring_layout(
            graph,
            k=_SPACING,
            pos=starts | pinned,
            fixed=list(pinned),
            iterations=_FIRST_ROUNDS if len(pinned) == 1 else _LATER_ROUNDS,
        )


def _springs(
    groups: Mapping[Hashable, int | None], links: Iterable[tuple[Hashable, Hashable, int]]
) -> nx.Graph:
    """Links are scaled by their ends' totals, so that busy nodes do not collapse into a knot."""
    graph = nx.Graph()
    graph.add_nodes_from(groups)
    graph.add_weighted_edges_from(links)
    totals = dict(graph.degree(weight="weight"))
    for one, other, link in graph.edges(data=True):
        pull = 1 if groups[one] == groups[other] else _BETWEEN_GROUPS
        link["weight"] *= 4 * pull / (totals[one] * totals[other]) ** 0.5
    gravity = _GRAVITY * max(len(groups), 100)  # a few nodes leave room around them for later ones
    graph.add_weighted_edges_from((_CENTRE, node, gravity) for node in groups)
    return graph


def _homes(
    groups: Mapping[Hashable, int | None], pinned: Mapping[Hashable, Floats]
) -> dict[int | None, Floats]:
    """Where each community's new nodes begin: among its pinned ones, or else on a ring."""
    numbers = sorted({group for group in groups.values() if group is not None})
    homes: dict[int | None, Floats] = {}
    for rank, number in enumerate(numbers):
        known = [at for node, at in pinned.items() if groups.get(node) == number]
        angle = 2 * np.pi * rank / len(numbers)
        ring = 0.6 * np.array([np.cos(angle), np.sin(angle)])
        homes[number] = np.median(known, axis=0) if known else ring
    return homes


def _inside(place: complex) -> complex:
    """Draw far places in smoothly, so that the view never has to zoom out."""
    return complex(place / (1 + abs(place) ** 8) ** 0.125)
