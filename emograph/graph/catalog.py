"""Which runs a database holds.

Every node of ours has the property ``emograph``: the random key of one stored run. That alone
tells it from other people's nodes, and from those of a run that it replaces.
"""

import json
import unicodedata
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import pandas as pd

from emograph.config import Recipe
from emograph.errors import ConfigError, RunError, suggestion
from emograph.graph.connection import Database, Rows
from emograph.graph.statements import statement

GRAPH_FORMAT = 2  # it only adds to format 1, which is therefore read as it is
LONGEST_NAME = 200


@dataclass(frozen=True)
class StoredRun:
    """A Run node. One that is not `whole` is being loaded or deleted, or was left so."""

    key: str
    name: str
    whole: bool
    properties: dict[str, Any] = field(repr=False)

    @property
    def readable(self) -> bool:
        return bool(self.properties["format"] in range(1, GRAPH_FORMAT + 1))

    @property
    def kind(self) -> str:
        return str(self.properties["kind"])

    @property
    def status(self) -> str:
        """As stored: a run whose writer died is still ``running``."""
        return str(self.properties["status"])

    @property
    def step(self) -> int:
        return int(self.properties["step"])

    @property
    def start(self) -> pd.Timestamp:
        return _timestamp(self.properties["start"])

    @property
    def origin(self) -> pd.Timestamp | None:
        """In a forecast, where the real past ends."""
        return _timestamp(self.properties["origin"]) if "origin" in self.properties else None

    @property
    def about(self) -> str:
        return str(self.properties.get("about", ""))

    @property
    def scorers(self) -> dict[str, str]:
        return dict(json.loads(self.properties.get("scorers", "{}")))

    @property
    def unattributed(self) -> int:
        return int(self.properties.get("unattributed", 0))

    def optional_columns(self, table: str) -> list[str]:
        """Which of the optional columns of ``actions``, ``users`` or ``posts`` the run has."""
        listed = (column.partition(".") for column in self.properties.get("columns", []))
        return [column for owner, _, column in listed if owner == table]

    @property
    def users(self) -> int:
        return int(self.properties["users"])

    @property
    def posts(self) -> int:
        return int(self.properties["posts"])

    @property
    def actions(self) -> int:
        return int(self.properties["actions"])

    @property
    def recipe(self) -> Recipe | None:
        if self.kind == "log":
            return None
        return Recipe.from_fields(*(self.properties[key] for key in ("config", "seed", "earlier")))

    def require_readable(self) -> None:
        if not self.readable:
            raise RunError(
                f"The run {self.name!r} has format {self.properties['format']!r}, and this "
                f"emograph reads formats up to {GRAPH_FORMAT}. Upgrade emograph."
            )


def _timestamp(stored: Any) -> pd.Timestamp:
    moment: datetime = stored.to_native()
    return pd.Timestamp(moment).tz_convert("UTC").as_unit("us")


def check_name(name: str) -> None:
    """Refuse a name that could not be shown or typed in a terminal."""
    if not name.strip() or len(name) > LONGEST_NAME:
        raise ConfigError(
            f"A run's name has 1 to {LONGEST_NAME} characters, not all of them blank."
        )
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in name):
        raise ConfigError(
            f"The name {name!a} holds a control character or is not valid text. Choose another."
        )


def stored_runs(database: Database, name: str | None = None) -> list[StoredRun]:
    """All our runs, or those of one name, whole or not, in the order of their names."""
    found = (row["run"] for row in database.read(statement("store/runs"), name=name))
    return [
        StoredRun(run["emograph"], run.get("name", run.get("pending")), "name" in run, run)
        for run in found
    ]


def find_run(database: Database, name: str) -> StoredRun:
    """The whole run of this name."""
    check_name(name)
    found = stored_runs(database, name)
    for run in found:
        if run.whole:
            run.require_readable()
            return run
    if found:
        work = "deleted" if found[0].status == "deleting" else "loaded"
        raise RunError(
            f"The run {name!r} is incomplete: it is being {work}, or that was interrupted. "
            "Wait for that command or repeat it, or remove the rest with `emograph delete`."
        )
    raise unknown_run(database, name)


def unknown_run(database: Database, name: str) -> RunError:
    names = [run.name for run in stored_runs(database) if run.whole]
    hint = (
        suggestion(name, names) if names else "Make one with `emograph run` or `emograph import`."
    )
    if len(hint) > 2 * LONGEST_NAME:
        hint = "`emograph runs` lists the runs."
    return RunError(f"{name!r} is neither a run in Neo4j nor a run folder. {hint}")


def run_details(database: Database, run: StoredRun) -> dict[str, Any]:
    """Its ``charge``, if known, and the number of its actions whose arousal was ``clipped``."""
    return database.read(statement("store/details"), key=run.key, actions=run.actions)[0]


def analyses_of(database: Database, run: StoredRun) -> Rows:
    """The ``name`` of each community analysis, and the last ``step`` that it saw."""
    return database.read(statement("store/analyses"), key=run.key)
