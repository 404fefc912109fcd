"""Maximum likelihood over independent threads, with errors that survive a wrong model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.optimize import minimize

from emograph.analysis.estimate import Estimate
from emograph.arrays import Floats

# From parameters to the log-likelihood, and its gradient by parameter (rows) and thread (columns).
Model: TypeAlias = Callable[[Floats], tuple[float, Floats]]

CANNOT_TELL = Estimate(np.nan, np.nan)
# A wide normal prior around the starting values keeps finite what the data leave open.
_PRIOR_PRECISION = 1 / 3.0**2
_NUDGE = 1e-5


@dataclass(frozen=True, eq=False)
class Fit:
    """The best parameters, the inverse of the curvature there, and each thread's gradient."""

    values: Floats
    covariance: Floats
    scores: Floats

    def sum_of(self, *places: int) -> Estimate:
        """The sum of these parameters. Its error is the model's, or the sandwich's if larger."""
        row = self.covariance[list(places)].sum(axis=0)
        threads = np.count_nonzero(row @ self.scores)
        if threads < 2:
            return CANNOT_TELL
        sandwich = np.sum((row @ self.scores) ** 2) * threads / (threads - 1)
        variance = max(row[list(places)].sum(), sandwich)
        return Estimate(float(self.values[list(places)].sum()), float(np.sqrt(variance)))


def maximise(model: Model, start: Floats) -> Fit:
    def penalised(values: Floats) -> tuple[float, Floats]:
        with np.errstate(all="ignore"):  # a trial step may overflow
            total, scores = model(values)
        pull = _PRIOR_PRECISION * (values - start)
        loss, slope = pull @ (values - start) / 2 - total, pull - scores.sum(axis=1)
        return (loss, slope) if np.isfinite(loss + slope.sum()) else (1e30, pull)

    values = start
    for rounds in (8, 20, 200):  # the scale of each parameter is better known after each
        scores = model(values)[1]
        scores = scores - scores.mean(axis=1, keepdims=True)
        sizes, axes = np.linalg.eigh(scores @ scores.T + np.eye(len(start)))
        values = _descend(penalised, values, axes / np.sqrt(sizes), rounds)
    slope = penalised(values)[1]
    nudged = [penalised(values + _NUDGE * axis)[1] for axis in np.eye(len(start))]
    curvature = (np.array(nudged) - slope) / _NUDGE
    sizes, axes = np.linalg.eigh((curvature + curvature.T) / 2)
    return Fit(values, axes / np.maximum(sizes, _PRIOR_PRECISION) @ axes.T, model(values)[1])


def _descend(loss: Model, origin: Floats, axes: Floats, rounds: int) -> Floats:
    def along_axes(steps: Floats) -> tuple[float, Floats]:
        value, slope = loss(origin + axes @ steps)
        return value, slope @ axes

    options = {"maxiter": rounds, "gtol": 0.02, "ftol": 0, "maxcor": 30}
    found = minimize(along_axes, 0 * origin, jac=True, method="L-BFGS-B", options=options)
    return np.asarray(origin + axes @ found.x)


def regress(outcome: Floats, columns: list[Floats], clusters: np.ndarray) -> Estimate:
    """The least-squares slope on the first column, with its error clustered."""
    controls = np.column_stack([np.ones(len(outcome)), *columns[1:]])
    both = np.column_stack([outcome, columns[0]])
    y, x = (both - controls @ np.linalg.lstsq(controls, both, rcond=None)[0]).T
    if x @ x < 1e-9:
        return CANNOT_TELL
    slope = x @ y / (x @ x)
    misses = y - slope * x
    variance = max(np.sum(np.bincount(clusters, x * misses) ** 2), np.mean(misses**2) * (x @ x))
    variance *= len(y) / (len(y) - controls.shape[1] - 1)
    return Estimate(float(slope), float(np.sqrt(variance) / (x @ x)))
