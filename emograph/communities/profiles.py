"""What the members of each community did within a slice."""

import numpy as np
import pandas as pd

from emograph.arrays import Floats, Ints
from emograph.communities.graphs import Graph
from emograph.communities.partition import NO_COMMUNITY
from emograph.history import History

MAIN_POSTS = 3


def _row_of_actions(history: History, span: slice, graph: Graph) -> Ints:
    """The graph's row for each action in the span, or -1 if that row was filtered out."""
    side = history.actions["post" if graph.on == "posts" else "user"].to_numpy()
    return pd.Index(graph.rows).get_indexer(pd.Index(side[span]))


def mean_steps(history: History, span: slice, graph: Graph) -> Floats:
    """The mean step of each row's actions."""
    bins = _row_of_actions(history, span, graph) + 1
    steps = history.actions["step"].to_numpy()[span]
    return np.bincount(bins, steps)[1:] / np.bincount(bins)[1:]


def profiles(history: History, span: slice, graph: Graph, labels: Ints) -> pd.DataFrame:
    """A row per community. Its actions are those by its users, or on ``posts`` on its posts."""
    count = labels.max() + 1
    rows = _row_of_actions(history, span, graph)
    community = np.where(rows < 0, NO_COMMUNITY, labels[rows])
    actions = history.actions.iloc[span].assign(id=community, charge=history.polarity[span])
    actions = actions[community != NO_COMMUNITY]
    grouped = actions.groupby("id")
    is_user = (graph.nodes["kind"] == "user").to_numpy()
    users, posts = (
        np.bincount(labels[side] + 1, minlength=count + 1)[1:] for side in (is_user, ~is_user)
    )
    columns = {
        "id": np.arange(count),
        "size": users + posts,
        "users": users,
        "posts": posts,
        "actions": np.bincount(actions["id"], minlength=count),
        "charge": grouped["charge"].sum(min_count=1),
        "valence": grouped["valence"].mean(),
        "arousal": grouped["arousal"].mean(),
        "first": grouped["at"].min(),
        "last": grouped["at"].max(),
        "main_posts": _main_posts(history, actions, count),
    }
    return pd.DataFrame(columns, index=pd.RangeIndex(count))


def _main_posts(history: History, actions: pd.DataFrame, count: int) -> list[list[str]]:
    busiest = actions.groupby(["id", "post"]).size().sort_values(ascending=False, kind="stable")
    pairs = busiest.groupby(level="id").head(MAIN_POSTS).index
    names = history.posts["name"].take(pairs.get_level_values("post").to_numpy())
    main: list[list[str]] = [[] for _ in range(count)]
    for community, name in zip(pairs.get_level_values("id"), names, strict=True):
        main[community].append(name)
    return main
