"""Samples of a database as Cypher, and what the named queries answer on them.

It uses only what every release has, so that an earlier one can record its own answers.
"""

import json
from contextlib import suppress

from neo4j.time import DateTime

import emograph
from emograph.graph.catalog import find_run
from emograph.graph.queries import literal, named_queries


def in_cypher(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"`{key}`: {in_cypher(value[key])}" for key in sorted(value)) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(in_cypher, value))}]"
    if isinstance(value, DateTime):
        return f"datetime('{value.iso_format()}')"
    return literal(value) if isinstance(value, str) else json.dumps(value)


def graph_in_cypher(database, name):
    """One statement that creates the run again, with its name for a key."""
    key = find_run(database, name).key
    nodes = [row["n"] for row in database.read("MATCH (n {emograph: $key}) RETURN n", key=key)]
    links = database.read("MATCH ({emograph: $key})-[link]->() RETURN link", key=key)
    ids = {node.element_id: f"n{number}" for number, node in enumerate(nodes)}
    lines = [
        f"({ids[node.element_id]}:{':'.join(sorted(node.labels))} "
        f"{in_cypher({**node, 'emograph': name})})"
        for node in nodes
    ]
    for link in (row["link"] for row in links):
        start, end = (ids[node.element_id] for node in link.nodes)
        lines.append(f"({start})-[:{link.type} {in_cypher(dict(link))}]->({end})")
    return "CREATE\n" + ",\n".join(lines) + "\n"


def restore(database, name, file):
    database.write("MATCH (n {emograph: $key}) DETACH DELETE n", key=name)
    database.auto_commit(file.read_text(encoding="utf-8"))


def answer(run, query):
    """The columns and then the rows. Of a drawing, the ends of its relationships."""
    parameters = {"hours": 1} if query == "community_mood" else {}
    frame = emograph.query(run, query, parameters=parameters)
    if query.startswith("draw_"):
        return sorted([a["id"], link["type"], b["id"]] for a, link, b in frame["path"])
    rows = frame.to_json(orient="values", date_format="iso", date_unit="us", double_precision=12)
    return [list(frame), *json.loads(rows)]


def record_answers(run, file):
    """Of the queries that apply to this run."""
    lines = []
    for query in named_queries():
        if "other" not in named_queries()[query].parameters:
            with suppress(emograph.RunError):
                lines.append(f"{json.dumps(query)}: {json.dumps(answer(run, query))}")
    file.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
