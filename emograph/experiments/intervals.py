"""Means, chances and their differences, each with a 95% confidence interval."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtrit

_UPPER_TAIL = 0.975
_Z = float(ndtri(_UPPER_TAIL))


class Interval(NamedTuple):
    value: float
    low: float
    high: float


_UNKNOWN = Interval(math.nan, math.nan, math.nan)


def mean_interval(sample: ArrayLike) -> Interval:
    """Student's interval, mean ± t·s/√n. One value gives a mean without bounds.

    >>> [round(end, 2) for end in mean_interval([1, 2, 3, 4])]
    [2.5, 0.45, 4.55]
    """
    values = np.asarray(sample, dtype=np.float64)
    if len(values) < 2:
        return _UNKNOWN._replace(value=float(values[0])) if len(values) else _UNKNOWN
    mean = float(values.mean())
    reach = float(stdtrit(len(values) - 1, _UPPER_TAIL) * values.std(ddof=1) / len(values) ** 0.5)
    return Interval(mean, mean - reach, mean + reach)


def chance_interval(sample: ArrayLike) -> Interval:
    """Wilson's score interval for the share of ones, which is sound at 0 and 1 too.

    >>> [round(end, 2) for end in chance_interval([1] * 20)]
    [1.0, 0.84, 1.0]
    """
    values = np.asarray(sample, dtype=np.float64)
    if not len(values):
        return _UNKNOWN
    share, pull = float(values.mean()), _Z**2 / len(values)
    middle = (share + pull / 2) / (1 + pull)
    reach = math.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return Interval(share, min(share, max(0, middle - reach)), max(share, min(1, middle + reach)))


def chance_difference_interval(differences: ArrayLike) -> Interval:
    """Bonett and Price's interval for paired yes-or-no outcomes, from differences of -1, 0 and 1.

    It is Wald's after adding one pair that rose and one that fell, so that seeing no change in a
    few pairs does not pass for certainty.

    >>> [round(end, 2) for end in chance_difference_interval([0] * 20)]
    [0.0, -0.13, 0.13]
    """
    values = np.asarray(differences, dtype=np.float64)
    if not len(values):
        return _UNKNOWN
    padded = np.r_[values, 1, -1]
    middle, reach = float(padded.mean()), _Z * float(padded.std()) / len(padded) ** 0.5
    return Interval(float(values.mean()), max(-1, middle - reach), min(1, middle + reach))
