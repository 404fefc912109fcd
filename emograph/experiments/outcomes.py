"""The numbers by which one run is compared with another."""

import math
from dataclasses import dataclass

import numpy as np

from emograph.analysis.bursts import avalanches
from emograph.arrays import Bools, Floats, Ints
from emograph.durations import STEPS_PER_DAY, to_steps
from emograph.errors import ConfigError
from emograph.history import History

NAMES = (
    "negative_share",
    "visible_negative_share",
    "charge",
    "visible_charge",
    "ends_negative",
    "actions",
    "visible_actions",
    "bot_actions",
    "returning_users",
    "largest_avalanche",
    "communities",
    "modularity",
    "runaway",
)
CHANCES = ("ends_negative", "runaway")  # 0 or 1 in each run, so that their mean is a chance
_ON_REQUEST = ("communities", "modularity")


@dataclass(frozen=True)
class Outcomes:
    """Measures a run from step `since` on.

    A runaway has no value but ``runaway``: its counts would tell when it was cut off, and would
    make an explosion look like calm.
    """

    since: int = 0
    communities: bool = False

    @classmethod
    def checked(cls, since: int | str, steps: int, communities: bool) -> "Outcomes":
        first = to_steps(since)
        if first > steps:
            raise ConfigError(f"Nothing lies after step {steps:,}, so since cannot be {since}.")
        return cls(first, communities)

    @property
    def names(self) -> list[str]:
        return [name for name in NAMES if self.communities or name not in _ON_REQUEST]

    def __call__(self, history: History) -> dict[str, float]:
        values = dict.fromkeys(self.names, math.nan)
        if history.status != "runaway":
            values |= self._counts(history)
            if self.communities:
                values |= self._structure(history)
        return {**values, "runaway": int(history.status == "runaway"), "last_step": history.step}

    def _counts(self, history: History) -> dict[str, float]:
        step, user, hidden = (history.actions[key].to_numpy() for key in ("step", "user", "hidden"))
        by_bot = history.users["bot"].to_numpy()[user]
        written = (step >= self.since) & ~by_bot
        visible = written & ~hidden
        closing = written & (step >= history.step - (history.step - self.since) // 10)
        sign = history.polarity
        per_step = np.bincount(step[written], minlength=history.step + 1)[self.since :]
        return {
            "negative_share": _negative_share(sign[written]),
            "visible_negative_share": _negative_share(sign[visible]),
            "charge": int(sign[written].sum()),
            "visible_charge": int(sign[visible].sum()),
            "ends_negative": int(sign[closing].sum() < 0),
            "actions": int(written.sum()),
            "visible_actions": int(visible.sum()),
            "bot_actions": int((by_bot & (step >= self.since)).sum()),
            "returning_users": _distinct(user[written & _a_day_on(step, user)]),
            "largest_avalanche": int(avalanches(per_step)["size"].to_numpy().max(initial=0)),
        }

    def _structure(self, history: History) -> dict[str, float]:
        from emograph.communities import find_communities

        actions = history.actions
        by_bot = history.users["bot"].to_numpy()[actions["user"]]
        own = actions[(actions["step"].to_numpy() >= self.since) & ~by_bot]
        if own.empty:
            return {"communities": 0}
        people = History.from_events(own["at"], own["user"], own["post"])
        found = find_communities(people, method="leiden", on="bipartite", shuffles=0).slices.iloc[0]
        return {"communities": int(found["communities"]), "modularity": float(found["modularity"])}


def _negative_share(signs: Floats) -> float:
    return float(np.mean(signs < 0)) if len(signs) else math.nan


def _a_day_on(step: Ints, user: Ints) -> Bools:
    """For each action, whether it comes a day or more after its author's first."""
    first = np.full(user.max() + 1, step.max())
    np.minimum.at(first, user, step)
    return np.asarray(step >= first[user] + STEPS_PER_DAY)


def _distinct(ids: Ints) -> int:
    return int(np.count_nonzero(np.bincount(ids)))
