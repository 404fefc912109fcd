"""Counting communities as the paper does: by the branches in a scatter plot of eigenvectors.

Each node is a point whose coordinates are its entries in the Laplacian's three lowest eigenvectors
above 0. The members of a community lie along one ray from the origin, so a branch is a peak in the
density of the points' directions.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from emograph.arrays import Bools, Floats, Ints
from emograph.communities.graphs import Graph
from emograph.communities.partition import NO_COMMUNITY, SMALL_PART
from emograph.communities.shuffles import shuffled
from emograph.communities.spectral import LEAST_REACH, ROUGH, lowest_eigenpairs, reach

AXES = 3
SHUFFLES = 5
WIDTH = np.radians(12)  # directions closer than this blur into one
VALLEY = 0.5  # between two branches the density falls below this share of the lower peak
SMALLEST_BRANCH = 0.02  # of the nodes

_MOST_PROBES = 1500  # directions in which the density is taken
_SPARE_EIGENPAIRS = 6  # some vectors sit on a few nodes, and are passed over
_STANDARD_DEVIATIONS, _LEAST_MARGIN = 4, 0.02


@dataclass(frozen=True, eq=False)
class Branches:
    """The scatter plot and its branches.

    Attributes:
        count: The number of branches: 0, or 2 and more.
        points: A row per node of the graph, and a column per axis.
        labels: Each node's branch, numbered from the largest, or -1.
    """

    count: int
    points: Floats = field(repr=False)
    labels: Ints = field(repr=False)


def find_branches(graph: Graph, *, axes: int = AXES, seed: int = 0) -> Branches:
    """Count the branches in the scatter plot of a graph's lowest eigenvectors.

    Random graphs give spiky plots too. So eigenvectors count only as long as each eigenvalue lies
    clearly below that of the same rank in five shuffled graphs (Horn's parallel analysis).

    Args:
        graph: The users' or the posts' network.
        axes: The number of eigenvectors. They are sure to tell apart only one group more than
            that; further groups may share a branch.
        seed: For the shuffles.

    Returns:
        The count, the plot's points and each node's branch.
    """
    rng = np.random.default_rng(seed)
    points, labels = np.zeros((graph.size, axes)), np.full(graph.size, NO_COMMUNITY)
    nodes, values, vectors = _lowest_axes(graph, axes, rng)
    if not len(values):
        return Branches(0, points, labels)
    points[nodes, : len(values)] = vectors
    chance = np.ones((SHUFFLES, len(values)))  # where a shuffle lacks a vector: no structure
    for row in chance:
        by_chance = _lowest_axes(shuffled(graph, rng), len(values), rng)[1]
        row[: len(by_chance)] = by_chance
    margin = np.maximum(_STANDARD_DEVIATIONS * chance.std(axis=0, ddof=1), _LEAST_MARGIN)
    real = int(np.cumprod(values < chance.mean(axis=0) - margin).sum())
    if real:
        labels[nodes] = rays(points[nodes, :real])
    return Branches(int(labels.max()) + 1, points, labels)


def _lowest_axes(graph: Graph, axes: int, rng: np.random.Generator) -> tuple[Ints, Floats, Floats]:
    """The nodes outside small parts, and their lowest eigenpairs after the constant one."""
    sizes = np.bincount(graph.parts)
    kept = (sizes >= max(2, SMALL_PART * sizes.max(initial=0)))[graph.parts]
    if not kept.any():
        return np.flatnonzero(kept), np.zeros(0), np.zeros((0, 0))
    core = graph if kept.all() else graph.keeping(kept)
    parts = len(np.unique(core.parts))
    values, vectors = lowest_eigenpairs(core, parts + axes + _SPARE_EIGENPAIRS, rng, ROUGH)
    # Each separate part has an eigenvalue 0. Turn their vectors so that the first is the constant.
    turned = np.linalg.qr(np.c_[np.sqrt(core.strength), vectors[:, : parts - 1]])[0]
    values, vectors = values[1:], np.c_[turned[:, 1:], vectors[:, parts:]]
    usable = np.flatnonzero(reach(core, vectors) >= LEAST_REACH)[:axes]
    return np.flatnonzero(kept), values[usable], vectors[:, usable]


def rays(points: Floats) -> Ints:
    """The ray that each point lies on, numbered from the fullest; all -1 if there are not two.

    >>> rays(np.repeat([[1.0, 0, 0], [2, 0, 0], [0, 1, 0]], 50, axis=0))[::50].tolist()
    [0, 0, 1]
    """
    lengths = np.maximum(np.linalg.norm(points, axis=1), 1e-300)
    directions = points / lengths[:, None]
    probes = directions[:: -(-len(points) // _MOST_PROBES)]
    nearest = KDTree(probes).query(directions)[1]
    # Near the origin a point's direction is mostly noise.
    weights = np.minimum(lengths / np.median(lengths), 1)
    cosines = probes @ probes.T
    density = np.exp((cosines - 1) / WIDTH**2) @ np.bincount(nearest, weights, len(probes))
    peaks = _peaks(density, cosines > np.cos(WIDTH))[nearest]
    sizes = np.bincount(peaks)
    large = np.argsort(-sizes, kind="stable")[: np.sum(sizes >= SMALLEST_BRANCH * len(points))]
    number = np.full(len(sizes), NO_COMMUNITY)
    if len(large) > 1:
        number[large] = np.arange(len(large))
    return np.asarray(number[peaks])


def _peaks(density: Floats, adjacent: Bools) -> Ints:
    """Each probe's peak. Going downhill, two peaks merge where they meet, unless in a valley."""
    peak = np.full(len(density), -1)
    for probe in np.argsort(-density, kind="stable"):
        above = np.flatnonzero(adjacent[probe] & (peak >= 0))
        peak[probe] = peak[above[density[above].argmax()]] if len(above) else probe
        met = sorted(np.unique(peak[above]), key=lambda top: -density[top])
        for lower in met[1:]:
            # A density of n points varies by about √(n/2) by chance.
            needed = max((1 - VALLEY) * density[lower], 3 * np.sqrt(density[lower] / 2))
            if density[lower] - density[probe] < needed:
                peak[peak == lower] = met[0]
    return peak
