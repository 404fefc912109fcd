"""Signs that a log was read as written, yet is not what it seems."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from emograph.durations import STEPS_PER_DAY
from emograph.history import History
from emograph.logs.log import Skip
from emograph.progress import warn

_PLACEHOLDERS = {"0", "-", "?", "na", "n/a", "nan", "null", "none", "unknown", "anon"}
_YEAR = 365 * STEPS_PER_DAY


def warn_of_doubts(history: History, skipped: dict[str, int]) -> None:
    _giant_user(history)
    _letter_case(history)
    _stray_time(history)
    unread = skipped.get(Skip.BROKEN, 0) + skipped.get(Skip.NO_TIME, 0)
    if unread > len(history.actions) / 20:
        warn(
            f"{unread:,} rows are broken or have no readable time. Look for separators or line "
            "breaks in text that is not quoted, and for times spelled in another way."
        )


def _giant_user(history: History) -> None:
    counts = np.zeros(len(history.users), np.int64)
    np.add.at(counts, history.actions["user"].to_numpy(), 1)  # bincount would copy the column
    name = history.users["name"].iloc[int(counts.argmax())]
    if name.lower() in _PLACEHOLDERS and counts.max() >= 10:
        warn(
            f"The most active user is called {name!r}. If that stands for a missing author, "
            f"add --anonymous={name}."
        )


def _letter_case(history: History) -> None:
    names = pa.array(history.users["name"])
    lower = pc.utf8_lower(names)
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
