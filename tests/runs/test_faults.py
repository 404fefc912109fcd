"""Real processes and a real server, ended at bad moments."""

import os
import random
import shlex
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

import emograph
from emograph.config import config_to_toml
from emograph.graph.catalog import stored_runs
from emograph.graph.connection import connect
from tests.support.cli import COMMAND
from tests.support.cli import emograph as command
from tests.support.histories import BUSY, assert_same

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")

FAR = 100_000  # a step that no test waits for
STEADY = BUSY.changed({"attention": 0.05, "delay.values": [0, 2, 400]})


@pytest.fixture
def config(tmp_path):
    (tmp_path / "steady.toml").write_text(config_to_toml(STEADY), encoding="utf-8")
    return tmp_path / "steady.toml"


@contextmanager
def background(*arguments, env=None):
    with subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        env={**os.environ, **(env or {})},
        # A shell ignores Ctrl-C in its background jobs, and children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(process, database, name, reached):
    """Return once the named run meets a condition."""
    while not any(map(reached, stored_runs(database, name))):
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.05)


def past(step):
    return lambda run: run.whole and run.step > step


def assert_undisturbed(name, server=None):
    kept = emograph.open_run(name, server=server)
    assert_same(kept, emograph.simulate(STEADY, steps=kept.step))
    return kept


def test_ctrl_c_stops_at_a_whole_step_and_tells_how_to_resume(database, run_name, config):
    name = f"{run_name} it's $HOME"
    with background("run", config, "--name", name, "--steps", FAR) as process:
        wait_for(process, database, name, past(5))
        process.send_signal(signal.SIGINT)
        words = process.communicate()[1]
    kept = assert_undisturbed(name)
    assert (process.returncode, kept.status) == (130, "stopped")
    assert f"Stopped after step {kept.step}." in words
    advice = shlex.split(words.split("Continue with: ")[1])
    assert advice == ["emograph", "resume", name, "--steps", str(FAR)]


def test_ctrl_c_while_replacing_spares_the_earlier_run(database, run_name, config):
    earlier = emograph.run(BUSY, steps=5, name=run_name)
    with background("run", config, "--name", run_name, "--steps", FAR, "--replace") as process:
        wait_for(process, database, run_name, lambda run: run.step > 5)
        process.send_signal(signal.SIGINT)
        assert "left as it was" in process.communicate()[1]
    assert_same(emograph.open_run(run_name), earlier)
    assert len(stored_runs(database, run_name)) == 1


def test_a_second_writer_is_refused_and_a_dead_one_blocks_nobody(database, run_name, config):
    with background("run", config, "--name", run_name, "--steps", FAR) as process:
        wait_for(process, database, run_name, past(5))
        with pytest.raises(emograph.RunError, match=f"Another command.*process {process.pid}"):
            emograph.resume(run_name, steps=FAR)
        assert emograph.describe(run_name).status == "running"
        assert_undisturbed(run_name)  # a reader sees whole steps
    emograph.resume(run_name, steps=emograph.describe(run_name).step + 10)
    assert assert_undisturbed(run_name).status == "complete"


def test_a_run_killed_at_20_moments_exports_what_an_undisturbed_one_does(
    killable_server, run_name, config, tmp_path
):
    rng, step = random.Random(20), 0
    server_kills = rng.sample(range(20), 2)
    for moment in range(20):
        start = ["resume", run_name] if moment else ["run", config, "--name", run_name]
        with (
            connect(killable_server.start(gds=False)) as database,
            background(*start, "--steps", FAR, env=killable_server.env) as process,
        ):
            wait_for(process, database, run_name, past(step + 1))
            time.sleep(rng.uniform(0, 0.1))
            step = stored_runs(database, run_name)[0].step
            if moment in server_kills:
                killable_server.kill()
                assert "emograph resume" in process.communicate()[1]
                assert process.returncode == 2
    address = killable_server.start(gds=False)
    last = emograph.describe(run_name, server=address).step + 20
    emograph.resume(run_name, steps=last, server=address)
    emograph.export(run_name, tmp_path / "killed.csv", server=address)
    emograph.export(emograph.simulate(STEADY, steps=last), tmp_path / "undisturbed.csv")
    assert (tmp_path / "killed.csv").read_bytes() == (tmp_path / "undisturbed.csv").read_bytes()


@pytest.mark.parametrize("verb", ["load", "import"])
def test_an_interrupted_load_and_delete_never_look_whole(database, run_name, tmp_path, verb):
    history = emograph.run(steps="3d", out=tmp_path / "run")
    emograph.export(history, tmp_path / "log.csv")
    source = tmp_path / ("run" if verb == "load" else "log.csv")

    def killed_while(status, *arguments):
        with background(*arguments) as process:
            wait_for(process, database, run_name, lambda run: run.status == status)
        with pytest.raises(emograph.RunError, match="incomplete"):
            emograph.open_run(run_name)

    killed_while("loading", verb, source, "--name", run_name)
    command(verb, source, "--name", run_name)
    assert len(emograph.open_run(run_name).actions) == len(history.actions)
    killed_while("deleting", "delete", run_name)
    emograph.delete(run_name)
    assert not database.read("MATCH (n:User|Post {run: $name}) RETURN n LIMIT 1", name=run_name)
    assert not stored_runs(database, run_name)
