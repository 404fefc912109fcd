"""Long work in processes of its own, which the page can watch and cancel."""

import json
import os
import secrets
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from emograph.errors import RunError
from emograph.graph.address import Address

MOST_AT_ONCE = 4
PATIENCE = 20  # seconds that a cancelled job gets to end by itself


@dataclass(eq=False)
class Job:
    """One call of a function of `emograph.app.tasks`.

    Attributes:
        task: The function's name.
        title: What it does, in words.
        run: The name of the run that it makes or reads, if any.
        label, share, note: Its stage, the part of that stage that is done, and a detail.
        result: What the function returned.
        error: Why it failed, as the command line says it.
    """

    task: str
    title: str
    run: str | None
    arguments: dict[str, Any]
    id: str = field(default_factory=lambda: secrets.token_hex(6))
    state: Literal["running", "done", "failed", "cancelled"] = "running"
    stopping: bool = False
    label: str = "Starting"
    share: float | None = None
    note: str = ""
    result: Any = None
    error: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def running(self) -> bool:
        return self.state == "running"


class Jobs:
    """The jobs of one app, oldest first. They live here, so a reload of the page ends none."""

    def __init__(self, server: Address | None) -> None:
        self._server = asdict(server) if server else None
        self._jobs: dict[str, Job] = {}
        self._workers: dict[str, tuple[subprocess.Popen[bytes], threading.Thread]] = {}
        self._lock = threading.Lock()

    def get(self, id_: str) -> Job | None:
        return self._jobs.get(id_)

    def listed(self, run: str | None = None) -> list[Job]:
        """All jobs, or those of one run."""
        return [job for job in list(self._jobs.values()) if run in (None, job.run)]

    def start(self, task: str, title: str, run: str | None, **arguments: Any) -> Job:
        job = Job(task, title, run, arguments)
        order = {"task": task, "run": run, "arguments": arguments, "server": self._server}
        with self._lock:
            if len(self._workers) >= MOST_AT_ONCE:
                raise RunError(f"{MOST_AT_ONCE} jobs are running. Wait for one, or cancel one.")
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", "emograph.app.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                start_new_session=True,  # Ctrl-C in the terminal reaches it once, through `close`
            )
            assert process.stdin
            process.stdin.write(json.dumps(order).encode() + b"\n")
            process.stdin.flush()
            follower = threading.Thread(target=self._follow, args=(job, process), daemon=True)
            self._jobs[job.id], self._workers[job.id] = job, (process, follower)
            follower.start()
        return job

    def cancel(self, job: Job) -> None:
        """Ask a job to stop, as Ctrl-C would. A simulation keeps its whole steps."""
        if job.stopping or not (worker := self._workers.get(job.id)):
            return
        job.stopping = True
        _close_input(worker[0])
        overdue = threading.Timer(PATIENCE, worker[0].kill)
        overdue.daemon = True
        overdue.start()

    def close(self) -> None:
        """Cancel every job, and wait until all have ended."""
        workers = list(self._workers.values())
        for job in self.listed():
            self.cancel(job)
        for _, follower in workers:
            follower.join()

    def _follow(self, job: Job, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdout
        ending: dict[str, Any] = {}
        with process.stdout as lines:
            for line in lines:
                event = json.loads(line) if line.endswith(b"\n") else {}
                if "state" in event:
                    ending = event
                    break
                if "warning" in event:
                    job.warnings.append(event["warning"])
                elif event:
                    job.label, job.share, job.note = event["label"], event["share"], event["note"]
        crash = "The job ended unexpectedly. The terminal that runs the app may say why."
        job.result, job.error = ending.get("result"), ending.get("error", "" if ending else crash)
        job.state = ending.get("state", "cancelled" if job.stopping else "failed")
        process.wait()
        _close_input(process)
        with self._lock:
            del self._workers[job.id]


def _close_input(process: "subprocess.Popen[bytes]") -> None:
    assert process.stdin
    with suppress(OSError):
        process.stdin.close()
