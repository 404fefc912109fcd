"""The site's daily and weekly rhythm, as a clock that runs faster when the site is busy."""

import numpy as np
from numpy.typing import ArrayLike

from emograph.arrays import Floats

BEGINS = np.datetime64("2024-01-01T00:00:00", "s")  # a Monday

_HOURS = np.arange(7 * 24)
_DAILY = 1 + 0.75 * np.cos(2 * np.pi * (_HOURS - 17) / 24)
_PACE = _DAILY * np.where(_HOURS < 5 * 24, 1.0, 0.7)
_CALENDAR = np.linspace(0, 7, len(_HOURS) + 1)
_SITE = 7 * np.append(0, np.cumsum(_PACE)) / _PACE.sum()


def to_calendar(site_days: ArrayLike) -> Floats:
    """Days on the site's clock as days on the calendar. They agree at the end of each week."""
    return _convert(site_days, _SITE, _CALENDAR)


def to_site(calendar_days: ArrayLike) -> Floats:
    return _convert(calendar_days, _CALENDAR, _SITE)


def _convert(days: ArrayLike, source: Floats, target: Floats) -> Floats:
    weeks, rest = np.divmod(np.asarray(days, dtype=np.float64), 7)
    return np.asarray(7 * weeks + np.interp(rest, source, target))
