"""Scores of a forecast against what came. Lower is better for all."""

import numpy as np

from emograph.arrays import Floats, Ints


def crps(sample: Floats, real: float) -> float:
    """The continuous ranked probability score, E|X - real| - E|X - X'| / 2.

    >>> crps(np.array([3.0]), 5), crps(np.array([0.0, 2.0]), 1)
    (2.0, 0.5)
    """
    values = np.sort(sample[~np.isnan(sample)])
    if not len(values):
        return np.nan
    ranks = 2 * np.arange(len(values)) + 1 - len(values)
    return float(np.abs(values - real).mean() - ranks @ values / len(values) ** 2)


def log_error(forecast: float, real: float) -> float:
    """|log(forecast / real)|, with a count of 0 taken as a half.

    >>> round(log_error(110, 100), 3), round(log_error(0, 1), 3)
    (0.095, 0.693)
    """
    return float(abs(np.log(max(forecast, 0.5) / max(real, 0.5))))


def brier(chances: Floats, counts: Ints) -> float:
    """The sum over users of the squared error of their chance of acting at all."""
    return float(np.sum((chances - (counts > 0)) ** 2))


def who_error(medians: Floats, counts: Ints, actions: float) -> float:
    """The absolute errors of the known users' actions, summed, over all real actions."""
    return float(np.abs(medians - counts).sum() / max(actions, 1))
