"""Rows that repeat another row, as overlapping downloads do."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from emograph.arrays import Bools, Ints
from emograph.logs.events import Events
from emograph.logs.names import MISSING, Names, tidied
from emograph.logs.parallel import pieces


def repeated_rows(events: Events, order: Ints, tied: Bools) -> Ints:
    """Of rows in time order, the repeats. `tied` marks those that share their time with another."""
    if events.has_distinct_ids:
        return order[:0]
    at_once = _at_one_time(events, order[tied])
    if not events.has("id"):
        return at_once
    return np.concatenate([at_once, _at_other_times(events, order[~np.isin(order, at_once)])])


def _at_one_time(events: Events, tied: Ints) -> Ints:
    """By id, or where ids are lacking, as another file's row."""
    has_ids = events.has("id")
    if not has_ids and len(events.file_ends) == 1:
        return tied[:0]
    moment = np.cumsum(np.diff(events.times[tied], prepend=0) != 0)
    place = moment * (len(events.threads.distinct) + 1) + events.threads.codes[tied]
    suspects = np.sort(tied[pd.Index(place).duplicated(keep=False)])
    ids = tidied(events.rows["id"].take(suspects)).to_pandas() if has_ids else None
    frame = _described(events, suspects, ids)
    same_id = frame["id"].notna() & frame.duplicated(["time", "post", "opens", "id"])
    repeats, frame, same = frame["row"][same_id], frame[~same_id], ["time", "post", "opens", "user"]
    # Within a file, equal rows without ids are separate actions. So the nth of them in one file
    # repeats only the nth in another.
    frame = frame.assign(nth=frame.groupby([*same, "file"]).cumcount(), no_id=frame["id"].isna())
    elsewhere = frame.duplicated([*same, "nth"]) & frame.groupby(same)["no_id"].transform("any")
    return np.concatenate([repeats, frame["row"][elsewhere]])


def _at_other_times(events: Events, order: Ints) -> Ints:
    """The same id again with a later time, which a scraper estimated anew from "2 months ago".

    Such an estimate is never too early, so the earliest is the best.
    """
    ids = Names.of(events.rows["id"], None).codes[order]
    shared = (ids != MISSING) & (np.bincount(ids + 1)[ids + 1] > 1)
    frame = _described(events, order[shared], ids[shared])
    same = ["post", "opens", "id"]
    again = frame.duplicated(same)
    agrees = frame["user"] == frame.groupby(same)["user"].transform("first")
    agrees |= frame["user"] == MISSING
    if 10 * (again & agrees).sum() < 9 * again.sum():  # the ids merely number each file's rows
        return order[:0]
    return frame["row"][again & agrees].to_numpy()


def _described(events: Events, rows: Ints, ids: object) -> pd.DataFrame:
    """Of a row's copies the first is kept, so those with an author and a valence come first."""
    frame = pd.DataFrame(
        {
            "row": rows,
            "time": events.times[rows],
            "post": events.threads.codes[rows],
            "opens": events.opens[rows],
            "user": events.users.codes[rows],
            "file": np.searchsorted(events.file_ends, rows, side="right"),
            "id": ids,
        }
    )
    unscored = np.isnan(events.emotion("valence", rows))
    return frame.iloc[np.lexsort((unscored, frame["user"].to_numpy() == MISSING))]


def has_rising_ids(rows: pa.Table) -> bool:
    """Whether each id is longer than the last, or as long and later in the alphabet.

    Then they are distinct, which spares hashing a large table's ids.
    """
    if "id" not in rows.column_names or rows["id"].null_count:
        return False
    for piece in pieces(len(rows) - 1):
        ids = rows["id"][piece.start : piece.stop + 1].combine_chunks()
        growth = np.diff(pc.binary_length(ids).to_numpy())
        later = pc.less(ids[:-1], ids[1:]).to_numpy(zero_copy_only=False)
        if growth.min() < 0 or not np.all(later | (growth > 0)):
            return False
    return True
