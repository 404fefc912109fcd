"""Stepping in Neo4j against the cheapest write, and loading against plain Cypher."""

import statistics
from contextlib import contextmanager
from itertools import count

import emograph
from benchmarks.measure import Result, seconds
from benchmarks.server import scratch_server
from benchmarks.workload import WORKLOAD
from emograph.config import Recipe
from emograph.graph.connection import connect
from emograph.graph.loading import load_history
from emograph.graph.network import CypherNetwork
from emograph.graph.writer import RunWriter
from emograph.model import Stepper

STEPS, LONG = 4032, 25_000
BATCH = 20_000
NUMBERS = count()

# The same nodes, relationships and properties as ours, written the usual way.
PLAIN_USERS = """UNWIND $rows AS row CREATE (u:User {emograph: $key, run: $key}) SET u += row"""
PLAIN_POSTS = """UNWIND $rows AS row CREATE (p:Post {emograph: $key, run: $key}) SET p += row"""
PLAIN_ENDS = """UNWIND $rows AS row
MATCH (u:User {emograph: $key, id: row.user}), (p:Post {emograph: $key, id: row.post})"""
PLAIN_ACTIONS = f"""{PLAIN_ENDS} CREATE (u)-[:WROTE {{run: $key, id: row.id, step: row.step,
at: row.at, kind: row.kind, arousal: row.arousal, valence: row.valence}}]->(p)"""
PLAIN_LINKS = f"""{PLAIN_ENDS} CREATE (u)-[:COMMENTED {{weight: row.weight, charge: row.charge,
first: row.first, last: row.last}}]->(p)"""


@contextmanager
def stepping(database, seed):
    stepper = Stepper(Recipe(WORKLOAD, seed))
    stepper.advance(0)
    with RunWriter.claim(database, f"stepped-{next(NUMBERS)}", replace=False) as writer:
        load_history(writer, stepper.history())
        with CypherNetwork(writer) as network:
            stepper.switch_to(network)
            yield stepper
        writer.publish("complete")


def floor(database, writes):
    """The seconds that each of some one-node writes takes: one round trip, on an open session."""
    with database.session() as session:
        return [
            seconds(lambda: session.run("CREATE (:Floor {number: $n})", n=next(NUMBERS)))
            for _ in range(writes)
        ]


def one_step(database):
    steps, floors = [], []
    with stepping(database, 1) as stepper:
        while stepper.step < STEPS:  # in turns, so that both meet the same disk and machine
            steps += [seconds(lambda: stepper.advance(stepper.step + 1)) for _ in range(288)]
            floors += floor(database, 150)
    step, least = statistics.median(steps), statistics.median(floors)
    detail = f"{1000 * step:.1f} ms against {1000 * least:.2f} ms; {sum(steps):.0f} s in all"
    return Result("One step against a one-node write", step / least, "×", at_most=5, detail=detail)


def long_run(database):
    costs, total = [], 0
    with stepping(database, 2) as stepper:
        for last in range(LONG // 10, LONG + 1, LONG // 10):
            before = stepper.network.visits
            taken = seconds(lambda last=last: stepper.advance(last))
            costs.append(1e6 * taken / (stepper.network.visits - before))
            total += taken
    detail = f"{costs[-1]:.2f} µs against {costs[1]:.2f} µs; {total:.0f} s in all"
    work = "25,000 steps beside other runs: cost per link, last tenth"
    return Result(work, costs[-1] / costs[1], "×", at_most=1.5, detail=detail)


def load_plainly(database, history):
    actions = history.actions.assign(charge=history.polarity).reset_index(names="id")
    users = actions.groupby("user").agg(
        joined=("at", "min"),
        actions=("id", "size"),
        arousal=("arousal", "last"),
        valence=("valence", "last"),
    )
    posts = actions.groupby("post").agg(
        created=("at", "min"), actions=("id", "size"), charge=("charge", "sum")
    )
    key = f"plain-{next(NUMBERS)}"
    for cypher, table in [
        (PLAIN_USERS, history.users.join(users).reset_index()),
        (PLAIN_POSTS, history.posts.join(posts).reset_index()),
        (PLAIN_ACTIONS, actions.drop(columns=["hidden", "charge"])),
        (PLAIN_LINKS, history.links()),
    ]:
        for first in range(0, len(table), BATCH):
            database.write(cypher, key=key, rows=table[first : first + BATCH].to_dict("records"))


def bulk_load(database):
    history = emograph.simulate(WORKLOAD, steps=STEPS, seed=1)
    warming_up = emograph.simulate(WORKLOAD, steps=1000)
    rounds = [
        (
            seconds(lambda each=each: emograph.save(each, f"loaded-{next(NUMBERS)}")),
            seconds(lambda each=each: load_plainly(database, each)),
        )
        for each in (warming_up, history, history, history)
    ]
    ours, plain = map(statistics.median, zip(*rounds[1:], strict=True))
    detail = f"{len(history.actions):,} actions in {ours:.1f} s against {plain:.1f} s"
    return Result("Bulk load against plain UNWIND", plain / ours, "×", at_least=3, detail=detail)


def measure():
    with scratch_server(), connect() as database:
        yield bulk_load(database)
        with stepping(database, 0) as warming_up:
            warming_up.advance(STEPS // 2)
            floor(database, 3000)
        yield one_step(database)
        yield long_run(database)
