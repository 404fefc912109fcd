"""The number of new users in each step."""

import math
from typing import Any

import numpy as np

from emograph.arrays import Floats, Ints
from emograph.config import Arrivals, ConstantArrivals, GeneratedArrivals, SeriesArrivals
from emograph.durations import STEPS_PER_DAY, STEPS_PER_WEEK, describe_steps
from emograph.errors import ConfigError
from emograph.model.compiled import compiled, inner
from emograph.model.randomness import WORD, Purpose, key_for, threefry

_SCALE_RATIO = 4  # time scales this close leave no visible ripple in the spectrum


def check_arrivals_reach(arrivals: Arrivals, steps: int) -> None:
    if isinstance(arrivals, SeriesArrivals) and (length := len(arrivals.counts)) < steps:
        raise ConfigError(
            f"The arrivals cover {length} steps ({describe_steps(length)}), and the run needs "
            f"{steps} ({describe_steps(steps)}). Shorten the run, or give a longer log or series."
        )


def arrival_counts(arrivals: Arrivals, seed: int, steps: int) -> Ints:
    """New users in steps 1 to `steps`. A longer run begins with the same counts.

    >>> arrival_counts(ConstantArrivals(rate=1.5), seed=0, steps=4).tolist()
    [1, 2, 1, 2]
    """
    check_arrivals_reach(arrivals, steps)
    if isinstance(arrivals, SeriesArrivals):
        return np.array(arrivals.counts[:steps], dtype=np.int64)
    if isinstance(arrivals, ConstantArrivals):
        # The margin keeps 100 steps at a rate of 0.29 from giving 28.999… users.
        return np.diff(np.floor(arrivals.rate * np.arange(steps + 1) + 1e-9)).astype(np.int64)
    counts = np.empty(steps, dtype=np.int64)
    key = np.uint64(key_for(seed, Purpose.ARRIVAL_COUNT))
    _draw_poisson(key, _rates(arrivals, seed, steps), counts)
    return counts


def _rates(arrivals: GeneratedArrivals, seed: int, steps: int) -> Floats:
    """Cycles times log-normal noise. Step 0 is the daily low, and the week's rise begins there."""
    # Relaxing processes with variance ∝ τ^(φ-1) on geometric time scales τ add up to a 1/ν^φ
    # spectrum. Unlike a Fourier synthesis, they do not depend on the length of the run.
    count = int(math.log(2 * arrivals.memory, _SCALE_RATIO)) + 1
    scales = arrivals.memory / _SCALE_RATIO ** np.arange(count)
    variances = scales ** (arrivals.exponent - 1)
    spreads = arrivals.noise * np.sqrt(variances / variances.sum())
    noise = np.zeros(steps)
    for index, (scale, spread) in enumerate(zip(scales, spreads, strict=True)):
        key = np.uint64(key_for(arrivals.noise_seed or seed, Purpose.ARRIVAL_NOISE, index))
        _add_relaxing_noise(key, scale, spread, noise)
    turns = 2 * np.pi * np.arange(1, steps + 1)
    daily = 1 - arrivals.daily * np.cos(turns / STEPS_PER_DAY)
    weekly = 1 + arrivals.weekly * np.sin(turns / STEPS_PER_WEEK)
    return np.asarray(arrivals.rate * daily * weekly * np.exp(noise - arrivals.noise**2 / 2))


@inner
def _standard_normal(key: Any, step: Any) -> float:
    radius, angle = threefry(key, np.uint32(step), np.uint32(0))
    return math.sqrt(-2 * math.log((radius + 0.5) / WORD)) * math.cos(2 * math.pi * angle / WORD)


@compiled
def _add_relaxing_noise(key: Any, scale: float, spread: float, noise: Floats) -> None:
    kept = math.exp(-1 / scale)
    renewed = math.sqrt(1 - kept * kept)
    level = _standard_normal(key, np.int64(0))
    for index in range(len(noise)):
        level = kept * level + renewed * _standard_normal(key, index + 1)
        noise[index] += spread * level


@compiled
def _draw_poisson(key: Any, rates: Floats, counts: Ints) -> None:
    """By inversion, so that a higher rate never gives fewer users on the same seed."""
    for index in range(len(rates)):
        rate = max(rates[index], 1e-300)
        left = threefry(key, np.uint32(index + 1), np.uint32(0))[0] / WORD
        count = int(max(0.0, rate - 8 * math.sqrt(rate)))  # from 0, exp(-rate) could underflow
        chance = math.exp(count * math.log(rate) - rate - math.lgamma(count + 1.0))
        while left >= chance > 1e-300:
            left -= chance
            count += 1
            chance *= rate / count
        counts[index] = count
