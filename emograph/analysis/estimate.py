"""A fitted number with its uncertainty."""

import math
from dataclasses import dataclass

from emograph.arrays import Floats


@dataclass(frozen=True)
class Estimate:
    """A value and its standard error, which is NaN where the data do not determine one.

    >>> str(Estimate(1.3271, 0.042)), str(Estimate(1234.5, 61))
    ('1.33 ± 0.04', '1,230 ± 60')
    """

    value: float
    error: float

    def __str__(self) -> str:
        if not 0 < self.error < math.inf:
            return f"{self.value:.3g}"
        # One digit of the error, or two if the first is a 1.
        places = -math.floor(math.log10(self.error / 2))
        value, error = (round(number, places) + 0.0 for number in (self.value, self.error))
        return f"{value:,.{max(places, 0)}f} ± {error:,.{max(places, 0)}f}"


def fit_line(x: Floats, y: Floats) -> tuple[Estimate, float]:
    """The least-squares slope, with the error that the scatter implies, and the intercept."""
    across = x - x.mean()
    slope = float(across @ y / (across @ across))
    misses = y - y.mean() - slope * across
    error = math.sqrt(misses @ misses / (len(x) - 2) / (across @ across))
    return Estimate(slope, error), float(y.mean() - slope * x.mean())
