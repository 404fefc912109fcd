"""Asking a stored run a named query or free Cypher, and getting a frame back."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from neo4j import graph, time

from emograph.errors import ConfigError, RunError, suggestion
from emograph.graph.catalog import StoredRun
from emograph.graph.connection import Database
from emograph.graph.queries import NamedQuery, Value
from emograph.graph.statements import statement
from emograph.progress import notice

# Neo4j counts these steps of a plan as reading, but they write files or end other people's work.
_SIDE_EFFECTS = re.compile(
    r"TerminateTransactions|ProcedureCall\S* +gds\.[\w.]*(export|store|backup|restore)[\w.]*\(",
    re.IGNORECASE,
)


def ask_named(
    database: Database, run: StoredRun, query: NamedQuery, values: dict[str, Value]
) -> pd.DataFrame:
    require_subjects(database, run, values)
    frame = _frame(database, query.cypher, {**values, "run": run.name})
    if frame.empty and not database.read(statement("explore/has_valence"), key=run.key):
        notice("This run has no valence, so nothing in it is positive or negative.")
    return frame


def require_subjects(database: Database, run: StoredRun, values: dict[str, Value]) -> None:
    """Refuse a user, post, analysis or community that does not exist: it is no empty answer."""
    for kind in ("user", "post"):
        name = values.get(kind)
        if name is not None and not database.read(
            statement(f"explore/{kind}_named"), key=run.key, name=name
        ):
            raise RunError(
                f"The run {run.name!r} has no {kind} {name!r}. "
                f"The query busiest_{kind}s lists some."
            )
    if "analysis" in values:
        _require_communities(database, run, values)


def _require_communities(database: Database, run: StoredRun, values: dict[str, Value]) -> None:
    found = {row["name"]: row for row in database.read(statement("explore/analyses"), key=run.key)}
    if not found:
        raise RunError(
            f"The run {run.name!r} has no communities yet. Find them with `emograph communities`."
        )
    name = values["analysis"]
    if name is not None and name not in found:
        raise RunError(
            f"The run {run.name!r} has no analysis {name!r}. {suggestion(str(name), found)}"
        )
    if "slice" not in values:
        return
    analysis = found[name] if name is not None else next(iter(found.values()))
    if int(values["slice"] or 0) >= analysis["slices"]:
        raise RunError(
            f"The analysis {analysis['name']!r} has slices 0 to {analysis['slices'] - 1}. "
            "Choose one of them, or another analysis."
        )
    count = analysis["community_slices"].count(values["slice"])
    for key in ("community", "first", "second"):
        if key in values and int(values[key] or 0) >= count:
            raise RunError(
                f"Slice {values['slice']} of the analysis {analysis['name']!r} has no community "
                f"{values[key]}. It has {count}, numbered from 0."
            )


def ask_freely(
    database: Database, run: StoredRun, cypher: str, parameters: Mapping[str, Any]
) -> pd.DataFrame:
    """Run Cypher that only reads. `$run` is the run's name and `$key` its nodes' `emograph`."""
    values = {"run": run.name, "key": run.key, **parameters}
    for key, value in values.items():
        if isinstance(value, int | np.integer) and not -(2**63) <= int(value) < 2**63:
            raise ConfigError(f"{key} is too large for Neo4j's 64-bit integers. Pass it as text.")
    # The server's read mode refuses writes to the graph; the plan shows what else would change.
    plan = database.answer(f"EXPLAIN {cypher}", values).summary
    if plan.query_type != "r" or any(map(_SIDE_EFFECTS.match, _steps(plan.plan or {}))):
        raise ConfigError(
            "This Cypher writes or administers, and `query` only reads. "
            "Run it in Neo4j Browser if you mean it: `emograph browse` opens that."
        )
    return _frame(database, cypher, values)


def _steps(plan: dict[str, Any]) -> Iterator[str]:
    yield f"{plan.get('operatorType')} {plan.get('args', {}).get('Details', '')}"
    for child in plan.get("children", []):
        yield from _steps(child)


def _frame(database: Database, cypher: str, parameters: dict[str, Any]) -> pd.DataFrame:
    answer = database.answer(cypher, parameters)
    cells = {name: [_plain(row[name]) for row in answer.rows] for name in answer.columns}
    return pd.DataFrame({name: _column(values) for name, values in cells.items()})


def _column(values: list[Any]) -> pd.Series:
    # pandas would turn whole numbers beside a null into floats, and round the large ones.
    whole_with_gaps = {type(value) for value in values} == {int, type(None)}
    return pd.Series(values, dtype="Int64" if whole_with_gaps else None)


def _plain(value: Any) -> Any:
    """A value without the driver's types. A path is its nodes and relationships in turn."""
    if isinstance(value, graph.Node):
        return {"labels": sorted(value.labels), **_plain(dict(value))}
    if isinstance(value, graph.Relationship):
        return {"type": value.type, **_plain(dict(value))}
    if isinstance(value, graph.Path):
        hops = zip(value.relationships, value.nodes[1:], strict=True)
        return _plain([value.start_node, *(part for hop in hops for part in hop)])
    if isinstance(value, time.DateTime | time.Date | time.Time):
        return value.to_native()
    if isinstance(value, time.Duration):
        return value.iso_format()
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    return [_plain(entry) for entry in value] if isinstance(value, list | tuple) else value
