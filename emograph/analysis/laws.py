"""Distributions of whole numbers: logarithmic bins, and laws fitted by maximum likelihood."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph.analysis.estimate import Estimate
from emograph.arrays import Floats
from emograph.errors import ConfigError, suggestion

Law: TypeAlias = Literal["power-law", "cutoff-power-law", "q-exponential"]

FEWEST_SAMPLES = 50
FEWEST_DISTINCT = 5
_BINS_PER_DECADE = 6
_LARGEST = 1e9


def _power_law(x: Floats, tau: float) -> Floats:
    return -tau * np.log(x)


def _cutoff_power_law(x: Floats, tau: float, log_scale: float) -> Floats:
    return np.asarray(-tau * np.log(x) - x / np.exp(log_scale))


def _q_exponential(x: Floats, q: float, log_scale: float) -> Floats:
    scaled = x / np.exp(log_scale)
    if q == 1:
        return np.asarray(-scaled)
    with np.errstate(divide="ignore"):  # below q = 1 the law ends at a finite x
        return np.asarray(np.log1p(np.maximum((q - 1) * scaled, -1)) / (1 - q))


# Each law's log-weight, and where the search for its shape begins.
_LAWS: Mapping[str, tuple[Callable[..., Floats], float]] = {
    "power-law": (_power_law, 2.0),
    "cutoff-power-law": (_cutoff_power_law, 1.0),
    "q-exponential": (_q_exponential, 1.3),
}


@dataclass(frozen=True)
class LawFit:
    """A law fitted to the `samples` values from `low` up, of which the largest is `high`.

    Attributes:
        shape: τ of the power laws, or q of the q-exponential.
        scale: X₀. None for the plain power law, and where the data do not show one.
        distance: The largest gap between the fitted and the observed cumulative distribution
            (Kolmogorov-Smirnov). Above about 1.4/√samples the law is only an approximation.
    """

    law: Law
    shape: Estimate
    scale: Estimate | None
    low: int
    high: int
    samples: int
    distance: float
    _point: tuple[float, ...]

    def probability(self, x: ArrayLike) -> Floats:
        """The fitted chance of each value, among the values from `low` up."""
        at = np.asarray(x, dtype=np.float64)
        return np.exp(_log_chance(self.law, self._point, at, _support(self.low)))


def fit_law(values: ArrayLike, law: Law, *, low: int = 1) -> LawFit | None:
    """Fit a broad distribution to whole numbers, by discrete maximum likelihood.

    Args:
        values: Whole numbers, such as degrees.
        law: ``"power-law"`` for P(x) ∝ x^-τ; ``"cutoff-power-law"`` for x^-τ exp(-x/X₀), as the
            paper's users; or ``"q-exponential"`` for [1 - (1-q) x/X₀]^(1/(1-q)), as its posts.
        low: Smaller values are left out.

    Returns:
        The fit, or None with fewer than 50 values, or fewer than 5 different ones.

    >>> sample = np.random.default_rng(1).zipf(2.5, size=20_000)
    >>> round(fit_law(sample, "power-law").shape.value, 1)
    2.5
    """
    from scipy.optimize import minimize

    if law not in _LAWS:
        raise ConfigError(f"No law is called {law!r}. {suggestion(law, _LAWS)}")
    if low < 1:
        raise ConfigError(f"A law begins at 1 or above, not at {low}.")
    sample = np.asarray(values, dtype=np.float64)
    x, counts = np.unique(sample[sample >= low], return_counts=True)
    if counts.sum() < FEWEST_SAMPLES or len(x) < FEWEST_DISTINCT:
        return None
    support = _support(low)

    def cost(point: Floats) -> float:
        return float(-counts @ _log_chance(law, tuple(point), x, support))

    guess = [_LAWS[law][1], np.log(np.average(x, weights=counts))]
    bounds = [(-50, 50), (np.log(1e-3), np.log(_LARGEST))]
    free = 1 if law == "power-law" else 2
    with np.errstate(invalid="ignore"):
        point = minimize(cost, guess[:free], method="Nelder-Mead", bounds=bounds[:free]).x
        errors = _standard_errors(cost, point)
    scale = None
    if free == 2 and errors[1] < 1:
        scale = Estimate(float(np.exp(point[1])), float(np.exp(point[1]) * errors[1]))
    points, widths = support
    fitted = np.cumsum(widths * np.exp(_log_chance(law, tuple(point), points, support)))
    observed = np.r_[0, np.cumsum(counts)][np.searchsorted(x, points + widths / 2)] / counts.sum()
    return LawFit(
        law,
        Estimate(float(point[0]), float(errors[0])),
        scale,
        low,
        int(x[-1]),
        int(counts.sum()),
        float(np.abs(fitted - observed).max()),
        tuple(point.tolist()),
    )


def _support(low: int) -> tuple[Floats, Floats]:
    """Midpoints and widths of blocks of whole numbers: single ones first, then 2% wide."""
    edges = np.unique(np.round(np.geomspace(low, _LARGEST, 1000)))
    return (edges[:-1] + edges[1:] - 1) / 2, np.diff(edges)


def _log_chance(
    law: str, point: tuple[float, ...], x: Floats, support: tuple[Floats, Floats]
) -> Floats:
    log_weight = _LAWS[law][0]
    weights = log_weight(support[0], *point)
    top = weights.max()
    return np.asarray(log_weight(x, *point) - top - np.log(support[1] @ np.exp(weights - top)))


def _standard_errors(cost: Callable[[Floats], float], point: Floats) -> Floats:
    """From the curvature of the likelihood. A scale that it is flat in gets no error."""
    size = 1e-3
    moves = size * np.eye(len(point))
    curvature = np.array(
        [
            [
                cost(point + a + b)
                - cost(point + a - b)
                - cost(point - a + b)
                + cost(point - a - b)
                for a in moves
            ]
            for b in moves
        ]
    ) / (4 * size**2)
    if np.isfinite(curvature).all() and np.linalg.eigvalsh(curvature).min() > 0.01:
        return np.asarray(np.sqrt(np.diag(np.linalg.inv(curvature))))
    return np.array([curvature[0, 0] ** -0.5 if curvature[0, 0] > 0 else np.nan, np.nan])


def log_bin_edges(largest: float) -> Floats:
    """Whole-numbered edges from 1 to beyond `largest`, six to a decade once they can be."""
    count = np.ceil(_BINS_PER_DECADE * np.log10(largest + 1)) + 1
    return np.unique(np.round(10 ** (np.arange(count + 1) / _BINS_PER_DECADE)))


def log_binned(values: ArrayLike) -> pd.DataFrame:
    """The distribution of whole numbers in logarithmic bins. Empty bins and zeros are not listed.

    Args:
        values: Whole numbers, such as degrees.

    Returns:
        ``value`` (the bin's geometric middle), ``probability`` (per whole number, as a share of all
        values) and ``count``.

    >>> log_binned([1, 1, 1, 2]).values.tolist()
    [[1.0, 0.75, 3.0], [2.0, 0.25, 1.0]]
    """
    sample = np.asarray(values, dtype=np.float64)
    edges = log_bin_edges(sample.max(initial=1))
    counts = np.histogram(sample, edges)[0]
    columns = {
        "value": np.sqrt(edges[:-1] * (edges[1:] - 1)),
        "probability": counts / np.diff(edges) / max(len(sample), 1),
        "count": counts,
    }
    return pd.DataFrame(columns)[counts > 0].reset_index(drop=True)
