"""The arrays in which one future unfolds."""

from typing import Any, NamedTuple

import numpy as np

from emograph.arrays import Bools, Floats, Ints, Records
from emograph.twin.past import NONE, Chain

# What became of an action. One that a measure prevents is still simulated, so that its author's
# later habits can go on and all other actions keep their random numbers.
WRITTEN = 0
PREVENTED = 1
# Where a measure is followed only by itself, other people act as they would have without it.
UNCOUNTED = 2  # prevented, but others react as if it were written
UNNOTICED = 3  # added by the measure, but no one reacts

NEVER = np.inf

# The counters of `World.tally`.
ACTIONS, USERS, POSTS, WAITING, QUEUED, BLOCKED, MODERATED = range(7)
COUNTERS = 7

HIDE, COOLING_OFF, CLOSE, RANKING, BOTS, SURGE, SHOCK, SLOW_MODE, SUSPEND, GREET = range(10)
ORDERS = ("equal", "popular", "newest", "last", "positive", "negative")


def _record(**fields: Any) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


_PAIR = (float, 2)
# One measure. Times are calendar days since the origin. `order` is a place in `ORDERS`.
RULE = _record(
    **dict.fromkeys(("kind", "order", "first_bot", "bots"), np.int64),
    **dict.fromkeys(("start", "end", "share", "below", "duration", "rate"), float),
    emotion=_PAIR,
)
SETTINGS = _record(
    **dict.fromkeys(("horizon", "contagion", "neutral_band"), float),
    **dict.fromkeys(("leave", "habit_loss", "postpone", "shock_fade", "greeting"), float),
    **dict.fromkeys(("replies", "newcomer_leaves"), _PAIR),  # by whether a comment is negative
    **dict.fromkeys(("mean", "drift"), _PAIR),  # by emotion
    **dict.fromkeys(("known_users", "known_actions"), np.int64),
    by_itself=bool,
)
ACTION = _record(
    day=float,
    hidden_from=float,
    emotion=_PAIR,
    passed_on=_PAIR,
    sum=(np.float32, 2),  # of its parts, before that becomes a real value
    parent=np.int32,
    state=np.int8,
    cause=np.int8,
    answered=bool,
)
USER = _record(habit=_PAIR, muted_until=float, patience=float, state=np.int8, bot=bool)
POST = _record(
    tone=_PAIR,
    opened=float,
    closed_from=float,
    first=np.int32,
    charge=np.int32,
    actions=np.int32,
)
# An action that is yet to happen. `detail` is its kernel, or the rule that adds it.
CHILD = _record(key=np.uint64, parent=np.int32, cause=np.int8, detail=np.int8)
WAIT = _record(time=float, child=np.int64)


class Fitted(NamedTuple):
    """What the simulation reads and never changes.

    Attributes:
        children: By an action's type and a kind of child, their running total over kernels.
        who, where: The running totals of these shares in `Weights`.
        hours, hour_days: Matching times on the site's clock and in calendar days.
        spreads, residuals, sums, values: As in `Mood`, a row per emotion; `values` is NaN for an
            emotion that the log lacks.
    """

    children: Floats
    who: Floats
    where: Floats
    opening: Floats
    hours: Floats
    hour_days: Floats
    spreads: Floats
    residuals: Floats
    sums: Floats
    values: Floats


class Trace(NamedTuple):
    """Each simulated action's key, the action that drew it to its thread or drew its author, and a
    hash table of the keys. It is empty where futures are not paired."""

    keys: Ints
    followed: Ints
    slots: Ints

    @classmethod
    def empty(cls, room: int) -> "Trace":
        slots = np.full(2 << room.bit_length(), NONE, np.int32)
        return cls(np.zeros(room, np.uint64), np.zeros(room, np.int32), slots)


class World(NamedTuple):
    """The past, and room for a future.

    Attributes:
        settings: One row of `SETTINGS`.
        suspended: By rule and known user, whether it suspends them.
        waiting: A binary heap of the times of `queued` actions.
        base: The trace of the same future without measures.
    """

    fitted: Fitted
    settings: Records
    rules: Records
    suspended: Bools
    chain: Chain
    actions: Records
    users: Records
    posts: Records
    queued: Records
    waiting: Records
    tally: Ints
    trace: Trace
    base: Trace
