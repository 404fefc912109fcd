"""Fitting the four inputs that the paper gives only as figures, to the counts in its text.

The counts cannot fix every number of four distributions. So the shapes and `ASSUMED` stay as they
are, and among the settings that meet the counts the fit prefers those near its start. Both come
from trial runs, on seeds that `replicate` does not use.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import minimize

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
    # With shorter delays or a wider spread of lifetimes, the posts per user grow with time.
    "delay": {"kind": "power-law", "maximum": 200_000},
    "lifetime": {"kind": "log-normal", "sigma": 0.4},
    "posting": {"kind": "exponential", "zero": 0.75},
}
# With more users in the first two weeks, too many have a degree above 5. With fewer, each must be
# so active for the strong posts that later weeks have too many posts.
EARLY_USERS = 10_600
# Where each number starts, and the factor by which it is varied.
START = {
    "arrivals.rate": (3.7, 1.03),
    "delay.exponent": (0.15, 1.5),
    "delay.zero": (0.0393, 1.02),
    "lifetime.median": (1300, 1.15),
    "posting.mean": (0.056, 1.08),
}
COURSES = range(1, 2501)
# The runs in each and their length. The counts of the first two weeks are the noisiest, and cheap.
# Every run has a seed of its own, from 0 on.
ROUNDS = ((16, LONG_RUN), (16, LONG_RUN), (16, LONG_RUN), (120, USER_NETWORK))

_PAPER = {claim.key: claim.paper for claim in CLAIMS}
_COUNTS = [claim.key for claim in CLAIMS[:6]]
_USER_SLACK, _EXPONENT_SLACK = 0.03, 0.08
_PULL_OF_THE_START = 0.02


def fit_preset(pool: Pool) -> Config:
    """The paper's stated values with fitted arrivals, delays, lifetimes and posting chances.

    The course of arrivals comes first, as it alone decides how users grow, and their φ. Then each
    round scatters runs around the best point so far, regresses the counts on the logarithms of the
    numbers, and moves to where the regression comes nearest to the paper. A regression averages out
    the model's noise, which would mislead a search that trusts single runs.
    """
    course = fit_course()
    centre, seed = np.zeros(len(START)), 0
    points: list[Floats] = []
    misses: list[Floats] = []
    for number, (runs, steps) in enumerate(ROUNDS):
        tried = centre + np.random.default_rng(number).uniform(-1, 1, (runs, len(START)))
        members = [
            Member(Scenario("paper", _config(course, point)), seed + offset, steps)
            for offset, point in enumerate(tried)
        ]
        seed += runs
        summaries = pool.summarize(members, FittedMeasures(), f"Round {number + 1}")
        for point, summary in zip(tried, summaries, strict=True):
            if summary:
                points.append(point)
                misses.append(_misses(summary, steps))
        centre = best_point(np.array(points), np.array(misses))
    return _config(course, centre)


def fit_course() -> int:
    """Of the courses that give the paper's users and φ, the one nearest to `EARLY_USERS`."""
    users = np.array([_PAPER["users_16384"], _PAPER["users_25000"]], dtype=np.float64)
    usual = users[1] / LONG_RUN
    suitable = []
    with progress("Trying courses of arrivals", len(COURSES)) as advance:
        for course in COURSES:
            advance(course)
            arrivals = GeneratedArrivals(**ASSUMED["arrivals"], rate=usual, course=course)
            early = arrival_counts(arrivals, 0, USER_NETWORK).sum()
            if abs(early / EARLY_USERS - 1) > 2 * COUNT_TOLERANCE:
                continue
            counts = arrival_counts(arrivals, 0, LONG_RUN)
            needed = users / [counts[:SHORT_RUN].sum(), counts.sum()]
            scale = float(needed.mean())
            # Far from its own mean, a course would make `rate` mislead.
            if np.ptp(needed) < 2 * _USER_SLACK and abs(scale - 1) < COUNT_TOLERANCE:
                phi = slope(counts[:SHORT_RUN])
                if abs(phi - float(_PAPER["phi_newcomers"])) < _EXPONENT_SLACK:
                    suitable.append((abs(scale * early - EARLY_USERS), course))
    return min(suitable)[1]


def _misses(summary: Mapping[str, float], steps: int) -> Floats:
    """How far a run is from the paper, in tolerances; NaN where it is too short to tell."""
    misses = {key: (summary[key] / float(_PAPER[key]) - 1) / COUNT_TOLERANCE for key in _COUNTS}
    misses["negative"] = (summary["negative"] - 1) / (1 - MOST_SEEDS)
    told = misses if steps == LONG_RUN else ("linked_users", "strong_posts")
    return np.array([miss if key in told else np.nan for key, miss in misses.items()])


def best_point(points: Floats, misses: Floats) -> Floats:
    """Where a linear model of the misses is smallest, with a slight pull towards the origin.

    The counts pull against each other and each must be met, so the worst miss weighs most.

    >>> grid = np.array([[0.0, 0], [1, 0], [0, 1]])
    >>> best_point(grid, 100 * (grid - [0.5, -2])).round(3).tolist()
    [0.5, -2.0]
    """
    terms = np.c_[np.ones(len(points)), points]
    fitted = np.column_stack(
        [
            np.linalg.lstsq(terms[known], column[known], rcond=None)[0]
            for column, known in zip(misses.T, ~np.isnan(misses.T), strict=True)
        ]
    )

    def badness(point: Floats) -> float:
        expected = fitted[0] + point @ fitted[1:]
        return float(np.linalg.norm(expected, 8) + _PULL_OF_THE_START * point @ point)

    return np.asarray(minimize(badness, np.zeros(points.shape[1])).x)


def _config(course: int, point: Floats) -> Config:
    """`point` says by how many of its factors each number of `START` lies above its start."""
    values = {
        key: _rounded(start * factor**place)
        for (key, (start, factor)), place in zip(START.items(), point, strict=True)
    }
    return Config().changed({**ASSUMED, "arrivals.course": course, **values})


def _rounded(value: float) -> float:
    """Three digits say all that the fit knows, and hide differences between processors."""
    return float(f"{value:.3g}")
