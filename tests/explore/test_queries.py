import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import emograph
from emograph.graph.queries import literal, named_queries
from tests.explore import answers
from tests.support.cli import emograph as command
from tests.support.cli import emograph_json
from tests.support.histories import ODD_NAMES, odd_log

QUERIES = [name for name, query in named_queries().items() if not query.needs_forecast]
DRAWINGS = [name for name in QUERIES if name.startswith("draw_")]
CASES = [
    *((name, {}) for name in QUERIES if name not in DRAWINGS),
    ("mood_over_time", {"hours": 5}),
    ("mood_over_time", {"hours": 48}),
    ("angriest_users", {"min_actions": 2}),
    ("thread", {"post": "12"}),
    ("user_path", {"user": "12"}),
    ("lineage_mood", {"lineage": 1}),
    ("bridges", {"analysis": "of_users"}),
    ("angriest_communities", {"analysis": "sliced"}),
    ("community_mood", {"analysis": "sliced", "slice": 2, "community": 1, "hours": 2}),
    ("community_members", {"analysis": "sliced", "slice": 2, "community": 1}),
]


@pytest.mark.parametrize(("name", "parameters"), CASES, ids=[name for name, _ in CASES])
def test_a_query_gives_what_pandas_does(blog, name, parameters):
    if "analysis" in parameters:
        parameters = {**parameters, "analysis": getattr(blog, parameters["analysis"]).name}
    expected = getattr(answers, name)(blog, **parameters).reset_index(drop=True)
    assert len(expected)
    found = emograph.query(blog.name, name, parameters=parameters)
    names = [column for column in found if column.endswith("_name")]
    assert_frame_equal(found.drop(columns=names), expected, check_dtype=False)


OF_ACTIONS = [case for case in CASES if "analysis" not in named_queries()[case[0]].parameters]


@pytest.mark.parametrize(("name", "parameters"), OF_ACTIONS, ids=[name for name, _ in OF_ACTIONS])
def test_the_summaries_of_a_log_give_the_same_answer(blog_as_log, name, parameters):
    test_a_query_gives_what_pandas_does(blog_as_log, name, parameters)


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_drawing_has_the_links_that_pandas_finds(blog, name):
    paths = emograph.query(blog.name, name)["path"]
    assert {(start["id"], end["id"]) for start, _, end in paths} == getattr(answers, name)(blog)


@pytest.mark.parametrize("name", QUERIES)
def test_a_query_works_pasted(blog, database, name):
    text = named_queries()[name].pasteable(blog.name, {})
    assert len(database.read(text)) == len(emograph.query(blog.name, name))


@given(st.text() | st.sampled_from(ODD_NAMES))
def test_a_literal_is_the_text_again(database, text):
    assert database.read(f"RETURN {literal(text)} AS text") == [{"text": text}]


def test_odd_names_are_found(server, run_name):
    emograph.save(odd_log(), run_name)
    for user in ODD_NAMES:
        path = emograph.query(run_name, "user_path", parameters={"user": user})
        assert set(path["user"]) == {user}


@pytest.mark.parametrize(
    "cypher",
    [
        "MATCH (u:User {emograph: $key}) SET u.name = 'x'",
        "MATCH (u:User {emograph: $key}) CALL (u) { DETACH DELETE u } IN TRANSACTIONS",
        "CREATE INDEX extra FOR (n:Extra) ON (n.id)",
        "CALL db.createLabel('Extra')",
        "CALL gds.louvain.write('none', {writeProperty: 'x'})",
        "TERMINATE TRANSACTIONS 'neo4j-transaction-0'",
    ],
)
def test_free_cypher_only_reads(blog, cypher):
    with pytest.raises(emograph.ConfigError, match="only reads"):
        emograph.query(blog.name, cypher)


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("angriest_post", {}, "Did you mean 'angriest_posts'"),
        ("thread", {"psot": "1"}, "Did you mean 'post'"),
        ("thread", {"post": "none such"}, "has no post 'none such'"),
        ("busiest_users", {"limit": "many"}, "whole number"),
        ("community_mood", {"community": 999}, "no community 999"),
        ("community_mood", {"slice": 1}, "slices 0 to 0"),
        ("lineages", {"analysis": "x"}, "no analysis 'x'"),
        ("likely_silent", {}, "is for a forecast"),
        ("MATCH (n RETURN n", {}, "Invalid input"),
    ],
)
def test_a_mistake_is_named(blog, name, parameters, cause):
    with pytest.raises(emograph.EmographError, match=cause):
        emograph.query(blog.name, name, parameters=parameters)


def test_the_command(blog):
    assert len(emograph_json("query")) == len(named_queries()) >= 15
    assert len(emograph_json("query", blog.name, "busiest-users", "-p", "limit=3")) == 3
    cypher = "MATCH (u:User {emograph: $key}) WHERE u.id < $n RETURN count(u) AS users"
    assert command("query", blog.name, cypher, "-p", "n=7").stdout.split()[-1] == "7"
