"""The main paths on the newest Neo4j, with Cypher 25."""

import re

import pytest
from pandas.testing import assert_frame_equal

import emograph
from emograph.graph.connection import connect
from emograph.graph.queries import named_queries
from emograph.graph.statements import FOLDER
from tests.support.database import unique_name
from tests.support.histories import BUSY, assert_same, full_log
from tests.support.newest import newest_server

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def newest(tmp_path_factory):
    with newest_server(tmp_path_factory.mktemp("newest")) as address:
        yield address


def test_it_is_that_version_and_speaks_cypher_25(newest):
    with connect(newest) as database:
        assert database.version == "2026.08.1"
        assert database.read("LET one = 1 RETURN one") == [{"one": 1}]


def test_run_resume_communities_and_delete(newest, run_name):
    emograph.run(BUSY, steps=20, name=run_name, server=newest)
    emograph.resume(run_name, steps=40, server=newest)
    assert_same(emograph.open_run(run_name, server=newest), emograph.simulate(BUSY, steps=40))
    found = emograph.find_communities(run_name, window=20, shuffles=0, server=newest)
    stored = emograph.open_analysis(run_name, found.name, server=newest)
    assert_frame_equal(stored.members, found.members)
    assert emograph.describe(run_name, server=newest).status == "complete"
    emograph.delete(run_name, server=newest)
    assert emograph.list_runs(server=newest).empty


def test_a_copied_forecast_answers_every_named_query_alike(server, newest, run_name, tmp_path):
    emograph.save(full_log(), run_name)
    emograph.find_communities(run_name, window=12, stride=4, shuffles=0)
    emograph.find_communities(run_name, shuffles=0)
    emograph.copy(run_name, newest)
    assert_same(emograph.open_run(run_name, server=newest), full_log())
    emograph.write_perspective(run_name, tmp_path / "a.json", server=newest)
    other = unique_name()
    for where in (server, newest):
        emograph.save(full_log(), other, server=where)
    for name, query in named_queries().items():
        given = {"other": other} if "other" in query.parameters else {}
        here, there = (
            emograph.query(run_name, name, parameters=given, server=where)
            for where in (server, newest)
        )
        if name.startswith("draw_"):
            assert len(here) == len(there) > 0, name
        else:
            assert_frame_equal(here, there, obj=name)
    for name in (run_name, other):
        emograph.delete(name, server=newest)


def test_no_statement_uses_the_deprecated_id_function():
    files = FOLDER.rglob("*.cypher")
    assert [file.name for file in files if re.search(r"\bid\(", file.read_text("utf-8"))] == []
