"""Louvain and Leiden in Neo4j's Graph Data Science library."""

import secrets
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import sparse

from emograph.arrays import Ints
from emograph.communities.graphs import Graph
from emograph.communities.methods import louvain_in_order, pairs_in_memory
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

    Graphs are sent, not projected from the stored links, since SciPy cuts out a slice and forms a
    projection far sooner than Cypher does. Louvain's shuffles never go to the server.
    """
    if not database.has_gds:
        return None
    # Named after the run, so that an analysis can free what a killed one left behind.
    prefix = f"emograph-{run_key}-"
    try:
        database.write(statement("gds/drop"), prefix=prefix)
    except Refused:  # sandboxed, not granted, or only on a cluster's secondary
        return None

    def divide(graph: Graph, groups: int | None, rng: np.random.Generator) -> Partition:
        own, seed = f"{prefix}{secrets.token_hex(6)}-", int(rng.integers(2**32))
        try:
            return Partition(database.retrying(lambda: _labels(database, method, own, graph, seed)))
        except Refused as refusal:
            if refusal.out_of_memory or any(words in str(refusal) for words in _WOULD_NOT_FIT):
                raise DatabaseError(
                    f"GDS has too little free memory for the {graph.on} graph. Choose a higher "
                    "--min-degree, or --method spectral, which does not run in the server."
                ) from refusal
            raise
        finally:
            with suppress(DatabaseError):  # it must not hide the error that led here
                database.write(statement("gds/drop"), prefix=own)

    most_pairs = pairs_in_memory(CLIENT_BYTES_PER_PAIR)
    with suppress(Refused):  # AuraDS does not tell, and there GDS's own guard must do
        for heap in database.write(statement("gds/heap")):
            most_pairs = min(most_pairs, heap["bytes"] // HEAP_BYTES_PER_PAIR)
    in_gds = Partitioner(
        f"GDS {database.gds_version}", divide, most_pairs=most_pairs, threads=THREADS
    )
    if method == "louvain":
        return replace(in_gds, divide_shuffled=louvain_in_order, shuffles_elsewhere=True)
    # GDS's Leiden reaches a lower modularity than the local one, so it needs shuffles of its own.
    return in_gds


def _labels(database: Database, method: Method, prefix: str, graph: Graph, seed: int) -> Ints:
    name = prefix + secrets.token_hex(4)  # an attempt that was cut off may still get its name
    pairs = sparse.triu(graph.adjacency(), format="csr")
    targets, weights = (
        [row.tolist() for row in np.split(values, pairs.indptr[1:-1])]
        for values in (pairs.indices, pairs.data.astype(np.int64))
    )
    # As writes, which all go to one server of a cluster: each has its own projections.
    database.auto_commit(statement("gds/project"), graph=name, targets=targets, weights=weights)
    found = database.auto_commit(statement(f"gds/{method}"), graph=name, seed=seed)[0]
    labels = np.empty(graph.size, dtype=np.int64)
    labels[found["nodes"]] = found["labels"]
    return labels
