"""Small runs, and comparing them."""

from dataclasses import replace

import numpy as np
import pandas as pd
from pandas.testing import assert_frame_equal

from emograph.config import Config
from emograph.history import History, unattributed_table, with_optional

# Few users who come back often, and posts that grow old within a hundred steps.
BUSY = Config.from_dict({"format": 1}).changed(
    {
        "arrivals": {"kind": "constant", "rate": 0.7},
        "delay": {"kind": "table", "values": [0, 2, 40], "weights": [0.05, 0.25, 0.7]},
        "lifetime": {"kind": "constant", "value": 40},
        "posting": {"kind": "constant", "value": 0.1},
        "fresh_steps": 12,
        "old_post_rate": 0.3,
        "attention": 0.5,
    }
)
ODD_NAMES = [
    "it's",
    'a "b"',
    "`x`}) DETACH DELETE n //",
    "{$run};",
    "back\\u0027slash\\",
    "<script>alert(1)</script>",
    "=1+1",
    "Zoë 😀",
    "NA",
    "007",
]


def odd_log():
    """A log with awkward names, times between steps, and emotions that are partly unknown."""
    rng = np.random.default_rng(0)
    at = pd.Timestamp("1969-12-31 22:00") + pd.to_timedelta(rng.integers(10**10, size=80), "us")
    valence = np.where(rng.random(80) < 0.3, np.nan, rng.uniform(-1, 1, 80))
    users, posts = rng.choice(ODD_NAMES, 80), rng.choice(ODD_NAMES[:5], 80)
    return History.from_events(at, users, posts, valence=valence)


def full_log():
    """`odd_log` with all that a history can hold besides: it is a forecast, with titles."""
    log = odd_log()
    actions, rows = log.actions, np.arange(len(log.actions))
    origin = actions["at"].iloc[59]
    parent = pd.Series(rows).groupby(actions["post"]).shift().fillna(-1).mask(rows % 3 == 0, -1)
    words = {
        "title": ["", *ODD_NAMES[5:9]],
        "link": ["https://example.org/t/1?a=b&c", "", "javascript:alert(1)", "", ""],
        "keywords": ["seed swap", "", "", "roof", ""],
    }

    def odds(count):
        return {"chance": [*np.linspace(0, 1, count - 1), np.nan], "expected": np.arange(count) / 4}

    at = pd.DatetimeIndex(actions["at"].iloc[[3, 20, 41]])
    threads = [log.posts["name"][0], "gone", log.posts["name"][2]]
    return replace(
        log,
        actions=with_optional(actions, "actions", {"parent": parent, "simulated": rows >= 60}),
        users=with_optional(log.users, "users", odds(len(log.users))),
        posts=with_optional(log.posts, "posts", words | odds(len(log.posts))),
        unattributed=unattributed_table(
            actions["step"].iloc[[3, 20, 41]],
            at.tz_localize(None),
            [0, -1, 2],
            threads,
            [False, True, False],
            [np.nan] * 3,
            [-0.5, np.nan, 0.25],
        ),
        scorers={"valence": "VADER"},
        origin=origin,
        about="as things stand",
    )


def assert_same(one, other):
    for table in ("actions", "users", "posts", "unattributed"):
        assert_frame_equal(getattr(one, table), getattr(other, table), check_exact=True)
    assert (one.start, one.step) == (other.start, other.step)
    assert (one.origin, one.about) == (other.origin, other.about)
