"""Our indexes. All begin with our key, so they leave out other people's nodes."""

import time
from functools import partial

from emograph.errors import DatabaseError
from emograph.graph.connection import Database, Refused
from emograph.graph.statements import statement

INDEXES = {
    "run": ("Run", ("emograph",)),
    "user": ("User", ("emograph",)),
    "user_id": ("User", ("emograph", "id")),
    "user_name": ("User", ("emograph", "name")),
    "post": ("Post", ("emograph",)),
    "post_id": ("Post", ("emograph", "id")),
    "post_name": ("Post", ("emograph", "name")),
    "unattributed": ("Unattributed", ("emograph",)),
    "day": ("DaySummary", ("emograph",)),
    "analysis": ("Analysis", ("emograph",)),
    "community": ("Community", ("emograph",)),
    "community_id": ("Community", ("emograph", "analysis", "slice", "id")),
}
_PATIENCE = 300  # seconds; a new index has to pass over all nodes of its label


def ensure_indexes(database: Database) -> None:
    """Create those that are missing, and wait until all are ready."""
    deadline = time.monotonic() + _PATIENCE
    while True:
        rows = database.read(statement("store/indexes"))
        states = {(row["label"], tuple(row["properties"])): row["state"] for row in rows}
        waiting = {name: index for name, index in INDEXES.items() if states.get(index) != "ONLINE"}
        if not waiting:
            return
        if time.monotonic() > deadline or "FAILED" in map(states.get, waiting.values()):
            raise DatabaseError(
                "Neo4j has not built emograph's indexes. SHOW INDEXES tells why; "
                "drop any that has failed, and try again."
            )
        if missing := [name for name, index in waiting.items() if index not in states]:
            database.retrying(partial(_create, database, missing))
        time.sleep(0.05)


def _create(database: Database, names: list[str]) -> None:
    try:
        with database.transaction() as transaction:
            for name in names:
                label, properties = INDEXES[name]
                on = ", ".join(f"n.{key}" for key in properties)
                transaction.run(
                    f"CREATE INDEX emograph_{name} IF NOT EXISTS FOR (n:{label}) ON ({on})"
                )
    except Refused as refusal:
        if "AlreadyExists" not in refusal.code:  # another command was quicker
            raise
