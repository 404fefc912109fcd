import os
import sqlite3
import time
from contextlib import closing
from functools import partial

import pytest
from pandas.testing import assert_frame_equal

from emograph import FileError, RunError, compare
from emograph.experiments.members import Member
from emograph.experiments.pool import Pool
from emograph.experiments.workers import as_finished, local_workers
from emograph.interventions import Hide, Intervention
from tests.experiments.small import SMALL, with_interventions

pytestmark = pytest.mark.slow

HIDING = with_interventions(Hide(share=0.5))


@pytest.fixture
def made(monkeypatch):
    """The seeds of the runs that this process simulates."""
    seeds, simulate = [], Member.simulate
    monkeypatch.setattr(Member, "simulate", lambda self: seeds.append(self.seed) or simulate(self))
    return seeds


def runs(variant=HIDING, **options):
    return compare(SMALL, variant, **{"seeds": 4, "steps": 30, "workers": 1, **options}).runs


def test_results_do_not_depend_on_the_workers_even_with_a_class_of_ones_own():
    class Cheer(Intervention):
        kind: str = "cheer"

        def on_fields(self, site):
            site.shift_fields(0, 0.5)

    variants = [HIDING, with_interventions(Cheer())]
    serial = runs(variants, keep=False)
    assert_frame_equal(runs(variants, workers=2, keep=False), serial, check_exact=True)
    assert serial["command"].isna().tolist() == [False, False, True] * 4


def test_an_interrupted_experiment_goes_on_where_it_stopped(own_cache, made, monkeypatch):
    simulate = Member.simulate

    def until_ctrl_c(member):
        if len(made) == 5:
            raise KeyboardInterrupt
        return simulate(member)

    with monkeypatch.context() as patch:
        patch.setattr(Member, "simulate", until_ctrl_c)
        with pytest.raises(KeyboardInterrupt):
            runs()
    resumed = runs()
    assert made == [0, 0, 1, 1, 2, 2, 3, 3]
    assert_frame_equal(resumed, runs(keep=False), check_exact=True)


@pytest.mark.parametrize(
    ("change", "new_runs"),
    [
        ({"seeds": 5}, 2),
        ({"variant": with_interventions(Hide(share=0.6))}, 4),
        ({"steps": 31}, 8),
        ({"since": 1}, 8),
        ({"keep": False}, 8),
    ],
)
def test_only_the_very_same_run_is_reused(own_cache, made, change, new_runs):
    runs()
    runs(**change)
    assert len(made) == 8 + new_runs


def test_runs_of_other_code_are_not_reused(own_cache, made, monkeypatch):
    runs()
    monkeypatch.setattr("emograph.experiments.pool.code_fingerprint", lambda: "other")
    runs()
    assert len(made) == 16


def test_a_damaged_or_newer_cache_is_explained(own_cache):
    runs()
    path = own_cache / "experiments" / "finished.sqlite"
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(FileError, match="has format 99"):
        runs()
    path.write_text("not a database" * 100)
    with pytest.raises(FileError, match="delete it"):
        runs()


def test_a_local_worker_that_dies_is_explained():
    with pytest.raises(RunError, match="worker process died"), local_workers(1) as workers:
        list(as_finished(workers, [lambda: os._exit(1)]))


def test_plain_tasks_come_back_in_their_order_from_other_processes():
    def late(seconds):
        time.sleep(seconds)
        return seconds, os.getpid()

    results = Pool(workers=2).run([partial(late, seconds) for seconds in (0.5, 0, 0.1)])
    assert [seconds for seconds, _ in results] == [0.5, 0, 0.1]
    assert os.getpid() not in {process for _, process in results}
