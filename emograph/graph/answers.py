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
_TIME = re.compile(r" ([^,\n]+) AS (at|period)\b")
_NAMES = ("community_name", "lineage_name", "source_name", "target_name")
_OF_FORECASTS = ("simulated", "is_simulated", "is_forecast", "past_ends")


def ask_named(
    database: Database, run: StoredRun, query: NamedQuery, values: dict[str, Value]
) -> pd.DataFrame:
    require_subjects(database, run, query, values)
    cypher, times = _with_times_as_numbers(query.cypher)
    frame = _fitted(_frame(database, cypher, {**values, "run": run.name}), run)
    for column in times:
        frame[column] = frame[column].astype(np.int64).astype("datetime64[us, UTC]")
    if run.origin is not None:
        notice(where_the_past_ends(run))
    if frame.empty and not database.read(statement("explore/has_valence"), key=run.key):
        notice("This run has no valence, so nothing in it is positive or negative.")
    return frame


def _with_times_as_numbers(cypher: str) -> tuple[str, list[str]]:
    r"""The query with microseconds in its long columns of times, and those columns' names.

    The driver takes longer to unpack one datetime than Neo4j takes to find its row.

    >>> print(_with_times_as_numbers("MATCH ()-[w]->()\nRETURN w.id AS id, w.at AS at")[0])
    MATCH ()-[w]->()
    RETURN w.id AS id, (w.at).epochMillis * 1000 + (w.at).microsecond % 1000 AS at
    """
    body, keyword, columns = cypher.rpartition("\nRETURN")
    numbers = _TIME.sub(r" (\1).epochMillis * 1000 + (\1).microsecond % 1000 AS \2", columns)
    return body + keyword + numbers, [name for _, name in _TIME.findall(columns)]


def where_the_past_ends(run: StoredRun) -> str:
    """A sentence for a forecast, and nothing for another run."""
    if run.origin is None:
        return ""
    return f"The real past ends at {run.origin:%Y-%m-%d %H:%M} UTC. All after it is simulated."


def _fitted(frame: pd.DataFrame, run: StoredRun) -> pd.DataFrame:
    """The answer without the columns that mean nothing for this run, such as missing titles."""
    unused = [name for name in _NAMES if name in frame and frame[name].isna().all()]
    if not {"title", "keywords"} & set(run.optional_columns("posts")):
        unused.append("title")
    if not run.unattributed:
        unused.append("unattributed")
    if run.origin is None:
        unused += _OF_FORECASTS
    frame = frame.drop(columns=unused, errors="ignore")
    if "is_simulated" in frame:  # the graph stores only true
        frame["is_simulated"] = frame["is_simulated"].notna()
    return frame


def require_subjects(
    database: Database, run: StoredRun, query: NamedQuery, values: dict[str, Value]
) -> None:
    """Raise an error if the query names a user, post, community or forecast that is missing."""
    if query.needs_forecast and run.origin is None:
        raise RunError(
            f"The query {query.name} is for a forecast, and {run.name!r} is not one. "
            "Store one with `emograph forecast LOG --name NAME`."
        )
    if "other" in values:
        _require_pair(database, run, values["other"])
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


def _require_pair(database: Database, run: StoredRun, other: Value) -> None:
    names = [row["name"] for row in database.read(statement("explore/same_past"), key=run.key)]
    if not names:
        raise RunError(
            f"No other forecast continues the same past as {run.name!r}. "
            "`emograph what-if LOG --name NAME` stores a pair."
        )
    if other is not None and other not in names:
        raise RunError(
            f"{other!r} is not another forecast of the same past as {run.name!r}. "
            f"{suggestion(str(other), names)}"
        )


def has_community(
    database: Database, run: StoredRun, analysis: str, slice_: Value, id_: Value
) -> bool:
    place = {"analysis": analysis, "slice": slice_, "id": id_}
    return bool(database.read(statement("explore/community"), key=run.key, **place))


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
    for key in ("community", "first", "second"):
        if key in values and not has_community(
            database, run, analysis["name"], values["slice"], values[key]
        ):
            place = {"key": run.key, "analysis": analysis["name"], "slice": values["slice"]}
            count = database.read(statement("explore/communities"), **place)[0]["communities"]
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
    if type(value) in (int, float, str, type(None)):
        return value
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
