"""What a forecast and a what-if cost."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import emograph
from benchmarks.measure import DATA, REDDIT, Result, ratio, seconds


def tenfold(history):
    """Ten copies of a site side by side, each with its own people and threads."""
    actions, copies = history.actions, np.repeat(np.arange(10), len(history.actions))
    user, post = (np.tile(actions[name], 10) * 10 + copies for name in ("user", "post"))
    at = pd.concat([actions["at"]] * 10) + pd.to_timedelta(copies * 37, "s").to_numpy()
    return emograph.History.from_events(at, user, post)


def forecast(history):
    return emograph.forecast(history, horizon="28d", seeds=200, backtest=False)


def peak_gigabytes(history):
    with TemporaryDirectory() as folder:
        emograph.export(history, f"{folder}/run/")
        command = [sys.executable, "-m", "benchmarks.bench_twin", f"{folder}/run"]
        return float(subprocess.run(command, capture_output=True, check=True).stdout)


def measure():
    travel = emograph.read_log(DATA / "se-travel").history
    times = ratio(lambda: forecast(travel), lambda: emograph.read_log(DATA / "se-travel"))
    yield Result("se-travel: fit and 200 futures of 28 days / reading", times, "x", at_most=3)
    large = tenfold(travel)
    times = ratio(lambda: forecast(large), lambda: forecast(travel), rounds=3, warm_up=False)
    yield Result("The same with ten times the actions / se-travel", times, "x", at_most=13)
    yield Result("Peak memory at ten times", peak_gigabytes(large), "GB", at_most=3)
    reddit = emograph.read_log(REDDIT).history
    tried = ["hide share=0.8 delay=1h", "cooling-off steps=1d"]
    took = seconds(lambda: emograph.what_if(reddit, tried, horizon="4w"))
    yield Result("reddit-2006: what-if with two measures, 4 weeks", took, "s", at_most=60)


if __name__ == "__main__":
    forecast(emograph.open_run(sys.argv[1]))
    with Path("/proc/self/status").open() as status:
        peak = next(line for line in status if line.startswith("VmHWM"))
    print(int(peak.split()[1]) * 1024 / 1e9)
