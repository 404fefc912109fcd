"""The thread of each row, also where a row names only the comment that it replies to."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from emograph.arrays import Bools
from emograph.logs.names import MISSING, Names, tidied
from emograph.progress import warn


def find_threads(rows: pa.Table, opens: Bools, posts_are_listed: bool) -> Names:
    """Each row's thread, or `MISSING`. Skipped rows count too: their replies may well be kept."""
    names = rows["post"] if "post" in rows.column_names else _nulls(len(rows))
    if "parent" in rows.column_names and "id" in rows.column_names:
        names = _inherited(tidied(names), tidied(rows["id"]), tidied(rows["parent"]), opens)
    threads = Names.of(names, "post")
    if not posts_are_listed:
        return threads
    listed = np.zeros(len(threads.distinct) + 1, bool)
    listed[threads.codes[opens]] = True
    return Names(np.where(listed[threads.codes], threads.codes, MISSING), threads.distinct)


def _nulls(count: int) -> pa.ChunkedArray:
    return pa.chunked_array([pa.nulls(count, pa.string())])


def _inherited(
    threads: pa.ChunkedArray, ids: pa.ChunkedArray, parents: pa.ChunkedArray, opens: Bools
) -> pa.ChunkedArray:
    if not threads.null_count:
        return threads
    # Where a comment and a post have the same id, a reply means the comment.
    by_rank = np.argsort(opens, kind="stable")
    found = pc.index_in(parents, value_set=ids.take(by_rank).combine_chunks(), skip_nulls=True)
    found = found.fill_null(MISSING).to_numpy()
    settled = (found == MISSING) | threads.is_valid().to_numpy()
    ancestor = np.where(settled, np.arange(len(ids)), by_rank[found])
    for _ in range(len(ids).bit_length()):  # each round doubles the reach; a circle never settles
        if settled[ancestor].all():
            break
        ancestor = ancestor[ancestor]
    if threads.null_count == len(threads):
        warn(
            "The log has comments but not the posts they are on, so each parent that it lacks "
            "counts as a thread. Add the file of posts if there is one."
        )
        threads = pc.if_else(pa.array(settled), parents, None)
    return threads.take(ancestor)
