"""Louvain and Leiden in Neo4j's Graph Data Science library."""

from contextlib import suppress

import numpy as np
from scipy import sparse

from emograph.communities.graphs import Graph
from emograph.communities.methods import pairs_in_memory
from emograph.communities.options import Method
from emograph.communities.partition import Partition, Partitioner
from emograph.errors import DatabaseError
from emograph.graph.connection import Database
from emograph.graph.statements import statement

HEAP_BYTES_PER_PAIR = 250
CLIENT_BYTES_PER_PAIR = 150


def gds_partitioner(database: Database, method: Method, run_key: str) -> Partitioner:
    """The caller must hold the run's claim.

    Graphs are sent, not projected from the stored links: a shuffle is stored nowhere, and SciPy
    forms a projection about a hundred times as fast as Cypher does.
    """
    # One name for each run, so that the next analysis frees what a killed one left behind.
    name = f"emograph-{run_key}"

    def divide(graph: Graph, groups: int | None, rng: np.random.Generator) -> Partition:
        pairs = sparse.triu(graph.adjacency(), format="csr")
        targets, weights = (
            [row.tolist() for row in np.split(values, pairs.indptr[1:-1])]
            for values in (pairs.indices, pairs.data.astype(np.int64))
        )
        # As writes, because each server of a cluster has its own projections.
        database.write(statement("gds/drop"), graph=name)
        try:
            database.write(statement("gds/project"), graph=name, targets=targets, weights=weights)
            seed = int(rng.integers(2**32))
            found = database.write(statement(f"gds/{method}"), graph=name, seed=seed)[0]
        finally:
            with suppress(DatabaseError):  # it must not hide the error that led here
                database.write(statement("gds/drop"), graph=name)
        labels = np.empty(graph.size, dtype=np.int64)
        labels[found["nodes"]] = found["labels"]
        return Partition(labels)

    heap = database.write(statement("gds/heap"))[0]["bytes"]
    most_pairs = min(heap // HEAP_BYTES_PER_PAIR, pairs_in_memory(CLIENT_BYTES_PER_PAIR))
    return Partitioner(f"GDS {database.gds_version}", divide, most_pairs=most_pairs)
