"""Named queries on a forecast that has titles and rows without an author."""

from dataclasses import replace
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import emograph
from emograph.graph.queries import named_queries
from emograph.history import polarity, unattributed_table
from tests.support.cli import emograph as command
from tests.support.histories import odd_log


def assert_answer(run, name, expected, **parameters):
    found = emograph.query(run, name, parameters=parameters)
    assert len(expected)
    expected = pd.DataFrame(expected).reset_index(drop=True)
    assert_frame_equal(found[list(expected)], expected, check_dtype=False)


def rows_of(history):
    """All rows in time order, with or without an author."""
    rows = pd.concat([history.actions, history.unattributed]).sort_values("at", kind="stable")
    return rows.assign(charge=polarity(rows["valence"], history.neutral_band))


def totals(history, actions):
    earlier = history.actions.iloc[: actions.index[0]]
    known = actions["valence"].dropna()
    return {
        "actions": len(actions),
        "users": actions["user"].nunique(),
        "new_users": len(set(actions["user"]) - set(earlier["user"])),
        "new_posts": len(set(actions["post"]) - set(earlier["post"])),
        "negative_share": (known <= -history.neutral_band).mean(),
        "valence": known.mean(),
    }


def test_rows_without_an_author_count_in_the_whole_site(futures):
    rows = rows_of(futures.history)
    whole = {"actions": 83, "unattributed": 3, "simulated": 20, "valence": rows["valence"].mean()}
    assert_answer(futures.name, "overview", [whole | {"past_ends": futures.history.origin}])


@pytest.mark.parametrize("hours", [1, 24, 48])
def test_rows_without_an_author_count_in_each_period_even_before_the_start(server, run_name, hours):
    log, steps = odd_log(), np.array([-300, -1, 5, 700])
    at = pd.DatetimeIndex([log.time_of(step) for step in steps]).tz_localize(None)
    others = unattributed_table(
        steps, at, [0, -1, 1, 1], list("abcc"), [False] * 4, [0.5] * 4, [-1, np.nan, 0.5, 1]
    )
    emograph.save(log := replace(log, unattributed=others), run_name)
    rows = rows_of(log)
    periods = rows.groupby(rows["step"] // (12 * hours))
    expected = periods.agg(
        actions=("step", "size"), users=("user", "nunique"), valence=("valence", "mean")
    )
    expected["period"] = [log.time_of(12 * hours * number) for number in expected.index]
    expected["unattributed"] = expected["actions"] - periods["user"].count()
    assert_answer(run_name, "mood_over_time", expected, hours=hours)


def test_a_thread_has_its_title_its_authorless_rows_and_the_end_of_its_past(futures):
    history, rows = futures.history, rows_of(futures.history).query("post == 2")
    expected = {
        "at": rows["at"],
        "charge": rows["charge"].fillna(0).cumsum(),
        "title": history.posts["title"][2],
        "is_simulated": rows["at"] > history.origin,
    }
    assert rows["user"].isna().sum() == 1
    assert_answer(futures.name, "thread", expected, post=history.posts["name"][2])


def test_posts_are_ranked_with_their_authorless_rows_and_named_by_title_or_keywords(futures):
    posts, own = futures.history.posts, rows_of(futures.history).query("post >= 0").groupby("post")
    expected = pd.DataFrame(
        {
            "post": posts["name"],
            "actions": own.size(),
            "charge": own["charge"].sum(),
            "title": posts["title"].mask(posts["title"] == "", posts["keywords"]),
        }
    )
    expected = expected.sort_values("actions", ascending=False, kind="stable")
    assert_answer(futures.name, "busiest_posts", expected)


def test_who_is_likely_to_fall_silent(futures):
    history = futures.history
    own = history.observed().actions.groupby("user")
    users = history.users.rename(columns={"name": "user"}).drop(columns="bot")
    users = users.assign(recent_actions=own.size(), last_seen=own["at"].max())
    regulars = users.dropna().query("recent_actions >= 6").sort_values("chance")
    assert len(regulars) < len(users) - 1
    assert_answer(futures.name, "likely_silent", regulars, min_actions=6)


def test_which_threads_are_likely_to_stay_busy(futures):
    posts = futures.history.posts.rename(columns={"name": "post"})[["post", "chance", "expected"]]
    posts["actions_so_far"] = rows_of(futures.history.observed()).groupby("post").size()
    assert_answer(futures.name, "likely_busy", posts.query("expected > 0").iloc[::-1])


def test_the_future_is_set_beside_as_long_a_past(futures):
    history, actions = futures.history, futures.history.actions
    since = history.origin - (history.time_of(history.step + 1) - history.origin)
    past = actions[(actions["at"] > since) & ~actions["simulated"]]
    expected = [
        {"part": "past", "start": since, **totals(history, past)},
        {"part": "future", "start": history.origin, **totals(history, actions.iloc[60:])},
    ]
    assert_answer(futures.name, "past_and_future", expected)


def test_two_futures_of_one_past_are_compared(futures):
    pair = {futures.name: (futures.history, 0), futures.other_name: (futures.other, 2)}
    expected = [
        {"run": name, "scenario": each.about, "hidden": hidden}
        | totals(each, each.actions.iloc[60:])
        for name, (each, hidden) in pair.items()
    ]
    assert_answer(futures.name, "compare_futures", expected)
    assert_answer(futures.other_name, "compare_futures", expected[::-1])
    found = emograph.query(
        futures.name, "compare_threads", parameters={"other": futures.other_name}
    )
    lost = futures.history.actions["post"].iloc[-6:].map(futures.history.posts["name"])
    assert dict(zip(found["post"], -found["difference"], strict=True)) == dict(lost.value_counts())


def test_a_run_of_another_past_is_not_compared(futures, blog):
    with pytest.raises(emograph.RunError, match="not another forecast of the same past"):
        emograph.query(futures.name, "compare_futures", parameters={"other": blog.name})


@pytest.mark.parametrize("name", [name for name, q in named_queries().items() if q.needs_forecast])
def test_a_forecast_query_works_pasted(futures, database, name):
    text = named_queries()[name].pasteable(futures.name, {})
    assert len(database.read(text)) == len(emograph.query(futures.name, name)) > 0


def test_the_command_and_the_link_tell_where_the_past_ends(futures):
    ends = f"The real past ends at {futures.history.origin:%Y-%m-%d %H:%M} UTC"
    assert ends in command("query", futures.name, "busiest_users").stderr
    assert ends in unquote(emograph.browse(futures.name).url)
