import math
from dataclasses import replace

import pandas as pd

from emograph.experiments.outcomes import Outcomes
from emograph.history import History

ROWS = [  # step, user, valence, hidden
    (0, "al", 0.5, False),
    (1, "bo", -0.9, True),
    (1, "cy", 0.0, False),
    (2, "bot", 1.0, False),
    (287, "al", 0.5, False),  # one step short of a day
    (289, "bo", -0.9, True),
    (300, "bo", -0.2, False),
    (300, "bot", 1.0, False),
    (300, "bot", 1.0, False),
]


def forum():
    steps, users, valence, hidden = zip(*ROWS, strict=True)
    times = pd.Timestamp("2020-01-01") + pd.to_timedelta([5 * step for step in steps], "min")
    history = History.from_events(times, users, ["p"] * len(ROWS), valence=valence)
    return replace(
        history,
        actions=history.actions.assign(hidden=hidden),
        users=history.users.assign(bot=history.users["name"] == "bot"),
    )


def test_people_count_apart_from_bots_and_written_apart_from_visible():
    assert Outcomes()(forum()) == {
        "negative_share": 3 / 6,
        "visible_negative_share": 1 / 4,
        "charge": -1,
        "visible_charge": 1,
        "ends_negative": 1,
        "actions": 6,
        "visible_actions": 4,
        "bot_actions": 3,
        "returning_users": 1,
        "largest_avalanche": 3,
        "runaway": 0,
        "last_step": 300,
    }


def test_since_leaves_out_earlier_actions_but_not_who_was_there():
    late = Outcomes(since=289)(forum())
    assert (late["actions"], late["bot_actions"], late["returning_users"]) == (2, 2, 1)


def test_a_runaway_has_no_value_that_could_pass_for_calm():
    values = Outcomes(communities=True)(replace(forum(), status="runaway"))
    known = {name: value for name, value in values.items() if not math.isnan(value)}
    assert known == {"runaway": 1, "last_step": 300}


def test_communities_are_measured_on_request():
    pairs = [(f"{side}{user}", f"{side}{post}") for side in "ab" for user in "123" for post in "xy"]
    users, posts = zip(*pairs, strict=True)
    history = History.from_events(["2020-01-01"] * len(pairs), users, posts, valence=1)
    values = Outcomes(communities=True)(history)
    assert (values["communities"], round(values["modularity"], 6)) == (2, 0.5)
