"""What a report is about: a history, perhaps a second one, and the clock that figures share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph import analysis
from emograph.analysis.laws import FEWEST_SAMPLES
from emograph.analysis.rows import all_rows
from emograph.arrays import Bools, Ints
from emograph.durations import STEP, STEPS_PER_DAY, STEPS_PER_HOUR
from emograph.history import History
from emograph.inference.censoring import find_gaps
from emograph.report.colours import MUTED
from emograph.report.figure import Axis, Line, Points

_ROUND_WIDTHS = [1, 3, 6, 12, 24, 36, 72, 144] + [d * STEPS_PER_DAY for d in (1, 2, 4, 7, 14, 28)]
_MOST_BINS = 800
_FEWEST_BINS = 40
_ACTIONS_PER_BIN = 12
_FAR_APART = 10


def are_far_apart(series: "list[pd.Series[float]]") -> bool:
    """Whether the smallest would lie flat on one linear axis with the largest."""
    peaks = [it.max() for it in series]
    return bool(max(peaks) > _FAR_APART * min(peaks) > 0)


@dataclass(frozen=True, eq=False)
class Subject:
    """One history, and how it is drawn: an `overlaid` one is grey, with hollow points."""

    history: History
    name: str
    compared: bool = False
    overlaid: bool = False

    @cached_property
    def rows(self) -> pd.DataFrame:
        """The actions, and the rows without an author."""
        return all_rows(self.history)

    @cached_property
    def users(self) -> pd.DataFrame:
        return analysis.degrees(self.history, "users")

    @cached_property
    def posts(self) -> pd.DataFrame:
        return analysis.degrees(self.history, "posts")

    @property
    def is_tiny(self) -> bool:
        """Whether there is too little for distributions and communities to mean anything."""
        return len(self.history.actions) < FEWEST_SAMPLES

    @cached_property
    def gaps(self) -> list[tuple[int, int]]:
        return find_gaps(self.history)

    def in_gaps(self, first: Ints, width: int = 1) -> Bools:
        """Whether each bin of steps lies wholly within days that the log lacks."""
        lacking = np.zeros(len(first), dtype=bool)
        for begins, ends in self.gaps:
            lacking |= (first >= begins) & (first + width - 1 <= ends)
        return lacking

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, width: float = 1.3) -> Line:
        colour = MUTED if self.overlaid else colour
        return Line(self.name, x, y, colour=colour, width=width, legend=self.compared)

    def points(self, x: ArrayLike, y: ArrayLike, colour: str) -> Points:
        colour = MUTED if self.overlaid else colour
        size = 6 if self.overlaid else 7
        return Points(
            self.name, x, y, colour=colour, size=size, hollow=self.overlaid, legend=self.compared
        )


@dataclass(frozen=True, eq=False)
class Study:
    """A log's clock shows dates, and a simulation's the time since it began."""

    main: Subject
    other: Subject | None = None

    @property
    def history(self) -> History:
        return self.main.history

    @property
    def subjects(self) -> list[Subject]:
        return [self.main, self.other] if self.other else [self.main]

    def round_width(self, most_bins: float) -> int:
        """The shortest round number of steps that cuts the history into at most so many bins."""
        least = self.history.step / most_bins
        longest = _ROUND_WIDTHS[-1] * int(np.ceil(least / _ROUND_WIDTHS[-1]))
        return next((width for width in _ROUND_WIDTHS if width >= least), longest)

    @cached_property
    def width(self) -> int:
        """Steps per point of a series: few enough points to draw, and none of them mere noise."""
        filled = len(self.history.actions) / _ACTIONS_PER_BIN
        width = self.round_width(np.clip(filled, _FEWEST_BINS, _MOST_BINS))
        # A few points per day would turn the daily rhythm into a zigzag.
        return width if width <= 3 * STEPS_PER_HOUR else max(width, STEPS_PER_DAY)

    @property
    def _unit(self) -> tuple[str, int]:
        is_short = self.history.step < 2 * STEPS_PER_DAY
        return ("Hours", STEPS_PER_HOUR) if is_short else ("Days", STEPS_PER_DAY)

    @property
    def time_axis(self) -> Axis:
        is_log = self.history.kind == "log"
        return Axis("Date (UTC)" if is_log else f"{self._unit[0]} since the start")

    def times(self, steps: ArrayLike) -> Any:
        """Steps as places on the time axis."""
        if self.history.kind == "log":
            return self.history.start + pd.Index(np.asarray(steps)) * pd.Timedelta(STEP)
        return np.asarray(steps) / self._unit[1]

    def period(self, first: int, width: int) -> str:
        """Steps in words, up to the history's end. Under a day, a log's dates have times."""
        ends = first, min(first + width, max(self.history.step, first + 1))
        if self.history.kind == "log":
            form = "%Y-%m-%d" if ends[1] - first >= STEPS_PER_DAY else "%Y-%m-%d %H:%M"
            return " to ".join(self.history.time_of(step).strftime(form) for step in ends)
        unit = self._unit[0].lower().removesuffix("s")
        return " to ".join(f"{unit} {round(step / self._unit[1], 2):g}" for step in ends)

    def placed(self, subject: Subject, series: pd.DataFrame) -> pd.DataFrame:
        """A series with a column ``time``, ready to draw.

        It ends where the main history does. A last bin that is only partly filled goes, as it
        would look like a collapse. Days that a log lacks are NaN, as they would look like silence.
        """
        first = series.index.to_numpy()
        width = first[1] if len(first) > 1 else 1
        end = min(subject.history.step, self.history.step) + 1
        kept = first < end if end < 10 * width else first + width <= end
        drawn = series.astype(float)
        drawn.loc[subject.in_gaps(first, width)] = np.nan
        return drawn.assign(time=self.times(first))[kept]
