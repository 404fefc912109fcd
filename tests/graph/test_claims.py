"""The claim by which a run has one writer."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import pytest

import emograph
from emograph.errors import RunError
from emograph.graph import claims
from emograph.graph.catalog import stored_runs
from emograph.graph.claims import claim, current_claims
from emograph.graph.statements import statement
from emograph.graph.writer import RunWriter
from tests.support.database import unique_name
from tests.support.histories import odd_log


def writers(database, name):
    return [each["writer"] for each in current_claims(database) if each["name"] == name]


@contextmanager
def busy(database, readers=6):
    """Keep other transactions beginning and ending."""
    done = threading.Event()

    def read():
        while not done.is_set():
            database.read("RETURN 1")

    with ThreadPoolExecutor(readers) as pool:
        reading = [pool.submit(read) for _ in range(readers)]
        try:
            yield
        finally:
            done.set()
    for each in reading:
        each.result()


def test_a_claim_succeeds_while_other_transactions_end(database):
    with busy(database):
        for _ in range(40):
            name = unique_name()
            with claim(database, name) as writer:
                assert writers(database, name) == [writer]


def test_a_claim_ends_with_its_block(database, run_name):
    with (
        claim(database, run_name),
        pytest.raises(RunError, match="Another command"),
        claim(database, run_name),
    ):
        pass
    assert writers(database, run_name) == []


def leave_claim(database, name, **owner):
    """As a writer on another machine does, under any login."""
    owner = {"name": name, "process": "process 7 on far", "machine": "far", "pid": 7} | owner
    database.write(statement("claims/create"), writer=f"other {name}", owner=owner)


def test_a_claim_from_another_machine_protects_its_staged_run(database, run_name):
    with RunWriter.claim(database, run_name, replace=False) as first:
        first.stage(odd_log())
        staged = stored_runs(database, run_name)
        database.write("MATCH (c:EmographClaim {name: $name}) SET c.machine = 'far'", name=run_name)
        with pytest.raises(RunError, match=r"Another command.*free within 60 seconds"):
            emograph.save(odd_log(), run_name)
        assert stored_runs(database, run_name) == staged


def test_a_claim_lapses_unless_it_is_renewed(database, run_name, monkeypatch):
    monkeypatch.setattr(claims, "LEASE", 2)
    with claim(database, run_name) as awake:
        leave_claim(database, run_name)
        time.sleep(claims.LEASE + 0.2)
        seen = set()
        for _ in range(20):  # a busy machine may be late with a renewal
            seen.update(writers(database, run_name))
            time.sleep(0.05)
    assert seen == {awake}


def test_a_claim_that_this_process_failed_to_release_is_void(database, run_name):
    leave_claim(database, run_name, machine=claims._machine(), pid=os.getpid())
    with claim(database, run_name):
        pass
    assert not database.read("MATCH (c:EmographClaim {name: $name}) RETURN c", name=run_name)


def test_of_writers_who_begin_together_only_one_holds_the_claim_at_a_time(database, run_name):
    inside, crowds = [], []

    def write(number):
        with suppress(RunError), claim(database, run_name):
            inside.append(number)
            time.sleep(0.05)
            crowds.append(len(inside))
            inside.remove(number)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, range(8)))
    assert set(crowds) == {1}
