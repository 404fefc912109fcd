"""Fitting the four inputs that the paper gives only as figures, to the counts in its text.

The counts cannot fix every number of four distributions. So the shapes and `ASSUMED` stay as they
are, and among the settings that meet the counts the fit prefers those near its start.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from emograph.arrays import Floats
from emograph.config import Config, GeneratedArrivals
from emograph.experiments.members import Member, Scenario
from emograph.experiments.paper.claims import CLAIMS, COUNT_TOLERANCE, MOST_SEEDS
from emograph.experiments.paper.measures import (
    LONG_RUN,
    SHORT_RUN,
    USER_NETWORK,
    FittedMeasures,
    slope,
)
from emograph.experiments.pool import Pool
from emograph.model.arrivals import arrival_counts
from emograph.progress import progress

ASSUMED: dict[str, dict[str, Any]] = {
    # The exponent is above the paper's 1.5, since Poisson counts flatten the spectrum.
    "arrivals": {
        "kind": "generated",
        "daily": 0.5,
        "weekly": 0.15,
        "noise": 0.5,
        "exponent": 2,
        "memory": 1008,
    },
    "delay": {"kind": "power-law", "maximum": LONG_RUN},
    "lifetime": {"kind": "log-normal", "sigma": 0.9},
    "posting": {"kind": "exponential", "zero": 0.75},
}
# Where each number starts, and the factor by which it is first varied. The starts come from trials
# by hand. `early_users` stands for the course of arrivals that brings so many in two weeks.
START = {
    "early_users": (12_000, 1.15),
    "delay.exponent": (0.45, 1.3),
    "delay.zero": (0.034, 1.06),
    "lifetime.median": (2500, 1.5),
    "posting.mean": (0.065, 1.2),
}
COURSES = 1500
ROUNDS = (32, 32, 32, 32)  # the runs in each; every run has a seed of its own, from 0 on

_PAPER = {claim.key: claim.paper for claim in CLAIMS}
_COUNTS = ["posts_16384", "posts_25000", "linked_users", "strong_posts"]
_USER_SLACK, _EXPONENT_SLACK = 0.03, 0.08
_PULL_OF_THE_START = 0.15  # a move by one factor weighs as much as this share of a tolerance


def fit_preset(pool: Pool, *, courses: int = COURSES, rounds: tuple[int, ...] = ROUNDS) -> Config:
    """The paper's stated values with fitted arrivals, delays, lifetimes and posting chances.

    Arrivals come first, as they alone decide the numbers of users and their own φ. Then each round
    scatters runs around the best point so far, regresses the logarithms of the counts on those of
    the numbers, and moves to where the regression meets the paper. A regression averages out the
    model's noise, which would mislead a search that trusts single runs.
    """
    space = _Space(suitable_courses(courses))
    centre, seed = np.zeros(len(START)), 0
    points: list[Floats] = []
    misses: list[Floats] = []
    for number, runs in enumerate(rounds):
        scatter = np.random.default_rng(number).uniform(-1, 1, (runs, len(START)))
        tried = [space.nearest(point) for point in centre + scatter * 0.7**number]
        members = [
            Member(Scenario("paper", space.config(point)), seed + offset, LONG_RUN)
            for offset, point in enumerate(tried)
        ]
        seed += runs
        summaries = pool.summarize(members, FittedMeasures(), f"Round {number + 1}")
        for point, summary in zip(tried, summaries, strict=True):
            if summary:
                points.append(point)
                misses.append(_misses(summary))
        centre = best_point(np.array(points), np.array(misses))
    # Courses are few, so the other numbers make up for the nearest being a little off.
    held = space.nearest(centre)[0]
    return space.config(best_point(np.array(points), np.array(misses), first=held))


def suitable_courses(count: int) -> pd.DataFrame:
    """Of the noise's first courses, those that give the paper's users and φ, each with its rate."""
    rows = []
    users = np.array([_PAPER["users_16384"], _PAPER["users_25000"]], dtype=np.float64)
    usual = users[1] / LONG_RUN
    with progress("Trying courses of arrivals", count) as advance:
        for course in range(1, count + 1):
            arrivals = GeneratedArrivals(**ASSUMED["arrivals"], rate=usual, course=course)
            counts = arrival_counts(arrivals, 0, LONG_RUN)
            needed = users / [counts[:SHORT_RUN].sum(), counts.sum()]
            scale = float(needed.mean())
            # A course far from its own mean would make `rate` mislead in runs of other lengths.
            if np.ptp(needed) < 2 * _USER_SLACK and abs(scale - 1) < COUNT_TOLERANCE:
                phi = slope(counts[:SHORT_RUN])
                if abs(phi - float(_PAPER["phi_newcomers"])) < _EXPONENT_SLACK:
                    rows.append((course, scale * usual, scale * counts[:USER_NETWORK].sum()))
            advance(course)
    return pd.DataFrame(rows, columns=["course", "rate", "early_users"])


def _misses(summary: Mapping[str, float]) -> Floats:
    """How far a run is from the paper, in tolerances."""
    counts = [np.log(summary[key] / float(_PAPER[key])) / COUNT_TOLERANCE for key in _COUNTS]
    return np.array([*counts, (summary["negative"] - 1) / (1 - MOST_SEEDS)])


def best_point(points: Floats, misses: Floats, first: float | None = None) -> Floats:
    """Where a linear model of the misses is smallest, with a slight pull towards the origin.

    If `first` is given, the first coordinate is held there.

    >>> grid = np.array([[0.0, 0], [1, 0], [0, 1]])
    >>> best_point(grid, 100 * (grid - [0.5, -2])).round(3).tolist()
    [0.5, -2.0]
    """
    fitted = np.linalg.lstsq(np.c_[np.ones(len(points)), points], misses, rcond=None)[0]
    held = np.array([] if first is None else [first])
    offset = fitted[0] + held @ fitted[1 : 1 + len(held)]
    slopes = fitted[1 + len(held) :]
    curvature = slopes @ slopes.T + _PULL_OF_THE_START**2 * np.eye(len(slopes))
    return np.asarray(np.r_[held, -np.linalg.solve(curvature, slopes @ offset)])


@dataclass(frozen=True, eq=False)
class _Space:
    """A point says by how many of its factors each number of `START` lies above its start."""

    courses: pd.DataFrame

    def nearest(self, point: Floats) -> Floats:
        """The point with its first coordinate moved to that of a course."""
        return np.asarray(np.r_[self._places()[self._row(point)], point[1:]])

    def config(self, point: Floats) -> Config:
        course = self.courses.iloc[self._row(point)]
        values = {
            key: start * factor**place
            for (key, (start, factor)), place in zip(START.items(), point, strict=True)
            if key != "early_users"
        }
        values["arrivals.rate"] = course["rate"]
        # Three digits say all that the fit knows, and hide differences between processors.
        rounded = {key: float(f"{value:.3g}") for key, value in values.items()}
        return Config().changed({**ASSUMED, **rounded, "arrivals.course": int(course["course"])})

    def _places(self) -> Floats:
        start, factor = START["early_users"]
        return np.asarray(np.log(self.courses["early_users"].to_numpy() / start) / np.log(factor))

    def _row(self, point: Floats) -> int:
        return int(np.abs(self._places() - point[0]).argmin())
