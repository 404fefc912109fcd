"""Avalanches of activity, and how long a series remembers its past."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph.analysis.estimate import Estimate, fit_line
from emograph.analysis.spectra import FEWEST_EVENTS
from emograph.arrays import Floats
from emograph.errors import ConfigError

_WINDOWS_PER_DECADE = 6
_FEWEST_WINDOWS = 8


def avalanches(series: ArrayLike, *, threshold: float | None = None) -> pd.DataFrame:
    """The unbroken stretches in which a series lies above a threshold.

    A stretch that touches either end of the series is kept, though it may have been longer.

    Args:
        series: One value per step, such as a column of `activity_series`.
        threshold: By default the median, rounded down.

    Returns:
        ``start`` (position), ``duration`` and ``size``, the sum of the excess over the threshold.

    >>> avalanches([0, 3, 2, 0, 0, 5, 0]).values.tolist()
    [[1.0, 2.0, 5.0], [5.0, 1.0, 5.0]]
    """
    values = np.asarray(series, dtype=np.float64)
    if threshold is None:
        threshold = np.floor(np.median(values)) if len(values) else 0
    excess = np.where(values > threshold, values - threshold, 0)
    starts, ends = np.flatnonzero(np.diff(excess > 0, prepend=False, append=False)).reshape(-1, 2).T
    total = np.r_[0, np.cumsum(excess)]
    return pd.DataFrame(
        {"start": starts, "duration": ends - starts, "size": total[ends] - total[starts]}
    )


@dataclass(frozen=True, eq=False)
class HurstFit:
    """F(n) = amplitude · n^H for windows of n = `low` to `high` steps.

    The error is that of the line's slope. Windows of different sizes share their data, so it
    tells how straight the curve is, and understates how much H varies from run to run.
    """

    exponent: Estimate
    amplitude: float
    low: int
    high: int
    fluctuations: pd.DataFrame  # window, fluctuation


def fit_hurst(series: ArrayLike, *, low: int = 12, high: int | None = None) -> HurstFit | None:
    """The Hurst exponent H by detrended fluctuation analysis (Peng et al. 1994).

    F(n) is the root mean square by which the running sum departs from a straight line within
    windows of n steps. H is 0.5 without memory, and (φ + 1)/2 for a spectrum 1/ν^φ.

    Args:
        series: One value per step.
        low: The shortest window, in steps.
        high: The longest, which is at most an eighth of the series.

    Returns:
        The fit, or None if the windows span less than a factor of 5, or fewer than 50 values
        differ from 0.

    >>> round(fit_hurst(np.random.default_rng(1).normal(size=20_000)).exponent.value, 1)
    0.5
    """
    if low < 4:
        raise ConfigError(f"A window must hold at least 4 steps, not {low}.")
    values = np.asarray(series, dtype=np.float64)
    longest = min(high or len(values), len(values) // _FEWEST_WINDOWS)
    if longest < 5 * low or np.count_nonzero(values) < FEWEST_EVENTS or not np.ptp(values) > 0:
        return None
    count = round(_WINDOWS_PER_DECADE * np.log10(longest / low)) + 1
    windows = np.unique(np.geomspace(low, longest, count).round().astype(int))
    profile = np.cumsum(values - values.mean())
    sizes = np.array([_fluctuation(profile, window) for window in windows])
    if not sizes.all():
        return None
    slope, intercept = fit_line(np.log(windows), np.log(sizes))
    table = pd.DataFrame({"window": windows, "fluctuation": sizes})
    return HurstFit(slope, float(np.exp(intercept)), low, longest, table)


def _fluctuation(profile: Floats, window: int) -> float:
    pieces = profile[: len(profile) // window * window].reshape(-1, window)
    time = np.arange(window) - (window - 1) / 2
    trend = pieces.mean(axis=1, keepdims=True) + np.outer(pieces @ time / (time @ time), time)
    return float(np.sqrt(np.mean((pieces - trend) ** 2)))
