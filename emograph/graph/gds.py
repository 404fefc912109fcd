"""Louvain and Leiden in Neo4j's Graph Data Science library."""

from contextlib import suppress
from queue import SimpleQueue

import numpy as np
from scipy import sparse

from emograph.arrays import Ints
from emograph.communities.graphs import Graph
from emograph.communities.methods import pairs_in_memory
from emograph.communities.options import Method
from emograph.communities.partition import Partition, Partitioner
from emograph.errors import DatabaseError
from emograph.graph.connection import Database, Refused
from emograph.graph.statements import statement

HEAP_BYTES_PER_PAIR = 250
CLIENT_BYTES_PER_PAIR = 150
THREADS = 5  # Louvain spends much of its time on small graphs waiting for threads to start
# GDS refuses a projection or an algorithm in these words, with no error code of its own.
_WOULD_NOT_FIT = ("exceeds current free memory", "exceeds available memory")


def gds_partitioner(database: Database, method: Method, run_key: str) -> Partitioner | None:
    """None where GDS cannot be used. The caller must hold the run's claim.

    Graphs are sent, not projected from the stored links: a shuffle is stored nowhere, and SciPy
    forms a projection far sooner than Cypher does.
    """
    if not database.has_gds:
        return None
    # The same names for a run each time, so that an analysis frees what a killed one left behind.
    names: SimpleQueue[str] = SimpleQueue()
    for number in range(THREADS):
        name = f"emograph-{run_key}-{number}"
        try:
            database.write(statement("gds/drop"), graph=name)
        except Refused:  # sandboxed, not granted, or only on a cluster's secondary
            return None
        names.put(name)

    def divide(graph: Graph, groups: int | None, rng: np.random.Generator) -> Partition:
        name = names.get()
        try:
            return Partition(_labels(database, method, name, graph, int(rng.integers(2**32))))
        except Refused as refusal:
            if refusal.out_of_memory or any(words in str(refusal) for words in _WOULD_NOT_FIT):
                raise DatabaseError(
                    f"GDS has too little free memory for the {graph.on} graph. Choose a higher "
                    "--min-degree, or --method spectral, which does not run in the server."
                ) from refusal
            raise
        finally:
            with suppress(DatabaseError):  # it must not hide the error that led here
                database.write(statement("gds/drop"), graph=name)
            names.put(name)

    most_pairs = pairs_in_memory(CLIENT_BYTES_PER_PAIR)
    with suppress(Refused):  # AuraDS does not tell, and there GDS's own guard must do
        for heap in database.write(statement("gds/heap")):
            most_pairs = min(most_pairs, heap["bytes"] // HEAP_BYTES_PER_PAIR)
    engine = f"GDS {database.gds_version}"
    return Partitioner(engine, divide, most_pairs=most_pairs, threads=THREADS)


def _labels(database: Database, method: Method, name: str, graph: Graph, seed: int) -> Ints:
    pairs = sparse.triu(graph.adjacency(), format="csr")
    targets, weights = (
        [row.tolist() for row in np.split(values, pairs.indptr[1:-1])]
        for values in (pairs.indices, pairs.data.astype(np.int64))
    )
    # As writes, which all go to one server of a cluster: each has its own projections.
    database.write(statement("gds/project"), graph=name, targets=targets, weights=weights)
    found = database.write(statement(f"gds/{method}"), graph=name, seed=seed)[0]
    labels = np.empty(graph.size, dtype=np.int64)
    labels[found["nodes"]] = found["labels"]
    return labels
