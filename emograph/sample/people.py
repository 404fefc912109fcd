"""The made-up forum's members and their visits. Times are days on the site's clock."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from emograph.sample.clock import to_site
from emograph.sample.settings import Future, Settings
from emograph.sample.topics import TOPICS

HABIT_SPREAD = 0.13
FIRST_STAY = 0.5  # days for which someone who never comes back still answers
_FOUNDING = 180.0  # members have been arriving for this many days when the log begins
_TRIAL_SIZE = 20_000


def members_and_visits(
    settings: Settings, visits_wanted: float, future: Future | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The members, and the visits that they make if they stay, in time order."""
    trial_rng = np.random.default_rng(0)
    trial = _members(trial_rng, _TRIAL_SIZE, settings)
    tried = _visits(trial_rng, trial, settings)
    stays = (trial["whim"] < trial["stay_chance"]).to_numpy()
    made = np.sum(tried["first"] | stays[tried["user"]])
    count = max(20, round(visits_wanted * _TRIAL_SIZE / made))

    rng = np.random.default_rng([settings.seed, 0])
    members = _members(rng, count, settings)
    visits = _visits(rng, members, settings)
    if future is None:
        return members, visits
    moment = to_site(future.day)
    rng = np.random.default_rng([settings.seed, 1, future.seed])
    others = _members(rng, count, settings)
    members = pd.concat(
        [members[members["arrives"] <= moment], others[others["arrives"] > moment]],
        ignore_index=True,
    )
    later = _visits(rng, members, settings)
    return members, pd.concat([visits[visits["at"] <= moment], later[later["at"] > moment]])


def _members(rng: np.random.Generator, count: int, settings: Settings) -> pd.DataFrame:
    arrives = np.sort(rng.uniform(-_FOUNDING, to_site(settings.days), count))
    temper = rng.normal(size=count)
    # Grumpy people seek grim topics, and come back less often.
    rank = ndtr(0.7 * temper + np.sqrt(1 - 0.7**2) * rng.normal(size=count))
    returns = arrives + rng.uniform(2, 8, count)
    members = pd.DataFrame(
        {
            "arrives": arrives,
            "returns": returns,
            "leaves": returns + rng.exponential(rng.choice([20, 120], count)),
            "pace": np.minimum(rng.lognormal(np.log(0.1), 1.1, count), 2.0),
            "habit": HABIT_SPREAD * temper,
            "topic": np.searchsorted(np.cumsum([topic.share for topic in TOPICS[:-1]]), rank),
            "stay_chance": 0.5 + 0.15 * np.tanh(temper),
            "whim": rng.random(count),
        }
    )
    joins = rng.random(count) < 0.5 ** (np.maximum(arrives, 0) / settings.half_life)
    return members[joins].reset_index(drop=True)


def _visits(rng: np.random.Generator, members: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    end, everyone = to_site(settings.days), np.arange(len(members))
    since, until = (members[edge].to_numpy().clip(0, end) for edge in ("returns", "leaves"))
    user = np.repeat(everyone, rng.poisson(members["pace"] * (until - since)))
    at = rng.uniform(since[user], until[user])
    made = rng.random(len(at)) < 0.5 ** (at / settings.half_life)
    visits = pd.DataFrame(
        {
            "at": np.concatenate([members["arrives"], members["returns"], at[made]]),
            "user": np.concatenate([everyone, everyone, user[made]]),
        }
    )
    visits["first"] = visits.index < len(members)
    visits["key"] = rng.integers(2**62, size=len(visits))
    return visits[visits["at"].between(0, end)].sort_values("at")
