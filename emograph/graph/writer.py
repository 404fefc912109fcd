"""Writing a stored run. It gets its name only when it is whole, and is deleted in batches."""

import json
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from emograph.errors import DatabaseError, RunError
from emograph.graph.catalog import GRAPH_FORMAT, StoredRun, check_name, stored_runs
from emograph.graph.claims import claim
from emograph.graph.connection import ConnectionLost, Database, Refused, Rows
from emograph.graph.indexes import ensure_indexes
from emograph.graph.statements import statement
from emograph.history import OPTIONAL_COLUMNS, History
from emograph.progress import progress
from emograph.version import __version__

LANES = 2
_NODES_AT_ONCE = 2_000
_RELATIONSHIPS_AT_ONCE = 20_000


class RunWriter:
    """The one writer of a name. Each of its statements checks that no other has taken over.

    Attributes:
        earlier: The whole run that had the name when it was claimed, if any.
        key: The key of the run being written.
    """

    def __init__(self, database: Database, name: str, token: str) -> None:
        self.database = database
        self.name = name
        self.token = token
        self.key = ""
        self._may_be_published = False
        found = stored_runs(database, name)
        self.earlier = next((run for run in found if run.whole), None)
        self.found_remains = any(not run.whole for run in found)
        for run in found:
            run.require_readable()

    @classmethod
    @contextmanager
    def claim(cls, database: Database, name: str, *, replace: bool) -> Iterator["RunWriter"]:
        """Claim a name. What is staged under it and not published is removed, before and after."""
        check_name(name)
        ensure_indexes(database)
        with claim(database, name) as token:
            writer = cls(database, name, token)
            if writer.earlier and not replace:
                raise RunError(
                    f"There is already a run named {name!r}. Choose another name, or add --replace."
                )
            writer._sweep()
            try:
                yield writer
            except BaseException as error:
                with suppress(DatabaseError):  # otherwise the name's next writer removes it
                    writer._sweep(only=writer.key)
                if isinstance(error, Refused) and "ConstraintValidation" in error.code:
                    raise DatabaseError(
                        "A constraint in this database forbids the nodes of a run, whose ids and "
                        f"names repeat from run to run. Use another database. {error}"
                    ) from error
                if (
                    isinstance(error, ConnectionLost)
                    and writer.key
                    and not writer._may_be_published
                ):
                    earlier = ", and the earlier one is unchanged" if writer.earlier else ""
                    raise ConnectionLost(f"{error} The run was not stored{earlier}.") from error
                raise
            writer._sweep()

    @property
    def identity(self) -> dict[str, str]:
        """The parameters by which a statement finds its run and proves its right to write."""
        return {"key": self.key, "name": self.name, "writer": self.token}

    def write(self, name: str, /, **parameters: Any) -> dict[str, Any]:
        """The one row of a statement that returns none when the run is no longer ours."""
        return self.sole_row(self.database.write(statement(name), **self.identity, **parameters))

    def sole_row(self, rows: Rows) -> dict[str, Any]:
        if not rows:
            raise RunError(
                f"Another command has taken over or deleted the run {self.name!r}, so this one "
                "has stopped. `emograph runs` shows its state."
            )
        return rows[0]

    def write_once(self, cypher: str, lane: int = 0, /, **parameters: Any) -> dict[str, Any]:
        """The one row of Cypher that is not safe to repeat, for a run that is still staged.

        Its transaction also signs a receipt, which tells the next attempt whether it was committed.
        Statements that run side by side need different lanes, each with a receipt of its own.
        """
        replies: dict[str, Rows] = {}

        def attempt() -> Rows:
            token = secrets.token_hex(6)
            with self.database.transaction() as transaction:
                receipt = transaction.run(
                    statement("store/receipt"), **self.identity, lane=lane, attempt=token
                )
                if (committed := self.sole_row(receipt)["committed"]) in replies:
                    replies[token] = replies[committed]
                else:
                    replies[token] = transaction.run(cypher, **self.identity, **parameters)
            return replies[token]

        return self.sole_row(self.database.retrying(attempt))

    def stage(self, history: History, summary: dict[str, Any] | None = None) -> None:
        """Create the Run node of a history, under a new key and as yet without its name."""
        properties = {
            "pending": self.name,
            "writer": self.token,
            "status": "loading",
            **_run_properties(history),
            **(summary or {}),
        }

        def attempt() -> None:  # under a key of its own, so that a lost one is merely swept up
            self.key = properties["emograph"] = secrets.token_hex(6)
            self.database.auto_commit(statement("store/stage"), properties=properties, lanes=LANES)

        self.database.retrying(attempt)

    def take_over(self, run: StoredRun) -> None:
        """Write to a stored run from now on. Read it only after this, when it no longer changes."""
        self.key, self._may_be_published = run.key, True
        self.database.write(statement("store/take_over"), **self.identity)

    def update(self, **properties: Any) -> None:
        self.write("store/update", properties=properties)

    def publish(self, status: str) -> None:
        """Give the run its name and a status, and stop writing to it unless it is ``running``."""
        self._may_be_published = True
        self.write("store/publish", status=status)

    def withdraw(self, run: StoredRun) -> None:
        """Take a run's name away. Its nodes go when the claim ends."""
        self.database.write(statement("store/withdraw"), key=run.key)

    def _sweep(self, only: str | None = None) -> None:
        for run in stored_runs(self.database, self.name):
            if not run.whole and only in (None, run.key):
                self.withdraw(run)
                self._erase(run)

    def _erase(self, run: StoredRun) -> None:
        batch = {"key": run.key, "nodes": _NODES_AT_ONCE, "relationships": _RELATIONSHIPS_AT_ONCE}

        def erase(what: str) -> int:
            return int(self.database.write(statement(f"store/erase_{what}"), **batch)[0]["deleted"])

        with progress("Deleting", 2 * run.actions) as advance:
            done, nodes = 0, _NODES_AT_ONCE
            while nodes:
                relationships = erase("relationships")
                if relationships < _RELATIONSHIPS_AT_ONCE:
                    nodes = erase("nodes")
                advance(done := done + relationships)
        self.database.write(statement("store/erase_run"), key=run.key)


def _run_properties(history: History) -> dict[str, Any]:
    columns = [
        f"{table}.{column}"
        for table, optional in OPTIONAL_COLUMNS.items()
        for column in optional
        if column in getattr(history, table)
    ]
    where_present = {
        "columns": columns,
        "unattributed": len(history.unattributed),
        "scorers": history.scorers and json.dumps(dict(history.scorers)),
        "origin": history.origin and history.origin.floor("us").to_pydatetime(),
        "about": history.about,
    }
    return {
        "format": GRAPH_FORMAT,
        "version": __version__,
        "kind": history.kind,
        "step": int(history.step),
        "start": history.start.to_pydatetime(),
        "neutral_band": history.neutral_band,
        "users": len(history.users),
        "posts": len(history.posts),
        "actions": len(history.actions),
        **{key: value for key, value in where_present.items() if value},
        **(history.recipe.to_fields() if history.recipe else {}),
    }
