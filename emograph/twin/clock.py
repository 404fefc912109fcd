"""A clock that runs faster when the site is busy, and stands still in a hole of the log."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emograph.arrays import Floats

HOURS = 168
_MEMORY = 120  # days over which the rhythm is averaged
_EVEN_ACTIONS = 20  # added to each weekday, and in all to each quarter of the day


class Clock(NamedTuple):
    """Both kinds of time are in days. Calendar time counts from 1970, in UTC.

    Attributes:
        pace: The site's activity in each hour of the week, with a mean of 1.
        holes: Rows of the calendar times at which a hole begins and ends.
    """

    pace: Floats
    holes: Floats

    @classmethod
    def fit(cls, days: Floats, holes: Floats, *, hourly: bool) -> "Clock":
        """The product of a smoothed daily and a weekly profile."""
        days = days[np.searchsorted(days, days[-1] - 4 * _MEMORY) :]
        hour = (days * 24).astype(np.int64) % HOURS
        counts = np.bincount(hour, np.exp((days - days[-1]) / _MEMORY), HOURS).reshape(7, 24)
        daily = counts.sum(axis=0) + _EVEN_ACTIONS / 6 if hourly else np.ones(24)
        daily = np.roll(daily, 1) + 2 * daily + np.roll(daily, -1)
        # Each weekday is set against the time that the log covers of it.
        covered = np.arange(int(days[0] * 24), int(days[-1] * 24) + 1)
        seen = np.exp((covered / 24 - days[-1]) / _MEMORY) * daily[covered % 24]
        seen *= np.searchsorted(holes.ravel(), covered / 24) % 2 == 0
        expected = np.bincount(covered % HOURS // 24, seen * counts.sum() / seen.sum(), 7)
        prior = _EVEN_ACTIONS + expected.mean() * 7 / (days[-1] - days[0] + 1)
        pace = np.outer((counts.sum(axis=1) + prior) / (expected + prior), daily).ravel()
        return cls(pace / pace.mean(), holes)

    def read(self, days: ArrayLike) -> Floats:
        """The site's time at these calendar times."""
        time = self._without_holes(np.asarray(days, dtype=np.float64))
        if not len(self.holes):
            return time
        edges = self._without_holes(self.holes)
        lost = np.repeat(np.r_[0, np.cumsum(edges[:, 1] - edges[:, 0])], 2)[1:-1]
        return np.asarray(time - np.interp(time, edges.ravel(), lost))

    def _without_holes(self, days: Floats) -> Floats:
        weeks = np.floor(days / 7)
        hours = (days - 7 * weeks) * 24
        hour = np.minimum(hours.astype(np.int64), HOURS - 1)
        before = np.cumsum(self.pace) - self.pace
        return np.asarray(7 * weeks + (before[hour] + (hours - hour) * self.pace[hour]) / 24)
