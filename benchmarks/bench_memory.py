"""The in-memory engine: against Mesa, with interventions, in long and busy runs, and its start."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from scipy.stats import ttest_ind

from benchmarks import mesa_model
from benchmarks.measure import Ratio, Result, median_seconds, ratio, released_source, seconds
from benchmarks.workload import WORKLOAD
from emograph import simulate
from emograph.config import Recipe
from emograph.model import Stepper
from emograph.model.arrivals import arrival_counts

STEPS, LONG = 4032, 25_000
SEEDS = range(5)
ROOT = Path(__file__).parents[1]
INTERVENTIONS = {  # from the first step to the last, unless it says otherwise
    "Bots": {"kind": "bots", "valence": 0.8},
    "Group": {"kind": "group", "share": 0.3, "decay": 0.1},
    "Cooling-off": {"kind": "cooling-off", "steps": "1h"},
    "Hide": {"kind": "hide", "share": 0.5, "delay": 1},
    "Close-threads": {"kind": "close-threads"},
    "Ranking": {"kind": "ranking", "by": "newest"},
    "Surge": {"kind": "surge", "rate": 1},
    "Noise": {"kind": "noise", "valence": 0.2, "arousal": 0.2},
    "Shock, once": {"kind": "shock", "valence": -0.3, "share": 0.5, "start": "1w"},
    "Shock, every step": {"kind": "shock", "valence": -0.01, "share": 0.5, "end": STEPS},
}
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


def against_mesa(steps=STEPS):
    ours, theirs, sizes = [], [], []
    for seed in SEEDS:
        arrivals = arrival_counts(WORKLOAD.arrivals, seed, steps).tolist()
        ours.append(median_seconds(partial(simulate, WORKLOAD, steps=steps, seed=seed)))
        began = time.perf_counter()
        actions = len(mesa_model.run(WORKLOAD, arrivals, seed).log)
        theirs.append(time.perf_counter() - began)
        sizes.append((len(simulate(WORKLOAD, steps=steps, seed=seed).actions), actions))
    our_sizes, their_sizes = np.transpose(sizes)
    detail = f"{our_sizes.mean():,.0f} actions a run, Mesa {their_sizes.mean():,.0f}"
    work = f"{steps:,} steps: speed against Mesa"
    yield Result(work, Ratio(theirs, ours), "×", at_least=150, detail=detail)
    # The two draw different random numbers, so their runs differ in size.
    per_action = Ratio(list(theirs / their_sizes), list(ours / our_sizes))
    yield Result("The same per action", per_action, "×")


def agreement_with_mesa(steps=500, seeds=20):
    counts = arrival_counts(WORKLOAD.arrivals, 0, steps).tolist()
    # Newcomers lean negative. Otherwise runs would settle on either side, and a wrong sign pass.
    config = WORKLOAD.changed(
        {"arrivals": {"kind": "series", "counts": counts}, "newcomer_valence.high": 0.5}
    )

    def totals(posts, emotions):
        return [len(emotions), posts, *emotions.mean(axis=0), np.abs(emotions[:, 1]).mean()]

    ours, theirs = [], []
    for seed in range(seeds):
        run, blog = simulate(config, steps=steps, seed=seed), mesa_model.run(config, counts, seed)
        theirs.append(totals(blog.opened, np.array([action[3:5] for action in blog.log])))
        ours.append(totals(len(run.posts), run.actions[["arousal", "valence"]].to_numpy()))

    def worst(totals):
        return np.abs(ttest_ind(totals, theirs, equal_var=False).statistic).max()

    means = zip(np.mean(ours, axis=0), np.mean(theirs, axis=0), strict=True)
    detail = "actions, posts, a, v, |v|: " + ", ".join(f"{a:.4g}/{b:.4g}" for a, b in means)
    work = f"Totals against Mesa over {seeds} seeds"
    yield Result(work, worst(ours), "s.e.", at_most=3, detail=detail)
    flipped = np.multiply(ours, [1, 1, 1, -1, 1])
    yield Result(
        "The same with the sign of our valence flipped", worst(flipped), "s.e.", at_least=3
    )


def intervention(work, settings, steps=STEPS, timer=seconds):
    """Against the plain run of the same seed, taken to the step at which it has as many actions."""
    config = WORKLOAD.changed({"interventions": [settings]})
    times = []
    for seed in SEEDS:
        actions = len(simulate(config, steps=steps, seed=seed).actions)
        plain = Stepper(Recipe(WORKLOAD, seed))
        while plain.actions < actions:
            plain.advance(plain.step + 12)
        above = partial(simulate, config, steps=steps, seed=seed)
        below = partial(simulate, WORKLOAD, steps=plain.step, seed=seed)
        times.append((timer(above), timer(below)))
    slower = Ratio(*map(list, zip(*times, strict=True)))
    return Result(f"{work}, against a plain run of as many actions", slower, "×", at_most=1.5)


def seconds_per_link(config, steps, seed):
    stepper = Stepper(Recipe(config, seed))
    return seconds(lambda: stepper.advance(steps)) / stepper.network.visits


def scaling(work, config, steps):
    pairs = [
        (seconds_per_link(config, steps, seed), seconds_per_link(WORKLOAD, STEPS, seed))
        for seed in SEEDS
    ]
    slower = Ratio(*map(list, zip(*pairs, strict=True)))
    return Result(f"{work}: time per link visited", slower, "×", at_most=1.5)


def memory(config, steps):
    """The process's peak in bytes, and its growth per action."""
    return map(float, python("-c", PEAK.format(config=config, steps=steps)).split())


def start_up():
    helping = median_seconds(lambda: python("-m", "emograph", "--help"))
    yield Result("emograph --help", helping, "s", at_most=0.4)
    first_run = ("-c", "import emograph; emograph.simulate(steps=9)")

    def from_scratch(source):
        with tempfile.TemporaryDirectory() as empty:
            python(*first_run, NUMBA_CACHE_DIR=empty, PYTHONPATH=str(source), PYTHONSAFEPATH="1")

    now, then = (partial(from_scratch, each) for each in (ROOT, released_source()))
    cached = median_seconds(lambda: python(*first_run), repeats=1)
    yield Result(
        "A first run, which compiles, against the last release",
        ratio(now, then, rounds=2, warm_up=False),
        "×",
        at_most=1.1,
        detail=f"{cached:.1f} s once cached",
    )


def measure():
    yield from against_mesa()
    yield from agreement_with_mesa()
    for work, settings in INTERVENTIONS.items():
        yield intervention(work, settings)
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
