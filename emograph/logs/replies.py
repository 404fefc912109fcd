"""Which action each action replies to."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from emograph.arrays import Ints
from emograph.history import NO_PARENT
from emograph.logs.events import Events
from emograph.logs.names import MISSING, Names, tidied


def parent_rows(events: Events, kept: Ints) -> Ints | None:
    """For each row, the kept row of its thread that it replies to. None if no row names one."""
    rows = events.rows
    if events.has("parent_row"):
        return _by_number(events, kept)
    if not (events.has("parent") and events.has("id")) or rows["parent"].null_count == len(rows):
        return None
    both = Names.of(pa.chunked_array([*rows["id"].chunks, *rows["parent"].chunks]), None)
    ids, parents = both.codes[: len(rows)], both.codes[len(rows) :]
    # Some platforms number each thread's rows anew, so an id counts only within its thread.
    thread = events.threads.codes.astype(np.int64) * len(both.distinct)
    # Where a comment and a post have the same id, a reply means the comment.
    targets = kept[np.argsort(events.opens[kept], kind="stable")]
    targets = targets[ids[targets] != MISSING]
    keys = pd.Index((thread + ids)[targets])
    is_first = ~keys.duplicated()
    found = np.append(targets[is_first], NO_PARENT)[keys[is_first].get_indexer(thread + parents)]
    return np.where((parents == MISSING) | (found == np.arange(len(rows))), NO_PARENT, found)


def _by_number(events: Events, kept: Ints) -> Ints:
    """Our own export gives the parent's number among its file's rows that have an author."""
    cells = tidied(events.rows["parent_row"])
    cells = pc.if_else(pc.match_substring_regex(cells, r"^\d{1,9}$"), cells, None)
    numbers = cells.cast(pa.int64()).fill_null(NO_PARENT).to_numpy()
    authored = np.flatnonzero(events.users.codes != MISSING)
    file_starts = np.append(0, events.file_ends[:-1])
    offsets = np.repeat(np.searchsorted(authored, file_starts), events.file_ends - file_starts)
    found = authored[np.minimum(offsets + numbers, len(authored) - 1)]
    fits = (numbers != NO_PARENT) & (events.threads.codes[found] == events.threads.codes)
    return np.where(fits & np.isin(found, kept), found, NO_PARENT)


def depths(parents: Ints) -> Ints:
    """How many replies lie between each row and the top of its tree.

    >>> depths(np.array([2, -1, 1])).tolist()
    [2, 0, 1]
    """
    depth, above = (parents != NO_PARENT).astype(np.int64), parents.copy()
    for _ in range(len(parents).bit_length()):  # each round doubles the reach, and circles end
        climbing = np.flatnonzero(above != NO_PARENT)
        depth[climbing] += depth[above[climbing]]
        above[climbing] = above[above[climbing]]
    return np.asarray(depth)


def parent_actions(parents: Ints, order: Ints) -> Ints:
    """`History.actions.parent`, for the rows in this order."""
    place = np.full(len(parents) + 1, NO_PARENT, np.int32)  # the last is that of NO_PARENT
    place[order] = np.arange(len(order))
    found = place[parents[order]]
    return np.where(found < np.arange(len(order)), found, NO_PARENT)
