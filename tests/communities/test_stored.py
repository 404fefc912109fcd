"""Analyses of runs in a real Neo4j, with and without GDS."""

import numpy as np
import pandas as pd
import pytest

import emograph
from emograph.cli.communities import print_analysis
from emograph.communities import results
from emograph.errors import ConfigError, DatabaseError, RunError
from emograph.graph import analyses, gds
from emograph.graph.catalog import find_run
from emograph.graph.statements import statement
from emograph.runs.communities import delete_analysis
from emograph.sample import sample_forum
from tests.communities.planted import log, of_sizes, planted, recovery
from tests.support.cli import emograph as command
from tests.support.cli import emograph_json
from tests.support.database import unique_name
from tests.support.histories import full_log

GROUPS = of_sizes(120, 60, 32)
MERGING = planted(of_sizes(48, 32, 24), np.array([0, 0, 1])[of_sizes(48, 32, 24)], actions=20)


def stored(history, server=None):
    emograph.save(history, name := unique_name(), server=server)
    return name


@pytest.fixture(scope="module")
def run(server):
    return stored(planted(GROUPS))


@pytest.fixture(scope="module")
def merging(server):
    return stored(MERGING)


def assert_same(first, second):
    assert (first.options, first.engine) == (second.options, second.engine)
    for frame in ("slices", "communities", "members", "transitions"):
        pd.testing.assert_frame_equal(getattr(first, frame), getattr(second, frame))


def replace_statement(monkeypatch, module, name, cypher):
    monkeypatch.setattr(module, "statement", lambda it: cypher if it == name else statement(it))


def projections(database):
    return database.read("CALL gds.graph.list() YIELD graphName RETURN graphName")


@pytest.mark.parametrize("on", ["users", "posts", "bipartite"])
@pytest.mark.parametrize("method", ["louvain", "leiden"])
def test_gds_recovers_planted_groups(run, database, method, on):
    found = emograph.find_communities(run, method=method, on=on, shuffles=0)
    assert found.engine.startswith("GDS 2.")
    assert recovery(emograph.open_run(run), found, GROUPS) > 0.9
    assert projections(database) == []


@pytest.mark.parametrize("method", ["louvain", "leiden"])
def test_gds_gives_one_answer_for_a_seed(server, method):
    crowd = stored(planted(of_sizes(200), actions=4))
    first, second = (emograph.find_communities(crowd, method=method, seed=3) for _ in "ab")
    assert_same(first, second)
    assert first.slices["significant"].tolist() == [False]


@pytest.mark.parametrize("method", ["louvain", "spectral"])
def test_what_is_stored_reads_back_with_empty_slices_and_unknown_emotions(server, method):
    name = stored(log("ap bp cq dq er", "", "ap bp", "ap bp cp cq"))
    found = emograph.find_communities(name, method=method, window="1d", shuffles=2)
    assert found.slices["communities"][1] == 0
    assert_same(emograph.open_analysis(name, found.name), found)


def test_lineages_are_stored_as_the_schema_says(merging, database):
    found = emograph.find_communities(merging, on="users", window="1d", shuffles=0)
    assert_same(emograph.open_analysis(merging, found.name), found)
    rows = database.read(
        """MATCH (old:Community {run: $run, analysis: $name})-[link:BECAME]->(new)
        RETURN old.slice, old.size, old.charge, old.lineage, link.overlap, new.size, new.event,
               COUNT { (:User {run: $run})-[:MEMBER_OF]->(old) } ORDER BY old.id""",
        run=merging,
        name=found.name,
    )
    assert [list(row.values()) for row in rows] == [
        [0, 48, -960, 0, 0.6, 80, "merge", 48],
        [0, 32, 640, 1, 0.4, 80, "merge", 32],
        [0, 24, 480, 2, 1.0, 24, "steady", 24],
    ]


def test_names_and_explanations_are_on_the_nodes(database):
    name = stored(sample_forum(3000).history)
    found = emograph.find_communities(name, shuffles=2)
    assert_same(emograph.open_analysis(name, found.name), found)
    (row,) = database.read(
        """MATCH (a:Analysis {run: $run})-[:FOUND]->(c:Community {id: 0})
        MATCH (p:Post {run: $run, id: c.typical_ids[0]})
        RETURN a.explanation, a.topic, c.name, c.words[0], p.title""",
        run=name,
    )
    largest = found.communities.iloc[0]
    assert list(row.values()) == [
        found.explanation,
        found.slices["topic"][0],
        largest["name"],
        largest["name"].split(", ")[0],
        largest["typical_posts"][0],
    ]


def test_a_forecast_with_odd_titles_reads_back(server):
    name = stored(full_log())
    found = emograph.find_communities(name, window="1h", shuffles=0)
    again = emograph.open_analysis(name, found.name)
    assert_same(again, found)
    assert again.origin == full_log().origin


def test_an_analysis_of_format_1_shows_numbers_for_names(merging, database, capsys):
    found = emograph.find_communities(merging, on="users", window="1d", shuffles=0, name="old")
    added = list(results.COMMUNITIES)[list(results.COMMUNITIES).index("name") :]
    database.write(
        f"""MATCH (a:Analysis {{run: $run, name: 'old'}})-[:FOUND]->(c)
        SET a.format = 1, a.findings = $findings REMOVE {", ".join(f"c.{it}" for it in added)}""",
        run=merging,
        findings=found.slices.loc[:, :"eigenvalues"].to_json(orient="records", date_format="iso"),
    )
    old = emograph.open_analysis(merging, "old")
    assert old.communities["name"].tolist()[:2] == ["Community 0", "Community 1"]
    print_analysis(old)
    assert "Lineage 0" in capsys.readouterr().out


def test_a_write_whose_reply_was_lost_can_be_repeated(database, monkeypatch):
    name = stored(MERGING)
    once = emograph.find_communities(name)
    retrying = type(database).retrying
    monkeypatch.setattr(
        type(database), "retrying", lambda self, work: [retrying(self, work) for _ in "ab"][-1]
    )
    run = find_run(database, name)
    analyses.write_analysis(database, run, once)
    assert len(analyses.list_analyses(database, run)) == 1
    assert_same(analyses.read_analysis(database, run, once.name), once)
    analyses.delete_analysis(database, run, once.name)
    assert analyses.list_analyses(database, run).empty


def test_analyses_live_side_by_side_and_the_latest_whole_one_colours(database):
    name = stored(planted(of_sizes(40, 28, 20)))

    def colours():
        cypher = "MATCH (user:User {run: $run}) RETURN count(DISTINCT user.community) AS count"
        return database.read(cypher, run=name)[0]["count"]

    def find(**options):
        emograph.find_communities(name, method="spectral", shuffles=0, **options)
        return emograph.list_analyses(name)["name"].tolist(), colours()

    assert find() == (["spectral-users"], 3)
    assert find(groups=2, name="mine") == (["spectral-users", "mine"], 2)
    assert find(groups=1, window="1d", name="daily") == (["spectral-users", "mine", "daily"], 2)
    assert find() == (["mine", "daily", "spectral-users"], 3)
    count = "RETURN COUNT { (:Community {run: $run}) } AS count"
    assert database.read(count, run=name) == [{"count": 2 + 1 + 3}]
    assert find(on="posts", name="posts")[1] == 0
    delete_analysis(name, "posts")
    assert colours() == 3
    delete_analysis(name, "spectral-users")
    assert colours() == 2
    assert find(window="1d", name="mine") == (["daily", "mine"], 0)


def test_a_failure_leaves_the_old_analysis_whole(merging, monkeypatch):
    old = emograph.find_communities(merging, method="spectral", window="1d", name="kept")
    replace_statement(monkeypatch, analyses, "analyses/add_transitions", "RETURN 1 / 0")
    with pytest.raises(DatabaseError, match="by zero"):
        emograph.find_communities(merging, method="likelihood", window="1d", name="kept")
    assert_same(emograph.open_analysis(merging, "kept"), old)


def test_other_peoples_nodes_survive_and_names_stay_text(database):
    name, odd = stored(log("ap bp")), "a'}) DETACH DELETE n // `$x`"
    database.write(
        """CREATE (:User {run: $run, id: 0, community: 7, theirs: $run})
        -[:MEMBER_OF]->(:Community {run: $run, analysis: $name, theirs: $run})""",
        run=name,
        name=odd,
    )
    emograph.find_communities(name, method="spectral", name=odd)
    assert emograph.list_analyses(name)["name"].tolist() == [odd]
    delete_analysis(name, odd)
    theirs = "MATCH (user {theirs: $run})--(:Community) RETURN user.community AS community"
    assert database.read(theirs, run=name) == [{"community": 7}]


def test_an_unknown_analysis_and_a_newer_format_are_explained(database):
    name = stored(log("ap bp"))
    emograph.find_communities(name, method="spectral")
    with pytest.raises(RunError, match="Did you mean 'spectral-users'"):
        emograph.open_analysis(name, "spectral-user")
    database.write("MATCH (analysis:Analysis {run: $run}) SET analysis.format = 3", run=name)
    with pytest.raises(RunError, match=r"format 3.*Upgrade"):
        emograph.find_communities(name, method="spectral")


@pytest.mark.parametrize(("lacking", "engine"), [("gds/heap", "GDS"), ("gds/drop", "emograph")])
def test_a_server_that_withholds_part_of_gds(run, monkeypatch, lacking, engine):
    replace_statement(monkeypatch, gds, lacking, "CALL gds.withheld()")
    assert emograph.find_communities(run, shuffles=0).engine.startswith(engine)


def test_a_graph_too_large_for_the_heap_is_refused_beforehand(run, monkeypatch):
    monkeypatch.setattr(gds, "HEAP_BYTES_PER_PAIR", 10**7)
    with pytest.raises(ConfigError, match="It fits with --min-degree"):
        emograph.find_communities(run, on="users")


def test_the_memory_guard_of_gds_is_explained_and_leaves_no_projection(run, database, monkeypatch):
    # GDS sizes this beforehand, at 8 GB a node, and so refuses it without trying.
    greedy = (
        "CALL gds.fastRP.stream($graph, {embeddingDimension: 2000000000}) YIELD nodeId RETURN 1"
    )
    replace_statement(monkeypatch, gds, "gds/louvain", greedy)
    with pytest.raises(DatabaseError, match="GDS has too little free memory"):
        emograph.find_communities(run)
    assert projections(database) == []


def test_the_commands(server):
    name = stored(MERGING)
    found = emograph_json("communities", name, "--on", "users", "--window", "1d", "--shuffles", 5)
    assert [len(it["communities"]) for it in found["slices"]] == [3, 2]
    assert (found["name"], found["slices"][0]["significant"]) == ("louvain-users-1d", True)
    shown = command("analyses", name, "louvain-users-1d").stdout
    assert "5 communities; 2 lineages outlast a slice" in shown
    assert "shuffles in 2 of 2 slices" in shown
    command("analyses", name, "louvain-users-1d", "--delete")
    assert emograph.list_analyses(name).empty


def test_a_run_folder_needs_no_database(tmp_path):
    from emograph.files.folder import write_folder

    write_folder(planted(of_sizes(160)), tmp_path / "crowd")
    home = {"EMOGRAPH_HOME": str(tmp_path / "home"), "NEO4J_URI": ""}
    done = command("communities", tmp_path / "crowd", "--method", "spectral", env=home)
    assert "not above chance" in done.stdout
    assert "No gap in the spectrum stands out" in done.stdout
    assert "not stored" in done.stderr
    assert not (tmp_path / "home").exists()
