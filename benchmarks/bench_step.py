"""A step in Neo4j against the cheapest write, early and late in a run."""

import time
from contextlib import contextmanager
from itertools import count

from benchmarks.measure import Ratio, Result, seconds
from benchmarks.server import scratch_server
from benchmarks.workload import WORKLOAD
from emograph.config import Recipe
from emograph.durations import STEPS_PER_DAY
from emograph.graph.connection import connect
from emograph.graph.loading import load_history
from emograph.graph.network import CypherNetwork
from emograph.graph.writer import RunWriter
from emograph.model import Stepper

DAYS, LATE = 14, 23_000
NUMBERS = count()


@contextmanager
def stepping(database, seed, after=0):
    """A stepper on Neo4j. Its steps through `after` are taken in memory, and loaded."""
    stepper = Stepper(Recipe(WORKLOAD, seed))
    stepper.advance(after)
    with RunWriter.claim(database, f"stepped-{next(NUMBERS)}", replace=False) as writer:
        load_history(writer, stepper.history())
        with CypherNetwork(writer) as network:
            stepper.switch_to(network)
            yield stepper
        writer.publish("complete")


def one_node_write(database, writes):
    """The mean seconds of the cheapest write: one round trip, on an open session."""
    with database.session() as session:
        began = time.perf_counter()
        for _ in range(writes):
            session.run("CREATE (:Floor {number: $n})", n=next(NUMBERS))
        return (time.perf_counter() - began) / writes


def mean_step(stepper, steps):
    """The mean seconds of a step, taken one at a time as `run` takes them."""
    return sum(seconds(lambda: stepper.advance(stepper.step + 1)) for _ in range(steps)) / steps


def against_one_node_write(work, database, seed, after, days, steps=STEPS_PER_DAY):
    with stepping(database, seed, after) as stepper:
        before = stepper.actions
        # In turns, so that both meet the same disk and machine.
        pairs = [(mean_step(stepper, steps), one_node_write(database, steps)) for _ in range(days)]
        detail = f"{(stepper.actions - before) / (days * steps):.0f} actions a step"
    return Result(work, Ratio(*map(list, zip(*pairs, strict=True))), "×", at_most=5, detail=detail)


def measure():
    with scratch_server(), connect() as database:
        against_one_node_write("Warming up", database, 0, 0, DAYS)
        yield against_one_node_write("One step against a one-node write", database, 1, 0, DAYS)
        yield against_one_node_write(f"The same after {LATE:,} steps", database, 2, LATE, DAYS // 2)
