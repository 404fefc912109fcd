"""Signs that a log was read as written, yet is not what it seems."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from emograph.durations import STEPS_PER_DAY
from emograph.history import History
from emograph.logs.log import Skip
from emograph.progress import warn

_PLACEHOLDERS = ["0", "-", "?", "na", "n/a", "nan", "null", "none", "unknown", "anon"]
_ENOUGH = 10
_PROBE = 20_000
_YEAR = 365 * STEPS_PER_DAY


def warn_of_doubts(history: History, skipped: dict[str, int], posts_apart: bool) -> None:
    """`posts_apart` says that some tables hold only posts, and others their comments."""
    _rows_lost(history, skipped)
    _lone_actions(history)
    _times_of_accounts(history)
    if posts_apart:
        _no_join(history)
    names = pa.array(history.users["name"])
    lower = pc.utf8_lower(names)
    _giant_user(history, lower)
    _letter_case(names, lower)
    _stray_time(history)
    unread = skipped.get(Skip.BROKEN, 0) + skipped.get(Skip.NO_TIME, 0)
    if unread > len(history.actions) / 20:
        warn(
            f"{unread:,} rows are broken or have no readable time. Look for separators or line "
            "breaks in text that is not quoted, and for times spelled in another way."
        )


def _rows_lost(history: History, skipped: dict[str, int]) -> None:
    threadless, authorless = (skipped.get(reason, 0) for reason in (Skip.NO_THREAD, Skip.NO_AUTHOR))
    rows = len(history.actions) + threadless + authorless
    if threadless > rows / 10:
        warn(
            f"{threadless:,} of {rows:,} rows have no thread, or one that is not among the posts, "
            "and were left out. `emograph inspect` shows the column; --post names another."
        )
    if authorless > 0.4 * rows:  # a quarter is usual on an old site
        warn(
            f"{authorless:,} of {rows:,} rows have no author. `emograph inspect` shows the column; "
            "--user names another."
        )


def _lone_actions(history: History) -> None:
    if len(history.posts) > 0.95 * len(history.actions) and len(history.posts) >= _ENOUGH:
        warn(
            "Nearly every thread has a single action, so nobody meets anybody. Add the comments "
            "if they are in another file. Else name the threads' column with --post, or use "
            "--thread-per file or folder."
        )


def _times_of_accounts(history: History) -> None:
    actions = history.actions.iloc[:_PROBE]
    moments = actions.groupby("user")["at"].agg(["size", "nunique"])
    regulars = moments[moments["size"] > 1]
    if (
        (regulars["nunique"] > 1).any()
        or len(actions) - len(moments) < _ENOUGH
        or len(regulars) < 2
    ):
        return
    if actions["at"].nunique() == 1:
        warn("All rows have the same time, perhaps that of the download. Check it, or use --time.")
    else:
        warn(
            "Each author's rows all have one time, perhaps that of the account's creation. "
            "`emograph inspect` shows the column; --time names another."
        )


def _no_join(history: History) -> None:
    post, opens = history.actions["post"].to_numpy(), (history.actions["kind"] == "post").to_numpy()
    opened = np.zeros(len(history.posts), bool)
    opened[post[opens]] = True
    joined, comments = np.count_nonzero(opened[post[~opens]]), np.count_nonzero(~opens)
    if opens.any() and joined < comments / 10:
        warn(
            f"Only {joined:,} of {comments:,} comments are on a post from the file of posts, so a "
            "thread may count twice. Name each file's column of threads, as in --post post_id,id."
        )


def _giant_user(history: History, lower: pa.Array) -> None:
    suspects = np.flatnonzero(
        pc.is_in(lower, pa.array(_PLACEHOLDERS)).to_numpy(zero_copy_only=False)
    )
    if not len(suspects):
        return
    counts = np.zeros(len(history.users), np.int64)
    np.add.at(counts, history.actions["user"].to_numpy(), 1)  # bincount would copy the column
    least = np.partition(counts, -3)[-3] if len(counts) > 20 else counts.max()
    for user in suspects[counts[suspects] >= max(least, _ENOUGH)]:
        name = history.users["name"].iloc[user]
        warn(
            f"One of the most active users is called {name!r}. If that stands for a missing "
            f"author, add --anonymous={name}."
        )


def _letter_case(names: pa.Array, lower: pa.Array) -> None:
    if not lower.equals(names) and (twins := len(names) - len(lower.unique())):
        warn(
            f"User names that differ only in letter case count as separate users ({twins:,} here)."
        )


def _stray_time(history: History) -> None:
    steps = history.actions["step"].to_numpy()
    if history.step < 5 * _YEAR:
        return
    gaps = np.diff(steps)
    before = int(gaps.argmax())
    if gaps[before] > 0.8 * history.step:
        first, second = history.actions["at"].iloc[before : before + 2]
        warn(
            f"Nothing happens between {first:%Y-%m-%d} and {second:%Y-%m-%d}. If some times are "
            "wrong, cut them off with --since or --until."
        )
