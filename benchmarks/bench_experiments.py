"""Ensembles of the paper preset: their speed on two workers, and whether their intervals hold."""

import os
import tempfile
import time
from unittest.mock import patch

import numpy as np

from benchmarks.measure import Result
from emograph import compare, replicate, simulate
from emograph.experiments.intervals import mean_interval

RUNS, STEPS = 1000, 4032
OUTCOMES = ["negative_share", "charge", "actions", "returning_users", "largest_avalanche"]
PAIRS, DRAWS = 40, 2000


def timed(work, *arguments, **options):
    """In a home of its own, so that finished runs are kept as usual and none is reused."""
    with tempfile.TemporaryDirectory() as home, patch.dict(os.environ, EMOGRAPH_CACHE=home):
        began = time.perf_counter()
        result = work(*arguments, **options)
        return result, time.perf_counter() - began


def with_itself(workers):
    options = {"seeds": RUNS // 2, "steps": STEPS, "independent": True, "workers": workers}
    return timed(compare, "paper", "paper", **options)


def coverage(values):
    """The share of intervals that cover zero, over comparisons drawn from these runs."""
    base, variant = np.random.default_rng(0).choice(values, (2, DRAWS, PAIRS))
    return np.mean([low <= 0 <= high for _, low, high in map(mean_interval, variant - base)])


def measure():
    simulate(steps=10)
    _, serial = with_itself(workers=1)
    result, parallel = with_itself(workers=2)
    detail = f"{parallel:.0f} s against {serial:.0f} s"
    yield Result("Two workers against one", serial / parallel, "×", at_least=1.7, detail=detail)
    yield Result(f"{RUNS:,} runs of {STEPS:,} steps on two workers", parallel, "s", at_most=300)
    for outcome in OUTCOMES:
        covered = 100 * coverage(result.runs[outcome].dropna().to_numpy())
        yield Result(f"95% intervals that cover zero: {outcome}", covered, "%", at_least=93)
    yield Result("Replication on two workers", timed(replicate, workers=2)[1], "s", at_most=300)
