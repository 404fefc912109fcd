"""A log as the arrays that the twin is fitted to and carries on from."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from emograph.arrays import Bools, Floats, Ints
from emograph.history import History
from emograph.inference.censoring import find_gaps
from emograph.model.compiled import compiled, inner
from emograph.twin.clock import Clock
from emograph.twin.kernels import EXPERIENCE, KERNELS, RATES, action_type

DAY = pd.Timedelta(days=1)
NONE = -1
_MICROSECONDS = 86_400e6


class Chain(NamedTuple):
    """Actions in time order, linked so that one can be drawn by recency or from a thread.

    Attributes:
        time: On the site's clock, in days. The origin is 0.
        previous: The action before it in its thread.
        jump: An earlier action in its thread; with these, any is reached in logarithmic time.
        place: The number of actions before it in its thread.
        company: Whether someone else acted in the thread before.
        experience: The class of its author's number of actions so far.
        recency: Per kernel, the logarithm of the sum of exp(rate · time) up to this action.
        latest: Per thread, its last action.
        made: Per user, their number of actions.
        fading: Per kernel, the fading count of all actions.
    """

    time: Floats
    user: Ints
    post: Ints
    previous: Ints
    jump: Ints
    place: Ints
    company: Bools
    experience: Ints
    recency: Floats
    latest: Ints
    made: Ints
    fading: Floats

    @classmethod
    def empty(cls, actions: int, users: int, posts: int) -> "Chain":
        user, post, previous, jump, place, experience = np.zeros((6, actions), np.int32)
        return cls(
            np.zeros(actions),
            *(user, post, previous, jump, place, np.zeros(actions, bool), experience),
            np.zeros((KERNELS, actions)),
            np.full(posts, NONE, np.int32),
            np.zeros(users, np.int32),
            np.zeros(KERNELS),
        )


@inner
def link(chain: Chain, at: int) -> None:
    """Add the action whose time, user and post are already written at this place."""
    user, before = chain.user[at], chain.latest[chain.post[at]]
    chain.latest[chain.post[at]], chain.previous[at] = at, before
    if before == NONE:
        chain.place[at], chain.jump[at], chain.company[at] = 0, at, False
    else:
        # Myers's skew-binary jump pointers.
        far = chain.jump[before]
        even = 2 * chain.place[far] == chain.place[before] + chain.place[chain.jump[far]]
        chain.jump[at] = chain.jump[far] if even else before
        chain.place[at] = chain.place[before] + 1
        chain.company[at] = chain.company[before] or chain.user[before] != user
    chain.made[user] += 1
    experience = -1
    for least in EXPERIENCE:
        experience += chain.made[user] >= least
    chain.experience[at] = experience
    pause = chain.time[at] - chain.time[max(at - 1, 0)]
    for kernel in range(KERNELS):
        chain.fading[kernel] = chain.fading[kernel] * fade(RATES[kernel] * pause) + 1
        chain.recency[kernel, at] = np.log(chain.fading[kernel]) + RATES[kernel] * chain.time[at]


@inner
def fade(exponent: float) -> float:
    """exp(-exponent), without the slow and useless path to numbers near zero."""
    return float(np.exp(-exponent)) if exponent < 50 else 0.0


@compiled
def _link_all(chain: Chain) -> None:
    for at in range(len(chain.time)):
        link(chain, at)


@dataclass(frozen=True, eq=False)
class Past:
    """A history up to the origin of a forecast.

    Attributes:
        days: Each action's calendar time.
        dated: Whether the log has dates without times, which are then spread over their days.
    """

    history: History
    origin: pd.Timestamp
    days: Floats
    dated: bool
    clock: Clock
    chain: Chain

    @classmethod
    def of(cls, history: History, origin: pd.Timestamp, clock: Clock | None = None) -> "Past":
        actions = history.actions
        days, dated = calendar_days(actions["at"]), has_only_dates(history)
        if dated:
            _, first, day, count = np.unique(days, True, True, True)
            days = days + (np.arange(len(days)) - first[day] + 0.5) / count[day]
        if clock is None:
            edges = [[history.time_of(a), history.time_of(b + 1)] for a, b in find_gaps(history)]
            holes = np.array([[day_of(edge) for edge in pair] for pair in edges]).reshape(-1, 2)
            clock = Clock.fit(days, holes, hourly=not dated)
        chain = Chain.empty(len(days), len(history.users), len(history.posts))
        time = clock.read(days) - clock.read(day_of(origin))
        chain.time[:] = np.minimum(np.maximum.accumulate(time), 0)  # against rounding in a hole
        chain.user[:], chain.post[:] = actions["user"], actions["post"]
        _link_all(chain)
        return cls(history, origin, days, dated, clock, chain)

    @property
    def span(self) -> float:
        """Days on the site's clock from the first action to the origin."""
        return float(-self.chain.time[0])

    @cached_property
    def opens(self) -> Bools:
        """Whether an action is the first that the log has of its thread."""
        return np.asarray(self.chain.previous == NONE)

    @cached_property
    def arrives(self) -> Bools:
        """Whether an action is its author's first."""
        return np.asarray(self.chain.experience == 0)

    @cached_property
    def types(self) -> Ints:
        return action_type(self.chain.experience, self.opens, self.chain.company)

    def since(self, days: float) -> int:
        """The first action of the last so many days."""
        return int(np.searchsorted(self.chain.time, -days, side="right"))


def calendar_days(times: "pd.Series[pd.Timestamp]") -> Floats:
    return np.asarray(times.to_numpy(dtype="datetime64[us]").view(np.int64) / _MICROSECONDS)


def day_of(moment: pd.Timestamp) -> float:
    return int(moment.as_unit("us").asm8.view(np.int64)) / _MICROSECONDS


def has_only_dates(history: History) -> bool:
    """Whether all actions share a time of day, or two for summer and winter."""
    times = history.actions["at"].iloc[-1000:].to_numpy(dtype="datetime64[s]").view(np.int64)
    return len(times) > 2 and len(np.unique(times % 86_400)) <= 2 and not np.any(times % 900)
