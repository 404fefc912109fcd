"""Copying a run's community analyses to its copy, whatever properties they have."""

from collections import defaultdict
from typing import Any

from emograph.graph.catalog import StoredRun
from emograph.graph.connection import Database
from emograph.graph.statements import statement
from emograph.graph.writer import RunWriter

_ROWS_AT_ONCE = 5_000
_COMMUNITIES_AT_ONCE = 200


def copy_analyses(source: Database, run: StoredRun, writer: RunWriter) -> None:
    """The writer's run must hold the users and posts of `run` already."""
    originals = source.read(statement("store/copy_read_nodes"), key=run.key)
    if not originals:
        return
    rows = [[node["label"], node["properties"]] for node in originals]
    created = [node for row in _write(writer, "copy_nodes", rows) for node in row["nodes"]]
    copies = dict(zip((node["node"] for node in originals), created, strict=True))

    members = statement("store/copy_read_members")
    ours = {
        tuple(row["place"]): row["node"] for row in writer.database.read(members, key=writer.key)
    }
    colours = []
    for member in source.read(members, key=run.key):
        if node := ours.get(tuple(member["place"])):  # a running original may have grown
            copies[member["node"]] = node
            if member["community"] is not None:
                colours.append([node, member["community"]])
    _write(writer, "copy_colours", colours)

    for first in range(0, len(originals), _COMMUNITIES_AT_ONCE):
        nodes = [node["node"] for node in originals[first : first + _COMMUNITIES_AT_ONCE]]
        by_type = defaultdict(list)
        for link in source.read(statement("store/copy_read_links"), nodes=nodes):
            if link["start"] in copies:
                ends = copies[link["start"]], copies[link["end"]]
                by_type[link["type"]].append([*ends, link["properties"]])
        for kind, links in by_type.items():
            _write(writer, "copy_links", links, type=kind)


def _write(
    writer: RunWriter, name: str, rows: list[Any], **parameters: Any
) -> list[dict[str, Any]]:
    return [
        writer.write_once(
            statement(f"store/{name}"), rows=rows[first : first + _ROWS_AT_ONCE], **parameters
        )
        for first in range(0, len(rows), _ROWS_AT_ONCE)
    ]
