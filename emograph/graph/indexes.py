"""Our indexes. All begin with our key, so other people's nodes never enter or break them."""

import time

from emograph.errors import DatabaseError
from emograph.graph.connection import Database, Refused
from emograph.graph.statements import statement

INDEXES = [
    *((label, ("emograph",)) for label in ("Run", "User", "Post", "Analysis", "Community")),
    *((label, ("emograph", "id")) for label in ("User", "Post")),
]
_PATIENCE = 300  # seconds; a new index has to pass over all nodes of its label


def ensure_indexes(database: Database) -> None:
    """Create those that are missing, and wait until all are ready."""
    deadline = time.monotonic() + _PATIENCE
    while True:
        rows = database.read(statement("store/indexes"))
        states = {(row["label"], tuple(row["properties"])): row["state"] for row in rows}
        waiting = [index for index in INDEXES if states.get(index) != "ONLINE"]
        if not waiting:
            return
        if time.monotonic() > deadline or "FAILED" in map(states.get, waiting):
            raise DatabaseError(
                "Neo4j has not built emograph's indexes. SHOW INDEXES tells why; "
                "drop any that has failed, and try again."
            )
        for label, properties in waiting:
            if (label, properties) not in states:
                _create(database, label, properties)
        time.sleep(0.05)


def _create(database: Database, label: str, properties: tuple[str, ...]) -> None:
    name = "_".join(["emograph", label.lower(), *properties[1:]])
    on = ", ".join(f"n.{key}" for key in properties)
    try:
        database.write(f"CREATE INDEX {name} IF NOT EXISTS FOR (n:{label}) ON ({on})")
    except Refused as refusal:
        if "AlreadyExists" not in refusal.code:  # another command was quicker
            raise
