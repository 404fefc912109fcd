"""A whole history into the graph, in batches."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from emograph.arrays import Ints, Records
from emograph.errors import RunError
from emograph.graph import summaries
from emograph.graph.writer import LANES, RunWriter
from emograph.history import NO_PARENT, NO_POST, History
from emograph.progress import progress

MOST_ACTIONS = 10_000_000
_ROWS_AT_ONCE = 4_000
_DAYS_AT_ONCE = 200  # each lists its users

# The columns of a row, in the order in which cypher/store/load_* counts them.
_COLUMNS = {
    "users": "id name bot joined actions arousal valence scored mean_valence mean_arousal "
    "chance expected latest simulated",
    "posts": "id name created minutes_open actions comments charge positive negative unattributed "
    "title link keywords chance expected simulated",
    "actions": "user post id step at kind valence arousal parent hidden simulated",
    "links": "user post weight first last charge simulated",
    "unattributed": "id step at post thread kind valence arousal",
    "days": "id actions user_ids charge valences valence_sum arousals arousal_sum unattributed "
    "simulated",
}
_TIMES = {"joined", "latest", "created", "at", "first", "last"}
_ABSENT = {"hidden": False, "simulated": False, "parent": NO_PARENT}
_ABSENT_TEXT = ("title", "link", "keywords")

Batch = Callable[[int], Any]  # takes its lane


def check_size(history: History) -> None:
    size = len(history.actions) + len(history.unattributed)
    if size > MOST_ACTIONS:
        raise RunError(
            f"This history has {size:,} actions, and emograph stores at most {MOST_ACTIONS:,} in "
            "Neo4j. Store a shorter period, or use the file itself: `report` and `forecast` need "
            "no database."
        )


def load_history(writer: RunWriter, history: History) -> None:
    """Stage a history as a new run. Nobody can read it until the writer publishes it."""
    check_size(history)
    events = summaries.all_events(history)
    users, posts = summaries.user_nodes(history, events), summaries.post_nodes(history, events)
    is_log = history.kind == "log"
    writer.stage(history, summaries.run_summary(events, users, posts) if is_log else {})
    ends = {"user": np.empty(len(users), object), "post": np.empty(len(posts), object)}
    relationships = {
        "actions": history.actions.assign(id=np.arange(len(history.actions)), at=events["at"]),
        "links": summaries.links(history, events),
    }

    def send(name: str, table: pd.DataFrame, lane: int, **lists: list[str]) -> dict[str, Any]:
        # In one map: for lists of their own, Neo4j would plan anew for every mix of sizes.
        batch = {"rows": _rows(table, name), **lists}
        return writer.write_once(f"store/load_{name}", lane, batch=batch)

    def nodes(end: str, table: pd.DataFrame, lane: int) -> None:
        ends[end][table["id"]] = send(f"{end}s", table, lane)["nodes"]

    def joining(name: str, places: Ints, lane: int) -> None:
        table, known = relationships[name].iloc[places], {}
        for end, elements in ends.items():  # each node is looked up once for the batch
            ids, places_in_list = np.unique(table[end], return_inverse=True)
            table, known[f"{end}s"] = table.assign(**{end: places_in_list}), elements[ids].tolist()
        send(name, table, lane, **known)

    stages: list[list[list[Batch]]] = [
        [
            [partial(nodes, end, part) for part in _parts(table)]
            for end, table in (("user", users), ("post", posts))
        ]
    ]
    stages += [
        [[partial(joining, name, part) for part in _parts(share)] for share in shares]
        for name, table in relationships.items()
        for shares in _shares_without_common_nodes(table)
    ]
    others = _unattributed(history)
    days = summaries.day_nodes(events) if is_log else others.iloc[:0]
    stages.append(
        [
            [partial(send, "unattributed", part) for part in _parts(others)],
            [partial(send, "days", part) for part in _parts(days, _DAYS_AT_ONCE)],
        ]
    )
    _run_stages(stages)


def _unattributed(history: History) -> pd.DataFrame:
    rows = history.unattributed
    return rows.assign(
        id=np.arange(len(rows)),
        at=rows["at"].astype(np.int64),
        post=rows["post"].astype("Int64").mask(rows["post"] == NO_POST),
    )


def _parts(whole: Any, size: int | None = None) -> Iterator[Any]:
    size = size or _ROWS_AT_ONCE
    return (whole[first : first + size] for first in range(0, len(whole), size))


def _shares_without_common_nodes(table: pd.DataFrame) -> list[list[Ints]]:
    """The rows in two pairs of quarters. Two that share no node do not wait for each other's locks.

    >>> actions = pd.DataFrame({"user": [0, 0, 1, 1], "post": [0, 1, 0, 1]})
    >>> [[rows.tolist() for rows in pair] for pair in _shares_without_common_nodes(actions)]
    [[[0], [3]], [[1], [2]]]
    """
    order = np.argsort(table["post"].to_numpy(), kind="stable")
    if len(table) < 4:
        return [[order]]
    user, post = (_halves(table[end].to_numpy()[order]) for end in ("user", "post"))
    return [
        [order[(user == half) & (post == half ^ crossed)] for half in (0, 1)] for crossed in (0, 1)
    ]


def _halves(ids: Ints) -> Ints:
    """0 or 1 for each row, by its id. Ids take turns in order of their rows, to even the work."""
    rank = np.argsort(np.argsort(-np.bincount(ids), kind="stable"))
    return np.asarray(rank[ids] % 2)


def _run_stages(stages: list[list[list[Batch]]]) -> None:
    """One stage after another. In each, a lane works through its batches on its own thread."""
    lanes = [ThreadPoolExecutor(1) for _ in range(LANES)]
    total, done = sum(len(share) for stage in stages for share in stage), 0
    try:
        with progress("Storing", total) as advance:
            for stage in stages:
                batches = [
                    lanes[lane].submit(batch, lane)
                    for lane, share in enumerate(stage)
                    for batch in share
                ]
                for batch in as_completed(batches):
                    batch.result()
                    advance(done := done + 1)
    finally:  # after a failure or Ctrl-C, nothing may write while the staged run is removed
        for executor in lanes:
            executor.shutdown(wait=False, cancel_futures=True)
        for executor in lanes:
            executor.shutdown()


def _rows(table: pd.DataFrame, name: str) -> list[Any]:
    """Lists of plain values. A time takes two places: its seconds, and its nanoseconds."""
    columns: list[Records] = []
    for key in _COLUMNS[name].split():
        if key not in table:
            columns += [np.full(len(table), None)] * (1 + (key in _TIMES))
        elif key in _TIMES:
            seconds, microseconds = np.divmod(table[key].to_numpy(), 10**6)
            columns += [seconds, 1000 * microseconds]
        else:
            columns.append(_with_gaps(table[key], "" if key in _ABSENT_TEXT else _ABSENT.get(key)))
    return list(zip(*(column.tolist() for column in columns), strict=True))


def _with_gaps(column: pd.Series, absent: object) -> Records:
    """None where a value is unknown or says nothing: Neo4j then stores no property."""
    values = np.array(column.astype(object))
    values[column.isna() if absent is None else column.isna() | (column == absent)] = None
    return values
