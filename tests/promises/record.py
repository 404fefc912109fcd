"""`python -m tests.promises.record format-N` stores the samples of a new format."""

import json
import sys
from pathlib import Path

from neo4j.time import DateTime

import emograph
from emograph.config import config_to_toml
from emograph.graph.catalog import find_run
from emograph.graph.connection import connect
from tests.support.histories import BUSY
from tests.support.interventions import EVERY_KIND, at_work


def in_cypher(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"`{key}`: {in_cypher(value[key])}" for key in sorted(value)) + "}"
    return f"datetime('{value.iso_format()}')" if isinstance(value, DateTime) else json.dumps(value)


def graph_in_cypher(name):
    with connect() as database:
        key = find_run(database, name).key
        nodes = [row["n"] for row in database.read("MATCH (n {emograph: $key}) RETURN n", key=key)]
        links = database.read("MATCH ({emograph: $key})-[link]->() RETURN link", key=key)
    ids = {node.element_id: f"n{number}" for number, node in enumerate(nodes)}
    lines = [
        f"({ids[node.element_id]}:{':'.join(node.labels)} {in_cypher({**node, 'emograph': name})})"
        for node in nodes
    ]
    for link in (row["link"] for row in links):
        start, end = (ids[node.element_id] for node in link.nodes)
        lines.append(f"({start})-[:{link.type} {in_cypher(dict(link))}]->({end})")
    return "CREATE\n" + ",\n".join(lines) + "\n"


def record(name):
    folder = Path(__file__).with_name(name)
    folder.mkdir()
    interventions = [at_work(kind) | {"start": 17} for kind in EVERY_KIND]
    config = BUSY.changed({"interventions": interventions, "arrivals.rate": 0.2})
    (folder / "config.toml").write_text(config_to_toml(config), encoding="utf-8")
    emograph.run(config, steps=20, seed=1, out=folder / "run")
    (folder / "run" / ".emograph.lock").unlink(missing_ok=True)
    emograph.run(config, steps=20, seed=1, name=name)
    analyses = [emograph.find_communities(name, window=window) for window in (None, 11)]
    members = {each.name: each.members.to_numpy().tolist() for each in analyses}
    (folder / "communities.json").write_text(json.dumps(members) + "\n", encoding="utf-8")
    (folder / "graph.cypher").write_text(graph_in_cypher(name), encoding="utf-8")
    emograph.export(emograph.resume(name, steps=30), folder / "actions.csv")
    emograph.delete(name)


if __name__ == "__main__":
    record(sys.argv[1])
