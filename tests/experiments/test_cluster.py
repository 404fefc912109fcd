"""On a real Dask scheduler and workers, each a process of its own on this machine."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from functools import partial
from types import SimpleNamespace

import pytest
from distributed import Client
from pandas.testing import assert_frame_equal

from emograph import ConfigError, RunError, compare, replicate
from emograph.experiments.cluster import cluster_workers
from emograph.experiments.workers import as_finished
from emograph.interventions import Hide
from tests.experiments.small import SERIAL, SMALL, with_interventions

pytestmark = pytest.mark.slow

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def dask(*arguments, cwd):
    command = [sys.executable, "-m", "dask", *map(str, arguments), *LOCAL]
    with subprocess.Popen(command, cwd=cwd, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def scheduler_in(folder):
    file = folder / "scheduler.json"
    with dask("scheduler", "--port", 0, "--scheduler-file", file, cwd=folder) as process:
        while not (file.exists() and file.read_text().endswith("}")):
            assert process.poll() is None
            time.sleep(0.05)
        yield process, json.loads(file.read_text())["address"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dask")
    with scheduler_in(folder) as (_, address), ExitStack() as stack:
        arguments = ("worker", address, "--nthreads", 1, "--no-nanny")
        workers = [stack.enter_context(dask(*arguments, cwd=folder)) for _ in range(2)]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield SimpleNamespace(address=address, workers=workers, client=client)


def test_results_equal_the_serial_ones_though_a_worker_is_killed(cluster, monkeypatch):
    held = []

    @contextmanager
    def killing_midway(label, total):
        def advance(done, note=""):
            if done >= total // 3 and not held:
                held.extend(map(len, cluster.client.processing().values()))
                cluster.workers[0].kill()

        yield advance

    experiment = {"variants": with_interventions(Hide(share=0.5)), "seeds": 20, "steps": 200}
    serial = compare(SMALL, **experiment, **SERIAL)
    monkeypatch.setattr("emograph.experiments.pool.progress", killing_midway)
    spread_out = compare(SMALL, **experiment, scheduler=cluster.address, keep=False)
    assert len(held) == 2
    assert len(cluster.client.nthreads()) == 1
    assert_frame_equal(spread_out.runs, serial.runs, check_exact=True)
    assert_frame_equal(spread_out.differences, serial.differences, check_exact=True)


def test_a_replication_equals_the_serial_one(cluster):
    spread_out = replicate(seeds=1, scheduler=cluster.address, keep=False)
    # Its eigenvalues come from BLAS, whose last digits may depend on the number of threads.
    assert_frame_equal(spread_out.runs, replicate(seeds=1, **SERIAL).runs, rtol=1e-6)


def test_a_task_that_kills_its_workers_is_explained(tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    with (
        scheduler_in(tmp_path) as (_, address),
        dask("worker", address, "--nthreads", 1, "--no-nanny", cwd=tmp_path),
        pytest.raises(RunError, match="want of memory"),
        cluster_workers(address) as workers,
    ):
        list(as_finished(workers, [partial(os._exit, 1)]))


def test_a_worker_with_other_code_is_refused(cluster, monkeypatch):
    with pytest.raises(RunError, match="another emograph"):  # noqa: PT012, SIM117
        with cluster_workers(cluster.address) as workers:
            monkeypatch.setattr("emograph.experiments.cluster.code_fingerprint", lambda: "other")
            list(as_finished(workers, [int]))


def test_a_tasks_own_error_is_not_taken_for_a_lost_scheduler(cluster, tmp_path):
    with pytest.raises(FileNotFoundError), cluster_workers(cluster.address) as workers:
        list(as_finished(workers, [(tmp_path / "missing").read_text]))


def test_a_cluster_without_workers_is_announced_and_a_lost_scheduler_explained(tmp_path, caplog):
    with scheduler_in(tmp_path) as (process, address):

        def tasks():
            yield int
            process.kill()

        with pytest.raises(RunError, match="Lost the Dask"), cluster_workers(address) as workers:
            list(as_finished(workers, tasks()))
    assert "has no workers" in caplog.text


def test_a_wrong_address_is_explained(monkeypatch):
    monkeypatch.setattr("emograph.experiments.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        place = f"127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(RunError, match="No Dask scheduler answers"):
            compare(SMALL, SMALL, scheduler=f"tcp://{place}", keep=False)
        with pytest.raises(ConfigError, match="tcp://HOST:PORT"):
            compare(SMALL, SMALL, scheduler=f"http://{place}", keep=False)
