"""What the members of each community did within a slice."""

import numpy as np
import pandas as pd
from scipy import sparse

from emograph.arrays import Floats, Ints
from emograph.communities.graphs import Graph
from emograph.communities.names import Activity
from emograph.communities.partition import NO_COMMUNITY, post_labels
from emograph.history import History

_MAIN_PERIOD = [0.1, 0.9]


def _row_of_actions(history: History, span: slice, graph: Graph) -> Ints:
    """The graph's row for each action in the span, or -1 if that row was filtered out."""
    side = history.actions["post" if graph.on == "posts" else "user"].to_numpy()
    return pd.Index(graph.rows).get_indexer(pd.Index(side[span]))


def mean_steps(history: History, span: slice, graph: Graph) -> Floats:
    """The mean step of each row's actions."""
    bins = _row_of_actions(history, span, graph) + 1
    steps = history.actions["step"].to_numpy()[span]
    return np.bincount(bins, steps)[1:] / np.bincount(bins)[1:]


def profiles(
    history: History, span: slice, graph: Graph, labels: Ints
) -> tuple[pd.DataFrame, Activity]:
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
    simulated = actions["id"][actions["simulated"]] if "simulated" in actions else []
    columns = {
        "id": np.arange(count),
        "size": users + posts,
        "users": users,
        "posts": posts,
        "actions": np.bincount(actions["id"], minlength=count),
        "simulated": np.bincount(np.asarray(simulated, np.int64), minlength=count),
        "charge": grouped["charge"].sum(min_count=1),
        "valence": grouped["valence"].mean(),
        "arousal": grouped["arousal"].mean(),
        "first": grouped["at"].min(),
        "last": grouped["at"].max(),
    }
    frame = pd.DataFrame(columns, index=pd.RangeIndex(count))
    return frame, _activity(history, actions, graph, labels)


def _activity(history: History, actions: pd.DataFrame, graph: Graph, labels: Ints) -> Activity:
    count, community = labels.max() + 1, actions["id"].to_numpy()
    owner = np.full(len(history.posts), NO_COMMUNITY)
    owner[graph.post_ids] = post_labels(graph, labels)
    user, post = actions["user"].to_numpy(), actions["post"].to_numpy()

    def counted(columns: Ints, width: int, weights: Floats) -> sparse.csr_array:
        matrix = sparse.csr_array((weights, (community, columns)), shape=(count, width))
        matrix.eliminate_zeros()
        return matrix

    ones = np.ones(len(actions))
    period = actions.groupby("id")["step"].quantile(np.array(_MAIN_PERIOD), "nearest").unstack()
    return Activity(
        counted(user, len(history.users), ones),
        counted(post, len(history.posts), ones),
        counted(post, len(history.posts), ones * (owner[post] == community)),
        period.reindex(range(count), fill_value=0).to_numpy(np.int64),
    )
