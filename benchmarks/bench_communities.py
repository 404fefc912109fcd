"""Communities: the spectrum against plain SciPy, and the command on a real and on a huge forum."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import psutil
from scipy import sparse
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import eigsh

import emograph
from benchmarks.measure import RELEASE, Ratio, Result, ratio, released_source, seconds
from benchmarks.server import scratch_server
from benchmarks.workload import WORKLOAD
from emograph.graph.connection import connect
from emograph.sample import sample_forum

STEPS, HUGE = 4032, 2_200_000
ROOT = Path(__file__).parents[1]
TRAVEL = ROOT.parent / "shared" / "data" / "se-travel"
# The child's own high-water mark; on Linux, ru_maxrss would inherit that of this process.
COMMAND = """import atexit, pathlib, runpy, sys
status = pathlib.Path("/proc/self/status")
atexit.register(lambda: status.exists() and print(status.read_text(), file=sys.stderr))
runpy.run_module("emograph", run_name="__main__")"""


def with_scipy(history, count):
    """The lowest eigenvalues as one would get them: form the projection, and call ARPACK."""
    actions = history.actions
    links = sparse.csr_array((np.ones(len(actions)), (actions["user"], actions["post"])))
    links = links[np.flatnonzero(np.diff(links.indptr) > 5)]
    projection = links @ links.T
    projection.setdiag(0)
    linked = np.flatnonzero(projection.sum(axis=1))
    if len(linked) < projection.shape[0]:
        projection = projection[linked][:, linked]
    matrix = laplacian(projection, normed=True).tocsr()
    shifted = 2 * sparse.eye_array(len(linked)) - matrix
    return np.sort(2 - eigsh(shifted, count, which="LA", tol=1e-10)[0])


def spectral(steps=STEPS):
    history = emograph.simulate(WORKLOAD, steps=steps, seed=1)
    ours = partial(emograph.find_communities, history, method="spectral", min_degree=6, shuffles=0)
    found = ours()
    values = found.spectra[0].eigenvalues
    theirs = partial(with_scipy, history, len(values))
    difference = abs(values - theirs()).max()
    quicker, detail = ratio(theirs, ours, rounds=3, warm_up=False), f"{len(found.members):,} users"
    yield Result("Spectral analysis against plain SciPy", quicker, "×", detail=detail)
    yield Result("Its eigenvalues' largest difference", difference, "", at_most=1e-8)


class Command:
    """`emograph ...` in a process of its own, from some source tree, on the scratch server."""

    def __init__(self, source, address):
        self.peak = 0.0
        self.environment = os.environ | {
            "PYTHONPATH": str(source),
            "NEO4J_URI": address.uri,
            "NEO4J_USERNAME": address.username,
            "NEO4J_PASSWORD": address.password,
        }

    def __call__(self, *arguments):
        line = [sys.executable, "-c", COMMAND, *map(str, arguments)]
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run(
                line, cwd=folder, env=self.environment, capture_output=True, text=True
            )
        if done.returncode:
            raise RuntimeError(done.stderr)
        marks = [it.split()[1] for it in done.stderr.splitlines() if it.startswith("VmHWM")]
        self.peak = int(marks[0]) * 1024 / 1e9 if marks else np.nan


def the_command(log=TRAVEL, huge=HUGE, rounds=2):
    with scratch_server(), connect() as database:
        old, new = (Command(source, database.address) for source in (released_source(), ROOT))
        old("import", log, "--name", "old")
        new("import", log, "--name", "new")
        # A first, short analysis compiles each side's code, in Numba and in the server.
        old("communities", "old", "--min-degree", 6, "--shuffles", 1)
        new("communities", "new", "--min-degree", 6, "--shuffles", 1)
        before, now = partial(old, "communities", "old"), partial(new, "communities", "new")
        quicker = ratio(before, now, rounds, warm_up=False)
        yield Result(f"`communities` on {log.name} against {RELEASE}", quicker, "×", at_least=3)

        history = sample_forum(huge, days=2000).history
        emograph.save(history, "huge")
        actions, slower = len(history.actions), Ratio([], [])
        del history
        for _ in range(rounds):
            slower.below.append(seconds(now))
            slower.above.append(seconds(partial(new, "communities", "huge")))
        yield Result(f"The same on {actions:,} actions against {log.name}", slower, "×", at_most=13)
        server = psutil.Process(database.local.pid).memory_info().rss / 1e9
        detail = f"the server holds {server:.1f} GB"
        yield Result("Its peak memory", new.peak, "GB", at_most=4, detail=detail)


def measure():
    yield from spectral()
    if TRAVEL.is_dir():
        yield from the_command()
    else:
        print(f"Skipped the command's timings, which need Travel Stack Exchange's log in {TRAVEL}.")
