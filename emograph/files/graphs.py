"""A history as a NetworkX graph, and as a file for Gephi, Cytoscape, igraph or Pajek."""

import os
import re
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any
from urllib.parse import quote

import networkx as nx
import pandas as pd

from emograph.durations import to_steps
from emograph.errors import ConfigError, FileError
from emograph.files.atomic import replacing
from emograph.history import History

GRAPH_FORMAT = 1
_ISO = "%Y-%m-%dT%H:%M:%SZ"
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_NOT_IN_PAJEK = re.compile(r'[\x00-\x1f"\\%\x85\u2028\u2029]')


def to_networkx(
    history: History, *, first_step: int | str = 0, last_step: int | str | None = None
) -> nx.Graph:
    """The bipartite graph of the actions in these steps, both ends included.

    Nodes are ``u0``, ``u1``, ... and ``p0``, ``p1``, ... by id. They have ``name``, ``kind``,
    ``bipartite`` (0 for users, 1 for posts), ``actions``, ``charge``, and mean ``valence`` and
    ``arousal``. Links have ``weight`` and ``charge``. Both have ``first`` and ``last``, as ISO
    times. Everything counts only the slice's actions, and what is unknown is left out.

    >>> graph = to_networkx(History.from_events(["2020-01-01"] * 2, ["al", "al"], ["p", "p"]))
    >>> graph.nodes["u0"]["name"], graph.edges["u0", "p0"]["weight"]
    ('al', 2)
    """
    first = to_steps(first_step)
    last = history.step if last_step is None else to_steps(last_step)
    if first > min(last, history.step):
        raise ConfigError(
            f"Steps {first} to {last} are no slice of this run, which has steps 0 to "
            f"{history.step}. Choose a first step within it, and no later than the last."
        )
    actions = history.actions.assign(charge=history.polarity)
    actions = actions[actions["step"].between(first, last)]
    graph = nx.Graph(emograph_format=GRAPH_FORMAT, began=history.start.strftime(_ISO))
    for side, (kind, names) in enumerate([("user", history.users), ("post", history.posts)]):
        groups = actions.groupby(kind)
        nodes = groups.agg(
            actions=("at", "size"),
            valence=("valence", "mean"),
            arousal=("arousal", "mean"),
            first=("at", "min"),
            last=("at", "max"),
        ).assign(charge=groups["charge"].sum(min_count=1), kind=kind, bipartite=side)
        nodes = nodes.join(names["name"])
        keys = [f"{kind[0]}{number}" for number in nodes.index]
        graph.add_nodes_from(zip(keys, _attributes(nodes), strict=True))
    graph.add_edges_from(
        (f"u{link.pop('user')}", f"p{link.pop('post')}", link)
        for link in _attributes(history.links(first, last))
    )
    return graph


def _attributes(table: pd.DataFrame) -> list[dict[Any, Any]]:
    times = {end: table[end].dt.strftime(_ISO) for end in ("first", "last")}
    rows = table.astype({"charge": "Int64"}).assign(**times).to_dict("records")
    return [{key: value for key, value in row.items() if not pd.isna(value)} for row in rows]


def write_graph(
    history: History,
    path: str | os.PathLike[str],
    *,
    first_step: int | str = 0,
    last_step: int | str | None = None,
) -> None:
    """Write `to_networkx`'s graph as GraphML, GEXF with time, or Pajek, by the suffix.

    Characters that a format cannot hold are percent-encoded, as in a URL.
    """
    write = _WRITERS.get(Path(path).suffix.lower())
    if write is None:
        raise FileError(
            f"Cannot tell a graph's format from {path}. End it in {', '.join(GRAPH_SUFFIXES)}."
        )
    graph = to_networkx(history, first_step=first_step, last_step=last_step)
    with replacing(path) as scratch:
        write(graph, scratch)


def _encoded(name: str, forbidden: re.Pattern[str]) -> str:
    return forbidden.sub(lambda found: quote(found[0]), name)


def _label_for_xml(graph: nx.Graph) -> None:
    for _, node in graph.nodes(data=True):
        node["label"] = node["name"] = _encoded(node["name"], _NOT_IN_XML)


def _write_graphml(graph: nx.Graph, path: Path) -> None:
    _label_for_xml(graph)
    nx.write_graphml_xml(graph, path)


def _write_gexf(graph: nx.Graph, path: Path) -> None:
    """Nodes and links last from their first action to their last, in days since the run began.

    The format also allows times of day, but NetworkX cannot read those back.
    """
    _label_for_xml(graph)
    began = datetime.fromisoformat(graph.graph["began"])
    for *_, attributes in [*graph.nodes(data=True), *graph.edges(data=True)]:
        for bound, time in [("start", "first"), ("end", "last")]:
            attributes[bound] = (datetime.fromisoformat(attributes[time]) - began) / timedelta(1)
    nx.write_gexf(graph, path)


def _write_pajek(graph: nx.Graph, path: Path) -> None:
    """Users come first. NetworkX's own writer would put every node at the same spot."""
    numbers = {key: number for number, key in enumerate(graph, 1)}
    lines = [
        f"*Vertices {len(graph)}",
        *(
            f'{numbers[key]} "{node["kind"]} {_encoded(node["name"], _NOT_IN_PAJEK)}"'
            for key, node in graph.nodes(data=True)
        ),
        "*Edges",
        *(f"{numbers[u]} {numbers[p]} {weight}" for u, p, weight in graph.edges(data="weight")),
    ]
    path.write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\r\n")


_WRITERS = {".graphml": _write_graphml, ".gexf": _write_gexf, ".net": _write_pajek}
GRAPH_SUFFIXES = tuple(_WRITERS)
