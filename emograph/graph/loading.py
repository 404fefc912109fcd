"""A whole history into the graph, in batches."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

import numpy as np
import pandas as pd

from emograph.arrays import Ints
from emograph.graph.writer import RunWriter
from emograph.history import NO_EXPIRY, History
from emograph.progress import progress

_ROWS_AT_ONCE = 5_000


def load_history(writer: RunWriter, history: History) -> None:
    """Stage a history as a new run. It is nobody's to read until the writer publishes it."""
    writer.stage(history)
    actions = history.actions.assign(
        id=np.arange(len(history.actions)),
        at=history.actions["at"].astype(np.int64),
        charge=history.polarity,
    )
    with progress("Storing", len(actions)) as advance:
        users = _create_nodes(writer, "users", _split(_users(history, actions), "joined"))
        posts = _create_nodes(writer, "posts", _split(_posts(history, actions), "created"))
        table = _split(_actions(actions), "at", "last")

        def create(places: Ints) -> int:
            batch = table.iloc[places]
            rows = _rows(batch.assign(user=users[batch["user"]], post=posts[batch["post"]]))
            writer.write("store/load_actions", rows=rows)
            return len(rows)

        done = 0

        def count(rows: int) -> None:
            nonlocal done
            advance(done := done + rows)

        for quarters in _pairs_without_shared_nodes(table):
            _side_by_side(create, quarters, count)


def _pairs_without_shared_nodes(actions: pd.DataFrame) -> list[list[Ints]]:
    """The rows in two pairs of quarters. Two that share no node do not wait for each other's locks.

    >>> actions = pd.DataFrame({"user": [0, 0, 1, 1], "post": [0, 1, 0, 1]})
    >>> [[rows.tolist() for rows in pair] for pair in _pairs_without_shared_nodes(actions)]
    [[[0], [3]], [[1], [2]]]
    """
    user, post = (_halves(actions[end].to_numpy()) for end in ("user", "post"))
    return [
        [np.flatnonzero((user == half) & (post == half ^ crossed)) for half in (0, 1)]
        for crossed in (0, 1)
    ]


def _halves(ids: Ints) -> Ints:
    """0 or 1 for each row, by its id. Ids take turns in order of their rows, to even the work."""
    rank = np.argsort(np.argsort(-np.bincount(ids), kind="stable"))
    return np.asarray(rank[ids] % 2)


def _side_by_side(
    create: Callable[[Ints], int], shares: list[Ints], count: Callable[[int], None]
) -> None:
    """Work through each share in batches, on a thread of its own."""
    lanes = [ThreadPoolExecutor(1) for _ in shares]
    try:
        batches = [
            lane.submit(create, share[first : first + _ROWS_AT_ONCE])
            for lane, share in zip(lanes, shares, strict=True)
            for first in range(0, len(share), _ROWS_AT_ONCE)
        ]
        for batch in as_completed(batches):
            count(batch.result())
    finally:  # after a failure or Ctrl-C, nothing may write while the remains are removed
        for lane in lanes:
            lane.shutdown(wait=False, cancel_futures=True)
        for lane in lanes:
            lane.shutdown()


def _users(history: History, actions: pd.DataFrame) -> pd.DataFrame:
    own = actions.groupby("user")
    last = actions.iloc[own["id"].max().to_numpy()].set_index("user")
    return (
        history.users[["name", "bot"]]
        .assign(
            joined=own["at"].min(),
            actions=own.size(),
            arousal=last["arousal"],
            valence=last["valence"],
        )
        .reset_index()
    )


def _posts(history: History, actions: pd.DataFrame) -> pd.DataFrame:
    own = actions.assign(comment=actions["kind"] == "comment").groupby("post")
    expires = history.posts["expires"].astype("Int64")
    return (
        history.posts[["name"]]
        .assign(
            created=own["at"].min(),
            minutes_open=(5 * (expires + 1)).mask(expires == NO_EXPIRY),
            actions=own.size(),
            comments=own["comment"].sum(),
            charge=own["charge"].sum(min_count=1).astype("Int64"),
        )
        .reset_index()
    )


def _actions(actions: pd.DataFrame) -> pd.DataFrame:
    pairs = actions.groupby(["post", "user"])
    first = pairs.cumcount() == 0
    table = actions[["user", "post", "id", "step", "at", "kind", "arousal", "valence"]].assign(
        hidden=actions["hidden"].astype("boolean").mask(~actions["hidden"]),
        weight=pairs["id"].transform("size").astype("Int64").where(first),
        charge=pairs["charge"].transform("sum", min_count=1).astype("Int64"),
        last=pairs["at"].transform("max"),
    )
    return table.sort_values("post", kind="stable")


def _split(frame: pd.DataFrame, *times: str) -> pd.DataFrame:
    """Microseconds as seconds, with the nanoseconds in new last columns; never negative ones."""
    seconds = {time: frame[time] // 10**6 for time in times}
    return frame.assign(**seconds, **{f"{time}_ns": frame[time] % 10**6 * 1000 for time in times})


def _create_nodes(writer: RunWriter, table: str, frame: pd.DataFrame) -> Ints:
    """Neo4j's numbers for the new nodes, in the frame's order."""
    created: list[int] = []
    for first in range(0, len(frame), _ROWS_AT_ONCE):
        rows = _rows(frame.iloc[first : first + _ROWS_AT_ONCE])
        created += writer.write(f"store/load_{table}", rows=rows)["done"]
    return np.array(created, dtype=np.int64)


def _rows(frame: pd.DataFrame) -> list[Any]:
    """Lists of plain values, with None for what is unknown."""
    rows: list[Any] = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return rows
