"""How far a run is from the paper, and predicting that from other runs."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph.arrays import Floats
from emograph.experiments.paper.claims import CLAIMS, COUNTS, Claim

SEARCHED = [claim for claim in CLAIMS if claim.fitted and not claim.added]

_WEIGHTS = {"clipped": 3, "phi_comments": 3}  # the paper's main findings about the dynamics
_RIDGE = 0.05


def loss(measures: pd.DataFrame) -> Floats:
    """For each row, a smooth count of the results that it misses. The worst count is forgiven."""
    costs = {}
    for claim in SEARCHED:
        beyond = np.maximum(_miss(claim, measures[claim.key].to_numpy(np.float64)) - 0.5, 0)
        cost = np.nan_to_num(beyond / (1 + beyond), nan=1)
        if claim in COUNTS:  # else a forum that hardly anyone returns to would do well
            factor = np.maximum(measures[claim.key].to_numpy(np.float64), 1) / float(claim.paper)
            cost += np.nan_to_num(np.abs(np.log(factor)))
        costs[claim.key] = _WEIGHTS.get(claim.key, 1) * cost
    worst_count = np.max([costs[claim.key] for claim in COUNTS], axis=0)
    return np.asarray(sum(costs.values()) - 0.9 * worst_count)


def _miss(claim: Claim, values: Floats) -> Floats:
    """The distance from the paper, on a scale where the tolerance ends at 1."""
    if claim.yes_or_no:
        return (1 - values) / (1 - claim.low)
    if claim.low == claim.high:
        return 2 * np.abs(values - claim.low)
    if math.isinf(claim.high):
        return claim.low / np.maximum(values, 1e-9)
    if claim.low == 0:
        return values / claim.high
    return np.abs(2 * values - claim.low - claim.high) / (claim.high - claim.low)


def predicted(claim: Claim, known: Floats, values: ArrayLike, wanted: Floats) -> Floats:
    """A measure at the `wanted` features, by regression on its `values` at the `known` ones."""
    targets = np.asarray(values, dtype=np.float64)
    seen = ~np.isnan(targets)
    if claim in COUNTS or math.isinf(claim.high):
        return np.expm1(regression(known[seen], np.log1p(targets[seen]), wanted))
    return regression(known[seen], targets[seen], wanted)


def regression(known: Floats, targets: Floats, wanted: Floats) -> Floats:
    """Ridge regression, since the first rounds have fewer runs than features."""
    if not len(targets):
        return np.full(len(wanted), np.nan)
    centre = known.mean(axis=0)
    x = known - centre
    slopes = np.linalg.solve(x.T @ x + _RIDGE * np.eye(x.shape[1]), x.T @ targets)
    return np.asarray(targets.mean() + (wanted - centre) @ slopes)
