"""A stored run as a history again."""

from typing import Any, cast

import numpy as np

from emograph.arrays import Records
from emograph.durations import STEP
from emograph.errors import RunError
from emograph.graph.catalog import StoredRun
from emograph.graph.connection import Database
from emograph.graph.statements import statement
from emograph.history import History, Status, action_table, post_table, user_table
from emograph.progress import progress

_NODES_AT_ONCE = 5_000


def read_history(database: Database, run: StoredRun) -> History:
    """The run as it stood when it was found, even if a writer has gone on since."""
    users = _read(database, run, "users", run.users)
    posts = _read(database, run, "posts", run.posts)
    actions = _read(database, run, "actions", run.users)
    return History(
        action_table(
            actions["step"],
            actions["at"].astype("datetime64[us]"),
            *(actions[key] for key in ("user", "post", "opens", "arousal", "valence", "hidden")),
        ),
        user_table(users["name"], users["bot"]),
        post_table(posts["name"], posts["open"] // STEP.seconds - 1),
        run.start,
        run.step,
        run.recipe,
        "stopped" if run.status == "running" else cast(Status, run.status),
    )


def _read(database: Database, run: StoredRun, table: str, nodes: int) -> dict[str, Records]:
    """A table's columns in the order of its ids, read in pages of users or posts."""
    pages = []
    with progress(f"Reading {table}", nodes) as advance:
        for first in range(0, nodes, _NODES_AT_ONCE):
            end = min(first + _NODES_AT_ONCE, nodes)
            page = {"key": run.key, "first": first, "end": end, "actions": run.actions}
            row = database.read(statement(f"store/read_{table}"), **page)[0]
            pages.append({key: _column(key, values) for key, values in row.items()})
            advance(end)
    columns = {key: np.concatenate([page[key] for page in pages]) for key in pages[0]}
    order = np.argsort(columns["id"])
    expected = run.properties[table]
    if {len(column) for column in columns.values()} != {expected} or not np.array_equal(
        columns["id"][order], np.arange(expected)
    ):
        raise RunError(
            f"The run {run.name!r} no longer has its {expected:,} {table} as they were stored: "
            "it was edited, or is being deleted. Store it again with --replace, or delete it."
        )
    return {key: column[order] for key, column in columns.items()}


def _column(key: str, values: list[Any]) -> Records:
    return np.array(values, dtype=object if key == "name" else None)
