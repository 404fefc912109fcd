"""Storing, listing, copying and deleting runs in Neo4j."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import emograph
from emograph.graph import loading, writer
from emograph.graph.catalog import find_run
from tests.support.cli import emograph as command
from tests.support.cli import emograph_json
from tests.support.database import unique_name
from tests.support.histories import BUSY, ODD_NAMES, assert_same, full_log, odd_log

pytestmark = pytest.mark.usefixtures("server")


def nodes_of(database, name):
    rows = database.read("MATCH (n) WHERE $name IN [n.run, n.name, n.pending] RETURN n", name=name)
    return [dict(row["n"]) for row in rows]


def test_a_log_comes_back_whole_under_any_name(run_name):
    name = run_name + " ".join(ODD_NAMES)
    emograph.save(odd_log(), name)
    assert_same(emograph.open_run(name), odd_log())
    assert emograph.describe(name).charge == emograph.describe(odd_log()).charge
    assert name in set(emograph.list_runs()["name"])


def test_a_forecast_comes_back_whole_also_from_its_copy(database, server, run_name, monkeypatch):
    monkeypatch.setattr(loading, "_ROWS_AT_ONCE", 7)
    emograph.save(full_log(), run_name)
    emograph.copy(run_name, server, name=(copy := unique_name()))
    for name in (run_name, copy):
        assert_same(stored := emograph.open_run(name), full_log())
        assert stored.scorers == {"valence": "VADER"}
        assert emograph.describe(name) == replace(emograph.describe(full_log()), name=name)
        emograph.delete(name)
        assert nodes_of(database, name) == []


def test_a_forecast_is_shown_as_one_with_the_end_of_its_past(run_name):
    emograph.save(full_log(), run_name)
    listed = emograph.list_runs().set_index("name").loc[run_name]
    assert (listed["kind"], listed["origin"]) == ("forecast", full_log().origin)
    shown = " ".join(command("show", run_name).stdout.split())
    assert f"real past ends {full_log().origin:%Y-%m-%d %H:%M}" in shown
    assert "of them simulated 20 rows without an author 3" in shown


def test_any_source_of_a_history_is_saved_described_and_exported(run_name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = pd.DataFrame({"time": ["2020-01-01 10:00", "2020-01-02 11:00"], "user": ["al", "bo"]})
    frame = frame.assign(post="p")
    (folder := Path(run_name)).mkdir()
    frame.to_csv(file := folder / "log.csv", index=False)
    log = emograph.read_log(file)
    for source in (frame, log, file, str(file), [file], run_name):
        assert_same(emograph.open_run(source), log.history)
        assert emograph.describe(source).users == 2
        emograph.export(source, "actions.csv")
        assert len(pd.read_csv("actions.csv")) == 2
    with pytest.raises(emograph.FileError, match="is being read"):
        emograph.export(file, file)
    emograph.save(file, run_name)
    file.unlink()
    assert_same(emograph.open_run(run_name), log.history)  # the run, not its namesake folder


def test_a_history_over_the_limit_is_refused_before_anything_is_stored(run_name, monkeypatch):
    monkeypatch.setattr(loading, "MOST_ACTIONS", 82)
    with pytest.raises(emograph.RunError, match=r"has 83 actions.*at most 82"):
        emograph.save(full_log(), run_name)
    assert run_name not in set(emograph.list_runs()["name"])


def test_a_taken_name_is_replaced_only_when_asked(database, run_name):
    emograph.save(odd_log(), run_name)
    with pytest.raises(emograph.RunError, match=r"already a run.*--replace"):
        emograph.run(BUSY, steps=5, name=run_name)
    assert_same(emograph.open_run(run_name), odd_log())
    new = emograph.run(BUSY, steps=5, name=run_name, replace=True)
    assert_same(emograph.open_run(run_name), new)
    assert len(nodes_of(database, run_name)) == 1 + len(new.users) + len(new.posts)


@pytest.mark.parametrize("name", ["", " ", "a\nb", "x" * 201, "\udcff"])
def test_an_impossible_name_is_refused(name):
    with pytest.raises(emograph.ConfigError, match="name"):
        emograph.save(odd_log(), name)


def test_an_unknown_run_gets_a_suggestion(run_name):
    emograph.save(odd_log(), run_name)
    assert f"Did you mean {run_name!r}" in command("show", run_name[:-1], code=2).stderr


def test_deleting_in_small_batches_leaves_nothing(database, run_name, monkeypatch):
    monkeypatch.setattr(writer, "_NODES_AT_ONCE", 7)
    monkeypatch.setattr(writer, "_RELATIONSHIPS_AT_ONCE", 30)
    emograph.run(BUSY, steps=40, name=run_name, engine="memory")
    emograph.find_communities(run_name, shuffles=0)
    emograph.delete(run_name)
    assert nodes_of(database, run_name) == []
    with pytest.raises(emograph.RunError, match="neither a run"):
        emograph.delete(run_name)


def test_other_peoples_nodes_survive_every_command(database, run_name, tmp_path):
    database.write(
        """CREATE (r:Run {name: $name, step: 3})-[:HAS_ANALYSIS]->(:Analysis {run: $name}),
        (u:User {run: $name, id: 0, community: 9})-[:COMMENTED]->(:Post {run: $name, id: 0}),
        (u)-[:MEMBER_OF]->(:Community {run: $name, id: 0})""",
        name=run_name,
    )
    theirs = nodes_of(database, run_name)
    emograph.run(BUSY, steps=20, name=run_name)
    database.write(
        """MATCH (u:User {run: $name}), (p:Post {run: $name})
        WHERE u.emograph IS NULL AND p.emograph IS NOT NULL
        CREATE (u)-[:COMMENTED {weight: 5}]->(p), (u)-[:WROTE {id: 0, step: 0}]->(p)""",
        name=run_name,
    )
    emograph.resume(run_name, steps=30)
    assert_same(emograph.open_run(run_name), expected := emograph.simulate(BUSY, steps=30))
    assert emograph.query(run_name, "overview")["actions"][0] == len(expected.actions)
    emograph.find_communities(run_name, shuffles=0)
    emograph.write_perspective(run_name, tmp_path / "bloom.json")
    emograph.save(odd_log(), run_name, replace=True)
    emograph.delete(run_name)
    assert nodes_of(database, run_name) == theirs


def test_a_run_of_a_newer_format_is_refused_and_kept(database, run_name):
    emograph.save(odd_log(), run_name)
    key = find_run(database, run_name).key
    database.write("MATCH (r:Run {emograph: $key}) SET r.format = 3", key=key)
    before = nodes_of(database, run_name)
    for work in (emograph.open_run, emograph.delete, emograph.find_communities):
        with pytest.raises(emograph.RunError, match="Upgrade emograph"):
            work(run_name)
    assert emograph.list_runs().set_index("name")["status"][run_name] == "newer format"
    assert nodes_of(database, run_name) == before


def test_a_run_that_lost_an_action_is_not_read_as_if_whole(database, run_name):
    emograph.save(odd_log(), run_name)
    database.write("MATCH (:User {run: $name})-[w:WROTE {id: 5}]->() DELETE w", name=run_name)
    with pytest.raises(emograph.RunError, match="no longer has its 80 actions"):
        emograph.open_run(run_name)


def test_from_a_folder_through_neo4j_and_back(run_name, tmp_path):
    made = emograph_json("run", "--out", tmp_path / "a", "--steps", "3h", "--seed", 4)
    command("load", tmp_path / "a", "--name", run_name)
    assert emograph_json("show", run_name) == {**made, "name": run_name}
    emograph.export(run_name, f"{tmp_path}/b/")
    assert_same(emograph.open_run(tmp_path / "b"), emograph.simulate(steps=36, seed=4))
    command("delete", run_name)
    assert run_name not in {run["name"] for run in emograph_json("runs")}


def test_a_run_is_not_copied_onto_itself(server, run_name):
    emograph.save(odd_log(), run_name)
    with pytest.raises(emograph.RunError, match="the run itself"):
        emograph.copy(run_name, server, replace=True)
