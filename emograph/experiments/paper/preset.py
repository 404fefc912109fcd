"""Fitting the paper preset: the best inputs near those that trial runs found.

Single runs are too noisy to compare. So each round scatters runs around the best point so far,
regresses every fitted result on the inputs, and moves to where the regression does best.
"""

from typing import Any

import numpy as np
import pandas as pd

from emograph.arrays import Floats
from emograph.config import Config
from emograph.experiments.members import Member, Scenario
from emograph.experiments.paper.inputs import RANGES, START, input_settings, numbers_at, point_of
from emograph.experiments.paper.loss import SEARCHED, loss, predicted
from emograph.experiments.paper.measures import LONG_RUN, FittedMeasures
from emograph.experiments.pool import Pool

READING = {"redraw": "on_exposure", "field_scale": "normalised"}
# How far a round's runs lie from its centre, as a share of each number's range. Others stay fixed.
STRIDES = {
    "delay.zero": 0.02,
    "delay.exponent": 0.025,
    "lifetime.median": 0.06,
    "lifetime.sigma": 0.15,
    "posts_per_action": 0.08,
    "arrivals.daily": 0.2,
}
ROUNDS = (24, 24, 24)  # the runs in each. Every run has a seed of its own, from 0 on.

_CANDIDATES = 4000


def fit_preset(pool: Pool) -> Config:
    """The paper's stated values, with fitted arrivals, delays, lifetimes and posting chances."""
    centre = np.zeros(len(STRIDES))
    points: list[Floats] = []
    summaries: list[dict[str, Any]] = []
    for number, runs in enumerate(ROUNDS):
        tried = centre + np.random.default_rng(number).uniform(-1, 1, (runs, len(STRIDES)))
        members = [
            Member(Scenario("paper", _config(point)), seed, LONG_RUN)
            for seed, point in enumerate(tried, len(points))
        ]
        points.extend(tried)
        summaries += pool.summarize(members, FittedMeasures(), f"Round {number + 1}")
        measures = pd.DataFrame(summaries, columns=[claim.key for claim in SEARCHED], dtype=float)
        centre = best_point(np.array(points), measures, centre)
    return _config(centre)


def best_point(points: Floats, measures: pd.DataFrame, centre: Floats) -> Floats:
    """Within one stride of `centre`, where the regression expects the least loss."""
    rng, best = np.random.default_rng(0), centre
    for reach in (1, 0.5, 0.25, 0.1):
        wanted = best + reach * rng.uniform(-1, 1, (_CANDIDATES, len(centre)))
        wanted = wanted.clip(centre - 1, centre + 1)
        expected = {it.key: predicted(it, points, measures[it.key], wanted) for it in SEARCHED}
        # Without this pull, a number that hardly matters would drift to the edge.
        pull = 0.05 * np.sum((wanted - centre) ** 2, axis=1)
        best = wanted[np.argmin(loss(pd.DataFrame(expected)) + pull)]
    return best


def _config(strides: Floats) -> Config:
    """`strides` says by how many strides each number lies above its start."""
    moved = dict(zip(STRIDES, strides * list(STRIDES.values()), strict=True))
    point = point_of(START) + [moved.get(key, 0) for key in RANGES]
    return Config().changed(READING | input_settings(numbers_at(point.clip(0, 1))))
