"""Exports carry all that a history holds, and nothing more where it holds no more."""

from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import emograph
from emograph.files.folder import read_folder
from emograph.files.graphs import write_graph
from emograph.files.tables import write_actions, write_csv
from tests.support.histories import full_log

RELEASED = Path(__file__).parents[1] / "promises" / "format-1"


def test_a_plain_history_is_written_as_the_first_release_wrote_it(tmp_path):
    write_actions(read_folder(RELEASED / "run"), tmp_path / "actions.csv")
    # The released table goes on beyond the run's last step.
    released = (RELEASED / "actions.csv").read_bytes().splitlines(keepends=True)
    assert (tmp_path / "actions.csv").read_bytes() == b"".join(released[:39])


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_tables_read_back_with_parents_titles_and_authorless_rows(suffix, tmp_path):
    history, path = full_log(), tmp_path / f"actions{suffix}"
    write_actions(history, path)
    back = emograph.read_log(path).history
    assert_frame_equal(back.actions, history.actions)
    assert_frame_equal(back.unattributed, history.unattributed)
    assert_frame_equal(back.posts, history.posts.drop(columns=["chance", "expected"]))


@pytest.mark.parametrize(
    ("suffix", "read"), [(".graphml", nx.read_graphml), (".gexf", nx.read_gexf)]
)
def test_graphs_carry_them_too(suffix, read, tmp_path):
    history = full_log()
    write_graph(history, tmp_path / f"graph{suffix}")
    graph, actions = read(tmp_path / f"graph{suffix}"), history.actions
    assert (graph.nodes["p2"]["label"], graph.nodes["p2"]["unattributed"]) == ("=1+1", 1)
    assert "title" not in graph.nodes["p0"]
    assert graph.size("simulated") == 20
    replies = actions[actions["parent"] >= 0]
    answered = actions["user"][replies["parent"]]
    assert {
        (frozenset(ends), other)
        for *ends, others in graph.edges(data="replied_to", default="")
        for other in others.split()
    } == {
        (frozenset({f"u{user}", f"p{post}"}), f"u{other}")
        for user, post, other in zip(replies["user"], replies["post"], answered, strict=True)
    }


def test_any_frame_is_written_with_formulas_as_text(tmp_path):
    frame = pd.DataFrame({"=a": ["-1.5", "\u00a0=1", 'x;"y"', None], "b": [-1.5, 2, np.nan, 1]})
    write_csv(frame, tmp_path / "it.csv")
    assert (tmp_path / "it.csv").read_text(encoding="utf-8") == (
        '\'=a,b\n\'-1.5,-1.5\n\'\u00a0=1,2.0\n"x;""y""",\n,1.0\n'
    )
    write_csv(frame[["b"]], tmp_path / "it.csv")
    assert len(pd.read_csv(tmp_path / "it.csv")) == 4
