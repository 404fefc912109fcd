"""The paper's method: the lowest eigenvectors of the normalised Laplacian branch by community."""

import warnings

import numpy as np
import pandas as pd
from scipy import linalg
from scipy.cluster.vq import kmeans2
from scipy.sparse.linalg import LinearOperator, eigsh

from emograph.arrays import Bools, Floats, Ints
from emograph.communities.graphs import Graph
from emograph.communities.partition import MOST_GROUPS, Partition
from emograph.communities.results import Spectrum

EIGENVALUES = MOST_GROUPS + 4  # a gap is judged against some that follow it
CLEAR_GAP_WIDTH = 0.1
CLEAR_GAP_RATIO = 3
LEAST_REACH = 0.005
DENSE_NODES = 400
EXACT, ROUGH = 1e-10, 1e-3  # residuals; an eigenvalue's error is no larger


def divide(graph: Graph, groups: int | None, rng: np.random.Generator) -> Partition:
    count = max(EIGENVALUES, (groups or 0) + 4)
    values, vectors, localised = _enough(graph, (count, 3 * count), groups or 3, rng, EXACT)
    # The last eigenvalue is a lower bound on the next one that counts.
    widest, clear = widest_gap(np.append(values[:-1][~localised[:-1]], values[-1]))
    groups = groups or widest
    labels = branches(graph, vectors[:, np.argsort(localised, kind="stable")], groups)
    frame = pd.DataFrame(vectors, index=pd.MultiIndex.from_frame(graph.nodes))
    return Partition(labels, groups, Spectrum(values, frame, localised), clear)


def divide_roughly(graph: Graph, groups: int | None, rng: np.random.Generator) -> Partition:
    """Only the labels, for which a few eigenvectors of low precision suffice."""
    return Partition(branches(graph, rough_eigenvectors(graph, groups or 1, rng), groups or 1))


def rough_eigenvectors(graph: Graph, count: int, rng: np.random.Generator) -> Floats:
    """The lowest eigenvectors, with localised ones only where others are lacking."""
    counts = (count + 2, count + EIGENVALUES, count + 3 * EIGENVALUES)
    _, vectors, localised = _enough(graph, counts, count, rng, ROUGH)
    return vectors[:, np.argsort(localised, kind="stable")[:count]]


def _enough(
    graph: Graph, counts: tuple[int, ...], wanted: int, rng: np.random.Generator, tolerance: float
) -> tuple[Floats, Floats, Bools]:
    """Solve for more and more eigenpairs, until `wanted` of them are not localised."""
    for count in counts:
        values, vectors = lowest_eigenpairs(graph, count, rng, tolerance)
        localised = (reach(graph, vectors) < LEAST_REACH) & (values > 0)
        if np.sum(~localised) >= wanted or count >= graph.size:
            break
    return values, vectors, localised


def reach(graph: Graph, eigenvectors: Floats) -> Floats:
    """The share of the graph's strength over which each vector u spreads: 1 / Σ_i (u_i⁴ / p_i).

    p_i is node i's share. Two users who talk mostly to each other give a low eigenvalue too, but
    its vector reaches next to nothing, and says nothing about the rest of the graph.
    """
    shares: Floats = 1 / (graph.strength.sum() / graph.strength @ np.square(eigenvectors**2))
    return shares


def lowest_eigenpairs(
    graph: Graph, count: int, rng: np.random.Generator, tolerance: float = EXACT
) -> tuple[Floats, Floats]:
    """The lowest eigenvalues of L_ij = δ_ij − C_ij/√(l_i·l_j), and their vectors as columns.

    C holds the weights and l the strengths. Each connected part is solved on its own, because
    Lanczos iteration can miss the repeats of an eigenvalue.
    """
    values, vectors = [], []
    for part in np.unique(graph.parts):
        nodes = graph.parts == part
        found, within = _solve(
            graph if nodes.all() else graph.keeping(nodes), count, rng, tolerance
        )
        values.append(found)
        vectors.append(np.zeros((graph.size, len(found))))
        vectors[-1][nodes] = within
    lowest = np.argsort(np.concatenate(values), kind="stable")[:count]
    columns = np.hstack(vectors)[:, lowest]
    # The sign of an eigenvector is arbitrary; make its largest entry positive.
    columns *= np.sign(columns[np.abs(columns).argmax(axis=0), np.arange(len(lowest))])
    return np.concatenate(values)[lowest], columns


def _solve(
    graph: Graph, count: int, rng: np.random.Generator, tolerance: float
) -> tuple[Floats, Floats]:
    """Take the top of 2 − L: ARPACK's tolerance is relative, and would never be met near 0."""
    scale = graph.strength**-0.5
    if graph.size <= DENSE_NODES:
        normalised = np.outer(scale, scale) * graph.adjacency().toarray()
        values, vectors = linalg.eigh(np.eye(graph.size) + normalised)
    else:
        operator = LinearOperator(
            (graph.size, graph.size), lambda x: x + scale * graph.times(scale * x), dtype=float
        )
        start = rng.standard_normal(graph.size)
        basis = max(2 * count + 1, 30)
        values, vectors = eigsh(operator, count, which="LA", v0=start, ncv=basis, tol=tolerance)
    order = np.argsort(-values)[:count]
    values = np.clip(2 - values[order], 0, 2)
    values[0] = 0
    return values, vectors[:, order]


def widest_gap(eigenvalues: Floats) -> tuple[int, bool]:
    """The number of eigenvalues below the widest gap, and whether that gap stands out.

    Gaps after the 2nd to the 16th eigenvalue compete, if they start below 1, as only those
    eigenvectors keep linked nodes together. A gap stands out if it is at least 0.1 wide and
    three times as wide as any later gap that starts below 1.

    >>> widest_gap(np.array([0, 0.1, 0.15, 0.8, 0.85, 0.9]))
    (3, True)
    >>> widest_gap(np.array([0, 0.7, 0.76, 0.79, 0.81, 0.82]))
    (2, False)
    """
    gaps = np.diff(eigenvalues)[eigenvalues[:-1] < 1 - 1e-8]
    fewest = max(2, int(np.sum(eigenvalues == 0)))
    if len(gaps) < fewest:
        return 1, False
    groups = fewest + int(gaps[fewest - 1 : MOST_GROUPS].argmax())
    needed = max(CLEAR_GAP_WIDTH, CLEAR_GAP_RATIO * gaps[groups:].max(initial=0))
    return groups, bool(gaps[groups - 1] >= needed)


def branches(graph: Graph, eigenvectors: Floats, groups: int) -> Ints:
    """Group the nodes by their direction in the space of the lowest eigenvectors.

    This is k-means on rows of unit length (Ng, Jordan and Weiss). It starts from the axes that
    a pivoted QR finds (Damle, Minden and Ying), which are not random and miss no small branch.
    """
    points = eigenvectors[:, :groups]
    groups = points.shape[1]
    if groups <= len(np.unique(graph.parts)):
        return graph.parts
    pivots = linalg.qr(points.T, mode="r", pivoting=True)[1][:groups]
    axes = linalg.polar(points[pivots])[0]
    directions = points / np.linalg.norm(points, axis=1, keepdims=True)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "One of the clusters is empty")
        labels: Ints = kmeans2(directions, axes, iter=30, minit="matrix")[1]
    return labels
