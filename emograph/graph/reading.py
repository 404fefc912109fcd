"""A stored run as a history again."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any, cast

import numpy as np

from emograph.arrays import Records
from emograph.durations import STEP
from emograph.errors import RunError
from emograph.graph.catalog import StoredRun
from emograph.graph.connection import Database
from emograph.graph.statements import statement
from emograph.history import (
    OPTIONAL_COLUMNS,
    History,
    Status,
    action_table,
    post_table,
    unattributed_table,
    user_table,
    with_optional,
)
from emograph.progress import progress

_ROWS_AT_ONCE = 20_000  # on average, for actions
_THREADS = 2
_TEXTS = ("name", "title", "link", "keywords", "thread")

Columns = dict[str, Records]


def read_history(database: Database, run: StoredRun) -> History:
    """The run as it stood when it was found, even if a writer has gone on since."""
    users, posts, actions = (_read(database, run, table) for table in ("users", "posts", "actions"))
    shared = ("opens", "arousal", "valence")
    tables = {
        "actions": action_table(
            actions["step"],
            actions["at"].astype("datetime64[us]"),
            *(actions[key] for key in ("user", "post", *shared, "hidden")),
        ),
        "users": user_table(users["name"], users["bot"]),
        "posts": post_table(posts["name"], posts["open"] // STEP.seconds - 1),
    }
    for table, found in (("actions", actions), ("users", users), ("posts", posts)):
        tables[table] = with_optional(tables[table], table, found)
    unattributed = unattributed_table()
    if run.unattributed:
        rows = _read(database, run, "unattributed")
        unattributed = unattributed_table(
            rows["step"],
            rows["at"].astype("datetime64[us]"),
            *(rows[key] for key in ("post", "thread", *shared)),
        )
    return History(
        *(tables["actions"], tables["users"], tables["posts"]),
        run.start,
        run.step,
        run.recipe,
        "stopped" if run.status == "running" else cast(Status, run.status),
        unattributed,
        run.scorers,
        run.origin,
        run.about,
    )


def _read(database: Database, run: StoredRun, table: str) -> Columns:
    """A table's columns in the order of its ids. Actions are read in pages of posts."""
    expected = run.properties[table]
    nodes = run.posts if table == "actions" else expected
    size = max(1, _ROWS_AT_ONCE * nodes // expected)
    optional = run.optional_columns(table)
    given = {"key": run.key, "actions": run.actions, "optional": optional}

    def read_page(first: int) -> Columns:
        end = min(first + size, nodes)
        row = database.read(statement(f"store/read_{table}"), first=first, end=end, **given)[0]
        return {key: _column(key, values) for key, values in row.items()}

    pages, pool = [], ThreadPoolExecutor(_THREADS)
    try:
        with progress(f"Reading {table}", nodes) as advance:
            for page in pool.map(read_page, range(0, nodes, size)):
                pages.append(page)
                advance(size * len(pages))
    finally:
        pool.shutdown(cancel_futures=True)
    pages = [page for page in pages if len(page["id"])] or pages
    columns = {key: np.concatenate([page[key] for page in pages]) for key in pages[0]}
    for key in OPTIONAL_COLUMNS.get(table, {}).keys() - optional:
        del columns[key]
    order = np.argsort(columns["id"])
    if {len(column) for column in columns.values()} != {expected} or not np.array_equal(
        columns["id"][order], np.arange(expected)
    ):
        rows = "rows without an author" if table == "unattributed" else table
        raise RunError(
            f"The run {run.name!r} no longer has its {expected:,} {rows} as they were stored: "
            "it was edited, or is being deleted. Store it again with --replace, or delete it."
        )
    return {key: column[order] for key, column in columns.items()}


def _column(key: str, values: list[Any]) -> Records:
    return np.array(values, dtype=object if key in _TEXTS else None)
