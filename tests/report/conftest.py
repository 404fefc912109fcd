import numpy as np
import pandas as pd
import pytest

import emograph
from emograph.history import History
from tests.communities.planted import of_sizes, planted

SCRIPT = "<script>alert(1)</script>"
ODD_NAMES = [SCRIPT, '<img src=x onerror="alert(2)">', "=1+1", "$\\frac{", "%{x} {{ 7 * 7 }}", "火"]


@pytest.fixture(scope="session")
def simulation():
    return emograph.simulate(
        emograph.Config(arrivals={"kind": "constant", "rate": 1}), steps="5d", seed=1
    )


@pytest.fixture(scope="session")
def forum():
    """Two groups over six days, whose busiest users and posts have odd names."""
    history = planted(*[of_sizes(40, 24)] * 6, actions=6)
    columns = []
    for side, nodes in (("user", history.users), ("post", history.posts)):
        names = nodes["name"].to_numpy(dtype=object).copy()
        names[history.actions[side].value_counts().index[: len(ODD_NAMES)]] = ODD_NAMES
        columns.append(names[history.actions[side]])
    emotions = {key: history.actions[key] for key in ("valence", "arousal")}
    return History.from_events(history.actions["at"], *columns, **emotions)


def random_log(actions, users, posts, minutes, seed=0, **emotions):
    rng = np.random.default_rng(seed)
    at = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(minutes, size=actions), unit="m")
    names = (rng.integers(count, size=actions).astype(str) for count in (users, posts))
    values = {key: rng.uniform(*ends, actions) for key, ends in emotions.items()}
    return History.from_events(at, *names, **values)
