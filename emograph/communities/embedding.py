"""graspologic's spectral embedding, clustered by a mixture of Gaussians."""

import warnings

import numpy as np

from emograph.communities.graphs import Graph
from emograph.communities.partition import MOST_GROUPS, Partition, with_posts


def divide(graph: Graph, groups: int | None, rng: np.random.Generator) -> Partition:
    """Without `groups`, take the number whose clustering has the highest modularity."""
    from graspologic.cluster import GaussianCluster
    from graspologic.embed import LaplacianSpectralEmbed

    seed = int(rng.integers(2**31))
    # Each dimension of a bipartite graph comes twice, once with either sign.
    copies = 2 if graph.is_bipartite else 1
    most = min(groups or MOST_GROUPS, (graph.size - 1) // copies, len(graph.rows) - 1)
    best = Partition(graph.parts, groups or 1)
    if most < 2:
        return best
    embedder = LaplacianSpectralEmbed(
        "R-DAD", n_components=copies * most, check_lcc=False, n_iter=10, svd_seed=seed
    )
    positions = embedder.fit_transform(graph.adjacency())[: len(graph.rows)]
    best_modularity = -np.inf if groups else graph.modularity(graph.parts) + 1e-9
    for count in range(most if groups else 2, most + 1):
        points = positions[:, : copies * count]
        lengths = np.linalg.norm(points, axis=1, keepdims=True)
        clusterer = GaussianCluster(count, count, "spherical", random_state=seed)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about equal points and slow convergence
            labels = with_posts(graph, clusterer.fit_predict(points / np.maximum(lengths, 1e-300)))
        if graph.modularity(labels) > best_modularity:
            best, best_modularity = Partition(labels, count), graph.modularity(labels)
    return best
