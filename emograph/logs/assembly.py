"""From the rows of all files to one history, with every row accounted for."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from emograph.arrays import Bools, Ints
from emograph.errors import FileError
from emograph.history import History, post_table, user_table
from emograph.logs.doubts import warn_of_doubts
from emograph.logs.log import Log, Skip
from emograph.logs.names import MISSING, Names, pseudonyms, tidied
from emograph.logs.options import EMOTIONS, LogOptions
from emograph.logs.rows import KEPT, REASONS, Part, flags, mark
from emograph.logs.threads import find_threads


def assemble(parts: list[Part], ignored: dict[str, str], options: LogOptions) -> Log:
    """Join the parts, which are used up so that their memory is free for the history."""
    files = tuple(part.file for part in parts)
    skipped = sum((part.dropped for part in parts), Counter[Skip]())
    exact = all(part.layout.exact for part in parts)
    listed = any(part.layout.lists_posts for part in parts)
    ends = np.cumsum([len(part.rows) for part in parts])
    rows = pa.concat_tables([part.rows for part in parts], promote_options="default")
    parts.clear()

    opens, skip = _flag(rows, "opens"), rows["skip"].to_numpy().copy()
    threads = find_threads(rows, opens, listed)
    users = Names.of(rows["user"], "user", nobody=() if exact else options.anonymous)
    times = rows["time"].to_numpy()
    rows = rows.drop_columns(list({"user", "post", "parent", "time"} & set(rows.column_names)))
    mark(skip, threads.codes == MISSING, Skip.NO_THREAD)
    thread_count = np.count_nonzero(np.bincount(threads.codes[skip == KEPT]))
    mark(skip, users.codes == MISSING, Skip.NO_AUTHOR)

    order = _in_time_order(np.flatnonzero(skip == KEPT), times)
    tied = _tied(times[order])
    if not exact:
        order[tied] = _without_chance(order[tied], times, opens, threads, users, rows)
    repeats = _repeats(order[tied], times, opens, threads, users, rows, ends)
    skip[repeats] = REASONS.index(Skip.DUPLICATE)
    order = order[skip[order] == KEPT] if len(repeats) else order

    skipped.update(dict(zip(REASONS, np.bincount(skip).tolist(), strict=False)))
    counts = {reason.value: skipped[reason] for reason in REASONS if skipped[reason]}
    if not len(order):
        raise _nothing_left(counts)
    if not exact:
        _keep_first_openings(opens, order, threads)
    history = _history(rows, order, times, opens, users, threads)
    if not exact:
        warn_of_doubts(history, counts)
    if options.pseudonymise:
        named = user_table(pseudonyms(history.users["name"]), history.users["bot"])
        history = replace(history, users=named)
    return Log(history, counts, int(thread_count), files, ignored)


def _flag(rows: pa.Table, name: str) -> Bools:
    return flags(rows[name]).copy() if name in rows.column_names else np.zeros(len(rows), bool)


def _in_time_order(rows: Ints, times: Ints) -> Ints:
    return rows[np.argsort(times[rows], kind="stable")]


def _tied(sorted_times: Ints) -> Bools:
    tied = np.zeros(len(sorted_times), bool)
    tied[1:] = sorted_times[1:] == sorted_times[:-1]
    tied[:-1] |= tied[1:].copy()
    return tied


def _without_chance(
    tied: Ints, times: Ints, opens: Bools, threads: Names, users: Names, rows: pa.Table
) -> Ints:
    """Order rows of the same moment by what they say, so that the file's order has no effect."""
    keys = {"time": times[tied], "reply": ~opens[tied]}
    keys |= {"post": threads.at(tied), "user": users.at(tied)}
    keys |= {name: rows[name].to_numpy()[tied] for name in EMOTIONS if name in rows.column_names}
    by_keys = pc.sort_indices(pa.record_batch(keys), [(key, "ascending") for key in keys])
    return np.asarray(tied[by_keys.to_numpy()])


def _repeats(
    tied: Ints,
    times: Ints,
    opens: Bools,
    threads: Names,
    users: Names,
    rows: pa.Table,
    file_ends: Ints,
) -> Ints:
    """The rows that repeat another: by id, or where ids are lacking, another file's row."""
    has_ids = "id" in rows.column_names
    if not has_ids and len(file_ends) == 1:
        return tied[:0]
    moment = np.cumsum(np.diff(times[tied], prepend=0) != 0)
    place = moment * (len(threads.distinct) + 1) + threads.codes[tied]
    suspects = tied[pd.Index(place).duplicated(keep=False)]
    suspects.sort()
    frame = pd.DataFrame(
        {
            "time": times[suspects],
            "post": threads.codes[suspects],
            "opens": opens[suspects],
            "user": users.codes[suspects],
            "file": np.searchsorted(file_ends, suspects, side="right"),
            "id": tidied(rows["id"].take(suspects)).to_pandas() if has_ids else None,
        }
    )
    same_id = frame["id"].notna() & frame.duplicated(["time", "post", "opens", "id"])
    frame, same = frame[~same_id], ["time", "post", "opens", "user"]
    # Within a file, equal rows without ids are separate actions. So the nth of them in one file
    # repeats only the nth in another.
    frame = frame.assign(nth=frame.groupby([*same, "file"]).cumcount(), no_id=frame["id"].isna())
    elsewhere = frame.duplicated([*same, "nth"]) & frame.groupby(same)["no_id"].transform("any")
    return np.concatenate([suspects[same_id.to_numpy()], suspects[frame.index[elsewhere]]])


def _keep_first_openings(opens: Bools, order: Ints, threads: Names) -> None:
    openings = order[opens[order]]
    opens[openings[pd.Index(threads.codes[openings]).duplicated()]] = False


def _history(
    rows: pa.Table, order: Ints, times: Ints, opens: Bools, users: Names, threads: Names
) -> History:
    emotions = {
        name: rows[name].to_numpy()[order] for name in EMOTIONS if name in rows.column_names
    }
    # Numbers stand in for the names, which is several times faster.
    numbered = History.from_events(
        times[order].view("M8[us]"),
        users.codes[order],
        threads.codes[order],
        opens=opens[order],
        **emotions,
    )
    user_names, post_names = (
        names.distinct.take(pa.array(table["name"]).cast(pa.int32())).to_pandas()
        for names, table in ((users, numbered.users), (threads, numbered.posts))
    )
    bots = np.zeros(len(user_names), bool)
    bots[numbered.actions["user"].to_numpy()[_flag(rows, "bot")[order]]] = True
    numbered.actions["hidden"] = _flag(rows, "hidden")[order]
    return replace(numbered, users=user_table(user_names, bots), posts=post_table(post_names))


def _nothing_left(skipped: dict[str, int]) -> FileError:
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items())
    remedy = "Check --user, --post and --time."
    if Skip.OUTSIDE in skipped:
        remedy = "Widen --since and --until."
    return FileError(f"No row of the log is left. Left out, by reason: {reasons}. {remedy}")
