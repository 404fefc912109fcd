"""Commands whose connection is cut while the server stays up."""

import itertools
import random
from types import SimpleNamespace

import pytest
from pandas.testing import assert_frame_equal

import emograph
from emograph.graph import loading, retries
from emograph.graph.catalog import stored_runs
from emograph.graph.connection import Refused, connect
from tests.support.database import unique_name
from tests.support.histories import BUSY, assert_same, full_log
from tests.support.relay import Relay

# The driver's clean-up of a connection that was cut while it was being opened.
pytestmark = pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")

CUTS = 20
COMMIT = b"\x00\x02\xb0\x12\x00\x00"  # Bolt's message
SLICED = {"window": 20, "shuffles": 1, "name": "sliced"}


@pytest.fixture
def relay(server, monkeypatch):
    monkeypatch.setattr(loading, "_ROWS_AT_ONCE", 15)
    monkeypatch.setattr(retries, "_LONGEST_PAUSE", 0.1)
    monkeypatch.setattr(retries, "FIRST_CONTACT_PATIENCE", 30)  # for a busy machine
    with Relay(server) as opened:
        yield opened


@pytest.fixture(scope="module")
def original(server):
    name = unique_name()
    emograph.run(BUSY, steps=40, name=name, engine="memory")
    emograph.find_communities(name, **SLICED)
    return name


def contents(database, name):
    """A run's history and analyses, and how many nodes and relationships of each kind it has."""
    (run,) = stored_runs(database, name)
    counts = database.read(
        """MATCH (n:Run|User|Post|Unattributed|DaySummary|Analysis|Community|EmographReceipt)
        WHERE n.emograph = $key
        RETURN labels(n) AS labels, count(n) AS nodes, sum(count { (n)-->() }) AS links
        ORDER BY labels""",
        key=run.key,
    )
    names = emograph.list_analyses(name)["name"]
    analyses = [emograph.open_analysis(name, each).members.to_numpy().tolist() for each in names]
    return emograph.open_run(name), (run.status, counts, analyses)


def assert_undisturbed_by_cuts(relay, work, assert_equal, seed):
    """Repeat `work` until it has met 20 cuts: before, within and after a request or a reply."""
    undisturbed = work()
    rng, longest_gap = random.Random(seed), max(30, relay.packets // 8)
    gaps = [rng.randint(1, longest_gap) for _ in range(CUTS)]
    moments = [relay.packets + moment for moment in itertools.accumulate(gaps)]

    def cut_at(packet):
        if not moments or relay.packets < moments[0]:
            return None
        del moments[0]
        return rng.choice([0, len(packet) // 2, len(packet)])

    relay.cut_at = cut_at
    while relay.cuts < CUTS:
        assert_equal(work(), undisturbed)


def assert_same_contents(one, other):
    assert_same(one[0], other[0])
    assert one[1] == other[1]


@pytest.mark.parametrize("verb", ["run", "import", "communities", "copy"])
def test_twenty_cuts_change_nothing_that_is_stored(relay, database, original, run_name, verb):
    there = {"server": relay.address}
    commands = {
        "run": lambda: emograph.run(BUSY, steps=25, name=run_name, replace=True, **there),
        "import": lambda: emograph.save(full_log(), run_name, replace=True, **there),
        "communities": lambda: emograph.find_communities(run_name, **SLICED, **there),
        "copy": lambda: emograph.copy(
            original, relay.address, name=run_name, replace=True, **there
        ),
    }
    if verb == "communities":
        emograph.save(original, run_name)

    def work():
        commands[verb]()
        return contents(database, run_name)

    assert_undisturbed_by_cuts(relay, work, assert_same_contents, seed=verb)


def test_twenty_cuts_change_no_export(relay, original, tmp_path):
    def work():
        emograph.export(original, tmp_path / "actions.csv", server=relay.address)
        return (tmp_path / "actions.csv").read_bytes()

    def assert_equal(one, other):
        assert one == other

    assert_undisturbed_by_cuts(relay, work, assert_equal, seed="export")


def test_a_batch_whose_commit_got_no_reply_is_stored_once(relay, database, run_name):
    emograph.save(full_log(), undisturbed := unique_name())
    commits = itertools.count()
    relay.cut_at = lambda packet: len(packet) if COMMIT in packet and next(commits) % 3 else None
    emograph.save(full_log(), run_name, server=relay.address)
    assert relay.cuts >= 10
    assert_same_contents(contents(database, run_name), contents(database, undisturbed))
    assert_frame_equal(
        *(emograph.query(name, "mood_over_time") for name in (run_name, undisturbed))
    )


def test_an_outage_is_waited_out_and_the_wait_is_reported(relay, caplog):
    with connect(relay.address) as database:
        relay.outage = 1.5
        relay.cut_at = lambda packet: None if relay.cuts else 0
        assert database.read("RETURN 1 AS one") == [{"one": 1}]
    waits = [line for line in caplog.messages if line.startswith("Waiting")]
    assert waits == [f"Waiting for Neo4j at {relay.address.uri}, for up to 30 seconds."]


def test_an_import_that_gives_up_says_that_it_stored_nothing(relay, run_name, monkeypatch):
    monkeypatch.setattr(retries, "PATIENCE", 0.3)
    earlier = emograph.run(BUSY, steps=5, name=run_name, engine="memory")
    relay.outage = 600
    relay.cut_at = lambda packet: 0 if COMMIT in packet else None
    with pytest.raises(
        emograph.DatabaseError, match="not stored, and the earlier one is unchanged"
    ):
        emograph.save(full_log(), run_name, replace=True, server=relay.address)
    assert_same(emograph.open_run(run_name), earlier)
    emograph.save(full_log(), run_name, replace=True)


@pytest.mark.parametrize(
    ("code", "waited"),
    [("LeaderSwitch", 30), ("Outdated", 30), ("MemoryPoolOutOfMemoryError", 0), ("SyntaxError", 0)],
)
def test_only_a_temporary_refusal_is_tried_again_for_30_seconds(monkeypatch, code, waited):
    pauses = []
    clock = SimpleNamespace(monotonic=lambda: 1 + sum(pauses), sleep=pauses.append)
    monkeypatch.setattr(retries, "time", clock)

    def refuse():
        raise Refused("No.", f"Neo.TransientError.Transaction.{code}")

    with pytest.raises(Refused):
        retries.Retries("bolt://here", lambda: True).run(refuse)
    assert waited <= sum(pauses) <= 1.1 * waited
