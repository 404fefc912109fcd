"""Rows without an author count wherever no author is needed."""

from dataclasses import replace

import numpy as np

from emograph import analysis
from emograph.history import History, unattributed_table


def log():
    times = ["2020-01-01 10:00", "2020-01-01 10:16"]
    history = History.from_events(times, ["al", "bo"], ["p", "p"], valence=0.5, arousal=1)
    steps = np.array([-1, 0, 0, 3, 9])
    at = np.datetime64("2020-01-01T10:00") + steps * np.timedelta64(5, "m")
    others = unattributed_table(
        steps, at, [0, -1, -1, 0, 0], [*"pqrpp"], [False] * 5, [0] * 5, [-1.0] * 5
    )
    return replace(history, unattributed=others)


def test_they_count_in_activity_and_mood_but_not_as_users():
    series = analysis.activity_series(log())
    assert series["comments"].tolist() == [3, 0, 0, 2]
    assert series["charge"].tolist() == [-1, 0, 0, 0]
    assert series["active_posts"].tolist() == [3, 3, 0, 1]
    assert series["active_users"].tolist() == [1, 0, 0, 1]
    assert analysis.activity_pattern(log(), "posts").sum(axis=1).tolist() == [3, 1, 1]
    assert analysis.circumplex_occupancy(log(), cells=2).iloc[0, 0] == 5 / 7


def test_they_stay_out_of_the_network_and_of_chosen_actions():
    assert analysis.degrees(log(), "posts")["strength"].tolist() == [2]
    assert analysis.comment_series(log(), where=[True, True])["comments"].sum() == 2
