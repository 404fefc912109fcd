"""Who and what was active when, and the parts of the network that are small enough to draw."""

import numpy as np
import pandas as pd

from emograph.analysis.checks import check_cells, check_width
from emograph.analysis.rows import rows_in_steps
from emograph.analysis.topology import Side, id_column
from emograph.history import History
from emograph.inputs import HistoryLike, as_history


def activity_pattern(history: HistoryLike, of: Side, *, cells: int = 200) -> pd.DataFrame:
    """Actions by time and by user or post, on a grid of at most `cells` each way.

    Args:
        history: A log, a forum's export, a frame, a history, or a run's name or folder.
        of: ``"users"`` or ``"posts"``. For posts, rows without an author count too.
        cells: The most rows, and the most columns.

    Returns:
        Counts. A row holds users or posts in order of first appearance, and is indexed by the first
        one's place in that order. A column is indexed by its first step.

    >>> log = History.from_events(["2020-01-01 10:00", "2020-01-01 10:05", "2020-01-01 10:06"],
    ...     ["al", "bo", "al"], ["p", "p", "p"])
    >>> activity_pattern(log, "users").values.tolist()
    [[1, 1], [0, 1]]
    """
    check_cells(cells)
    history = as_history(history)
    actions = rows_in_steps(history) if of == "posts" else history.actions
    place, nodes = pd.factorize(actions[id_column(of)])
    rows, columns = (range(0, n, max(1, -(-n // cells))) for n in (len(nodes), history.step + 1))
    counts = np.zeros((len(rows), len(columns)), dtype=np.int64)
    np.add.at(counts, (place // rows.step, actions["step"].to_numpy() // columns.step), 1)
    return pd.DataFrame(counts, index=rows, columns=columns)


def around_popular_posts(history: HistoryLike, *, posts: int = 3) -> pd.DataFrame:
    """The links of the posts with most actions.

    Args:
        history: A log, a forum's export, a frame, a history, or a run's name or folder.
        posts: How many posts.

    Returns:
        ``user``, ``post``, ``weight`` and ``charge``, with the most popular post's links first.

    >>> log = History.from_events(["2020-01-01"] * 3, ["al", "al", "bo"], ["p", "q", "q"])
    >>> around_popular_posts(log, posts=1)[["user", "post"]].values.tolist()
    [[0, 1], [1, 1]]
    """
    actions = _charged(as_history(history))
    links = _links(actions[actions["post"].isin(_most(actions["post"], posts))], [])
    popularity = links.groupby("post")["weight"].transform("sum")
    return links.iloc[np.lexsort((links["post"], -popularity))].reset_index(drop=True)


def growing_network(
    history: HistoryLike, *, width: int, posts: int = 4, users: int = 24
) -> pd.DataFrame:
    """The core of the network in periods of `width` steps.

    Args:
        history: A log, a forum's export, a frame, a history, or a run's name or folder.
        width: The five-minute steps in a period.
        posts: How many of each period's busiest posts belong to the core.
        users: How many of each period's busiest users on those posts do.

    Returns:
        A row per link and period: ``period``, ``user``, ``post``, ``weight`` and ``charge``.

    >>> log = History.from_events(["2020-01-01", "2020-01-02", "2020-01-02"], [*"aaa"], [*"ppp"])
    >>> growing_network(log, width=288)[["period", "weight"]].values.tolist()
    [[0, 1], [1, 2]]
    """
    check_width(width)
    history = as_history(history)
    actions = _charged(history).assign(period=history.actions["step"] // width)
    for side, count in (("post", posts), ("user", users)):
        busiest = (_most(ids, count) for _, ids in actions.groupby("period")[side])
        actions = actions[actions[side].isin(set().union(*busiest))]
    return _links(actions, ["period"])


def _charged(history: History) -> pd.DataFrame:
    return history.actions[["user", "post"]].assign(charge=history.polarity)


def _most(ids: "pd.Series[int]", count: int) -> list[int]:
    return list(ids.groupby(ids).size().nlargest(count).index)


def _links(actions: pd.DataFrame, within: list[str]) -> pd.DataFrame:
    charges = actions.groupby([*within, "user", "post"])["charge"]
    return pd.DataFrame(
        {"weight": charges.size(), "charge": charges.sum(min_count=1)}
    ).reset_index()
