"""From the rows of all files to one history, with every row accounted for."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from emograph.arrays import Bools, Ints
from emograph.durations import STEP
from emograph.errors import FileError
from emograph.history import History, action_table, post_table, user_table
from emograph.logs.doubts import warn_of_doubts
from emograph.logs.log import Log, Skip
from emograph.logs.names import MISSING, Names, pseudonyms, tidied
from emograph.logs.options import EMOTIONS, LogOptions
from emograph.logs.parallel import pieces, thread_pool
from emograph.logs.rows import KEPT, REASONS, Part, flags, mark
from emograph.logs.threads import find_threads

_STEP_MICROSECONDS = STEP // timedelta(microseconds=1)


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
    times = rows["time"].to_numpy()
    with thread_pool() as pool:
        naming = pool.submit(Names.of, rows["user"], "user", () if exact else options.anonymous)
        threads = find_threads(rows, opens, listed)
        order = _in_time_order(times, skip == KEPT)
        users = naming.result()
    rows = rows.drop_columns(list({"user", "post", "parent", "time"} & set(rows.column_names)))
    pa.default_memory_pool().release_unused()
    mark(skip, threads.codes == MISSING, Skip.NO_THREAD)
    thread_count = _count_distinct(threads, skip == KEPT)
    mark(skip, users.codes == MISSING, Skip.NO_AUTHOR)

    order = _still_kept(order, skip)
    tied = _tied(times, order)
    if not exact:
        order[tied] = _without_chance(order[tied], times, opens, threads, users, rows)
    repeats = _repeats(order[tied], times, opens, threads, users, rows, ends)
    skip[repeats] = REASONS.index(Skip.DUPLICATE)
    order = _still_kept(order, skip)

    skipped.update(dict(zip(REASONS, np.bincount(skip[skip != KEPT]).tolist(), strict=False)))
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
    return Log(history, counts, thread_count, files, ignored)


def _flag(rows: pa.Table, name: str) -> Bools:
    return flags(rows[name]).copy() if name in rows.column_names else np.zeros(len(rows), bool)


def _count_distinct(names: Names, rows: Bools) -> int:
    seen = np.zeros(len(names.distinct), bool)
    seen[names.codes[rows]] = True
    return int(np.count_nonzero(seen))


def _in_time_order(times: Ints, wanted: Bools) -> Ints:
    keys = times[wanted]
    if not np.any(keys[1:] < keys[:-1]):
        return np.flatnonzero(wanted)
    # One number that holds both the time and the row sorts several times faster, if it fits.
    bits = len(times).bit_length()
    keys -= keys.min()
    for unit in (10**6, 1000):
        if all(np.array_equal(keys[at] // unit * unit, keys[at]) for at in pieces(len(keys))):
            keys //= unit
            break
    if int(keys.max()).bit_length() + bits > 63:
        return np.flatnonzero(wanted)[np.argsort(keys, kind="stable")]
    keys <<= bits
    done = 0
    for piece in pieces(len(times)):
        rows = piece.start + np.flatnonzero(wanted[piece])
        keys[done : done + len(rows)] |= rows
        done += len(rows)
    keys.sort()
    keys &= 2**bits - 1
    return keys


def _still_kept(order: Ints, skip: Ints) -> Ints:
    return order if np.count_nonzero(skip == KEPT) == len(order) else order[skip[order] == KEPT]


def _tied(times: Ints, order: Ints) -> Bools:
    tied = np.zeros(len(order), bool)
    for piece in pieces(len(order) - 1):
        sorted_times = times.take(order[piece.start : piece.stop + 1])
        tied[1:][piece] = sorted_times[1:] == sorted_times[:-1]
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
    """What `History.from_events` gives, without sorting and numbering all over again."""

    def ordered(name: str) -> Any:
        if name not in rows.column_names:
            return np.full(len(order), np.nan if name in EMOTIONS else False)
        return (rows[name].to_numpy() if name in EMOTIONS else flags(rows[name]))[order]

    with thread_pool() as pool:
        numbering = pool.map(Names.numbered, (users, threads), (order, order))
        at = times[order]
        first_step, steps = at[0] // _STEP_MICROSECONDS, np.empty(len(at), np.int32)
        for piece in pieces(len(at)):
            steps[piece] = at[piece] // _STEP_MICROSECONDS - first_step
        start = pd.Timestamp(first_step * _STEP_MICROSECONDS, unit="us", tz="UTC")
        (user, user_names), (post, post_names) = numbering
    bots = np.zeros(len(user_names), bool)
    bots[user[ordered("bot")]] = True
    more = map(ordered, ("arousal", "valence", "hidden"))
    return History(
        action_table(steps, at.view("M8[us]"), user, post, opens[order], *more),
        user_table(user_names.to_pandas(), bots),
        post_table(post_names.to_pandas()),
        start,
        int(steps[-1]),
    )


def _nothing_left(skipped: dict[str, int]) -> FileError:
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items())
    remedy = "Check --user, --post and --time."
    if Skip.OUTSIDE in skipped:
        remedy = "Widen --since and --until."
    return FileError(f"No row of the log is left. Left out, by reason: {reasons}. {remedy}")
