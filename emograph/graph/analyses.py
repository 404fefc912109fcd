"""Analyses in Neo4j. Writers hold the run's claim."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from emograph.communities import results
from emograph.communities.options import Options
from emograph.communities.results import Analysis, typed
from emograph.errors import RunError, suggestion
from emograph.graph.catalog import StoredRun
from emograph.graph.connection import Channel, Database, Rows
from emograph.graph.statements import statement

ANALYSIS_FORMAT = 2
BATCH = 20_000
LISTED = {
    **dict.fromkeys(["name", "method", "on", "engine"], object),
    **dict.fromkeys(["slices", "communities", "step", "created"], "int64"),
}


def write_analysis(database: Database, run: StoredRun, analysis: Analysis) -> None:
    """Store an analysis in place of any of its name.

    It is one transaction, so a failure changes nothing and a repeat does no harm.
    """
    earlier = [row["name"] for row in _listed(database, run) if row["whole"]]
    whole = analysis.options.window is None

    def write() -> None:
        with database.transaction() as transaction:
            transaction.run(statement("analyses/lock"), key=run.key)
            transaction.run(statement("analyses/delete"), key=run.key, name=analysis.name)
            _create(transaction, run, analysis, colour=whole)
            if whole and earlier:
                transaction.run(
                    statement("analyses/uncolour"), key=run.key, **_others(run, analysis)
                )
            elif analysis.name in earlier:
                transaction.run(statement("analyses/colour"), key=run.key)

    database.retrying(write)


def _create(transaction: Channel, run: StoredRun, analysis: Analysis, colour: bool) -> None:
    properties = _properties(analysis)
    made = transaction.run(statement("analyses/create"), key=run.key, properties=properties)
    nodes = _add_communities(transaction, made[0]["analysis"], analysis)
    for rows in _member_batches(analysis.members, nodes):
        transaction.run(statement("analyses/add_members"), key=run.key, rows=rows, colour=colour)
    links = [
        link
        | {
            "source": nodes[link["slice"], link["source"]],
            "target": nodes[link["slice"] + 1, link["target"]],
        }
        for link in _records(analysis.transitions)
    ]
    for rows in _batches(links):
        transaction.run(statement("analyses/add_transitions"), rows=rows)


def _others(run: StoredRun, analysis: Analysis) -> dict[str, list[int]]:
    """The ids of the users and of the posts that are in no community."""
    members = analysis.members
    return {
        kind: np.setdiff1d(np.arange(count), members["id"][members["kind"] == kind]).tolist()
        for kind, count in (("user", run.users), ("post", run.posts))
    }


def _properties(analysis: Analysis) -> dict[str, Any]:
    return {
        "name": analysis.name,
        "format": ANALYSIS_FORMAT,
        "method": analysis.options.method,
        "on": analysis.options.on,
        "engine": analysis.engine,
        "whole": analysis.options.window is None,
        "slices": len(analysis.slices),
        "step": analysis.step,
        "options": analysis.options.model_dump_json(),
        "findings": json.dumps(_records(analysis.slices), default=pd.Timestamp.isoformat),
        "explanation": analysis.explanation,
        **_records(analysis.slices[results.EXPLANATIONS].mean().to_frame().T)[0],
    }


def _add_communities(
    transaction: Channel, owner: str, analysis: Analysis
) -> dict[tuple[int, int], str]:
    """Returns the element id of each (slice, id)."""
    spans = analysis.slices[["slice", "first_step", "last_step", "start", "end"]]
    communities = _records(analysis.communities.merge(spans).astype({"charge": "Int64"}))
    made = [
        row["community"]
        for rows in _batches(communities)
        for row in transaction.run(statement("analyses/add_communities"), analysis=owner, rows=rows)
    ]
    return {(row["slice"], row["id"]): node for row, node in zip(communities, made, strict=True)}


def _member_batches(members: pd.DataFrame, nodes: dict[tuple[int, int], str]) -> Iterator[Rows]:
    for start in range(0, len(members), BATCH):
        batch = members.iloc[start : start + BATCH]
        rows: dict[tuple[int, int], dict[str, Any]] = {}
        for index, kind, id_, community in zip(*(batch[c].tolist() for c in batch), strict=True):
            key = (index, community)
            if key not in rows:
                rows[key] = {"community": nodes[key], "users": [], "posts": []}
            rows[key][f"{kind}s"].append(id_)
        yield list(rows.values())


def _batches(rows: Rows) -> Iterator[Rows]:
    return (rows[start : start + BATCH] for start in range(0, len(rows), BATCH))


def _records(frame: pd.DataFrame) -> Rows:
    """Rows with None for what is unknown, which Neo4j leaves out. It would store a NaN."""
    rows: Any = frame.astype(object).where(frame.notna(), None).to_dict("records")
    return list(rows)


def _listed(database: Database, run: StoredRun) -> Rows:
    rows = database.read(statement("analyses/list"), key=run.key)
    for row in rows:
        if row["format"] not in range(1, ANALYSIS_FORMAT + 1):
            raise RunError(
                f"The analysis {row['name']!r} of {run.name!r} has format {row['format']!r}, and "
                f"this emograph reads up to format {ANALYSIS_FORMAT}. Upgrade emograph."
            )
    return rows


def _require(database: Database, run: StoredRun, name: str) -> None:
    names = [row["name"] for row in _listed(database, run)]
    if name not in names:
        hint = suggestion(name, names) if names else "Make one with `emograph communities`."
        raise RunError(f"The run {run.name!r} has no analysis {name!r}. {hint}")


def list_analyses(database: Database, run: StoredRun) -> pd.DataFrame:
    listed = typed(_listed(database, run), LISTED)
    return listed.assign(created=pd.to_datetime(listed["created"], unit="ms", utc=True))


def delete_analysis(database: Database, run: StoredRun, name: str) -> None:
    def delete() -> None:
        with database.transaction() as transaction:
            transaction.run(statement("analyses/lock"), key=run.key)
            transaction.run(statement("analyses/delete"), key=run.key, name=name)
            transaction.run(statement("analyses/colour"), key=run.key)

    _require(database, run, name)
    database.retrying(delete)


def read_analysis(database: Database, run: StoredRun, name: str) -> Analysis:
    """All that was stored, which is everything but eigenvectors."""
    _require(database, run, name)
    found = database.read(statement("analyses/read"), key=run.key, name=name)[0]
    stored, communities = found["analysis"], found["communities"]
    slices = json.loads(stored["findings"])
    if stored["format"] == 1:
        slices = [row | {"simulated": 0.0} for row in slices]
        communities = [_added_in_format_2(row) | row for row in communities]
    for row in communities:
        row |= {end: row[end].to_native() for end in ("first", "last") if end in row}
    members = [
        (row["slice"], kind, id_, row["id"])
        for row in communities
        for kind in ("user", "post")
        for id_ in row[f"{kind}_ids"]
    ]
    transitions = [
        {"slice": row["slice"], "source": row["id"], **link}
        for row in communities
        for link in row["became"]
    ]
    return Analysis(
        name,
        Options.model_validate_json(stored["options"]),
        stored["engine"],
        stored["step"],
        typed(slices, results.SLICES),
        typed(communities, results.COMMUNITIES),
        _in_order(typed(members, results.MEMBERS)),
        _in_order(typed(transitions, results.TRANSITIONS)),
        origin=run.origin,
    )


def _added_in_format_2(row: dict[str, Any]) -> dict[str, Any]:
    """What a community of format 1 shows in place of its name and typical threads."""
    empty = ("words", "main_users", "typical_ids", "lineage_words", "lineage_posts")
    return {
        "name": f"Community {row['id']}",
        "lineage_name": f"Lineage {row['lineage']}",
        "typical_posts": row["main_posts"],
        "typical_links": [""] * len(row["main_posts"]),
        "simulated": 0,
        **{column: [] for column in empty},
    }


def _in_order(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.sort_values(list(frame.columns), ignore_index=True)
