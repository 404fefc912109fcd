"""A history as a NetworkX graph, and as a file for Gephi, Cytoscape, igraph or Pajek."""

import os
import re
from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any
from urllib.parse import quote

import networkx as nx
import pandas as pd

from emograph.durations import to_steps
from emograph.errors import ConfigError, FileError
from emograph.files.atomic import replacing
from emograph.files.tables import POST_TEXTS
from emograph.history import NO_PARENT, History
from emograph.inputs import HistoryLike, as_history

GRAPH_FORMAT = 1
_NODE_COLUMNS = ["name", *POST_TEXTS, "chance", "expected"]
_ISO = "%Y-%m-%dT%H:%M:%SZ"
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_NOT_IN_PAJEK = re.compile(r'[\x00-\x1f"\\%\x85\u2028\u2029]')


def to_networkx(
    history: HistoryLike, *, first_step: int | str = 0, last_step: int | str | None = None
) -> nx.Graph:
    """The bipartite graph of users and posts.

    Nodes are ``u0``, ``u1``, ... and ``p0``, ``p1``, ... by id. They have ``name``, ``kind``,
    ``bipartite`` (0 for users, 1 for posts), ``actions``, ``charge``, and mean ``valence`` and
    ``arousal``. Links have ``weight`` and ``charge``. Both have ``first`` and ``last``, as ISO
    times.

    Where the history has them, posts add ``title``, ``link``, ``keywords`` and their number of
    ``unattributed`` rows, and links add ``replied_to``: the nodes of the users whom this user
    answered on this post, with spaces between. In a forecast, nodes and links count their
    ``simulated`` actions, and nodes have their ``chance`` and ``expected``.

    Args:
        history: A log, a forum's export, a frame, a history, or a run's name or folder.
        first_step: The first step that counts, as a number or such as ``"1w"``.
        last_step: The last; by default the history's.

    Returns:
        The graph of the actions in these steps. What is unknown is left out.

    >>> graph = to_networkx(History.from_events(["2020-01-01"] * 2, ["al", "al"], ["p", "p"]))
    >>> graph.nodes["u0"]["name"], graph.edges["u0", "p0"]["weight"]
    ('al', 2)
    """
    history = as_history(history)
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
    if history.origin is not None:
        graph.graph |= {"origin": history.origin.strftime(_ISO), "about": history.about}
    authorless = history.unattributed["post"][history.unattributed["step"].between(first, last)]
    if len(authorless):
        graph.graph["unattributed"] = len(authorless)
    for side, (kind, table) in enumerate([("user", history.users), ("post", history.posts)]):
        nodes = _nodes(actions, kind, side).join(table.filter(_NODE_COLUMNS))
        if kind == "post" and len(authorless):
            nodes["unattributed"] = authorless.value_counts().reindex(nodes.index, fill_value=0)
        keys = [f"{kind[0]}{number}" for number in nodes.index]
        graph.add_nodes_from(zip(keys, _attributes(nodes), strict=True))
    graph.add_edges_from(
        (f"u{link.pop('user')}", f"p{link.pop('post')}", link)
        for link in _attributes(_links(history, actions, first, last))
    )
    return graph


def _nodes(actions: pd.DataFrame, kind: str, side: int) -> pd.DataFrame:
    groups = actions.groupby(kind)
    nodes = groups.agg(
        actions=("at", "size"),
        valence=("valence", "mean"),
        arousal=("arousal", "mean"),
        first=("at", "min"),
        last=("at", "max"),
    ).assign(charge=groups["charge"].sum(min_count=1), kind=kind, bipartite=side)
    return nodes.join(groups["simulated"].sum()) if "simulated" in actions else nodes


def _links(history: History, actions: pd.DataFrame, first: int, last: int) -> pd.DataFrame:
    links, pair = history.links(first, last), ["user", "post"]
    if "simulated" in actions:
        links = links.join(actions.groupby(pair)["simulated"].sum(), on=pair)
    if "parent" in actions:
        replies = actions[actions["parent"] != NO_PARENT]
        answered = history.actions["user"].to_numpy()[replies["parent"]]
        replies = replies[pair].assign(to=answered).drop_duplicates().sort_values("to")
        keys = defaultdict(list)
        for user, post, other in replies.to_numpy().tolist():
            keys[user, post].append(f"u{other}")
        ends = links[pair].to_numpy().tolist()
        links["replied_to"] = [" ".join(keys.get((user, post), ())) for user, post in ends]
    return links


def _attributes(table: pd.DataFrame) -> list[dict[Any, Any]]:
    texts = {end: table[end].dt.strftime(_ISO) for end in ("first", "last")}
    for name in table.columns.intersection([*POST_TEXTS, "replied_to"]):
        texts[name] = table[name].replace("", None)
    rows = table.astype({"charge": "Int64"}).assign(**texts).to_dict("records")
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
        for key in node.keys() & {"name", *POST_TEXTS}:
            node[key] = _encoded(node[key], _NOT_IN_XML)
        node["label"] = node.get("title", node["name"])
    if "about" in graph.graph:
        graph.graph["about"] = _encoded(graph.graph["about"], _NOT_IN_XML)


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
        *(f'{numbers[key]} "{_pajek_label(node)}"' for key, node in graph.nodes(data=True)),
        "*Edges",
        *(f"{numbers[u]} {numbers[p]} {weight}" for u, p, weight in graph.edges(data="weight")),
    ]
    path.write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\r\n")


def _pajek_label(node: dict[str, Any]) -> str:
    title = f": {node['title']}" if "title" in node else ""
    return _encoded(f"{node['kind']} {node['name']}{title}", _NOT_IN_PAJEK)


_WRITERS = {".graphml": _write_graphml, ".gexf": _write_gexf, ".net": _write_pajek}
GRAPH_SUFFIXES = tuple(_WRITERS)
