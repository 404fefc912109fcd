"""Generated arrivals for a fitted config, so that it runs for any length of time.

The search replays the log's real newcomers. At a steady rate the same number of people write
another amount: where most came early, steady arrivals leave them less time to write.
"""

from collections.abc import Sequence

import numpy as np

from emograph.config import Config, GeneratedArrivals
from emograph.history import History
from emograph.inference.scorecard import RUNAWAY
from emograph.inference.trials import Budget, action_limits, simulate_within

_ROUNDS = 4
_CLOSE_ENOUGH = 0.05
_MOST_FACTOR = 3


def steady_arrivals(
    config: Config, pattern: GeneratedArrivals, log: History, seeds: Sequence[int], budget: Budget
) -> GeneratedArrivals:
    """The pattern, at the rate at which the config's median run has as many actions as the log."""
    budget.note = "setting the arrivals"
    limits = action_limits(log, RUNAWAY)

    def miss(rate: float) -> float:
        """log(simulated / real). The rate's noise is left out, or it would take far more seeds."""
        calm = config.changed({"arrivals": pattern.model_copy(update={"rate": rate, "noise": 0})})
        runs = (simulate_within(calm, seed, limits, budget) for seed in seeds)
        counts = [len(run.actions) if run.step > log.step else limits[-1] for run in runs]
        return float(np.log(np.median(counts) / len(log.actions)))

    # A simulated site begins empty, so users from before the log count as arrivals too.
    real = _rounded(len(log.users) / (log.step + 1))
    misses = {real: miss(real)}
    rate, growth = real, 1.0  # d log actions / d log rate
    while abs(misses[rate]) > _CLOSE_ENOUGH and len(misses) < _ROUNDS:
        factor = rate / real * np.exp(-misses[rate] / growth)
        tried = _rounded(real * np.clip(factor, 1 / _MOST_FACTOR, _MOST_FACTOR))
        if tried in misses:
            break
        misses[tried] = miss(tried)
        rate, growth = tried, max((misses[tried] - misses[rate]) / np.log(tried / rate), 0.5)
    return pattern.model_copy(update={"rate": min(misses, key=lambda rate: abs(misses[rate]))})


def _rounded(rate: float) -> float:
    return float(f"{rate:.3g}")
