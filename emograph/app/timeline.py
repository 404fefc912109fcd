"""A run's time: the slices that the slider stops at, and steps as dates or days."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph.durations import STEP, STEPS_PER_DAY, STEPS_PER_HOUR
from emograph.report.figure import Axis

_HOURS = [1, 2, 3, 6, 12, *(24 * days for days in (1, 2, 4, 7, 14, 28, 56, 91, 182, 364))]
_WIDTHS = [hours * STEPS_PER_HOUR for hours in _HOURS]
_MOST_SLICES = 24
_ACTIONS_PER_SLICE = 250
_MOST_POINTS = 200
_ACTIONS_PER_POINT = 25


def round_width(steps: float) -> int:
    """The shortest round number of steps that is at least so long.

    >>> round_width(13), round_width(300), round_width(200_000)
    (24, 576, 209664)
    """
    years = _WIDTHS[-1] * int(np.ceil(steps / _WIDTHS[-1]))
    return next((width for width in _WIDTHS if width >= steps), years)


def slice_width(last_step: int, actions: int) -> int:
    """A length for slices that leaves enough actions in each to show a network."""
    return round_width(last_step / np.clip(actions / _ACTIONS_PER_SLICE, 4, _MOST_SLICES))


def curve_width(last_step: int, actions: int) -> int:
    """The steps per point of a curve. A few points a day would turn its rhythm into a zigzag."""
    width = round_width(last_step / np.clip(actions / _ACTIONS_PER_POINT, 20, _MOST_POINTS))
    return width if width <= 3 * STEPS_PER_HOUR else max(width, STEPS_PER_DAY)


@dataclass(frozen=True)
class Clock:
    """A log's clock shows dates, and a simulation's the days since it began."""

    start: pd.Timestamp
    dated: bool

    @property
    def axis(self) -> Axis:
        return Axis("Date (UTC)" if self.dated else "Days since the start")

    def places(self, steps: ArrayLike) -> Any:
        """Steps as places on the axis."""
        if self.dated:
            return self.start + pd.Index(np.asarray(steps)) * pd.Timedelta(STEP)
        return np.asarray(steps) / STEPS_PER_DAY

    def moment(self, seconds: float) -> str:
        """A time, given in seconds since 1970, in words."""
        at = pd.Timestamp(seconds, unit="s", tz="UTC")
        if self.dated:
            return f"{at.day} {at:%b %Y, %H:%M}"
        days, hours, minutes, *_ = (at - self.start).components
        return f"day {days}, {hours:02}:{minutes:02}"

    def period(self, first: int, last: int) -> str:
        """Steps in words, both ends included.

        >>> Clock(pd.Timestamp("2020-03-01", tz="UTC"), True).period(0, 575)
        '1 Mar to 2 Mar 2020'
        >>> Clock(pd.Timestamp("2020-03-01", tz="UTC"), False).period(144, 431)
        'Day 0.5 to 1.5'
        """
        if not self.dated:
            return "Day {:g} to {:g}".format(*self.places([first, last + 1]).round(2))
        begins, ends = self.places([first, last])
        if last - first < 2 * STEPS_PER_DAY - 1:
            ends += STEP
            return f"{begins.day} {begins:%b %Y, %H:%M} to {ends.day} {ends:%b, %H:%M}"
        year = "" if begins.year == ends.year else f" {begins.year}"
        return f"{begins.day} {begins:%b}{year} to {ends.day} {ends:%b %Y}"
