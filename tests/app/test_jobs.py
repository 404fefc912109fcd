import signal
import subprocess
import sys

import psutil
import pytest

import emograph
from emograph.app.opening import first_page
from emograph.app.view import address
from emograph.errors import FileError, RunError
from tests.app.client import PATIENCE, Client, wait_for


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_stopping_the_app_keeps_the_run_that_it_was_simulating(server, forum, run_name, ending):
    command = [sys.executable, "-m", "emograph", "explore", forum, "--no-open", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app:
        try:
            client = Client(app.stdout.readline().strip())
            job = client.post("/simulate", {"name": run_name, "length": "52w", "seed": "3"})["next"]
            wait_for(lambda: client.get(f"{job}/state")["next"])
            wait_for(lambda: emograph.describe(run_name).step >= 10)
            workers = psutil.Process(app.pid).children()
        finally:
            app.send_signal(ending)
        assert app.wait(PATIENCE) == (0 if ending == signal.SIGTERM else -ending)
    assert workers
    wait_for(lambda: not any(map(is_alive, workers)))
    kept = emograph.open_run(run_name)
    assert (kept.status, kept.step >= 10) == ("stopped", True)
    assert kept.actions.equals(emograph.simulate(steps=kept.step, seed=3).actions)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_job_can_be_cancelled_as_it_starts(client, run_name):
    page = client.post("/simulate", {"name": run_name, "length": "52w"})["next"]
    assert "already a run" in client.post("/simulate", {"name": run_name, "length": "1d"})["error"]
    client.post(f"{page}/cancel")
    assert client.finished_job().state == "cancelled"
    assert "Cancelled" in client.page(page).text


def test_a_job_whose_process_dies_says_so(client, run_name):
    page = client.post("/simulate", {"name": run_name, "length": "52w"})["next"]
    jobs = client.app.workspace.jobs
    jobs._workers[jobs.listed()[-1].id][0].kill()
    assert client.finished_job().state == "failed"
    assert "ended unexpectedly" in client.page(page).text


def test_an_export_is_stored_once_however_often_it_is_opened(app, run_name, tmp_path, monkeypatch):
    space, analysed = app.workspace, []
    monkeypatch.setattr(space, "find_communities", lambda run: analysed.append(run.name))
    export = tmp_path / f"{run_name}.csv"
    export.write_text("user,post,time,text\nal,p,2020-01-01,Good\nbo,p,2020-01-02,Bad\n")
    pages = [first_page(space, [str(export)], **it) for it in ({}, {}, {"valence": "none"})]
    assert pages == [address(run_name), address(run_name), address(f"{run_name}-2")]
    assert first_page(space, [run_name]) == address(run_name)
    assert analysed == [run_name, run_name, f"{run_name}-2"]
    assert first_page(space, []) == "/"
    with pytest.raises(RunError, match="neither a run"):
        first_page(space, [f"{run_name}-3"])
    with pytest.raises(FileError, match="no file"):
        first_page(space, [str(tmp_path / "missing.csv")])
