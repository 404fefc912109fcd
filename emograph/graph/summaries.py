"""What the graph says about a history beyond its actions: totals for users, posts, days and run.

Rows without an author count in all of them but the users'. A log never changes once it is stored,
so it also gets summaries that spare the named queries a pass over all actions. A simulation can be
resumed, and has only the totals that each step keeps up to date.

Times are microseconds since 1970 here.
"""

from typing import Any

import numpy as np
import pandas as pd

from emograph.durations import STEP, STEPS_PER_DAY
from emograph.history import NO_EXPIRY, NO_POST, History, polarity

NO_USER = -1
_STEP = STEP.seconds * 10**6


def all_events(history: History) -> pd.DataFrame:
    """The actions, then the rows without an author, each with its ``charge``."""
    columns = ["step", "at", "post", "kind", "arousal", "valence"]
    actions = history.actions
    events = actions[[*columns, "user"]].assign(simulated=actions.get("simulated", False))
    if len(history.unattributed):
        others = history.unattributed[columns].assign(user=np.int32(NO_USER), simulated=False)
        events = pd.concat([events, others], ignore_index=True)
    return events.assign(
        at=events["at"].astype(np.int64), charge=polarity(events["valence"], history.neutral_band)
    )


def user_nodes(history: History, events: pd.DataFrame) -> pd.DataFrame:
    actions = events.iloc[: len(history.actions)]
    own = actions.groupby("user")
    last = actions.drop_duplicates("user", keep="last").set_index("user")
    users = history.users.assign(
        joined=own["at"].min(), actions=own.size(), arousal=last["arousal"], valence=last["valence"]
    )
    if history.kind == "log":
        users = users.assign(
            scored=_unless_zero(own["valence"].count()),
            mean_valence=own["valence"].mean(),
            mean_arousal=own["arousal"].mean(),
        )
    if history.origin is not None:
        users = users.assign(latest=last["at"], simulated=own["simulated"].all())
    return users.reset_index()


def post_nodes(history: History, events: pd.DataFrame) -> pd.DataFrame:
    events = events[events["post"] != NO_POST]
    own = events.assign(
        comment=events["kind"] == "comment",
        positive=events["charge"] > 0,
        negative=events["charge"] < 0,
        unattributed=events["user"] == NO_USER,
    ).groupby("post")
    expires = history.posts["expires"].astype("Int64")
    start = int(history.start.as_unit("us").to_datetime64().astype(np.int64))
    posts = history.posts.assign(
        created=own["at"].min(),
        expires=(start + (expires + 1) * _STEP).mask(expires == NO_EXPIRY),
        actions=own.size(),
        comments=own["comment"].sum(),
        charge=own["charge"].sum(min_count=1).astype("Int64"),
    )
    if history.kind == "log":
        counts = ["positive", "negative", "unattributed"]
        posts = posts.assign(**{count: _unless_zero(own[count].sum()) for count in counts})
    if history.origin is not None:
        posts = posts.assign(simulated=own["simulated"].all())
    return posts.reset_index()


def links(history: History, events: pd.DataFrame) -> pd.DataFrame:
    """One row for each user and post that met, indexed by the id of their first action."""
    actions = events.iloc[: len(history.actions)]
    pairs = actions.assign(id=np.arange(len(actions))).groupby(["post", "user"])
    columns = {
        "action": pairs["id"].min(),
        "weight": pairs.size(),
        "charge": pairs["charge"].sum(min_count=1).astype("Int64"),
        "first": pairs["at"].min(),
        "last": pairs["at"].max(),
        "simulated": pairs["simulated"].all(),
    }
    return pd.DataFrame(columns).reset_index().set_index("action")


def day_nodes(events: pd.DataFrame) -> pd.DataFrame:
    """One row for each 24 hours with an action, counted from the run's start."""
    events = events.assign(
        day=events["step"] // STEPS_PER_DAY, unattributed=events["user"] == NO_USER
    )
    own = events.groupby("day")
    authors = events.loc[~events["unattributed"], ["day", "user"]].drop_duplicates()
    ids: dict[int, list[int]] = {day: [] for day in own.size().index}
    for day, user in zip(authors["day"].tolist(), authors["user"].tolist(), strict=True):
        ids[day].append(user)
    columns = {
        "actions": own.size(),
        "user_ids": pd.Series(ids),
        "charge": own["charge"].sum(min_count=1).astype("Int64"),
        "valences": own["valence"].count(),
        "valence_sum": own["valence"].sum(),
        "arousals": own["arousal"].count(),
        "arousal_sum": own["arousal"].sum(),
        "unattributed": own["unattributed"].sum(),
        "simulated": own["simulated"].sum(),
    }
    return pd.DataFrame(columns).rename_axis("id").reset_index()


def run_summary(events: pd.DataFrame, users: pd.DataFrame, posts: pd.DataFrame) -> dict[str, Any]:
    """What a log's Run node holds besides its size."""
    means = events[["valence", "arousal"]].mean().dropna()
    return {
        "summarised": True,
        "first": pd.Timestamp(events["at"].min(), unit="us", tz="UTC").to_pydatetime(),
        "last": pd.Timestamp(events["at"].max(), unit="us", tz="UTC").to_pydatetime(),
        "busiest_user": users["name"].iloc[int(users["actions"].argmax())],
        "busiest_post": posts["name"].iloc[int(posts["actions"].argmax())],
        **{str(name): float(mean) for name, mean in means.items()},
        **({"simulated": int(events["simulated"].sum())} if "simulated" in users else {}),
        **({"charge": int(events["charge"].sum())} if "valence" in means else {}),
    }


def _unless_zero(counts: pd.Series) -> pd.Series:
    return counts.astype("Int64").mask(counts == 0)
