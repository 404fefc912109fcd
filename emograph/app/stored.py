"""A run in Neo4j as one request sees it. Every query that fills a view is noted, to be shown."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from emograph.app.timeline import Clock, slice_width
from emograph.communities.slices import time_slices
from emograph.graph.catalog import find_run
from emograph.graph.claims import current_claims
from emograph.graph.connection import Database, Rows
from emograph.graph.queries import literal
from emograph.graph.statements import statement


@dataclass(frozen=True)
class StoredAnalysis:
    """The name and options of a community analysis, and a row of findings for each slice."""

    name: str
    created: int
    options: dict[str, Any]
    slices: Rows
    explanation: str | None

    @property
    def holds_every_thread(self) -> bool:
        unfiltered = max(self.options["min_degree"], self.options["min_strength"]) <= 1
        return bool(unfiltered and self.options["on"] == "bipartite")


class OpenRun:
    """A run, and the analyses that cover all of it.

    Attributes:
        whole, sliced: The latest analysis of the whole run, and the latest in slices, if any.
        version: Changes whenever the answer to a query may have changed.
    """

    def __init__(self, database: Database, name: str, cached: Callable[..., Rows]) -> None:
        self.name = name
        self.stored = find_run(database, name)
        self.clock = Clock(self.stored.start, self.stored.kind == "log")
        self._database, self._cached = database, cached
        self._asked: dict[str, None] = {}
        rows = database.read(statement("app/analyses"), run=name)
        self.whole, self.sliced = (
            next((_analysis(row) for row in rows if row["whole"] == whole), None)
            for whole in (True, False)
        )
        self.version = f"{self.stored.key}-{self.stored.step}-{[row['created'] for row in rows]}"

    @cached_property
    def status(self) -> str:
        """As `emograph runs` shows it: a run whose writer has gone is ``stopped``."""
        if self.stored.status != "running":
            return self.stored.status
        writers = {claim["writer"] for claim in current_claims(self._database)}
        return "running" if self.stored.properties.get("writer") in writers else "stopped"

    @cached_property
    def slices(self) -> list[tuple[int, int]]:
        """The first and last step of each stop of the slider."""
        if self.sliced:
            return [(row["first_step"], row["last_step"]) for row in self.sliced.slices]
        return time_slices(self.stored.step, slice_width(self.stored.step, self.stored.actions))

    def steps_of(self, index: int | None) -> tuple[int, int]:
        """The first and last step of a slice. None stands for the whole run."""
        return (0, self.stored.step) if index is None else self.slices[index]

    def read(self, query: str, **parameters: Any) -> Rows:
        """The rows of cypher/app/QUERY.cypher. They are shared, and must not be changed."""
        cypher, values = statement(f"app/{query}"), {"run": self.name, **parameters}
        self._asked[re.sub(r"\$(\w+)", lambda found: _literal(values[found[1]]), cypher)] = None
        return self._cached(self.version, cypher, **values)

    @property
    def queries(self) -> list[str]:
        """What has been read, with the values written in, ready for Neo4j Browser."""
        return [text.strip() for text in self._asked]


def _analysis(row: dict[str, Any]) -> StoredAnalysis:
    options, slices = json.loads(row["options"]), json.loads(row["findings"])
    return StoredAnalysis(row["name"], row["created"], options, slices, row["explanation"])


def _literal(value: Any) -> str:
    return f"[{', '.join(map(literal, value))}]" if isinstance(value, tuple) else literal(value)
