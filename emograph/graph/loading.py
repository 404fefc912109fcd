"""A whole history into the graph, in batches."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from emograph.arrays import Ints
from emograph.errors import RunError
from emograph.graph import summaries
from emograph.graph.statements import statement
from emograph.graph.writer import LANES, RunWriter
from emograph.history import NO_PARENT, History
from emograph.progress import progress

MOST_ACTIONS = 10_000_000
_ROWS_AT_ONCE = 6_000
_DAYS_AT_ONCE = 200  # each lists its users

_TIMES = {"joined", "latest", "created", "expires", "at", "first", "last"}
# The values that say nothing, and are therefore not stored.
_ABSENT: dict[str, object] = {"hidden": False, "simulated": False, "parent": NO_PARENT}
_ABSENT |= dict.fromkeys(["title", "link", "keywords"], "")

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
    others = _unattributed(history)
    days = summaries.day_nodes(events) if is_log else others.iloc[:0]
    actions = history.actions.assign(id=np.arange(len(history.actions)), at=events["at"])
    elements = {"user": np.empty(len(users), object), "post": np.empty(len(posts), object)}
    wrote = _Table("actions", actions, ends=("user", "post"))
    links = _Table("links", summaries.links(history, events), ends=("user", "post"))
    link_of = links.rows.index.get_indexer(pd.RangeIndex(len(actions)))

    def send(tables: list[_Table], lane: int, **batch: list[Any]) -> dict[str, Any]:
        cypher = statement(f"store/load_{tables[0].name}")
        for table in tables:
            cypher = cypher.replace("PROPERTIES", table.properties, 1)
        # In one map: for lists of their own, Neo4j would plan anew for every mix of sizes.
        return writer.write_once(cypher, lane, batch=batch)

    def create(table: _Table, rows: pd.DataFrame, lane: int) -> None:
        created = send([table], lane, rows=table.values(rows))
        if (end := table.name.removesuffix("s")) in elements:
            elements[end][rows["id"]] = created["nodes"]

    def join(places: Ints, lane: int) -> None:
        rows, lists = actions.iloc[places], {}
        begins = link_of[places] >= 0
        new = links.rows.iloc[link_of[places][begins]]
        for end, known in elements.items():  # each node is looked up once for the batch
            ids, in_list = np.unique(rows[end], return_inverse=True)
            rows, new = rows.assign(**{end: in_list}), new.assign(**{end: in_list[begins]})
            lists[f"{end}s"] = known[ids].tolist()
        send([wrote, links], lane, rows=wrote.values(rows), links=links.values(new), **lists)

    def creating(table: _Table, size: int | None = None) -> list[Batch]:
        return [partial(create, table, part) for part in _parts(table.rows, size)]

    stages = [[creating(_Table("users", users)), creating(_Table("posts", posts))]]
    stages += [
        [[partial(join, part) for part in _parts(share)] for share in shares]
        for shares in _shares_without_common_nodes(actions)
    ]
    unattributed = _Table("unattributed", others, ends=("post",))
    stages.append([creating(unattributed), creating(_Table("days", days), _DAYS_AT_ONCE)])
    _run_stages(stages)
    if history.origin is not None:
        writer.write("store/mark_simulated")


class _Table:
    """Rows for a statement in cypher/store. A row holds its `ends`, then a value for each property.

    The statement names only the properties that some row has, since a null costs time too.
    """

    def __init__(self, name: str, rows: pd.DataFrame, ends: tuple[str, ...] = ()) -> None:
        self.name, self.rows = name, rows
        properties = [
            key for key in rows.columns if key not in ends and _is_stored(rows[key]).any()
        ]
        self._columns = [*ends, *properties]
        entries, place = [], len(ends)
        for key in properties:
            value = f"row[{place}]"
            if key in _TIMES:
                value = f"datetime.fromepoch({value}, row[{place + 1}])"
                if rows[key].hasnans:
                    value = f"CASE WHEN row[{place}] IS NOT NULL THEN {value} END"
            entries.append(f"{key}: {value}")
            place += 1 + (key in _TIMES)
        self.properties = ", ".join(entries)

    def values(self, rows: pd.DataFrame) -> list[tuple[Any, ...]]:
        columns = []
        for key in self._columns:
            column = rows[key]
            columns += [column // 10**6, column % 10**6 * 1000] if key in _TIMES else [column]
        return list(zip(*map(_values, columns), strict=True))


def _is_stored(column: pd.Series) -> pd.Series:
    known = column.notna()
    return known & (column != _ABSENT[str(column.name)]) if column.name in _ABSENT else known


def _values(column: pd.Series) -> list[Any]:
    """Plain values, with None where Neo4j is to store no property."""
    stored = _is_stored(column)
    values: list[Any] = (
        column if stored.all() else column.astype(object).where(stored, None)
    ).tolist()
    return values


def _unattributed(history: History) -> pd.DataFrame:
    rows = history.unattributed
    return rows.assign(id=np.arange(len(rows)), at=rows["at"].astype(np.int64))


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
