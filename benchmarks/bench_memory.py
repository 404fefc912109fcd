"""The in-memory engine against Mesa, over long and crowded runs, and the command's start."""

import os
import statistics
import subprocess
import sys
import tempfile

import numpy as np
from scipy.stats import ttest_ind

from benchmarks import mesa_model
from benchmarks.measure import Result, median_seconds, seconds
from benchmarks.workload import WORKLOAD
from emograph import simulate
from emograph.config import Recipe
from emograph.model import Stepper
from emograph.model.arrivals import arrival_counts

STEPS, LONG = 4032, 25_000
SEEDS = range(5)
CROWDED = {"arrivals.rate": 10 * WORKLOAD.arrivals.rate, "max_actions_per_step": 10**6}
# In a process of its own, since a peak never falls.
PEAK = """
import emograph
from benchmarks.workload import WORKLOAD
def peak():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) * 1024
emograph.simulate(steps=2)
before = peak()
actions = len(emograph.simulate({config}, steps={steps}, seed=1).actions)
print(peak(), (peak() - before) / actions)
"""


def python(*arguments, **variables):
    command = [sys.executable, *arguments]
    return subprocess.check_output(command, env={**os.environ, **variables}, text=True)


def against_mesa():
    ours, theirs = [], []
    for seed in SEEDS:
        arrivals = arrival_counts(WORKLOAD.arrivals, seed, STEPS).tolist()
        ours.append(median_seconds(lambda seed=seed: simulate(WORKLOAD, steps=STEPS, seed=seed)))
        theirs.append(seconds(lambda a=arrivals, seed=seed: mesa_model.run(WORKLOAD, a, seed)))
    ours, theirs = statistics.median(ours), statistics.median(theirs)
    detail = f"{ours:.3f} s against {theirs:.1f} s"
    return Result(
        "4,032 steps: speed against Mesa", theirs / ours, "×", at_least=100, detail=detail
    )


def agreement_with_mesa(steps=720, seeds=24):
    counts = arrival_counts(WORKLOAD.arrivals, 0, steps).tolist()
    config = WORKLOAD.changed({"arrivals": {"kind": "series", "counts": counts}})
    ours, theirs = [], []
    for seed in range(seeds):
        run, blog = simulate(config, steps=steps, seed=seed), mesa_model.run(config, counts, seed)
        emotions = np.array([action[3:5] for action in blog.log])
        theirs.append([len(blog.log), blog.opened, *np.abs(emotions).mean(axis=0)])
        emotions = run.actions[["arousal", "valence"]].to_numpy()
        ours.append([len(run.actions), len(run.posts), *np.abs(emotions).mean(axis=0)])
    worst = np.abs(ttest_ind(ours, theirs, equal_var=False).statistic).max()
    means = zip(np.mean(ours, axis=0), np.mean(theirs, axis=0), strict=True)
    detail = "actions, posts, a, |v|: " + ", ".join(f"{a:.5g}/{b:.5g}" for a, b in means)
    return Result(
        f"Totals against Mesa over {seeds} seeds", worst, "s.e.", at_most=3, detail=detail
    )


def nanoseconds_per_link(config, steps, seed):
    stepper = Stepper(Recipe(config, seed))
    return 1e9 * seconds(lambda: stepper.advance(steps)) / stepper.network.visits


def scaling(work, config, steps):
    pairs = [
        (nanoseconds_per_link(config, steps, seed), nanoseconds_per_link(WORKLOAD, STEPS, seed))
        for seed in SEEDS
    ]
    large, usual = np.median(pairs, axis=0)
    detail = f"{large:.1f} ns against {usual:.1f} ns"
    return Result(f"{work}: time per link visited", large / usual, "×", at_most=1.5, detail=detail)


def memory(config, steps):
    """The process's peak in bytes, and its growth per action."""
    return map(float, python("-c", PEAK.format(config=config, steps=steps)).split())


def start_up():
    helping = median_seconds(lambda: python("-m", "emograph", "--help"))
    yield Result("emograph --help", helping, "s", at_most=0.4)
    first_run = ("-c", "import emograph; emograph.simulate(steps=9)")
    cold = []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as empty:
            cold.append(seconds(lambda: python(*first_run, NUMBA_CACHE_DIR=empty)))
    cached = median_seconds(lambda: python(*first_run), repeats=3)
    compiling = statistics.median(cold) - cached
    detail = f"a whole process takes {cached:.1f} s once cached"
    yield Result("Compilation on first use", compiling, "s", at_most=15, detail=detail)


def measure():
    yield against_mesa()
    yield agreement_with_mesa()
    yield scaling("25,000 steps", WORKLOAD, LONG)
    yield scaling("Ten times the arrivals", WORKLOAD.changed(CROWDED), STEPS)
    if sys.platform == "linux":
        peak, usual = memory("WORKLOAD", LONG)
        _, crowded = memory(f"WORKLOAD.changed({CROWDED})", STEPS)
        preset, _ = memory("None", LONG)
        yield Result("25,000 steps: peak memory of the process", peak / 1e6, "MB", at_most=400)
        yield Result("The same for the paper preset", preset / 1e6, "MB", at_most=400)
        detail = f"{crowded:.0f} bytes against {usual:.0f} at 25,000 steps"
        work = "Ten times the arrivals: memory per action"
        yield Result(work, crowded / usual, "×", at_most=1.5, detail=detail)
    yield from start_up()
