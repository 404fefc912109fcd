"""The methods that run without a database, by name."""

import os
from importlib.util import find_spec

import numpy as np
import psutil

from emograph.communities import embedding, likelihood, spectral
from emograph.communities.graphs import Graph
from emograph.communities.options import Method
from emograph.communities.partition import Partition, Partitioner
from emograph.errors import ConfigError


def local_partitioner(method: Method) -> Partitioner:
    room, threads = pairs_in_memory(150), os.cpu_count() or 1
    match method:
        case "louvain":
            return Partitioner("emograph", _louvain, most_pairs=room, threads=threads)
        case "leiden":
            return Partitioner("graspologic-native", _leiden, most_pairs=room, threads=threads)
        case "spectral":
            return Partitioner(
                "SciPy", spectral.divide, True, divide_shuffled=spectral.divide_roughly
            )
        case "likelihood":
            return Partitioner("SciPy", likelihood.divide, True)
        case "embedding":
            if find_spec("graspologic") is None:
                raise ConfigError(
                    "The embedding method needs the graspologic extra. Install it from emograph's "
                    'folder with: pip install ".[graspologic]". It holds NumPy below 2 and needs '
                    "Python 3.11 or 3.12, so give it an environment of its own."
                )
            return Partitioner("graspologic", embedding.divide, True, pairs_in_memory(250))


def pairs_in_memory(bytes_per_pair: int) -> int:
    """How many linked pairs fit into half of the free memory, and into 32-bit indices."""
    return min(int(psutil.virtual_memory().available) // 2 // bytes_per_pair, 2**30 - 1)


def _louvain(graph: Graph, groups: int | None, rng: np.random.Generator) -> Partition:
    from emograph.communities.louvain import louvain  # Numba is slow to import

    # A second pass frees the nodes that the first merged too early, as Leiden's second one does.
    weights = graph.adjacency()
    return Partition(louvain(weights, rng, start=louvain(weights, rng)))


def louvain_in_order(graph: Graph, groups: int | None, rng: np.random.Generator) -> Partition:
    """Louvain as GDS does it, with no randomness."""
    from emograph.communities.louvain import louvain

    return Partition(louvain(graph.adjacency(), None))


def _leiden(graph: Graph, groups: int | None, rng: np.random.Generator) -> Partition:
    from graspologic_native import leiden_csr

    weights = graph.adjacency()
    _, labels = leiden_csr(
        weights.indptr.astype(np.int64),
        weights.indices.astype(np.int32),
        weights.data,
        graph.size,
        iterations=2,
        seed=int(rng.integers(2**32)),
    )
    return Partition(np.array([labels[node] for node in range(graph.size)]))
