"""What a query reads, in Neo4j's own count of database hits, which no busy machine can change."""

import pytest

import emograph
from benchmarks.bench_neo4j import ABOUT_ONE, DAYS, ten_times
from emograph.graph.queries import named_query
from emograph.sample import sample_forum
from tests.support.database import unique_name


@pytest.fixture(scope="module")
def sizes(server):
    """A forum, and one ten times its size that begins with it."""
    forum = sample_forum(300, days=DAYS).history
    large = ten_times(forum)
    small = large.until(forum.actions["at"].iloc[-1])
    names = unique_name(), unique_name()
    for name, history in zip(names, (small, large), strict=True):
        emograph.save(history, name)
        emograph.find_communities(name, window=small.step + 1, shuffles=0)
    return names


def hits(database, run, name):
    def total(plan):
        return plan["dbHits"] + sum(map(total, plan.get("children", [])))

    query = named_query(name)
    answer = database.answer(f"PROFILE {query.cypher}", query.values({}) | {"run": run})
    assert answer.rows
    return total(answer.summary.profile)


@pytest.mark.parametrize("name", [*ABOUT_ONE, "overview"])
def test_a_query_reads_no_more_of_a_run_ten_times_the_size(database, sizes, name):
    small, large = (hits(database, run, name) for run in sizes)
    assert large <= 1.1 * small
