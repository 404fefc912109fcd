"""Small runs, and comparing them."""

import numpy as np
import pandas as pd
from pandas.testing import assert_frame_equal

from emograph.config import Config
from emograph.history import History

# Few users who come back often, and posts that grow old within a hundred steps.
BUSY = Config().changed(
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


def assert_same(one, other):
    for table in ("actions", "users", "posts"):
        assert_frame_equal(getattr(one, table), getattr(other, table), check_exact=True)
    assert (one.start, one.step) == (other.start, other.step)
