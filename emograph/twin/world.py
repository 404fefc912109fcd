"""The arrays in which one future unfolds."""

from typing import NamedTuple

import numpy as np

from emograph.arrays import Bools, Floats, Ints, Records
from emograph.twin.past import Chain

# What became of an action. One that a measure prevents is still simulated, so that its author's
# later habits can go on and all other actions keep their random numbers.
WRITTEN = 0
PREVENTED = 1
# Where a measure is followed only by itself, other people act as they would have without it.
UNCOUNTED = 2  # prevented, but others react as if it were written
UNNOTICED = 3  # added by the measure, but no one reacts

VALENCE, AROUSAL = EMOTIONS = (0, 1)
NEVER = np.inf

# The counters of `World.tally`.
ACTIONS, USERS, POSTS, WAITING, QUEUED, BLOCKED, MODERATED = range(7)
COUNTERS = 7

HIDE, COOLING_OFF, CLOSE, RANKING, BOTS, SURGE, SHOCK, SLOW_MODE, SUSPEND, GREET = range(10)
ORDERS = ("equal", "popular", "newest", "last", "positive", "negative")

# One measure. Times are calendar days since the origin. `order` is a place in `ORDERS`.
RULE = np.dtype(
    [(name, np.int64) for name in ("kind", "order", "first_bot", "bots")]
    + [(name, np.float64) for name in ("start", "end", "share", "below", "duration", "rate")]
    + [("emotion", np.float64, (2,))]
)
_SETTINGS = ("leave", "habit_loss", "postpone", "shock_fade", "greeting", "neutral_band")
LAWS = np.dtype(
    [(name, np.float64) for name in ("horizon", "contagion", *_SETTINGS)]
    + [("by_itself", np.bool_), ("known_users", np.int64), ("known_actions", np.int64)]
    # The first two by whether a comment is negative, the others by emotion.
    + [(name, np.float64, (2,)) for name in ("replies", "newcomer_leaves", "mean", "drift")]
)
ACTION = np.dtype(
    [("day", np.float64), ("hidden_from", np.float64)]
    + [("emotion", np.float64, (2,)), ("passed_on", np.float64, (2,))]
    + [("parent", np.int32), ("state", np.int8), ("cause", np.int8), ("answered", np.bool_)],
    align=True,
)
USER = np.dtype(
    [("habit", np.float64, (2,)), ("muted_until", np.float64), ("patience", np.float64)]
    + [("state", np.int8), ("bot", np.bool_)],
    align=True,
)
POST = np.dtype(
    [("tone", np.float64, (2,)), ("opened", np.float64), ("closed_from", np.float64)]
    + [("charge", np.int32), ("actions", np.int32)],
    align=True,
)
# An action that is yet to happen. `detail` is its kernel, or the rule that adds it.
CHILD = np.dtype(
    [("key", np.uint64), ("parent", np.int32), ("cause", np.int8), ("detail", np.int8)], align=True
)
WAIT = np.dtype([("time", np.float64), ("child", np.int64)])


class Fitted(NamedTuple):
    """What the simulation reads and never changes.

    Attributes:
        children: By an action's type, the running total of its expected children over kinds and
            kernels.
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


class World(NamedTuple):
    """The past, and room for a future.

    Attributes:
        laws: One row of `LAWS`.
        suspended: By rule and known user, whether it suspends them.
        waiting: A binary heap of the times of `queued` actions.
    """

    fitted: Fitted
    laws: Records
    rules: Records
    suspended: Bools
    chain: Chain
    actions: Records
    users: Records
    posts: Records
    queued: Records
    waiting: Records
    tally: Ints
