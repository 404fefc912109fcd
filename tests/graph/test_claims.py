"""The claim by which a run has one writer."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from emograph.errors import RunError
from emograph.graph import claims
from emograph.graph.claims import claim, current_claims
from tests.support.database import unique_name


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
        for _ in range(300):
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


def test_a_claim_lapses_unless_it_is_renewed(database, run_name, monkeypatch):
    monkeypatch.setattr(claims, "LEASE", 2)
    with claim(database, run_name) as awake, claims._announce(database, run_name, "asleep"):
        time.sleep(claims.LEASE + 0.2)
        seen = set()
        for _ in range(20):  # a busy machine may be late with a renewal
            seen.update(writers(database, run_name))
            time.sleep(0.05)
    assert seen == {awake}
