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
from emograph.history import (
    NO_POST,
    History,
    action_table,
    post_table,
    unattributed_table,
    user_table,
    with_optional,
)
from emograph.logs.doubts import warn_of_doubts
from emograph.logs.duplicates import has_rising_ids, repeated_rows
from emograph.logs.events import Events
from emograph.logs.keywords import Words
from emograph.logs.log import Log, Skip
from emograph.logs.names import MISSING, Names, pseudonym_key, pseudonyms
from emograph.logs.options import EMOTIONS, LogOptions
from emograph.logs.parallel import pieces, thread_pool
from emograph.logs.replies import depths, parent_actions, parent_rows
from emograph.logs.rows import KEPT, REASONS, Part, flags, mark
from emograph.logs.threads import find_threads
from emograph.logs.titles import thread_words, with_keywords, with_titles

_STEP_MICROSECONDS = STEP // timedelta(microseconds=1)
_NO_AUTHOR = REASONS.index(Skip.NO_AUTHOR)


def assemble(
    parts: list[Part],
    ignored: dict[str, str],
    options: LogOptions,
    words: Words | None,
    titles: dict[str, str],
) -> Log:
    """Join the parts, which are used up so that their memory is free for the history."""
    files = tuple(file for part in parts for file in part.files)
    skipped = sum((part.dropped for part in parts), Counter[Skip]())
    exact = all(part.layout.exact for part in parts)
    telling_names = any(part.layout.telling_names for part in parts)
    scorers = _scorers(parts)
    posts_apart = len({_all_open(part) for part in parts if len(part.rows)}) > 1
    events, skip, order = _events(parts, options, exact)
    mark(skip, events.threads.codes == MISSING, Skip.NO_THREAD)
    thread_count = _count_distinct(events.threads, skip == KEPT)
    mark(skip, events.users.codes == MISSING, Skip.NO_AUTHOR)

    order = _among(order, (skip == KEPT) | (skip == _NO_AUTHOR))
    tied = _tied(events.times, order)
    repeated = np.zeros(len(skip), bool)
    repeated[repeated_rows(events, order, tied)] = True
    mark(skip, repeated, Skip.DUPLICATE)
    skipped.update(dict(zip(REASONS, np.bincount(skip[skip != KEPT]).tolist(), strict=False)))
    counts = {reason.value: skipped[reason] for reason in REASONS if skipped[reason]}
    if not np.any(skip == KEPT):
        raise _nothing_left(counts)

    parents = parent_rows(events, _among(order, skip == KEPT))
    if not exact:
        order[tied] = _in_fixed_order(order[tied], events, parents)
    authorless = _among(order, (skip == _NO_AUTHOR) & ~repeated)
    order = _among(order, skip == KEPT)
    if not exact:
        _keep_first_openings(events, order)
    history = replace(_history(events, order, authorless, parents, exact), scorers=scorers)
    history = with_titles(history, titles)
    if words and events.has("words"):
        history = with_keywords(history, words, events.rows["words"].take(order))
    if not exact:
        warn_of_doubts(history, counts, posts_apart)
    history = _with_privacy(history, options, telling_names)
    return Log(history, counts, thread_count, files, ignored)


def _all_open(part: Part) -> bool:
    return "opens" in part.rows.column_names and bool(pc.all(part.rows["opens"]).as_py())


def _scorers(parts: list[Part]) -> dict[str, str]:
    names = {
        emotion: dict.fromkeys(part.scorers[emotion] for part in parts if emotion in part.scorers)
        for emotion in EMOTIONS
    }
    return {emotion: " and ".join(found) for emotion, found in names.items() if found}


def _events(parts: list[Part], options: LogOptions, exact: bool) -> tuple[Events, Ints, Ints]:
    """All rows, why each is skipped so far, and the others in time order."""
    listed = any(part.layout.lists_posts for part in parts)
    file_ends = np.cumsum([count for part in parts for count in part.rows_per_file])
    rows = pa.concat_tables([part.rows for part in parts], promote_options="default")
    tables = len(parts)
    parts.clear()
    opens, skip = _flag(rows, "opens"), rows["skip"].to_numpy().copy()
    times = rows["time"].to_numpy()
    with thread_pool() as pool:
        naming = pool.submit(Names.of, rows["user"], "user", () if exact else options.anonymous)
        threads = find_threads(rows, opens, listed, tables)
        order = _in_time_order(times, skip == KEPT)
        distinct = has_rising_ids(rows)
        users = naming.result()
    used = {"user", "post", "time", "root"}
    used |= {"id"} if distinct and "parent" not in rows.column_names else set()
    rows = rows.drop_columns(list(used & set(rows.column_names)))
    pa.default_memory_pool().release_unused()
    return Events(times, opens, users, threads, rows, file_ends, distinct), skip, order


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


def _among(order: Ints, wanted: Bools) -> Ints:
    """The wanted rows in this order, which holds them all."""
    count = np.count_nonzero(wanted)
    if count == 0:
        return order[:0]
    return order if count == len(order) else order[wanted[order]]


def _tied(times: Ints, order: Ints) -> Bools:
    tied = np.zeros(len(order), bool)
    for piece in pieces(len(order) - 1):
        sorted_times = times.take(order[piece.start : piece.stop + 1])
        tied[1:][piece] = sorted_times[1:] == sorted_times[:-1]
    tied[:-1] |= tied[1:].copy()
    return tied


def _in_fixed_order(tied: Ints, events: Events, parents: Ints | None) -> Ints:
    """Order rows of the same moment by what they say, so that the file's order has no effect."""
    keys: dict[str, Any] = {"time": events.times[tied], "reply": ~events.opens[tied]}
    if parents is not None and len(tied):
        keys["depth"] = depths(parents)[tied]
    keys |= {"post": events.threads.at(tied), "user": events.users.at(tied)}
    keys |= {name: events.emotion(name, tied) for name in EMOTIONS if events.has(name)}
    by_keys = pc.sort_indices(pa.record_batch(keys), [(key, "ascending") for key in keys])
    return np.asarray(tied[by_keys.to_numpy()])


def _keep_first_openings(events: Events, order: Ints) -> None:
    openings = order[events.opens[order]]
    events.opens[openings[pd.Index(events.threads.codes[openings]).duplicated()]] = False


def _history(
    events: Events, order: Ints, authorless: Ints, parents: Ints | None, exact: bool
) -> History:
    """What `History.from_events` gives, without sorting and numbering all over again."""
    with thread_pool() as pool:
        numbering = pool.map(Names.numbered, (events.users, events.threads), (order, order))
        at = events.times[order]
        first_step, steps = at[0] // _STEP_MICROSECONDS, np.empty(len(at), np.int32)
        for piece in pieces(len(at)):
            steps[piece] = at[piece] // _STEP_MICROSECONDS - first_step
        (user, user_codes), (post, post_codes) = numbering
    bots = np.zeros(len(user_codes), bool)
    bots[user[events.flag("bot", order)]] = True
    arousal, valence = (events.emotion(name, order) for name in ("arousal", "valence"))
    actions = action_table(
        steps,
        at.view("M8[us]"),
        user,
        post,
        events.opens[order],
        arousal,
        valence,
        events.flag("hidden", order),
    )
    optional: dict[str, Any] = {} if parents is None else {"parent": parent_actions(parents, order)}
    origin = None
    if events.has("simulated"):
        optional["simulated"] = simulated = events.flag("simulated", order)
        origin = None if simulated.all() else actions["at"][~simulated].iloc[-1]
    words = {
        name: cells.to_pandas() for name, cells in thread_words(events, post_codes, exact).items()
    }
    return History(
        with_optional(actions, "actions", optional),
        user_table(events.users.distinct.take(user_codes).to_pandas(), bots),
        with_optional(
            post_table(events.threads.distinct.take(post_codes).to_pandas()), "posts", words
        ),
        pd.Timestamp(first_step * _STEP_MICROSECONDS, unit="us", tz="UTC"),
        int(steps[-1]),
        unattributed=_unattributed(events, authorless, post_codes, first_step),
        origin=origin,
    )


def _unattributed(events: Events, rows: Ints, post_codes: Ints, first_step: int) -> pd.DataFrame:
    post = np.full(len(events.threads.distinct), NO_POST)
    post[post_codes] = np.arange(len(post_codes))
    at = events.times[rows]
    return unattributed_table(
        at // _STEP_MICROSECONDS - first_step,
        at.view("M8[us]"),
        post[events.threads.codes[rows]],
        events.threads.at(rows).to_pandas(),
        events.opens[rows],
        events.emotion("arousal", rows),
        events.emotion("valence", rows),
    )


def _with_privacy(history: History, options: LogOptions, telling_names: bool) -> History:
    """Titles were never read under these options, but a thread's name may be its title."""
    hide_threads = telling_names and not options.keeps_titles
    if not (options.pseudonymise or hide_threads):
        return history
    key, users, others = pseudonym_key(), history.users, history.unattributed
    if options.pseudonymise:
        history = replace(
            history, users=user_table(pseudonyms(users["name"], key, "u"), users["bot"])
        )
    if hide_threads:
        threads = post_table(pseudonyms(others["thread"], key, "t"))["name"].array
        posts = post_table(pseudonyms(history.posts["name"], key, "t"))
        history = replace(history, posts=posts, unattributed=others.assign(thread=threads))
    return history


def _nothing_left(skipped: dict[str, int]) -> FileError:
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items())
    remedy = "Check --user, --post and --time."
    if Skip.OUTSIDE in skipped:
        remedy = "Widen --since and --until."
    return FileError(f"No row of the log is left. Left out, by reason: {reasons}. {remedy}")
