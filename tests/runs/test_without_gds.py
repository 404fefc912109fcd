"""A second server, which has no GDS. Its tests share a file, so that it starts once."""

import logging

import pytest
from pandas.testing import assert_frame_equal

import emograph
from emograph.graph.connection import connect
from tests.communities import test_stored as analyses
from tests.support.cli import emograph as command
from tests.support.database import environment_of, unique_name
from tests.support.histories import BUSY, assert_same


@pytest.fixture
def other(killable_server):
    return killable_server.start(gds=False)


def test_run_copy_and_communities(server, other, run_name):
    there = unique_name()
    with connect(other) as database:
        assert not database.has_gds
    history = emograph.run(BUSY, steps=60, name=run_name, engine="memory")
    found = [emograph.find_communities(run_name, window=w, shuffles=0) for w in (None, 20)]
    command("copy", run_name, "--to", other.uri, env={"EMOGRAPH_TO_PASSWORD": other.password})
    assert_same(emograph.open_run(run_name, server=other), history)
    for original in found:
        copied = emograph.open_analysis(run_name, original.name, server=other)
        for table in ("communities", "members", "transitions"):
            assert_frame_equal(getattr(copied, table), getattr(original, table))
    colours = "MATCH (u:User {emograph: $key}) RETURN u.community AS community ORDER BY u.id"
    assert_frame_equal(
        emograph.query(run_name, colours, server=other), emograph.query(run_name, colours)
    )

    emograph.run(BUSY, steps=60, name=there, server=other)
    assert_same(emograph.open_run(there, server=other), history)
    assert "no GDS" in command("communities", there, env=environment_of(other)).stderr


@pytest.mark.parametrize(
    ("method", "engine"), [("louvain", "emograph"), ("leiden", "graspologic-native")]
)
def test_it_says_what_ran(other, method, engine, caplog):
    name = analyses.stored(analyses.MERGING, other)
    with caplog.at_level(logging.INFO, "emograph"):
        found = emograph.find_communities(
            name, method=method, on="users", window="1d", shuffles=0, server=other
        )
    assert f"no GDS to use, so {engine} runs" in caplog.text
    assert found.communities["size"].tolist() == [48, 32, 24, 80, 24]
    analyses.assert_same(emograph.open_analysis(name, found.name, server=other), found)
