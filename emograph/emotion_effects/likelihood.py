"""Maximum likelihood over independent threads, with errors that survive a wrong model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.optimize import minimize
from scipy.sparse.linalg import LinearOperator, cg

from emograph.analysis.estimate import Estimate
from emograph.arrays import Floats, Ints, Records

# From parameters to the log-likelihood, and its gradient by parameter (rows) and thread (columns).
Model: TypeAlias = Callable[[Floats], tuple[float, Floats]]

CANNOT_TELL = Estimate(np.nan, np.nan)
# A wide normal prior around the starting values keeps finite what the data leave open.
_PRIOR_PRECISION = 1 / 3.0**2
_NUDGE = 1e-3


@dataclass(frozen=True, eq=False)
class Fit:
    """The best parameters. Along `axes`, each has a standard error of roughly 1."""

    model: Model
    values: Floats
    axes: Floats

    def sum_of(self, *places: int) -> Estimate:
        """The sum of these parameters. Its error is the model's, or the sandwich's if larger."""
        scores, axes = self.model(self.values)[1], self.axes
        slope = scores.sum(axis=1)

        def curvature(steps: Floats) -> Floats:
            way = axes @ steps
            nudge = _NUDGE / max(float(np.linalg.norm(steps)), 1e-100)
            change = slope - self.model(self.values + nudge * way)[1].sum(axis=1)
            return np.asarray((change / nudge + _PRIOR_PRECISION * way) @ axes)

        # Only one row of the inverse curvature is needed, which takes a few conjugate gradients.
        operator = LinearOperator(axes.shape, curvature, dtype=np.float64)
        row = axes @ cg(operator, axes[list(places)].sum(axis=0), rtol=0.02, maxiter=len(axes))[0]
        influence = row @ scores
        threads = np.count_nonzero(influence)
        if threads < 2 or not np.isfinite(influence).all():
            return CANNOT_TELL
        variance = max(row[list(places)].sum(), influence @ influence * threads / (threads - 1))
        return Estimate(float(self.values[list(places)].sum()), float(np.sqrt(variance)))


def maximise(model: Model, start: Floats) -> Fit:
    def penalised(values: Floats) -> tuple[float, Floats]:
        with np.errstate(all="ignore"):  # a trial step may overflow
            total, scores = model(values)
            pull = _PRIOR_PRECISION * (values - start)
            loss, slope = pull @ (values - start) / 2 - total, pull - scores.sum(axis=1)
            return (float(loss), slope) if np.isfinite(loss + slope.sum()) else (1e30, pull)

    values = start
    for rounds in (5, 6, 10, 200):  # the scale of each parameter is better known after each
        scores = model(values)[1]
        scores = scores - scores.mean(axis=1, keepdims=True)
        sizes, axes = np.linalg.eigh(scores @ scores.T + np.eye(len(start)))
        axes = axes / np.sqrt(np.maximum(sizes, 1))
        values, is_done = _descend(penalised, values, axes, rounds)
        if is_done:
            break
    return Fit(model, values, axes)


def _descend(loss: Model, origin: Floats, axes: Floats, rounds: int) -> tuple[Floats, bool]:
    def along_axes(steps: Floats) -> tuple[float, Floats]:
        value, slope = loss(origin + axes @ steps)
        return value, slope @ axes

    options = {"maxiter": rounds, "gtol": 0.05, "ftol": 0, "maxcor": 30}
    found = minimize(along_axes, 0 * origin, jac=True, method="L-BFGS-B", options=options)
    return origin + axes @ found.x, found.success


def regress(outcome: Records, columns: list[Records], clusters: Ints) -> Estimate:
    """The least-squares slope on the first column, with its error clustered."""
    controls = np.column_stack([np.ones(len(outcome)), *columns[1:]])
    both = np.column_stack([outcome, columns[0]]).astype(np.float64)
    y, x = (both - controls @ np.linalg.lstsq(controls, both, rcond=None)[0]).T
    if x @ x < 1e-9:
        return CANNOT_TELL
    slope = x @ y / (x @ x)
    misses = y - slope * x
    variance = max(np.sum(np.bincount(clusters, x * misses) ** 2), np.mean(misses**2) * (x @ x))
    variance *= len(y) / (len(y) - controls.shape[1] - 1)
    return Estimate(float(slope), float(np.sqrt(variance) / (x @ x)))
