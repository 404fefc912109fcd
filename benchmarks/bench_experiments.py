"""Ensembles: their speed on two workers, and whether their intervals cover a known difference."""

import os
import tempfile
from itertools import count
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.measure import Result, ratio, seconds
from emograph import Config, compare, replicate, simulate
from emograph.experiments.ensemble import difference_row

OUTCOMES = ["negative_share", "charge", "actions", "returning_users", "largest_avalanche"]
PAIRS, DRAWS = 40, 2000
VARIANT = Config().changed({"activation": 0.8 * Config().activation})
# Only newcomers write, once each, so the expected change in actions is exactly RISE × steps.
RATE, RISE = 0.2, 0.05
NEWCOMERS = {"activation": 0, "old_post_rate": 0, "arrivals.noise": 0.5, "arrivals.noise_seed": 0}


def coverage(runs, outcome):
    """How often the interval from PAIRS of these pairs covers the mean difference of them all."""
    pairs = runs.pivot(index="seed", columns="variant", values=outcome).dropna()
    truth = (pairs["variant"] - pairs["base"]).mean()
    random, covered = np.random.default_rng(0), 0
    for _ in range(DRAWS):
        some = pairs.sample(PAIRS, replace=True, random_state=random, ignore_index=True)
        row = difference_row(outcome, some["base"], some["variant"])
        covered += row["low"] <= truth <= row["high"]
    return 100 * covered / DRAWS, truth


def exact_coverage(comparisons, steps=50):
    """The share of separate comparisons whose interval covers a difference known by arithmetic."""
    flat = Config().changed(NEWCOMERS | {"arrivals.daily": 0, "arrivals.weekly": 0})
    base, variant = (flat.changed({"arrivals.rate": rate}) for rate in (RATE, RATE + RISE))
    runs = compare(base, variant, seeds=comparisons * PAIRS, steps=steps, keep=False).runs
    before, after = (runs["actions"].to_numpy()[side::2].reshape(-1, PAIRS) for side in (0, 1))
    rows = (
        difference_row("actions", *map(pd.Series, pair)) for pair in zip(before, after, strict=True)
    )
    return 100 * np.mean([row["low"] <= RISE * steps <= row["high"] for row in rows])


def measure(seeds=120, steps=4032, rounds=3, comparisons=100):
    simulate(steps=10)
    first_seeds, tables = count(0, seeds), []

    def on(workers):
        options = {"seeds": seeds, "steps": steps, "workers": workers}
        return lambda: tables.append(
            compare(Config(), VARIANT, seed=next(first_seeds), **options).runs
        )

    # Runs are cached as usual, and none is reused since every round has seeds of its own.
    with tempfile.TemporaryDirectory() as cache, patch.dict(os.environ, EMOGRAPH_CACHE=cache):
        gain = ratio(on(1), on(2), rounds, warm_up=False)
        yield Result(f"Two workers against one, on {2 * seeds} runs", gain, "×", at_least=1.7)
        thousand = np.median(gain.below) * 1000 / (2 * seeds)
        work = f"1,000 runs of {steps:,} steps on two workers"
        yield Result(work, thousand, "s", at_most=300, detail=f"scaled from {2 * seeds}")
        for outcome in OUTCOMES:
            covered, truth = coverage(pd.concat(tables), outcome)
            work = f"95% intervals that cover the truth: {outcome}"
            yield Result(work, covered, "%", at_least=93, detail=f"a difference of {truth:.3g}")
        covered, detail = exact_coverage(comparisons), f"{comparisons} comparisons; ±4 by chance"
        yield Result("The same for an exact difference", covered, "%", at_least=90, detail=detail)
        replication = seconds(lambda: replicate(workers=2))
        yield Result("Replication on two workers", replication, "s", at_most=300)
