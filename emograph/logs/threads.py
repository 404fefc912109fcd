"""The thread of each row, also where a row names only the comment that it replies to."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from emograph.arrays import Bools
from emograph.logs.keys import matches
from emograph.logs.names import MISSING, Names, tidied
from emograph.progress import warn


def find_threads(rows: pa.Table, opens: Bools, posts_are_listed: bool, tables: int) -> Names:
    """Each row's thread, or `MISSING`. Skipped rows count too: their replies may well be kept."""
    names = rows["post"] if "post" in rows.column_names else _nulls(len(rows))
    if names.null_count and {"parent", "id"} <= set(rows.column_names):
        roots = tidied(rows["root"]) if "root" in rows.column_names else None
        names = _inherited(tidied(names), tidied(rows["id"]), tidied(rows["parent"]), roots, opens)
    threads = Names.of(names, "post")
    if tables > 1:
        threads = _joined(threads, opens)
    if not posts_are_listed:
        return threads
    listed = _opened(threads, opens)[threads.codes]
    replies = ~opens & (threads.codes != MISSING)
    if replies.any() and not listed[replies].any():  # the list is of other posts, which is reported
        return threads
    return Names(np.where(listed, threads.codes, MISSING), threads.distinct)


def _opened(threads: Names, opens: Bools) -> Bools:
    """For each thread, whether a row opens it. The last place is that of `MISSING`."""
    opened = np.zeros(len(threads.distinct) + 1, bool)
    opened[threads.codes[opens]] = True
    return opened


def _joined(threads: Names, opens: Bools) -> Names:
    """Merge threads whose id one table spells with a prefix, or as an address, and another bare."""
    names = threads.distinct
    known = _opened(threads, opens)[:-1]
    if not known.any():
        known = pc.starts_with(names, "t3_").fill_null(False).to_numpy(zero_copy_only=False)
    others = names.filter(~known).drop_null().to_pylist()
    if not (known.any() and others):
        return threads
    found = matches(others, names.filter(known).drop_null().to_pylist())
    # A few may match by chance, but not most of either table.
    if 2 * len(found) < min(len(others), int(known.sum())):
        return threads
    renumbered = np.append(np.arange(len(names), dtype=np.int32), np.int32(MISSING))
    before, after = (
        pc.index_in(pa.array(list(side), pa.string()), value_set=names).to_numpy()
        for side in (found, found.values())
    )
    renumbered[before] = after
    return Names(renumbered[threads.codes], names)


def _nulls(count: int) -> pa.ChunkedArray:
    return pa.chunked_array([pa.nulls(count, pa.string())])


def _inherited(
    threads: pa.ChunkedArray,
    ids: pa.ChunkedArray,
    parents: pa.ChunkedArray,
    roots: pa.ChunkedArray | None,
    opens: Bools,
) -> pa.ChunkedArray:
    """A reply whose parent is not in the log goes by its root, where the platform gives one."""
    # Where a comment and a post have the same id, a reply means the comment.
    by_rank = np.argsort(opens, kind="stable")
    ranked = ids.take(by_rank).combine_chunks()
    found = pc.index_in(parents, value_set=ranked, skip_nulls=True)
    if roots is not None:
        found = pc.coalesce(found, pc.index_in(roots, value_set=ranked, skip_nulls=True))
        threads = pc.coalesce(threads, pc.if_else(found.is_null(), roots, None))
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
