from urllib.parse import unquote
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

from emograph.errors import ConfigError, FileError
from emograph.files.graphs import GRAPH_SUFFIXES, to_networkx, write_graph
from emograph.history import History

TIMES = ["2020-01-01 00:00", "2020-01-01 00:06", "2020-01-01 01:00", "2020-01-01 02:00"]
# A user and a post share the name "7".
LOG = History.from_events(
    TIMES, ["al", "7", "al", "al"], ["7", "7", "7", "q"], valence=[0.5, -0.25, 1.0, np.nan]
)
ODD_NAMES = ['say "hi"', "<b>&amp;", "back\\", "Zoë 😀", "bell\x07", "two\nlines", "100%"]


def test_the_whole_run():
    graph = to_networkx(LOG)
    first, last = "2020-01-01T00:00:00Z", "2020-01-01T01:00:00Z"
    assert list(graph) == ["u0", "u1", "p0", "p1"]
    assert graph.nodes["p0"] == {
        **{"name": "7", "kind": "post", "bipartite": 1, "actions": 3, "charge": 1},
        **{"valence": 1.25 / 3, "first": first, "last": last},
    }
    assert graph.edges["u0", "p0"] == {"weight": 2, "charge": 2, "first": first, "last": last}
    assert "charge" not in graph.edges["u0", "p1"]


def test_a_slice_counts_only_its_own_actions():
    graph = to_networkx(LOG, first_step=1, last_step="1h")
    assert list(graph.edges(data="weight")) == [("u0", "p0", 1), ("u1", "p0", 1)]
    assert dict(graph.nodes(data="actions")) == {"u0": 1, "u1": 1, "p0": 2}


@pytest.mark.parametrize("steps", [{"first_step": 25}, {"first_step": 3, "last_step": 2}])
def test_a_slice_outside_the_run_is_refused(steps):
    with pytest.raises(ConfigError, match="steps 0 to 24"):
        to_networkx(LOG, **steps)


def test_graphml_holds_everything(tmp_path):
    write_graph(LOG, tmp_path / "g.GraphML")
    read, graph = nx.read_graphml(tmp_path / "g.GraphML"), to_networkx(LOG)
    assert dict(read.nodes(data=True)) == {
        key: {**node, "label": node["name"]} for key, node in graph.nodes(data=True)
    }
    assert list(read.edges(data=True)) == list(graph.edges(data=True))


def test_gexf_has_time(tmp_path):
    write_graph(LOG, tmp_path / "g.gexf")
    header = ElementTree.parse(tmp_path / "g.gexf").find("{*}graph").attrib
    assert (header["mode"], header["timeformat"]) == ("dynamic", "double")
    read = nx.read_gexf(tmp_path / "g.gexf")
    link = read.edges["u0", "p0"]
    assert (link["start"], link["end"]) == (0, 1 / 24)
    assert (link["weight"], read.nodes["u1"]["start"]) == (2, 6 / 1440)


def test_pajek_lists_users_first(tmp_path):
    write_graph(LOG, tmp_path / "g.net")
    assert (tmp_path / "g.net").read_text().splitlines() == [
        *["*Vertices 4", '1 "user al"', '2 "user 7"', '3 "post 7"', '4 "post q"'],
        *["*Edges", "1 3 2", "1 4 1", "2 3 1"],
    ]


@pytest.mark.parametrize("suffix", GRAPH_SUFFIXES)
def test_odd_names_come_back(tmp_path, suffix):
    count = len(ODD_NAMES)
    path = tmp_path / f"g{suffix}"
    write_graph(History.from_events(TIMES[:1] * count, ODD_NAMES, ["p"] * count), path)
    if suffix == ".net":
        names = [key.partition(" ")[2] for key in nx.read_pajek(path)]
    else:
        read = nx.read_gexf(path) if suffix == ".gexf" else nx.read_graphml(path)
        names = [name for _, name in read.nodes(data="label")]
    assert [unquote(name) for name in names] == [*ODD_NAMES, "p"]


@pytest.mark.parametrize("suffix", GRAPH_SUFFIXES)
def test_an_empty_slice_is_an_empty_graph(tmp_path, suffix):
    write_graph(LOG, tmp_path / f"g{suffix}", first_step=2, last_step=3)
    read = {".net": nx.read_pajek, ".gexf": nx.read_gexf, ".graphml": nx.read_graphml}[suffix]
    assert len(read(tmp_path / f"g{suffix}")) == 0


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(FileError, match=r"\.graphml, \.gexf, \.net"):
        write_graph(LOG, tmp_path / "g.dot")
