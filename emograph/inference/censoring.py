"""What a log does not show: the time before it, the time after it, and days that it lacks."""

from dataclasses import replace

import numpy as np
import pandas as pd

from emograph.arrays import Bools, Ints
from emograph.durations import STEP, STEPS_PER_DAY
from emograph.history import History

_TOO_MANY_TO_MISS = 50  # busy steps that a silence should have held, at the pace around it
_DAYS_AROUND = 28
_USUAL_SHARE = 0.95


def find_gaps(history: History) -> list[tuple[int, int]]:
    """The first and last step of each stretch of whole days that the log seems to lack.

    A gap is a silence of a day or more that would have held 50 busy steps at the pace of the
    median day in the four weeks on each side of it. A simulation has none.
    """
    if history.kind == "simulation":
        return []
    busy = np.unique(history.actions["step"].to_numpy())
    per_day = np.bincount(busy // STEPS_PER_DAY)
    silent_days = (np.diff(busy) - 1) // STEPS_PER_DAY
    gaps = []
    for index in np.flatnonzero(silent_days):
        before, after = busy[index : index + 2] // STEPS_PER_DAY
        around = [*per_day[: before + 1][-_DAYS_AROUND:], *per_day[after:][:_DAYS_AROUND]]
        if np.median(around) * silent_days[index] >= _TOO_MANY_TO_MISS:
            last = busy[index] + silent_days[index] * STEPS_PER_DAY
            gaps.append((int(busy[index] + 1), int(last)))
    return gaps


def without_gaps(history: History, gaps: list[tuple[int, int]]) -> History:
    """The history on a clock that skips the gaps. They are whole days, so times of day are kept."""
    if not gaps:
        return history
    first, last = np.transpose(gaps)
    skipped = np.concatenate([[0], np.cumsum(last - first + 1)])
    actions = history.actions
    shift = skipped[np.searchsorted(first, actions["step"].to_numpy())]
    moved = actions.assign(
        step=(actions["step"] - shift).astype(np.int32),
        at=actions["at"] - shift * np.timedelta64(STEP),
    )
    return replace(history, actions=moved, step=history.step - int(skipped[-1]))


def keeping(history: History, rows: Bools) -> History:
    """The history with only these actions, and with its users and posts numbered anew."""
    kept = history.actions[rows].reset_index(drop=True)
    user, users = pd.factorize(kept["user"])
    post, posts = pd.factorize(kept["post"])
    return replace(
        history,
        actions=kept.assign(user=user.astype(np.int32), post=post.astype(np.int32)),
        users=history.users.iloc[users].reset_index(drop=True).rename_axis("id"),
        posts=history.posts.iloc[posts].reset_index(drop=True).rename_axis("id"),
    )


def pauses(actions: pd.DataFrame, of: str) -> Ints:
    """The steps from each action to the next of the same ``user`` or ``post``."""
    return actions.groupby(of)["step"].diff().dropna().to_numpy(dtype=np.int64)


def usual_pause(history: History, of: str) -> int:
    """The silence of a ``user`` or ``post`` that 95% of pauses stay within.

    Nearer than this to an edge of the log, it is not known whether one was active beyond the edge.
    At most a quarter of the log is given up to that doubt.
    """
    seen = pauses(history.actions, of)
    return min(int(np.quantile(seen, _USUAL_SHARE)), history.step // 4) if len(seen) else 0
