"""Who and what was active when, and the parts of the network that are small enough to draw."""

import numpy as np
import pandas as pd

from emograph.analysis.checks import check_cells, check_width
from emograph.analysis.topology import Side, id_column
from emograph.history import History


def activity_pattern(history: History, of: Side, *, cells: int = 200) -> pd.DataFrame:
    """Actions by time and by user or post, on a grid of at most `cells` each way.

    A row holds users or posts in order of first appearance and is indexed by the first one's place
    in that order. A column is indexed by its first step.

    >>> log = History.from_events(["2020-01-01 10:00", "2020-01-01 10:05", "2020-01-01 10:06"],
    ...     ["al", "bo", "al"], ["p", "p", "p"])
    >>> activity_pattern(log, "users").values.tolist()
    [[1, 1], [0, 1]]
    """
    check_cells(cells)
    place, nodes = pd.factorize(history.actions[id_column(of)])
    rows, columns = (range(0, n, max(1, -(-n // cells))) for n in (len(nodes), history.step + 1))
    counts = np.zeros((len(rows), len(columns)), dtype=np.int64)
    np.add.at(counts, (place // rows.step, history.actions["step"].to_numpy() // columns.step), 1)
    return pd.DataFrame(counts, index=rows, columns=columns)


def around_popular_posts(history: History, *, posts: int = 3) -> pd.DataFrame:
    """The links of the posts with most actions: ``user``, ``post``, ``weight`` and ``charge``.

    The most popular post's links come first.

    >>> log = History.from_events(["2020-01-01"] * 3, ["al", "al", "bo"], ["p", "q", "q"])
    >>> around_popular_posts(log, posts=1)[["user", "post"]].values.tolist()
    [[0, 1], [1, 1]]
    """
    actions = _charged(history)
    links = _links(actions[actions["post"].isin(_most(actions["post"], posts))], [])
    popularity = links.groupby("post")["weight"].transform("sum")
    return links.iloc[np.lexsort((links["post"], -popularity))].reset_index(drop=True)


def growing_network(
    history: History, *, width: int, posts: int = 4, users: int = 24
) -> pd.DataFrame:
    """The core of the network in periods of `width` steps.

    The core is each period's busiest `posts`, and each period's busiest `users` on those. A row is
    one of its links in one period: ``period``, ``user``, ``post``, ``weight`` and ``charge``.

    >>> log = History.from_events(["2020-01-01", "2020-01-02", "2020-01-02"], [*"aaa"], [*"ppp"])
    >>> growing_network(log, width=288)[["period", "weight"]].values.tolist()
    [[0, 1], [1, 2]]
    """
    check_width(width)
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
