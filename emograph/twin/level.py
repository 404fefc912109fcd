"""How busy the site will be, and how far off the twin has been about that in the past.

The expected number of actions is linear in the children that past actions have yet to have, and in
the rate of newcomers. So it is cheap to work out for every past moment, and to compare with what
came. Each future gets a random level, as uncertain as those errors show.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm
from scipy.special import stdtrit

from emograph.arrays import Floats, Ints
from emograph.twin.kernels import FIRST_SLOW, KERNELS, RATES, lately
from emograph.twin.likelihood import Weights
from emograph.twin.past import Past

_BINS = 8  # per horizon
_MOST_HORIZONS = 40
_TEMPO_MEMORY = 1.5  # times the memory of the other averages
_SMOOTHED_SHARE = 0.15  # of the forecast, in logarithms, that the smoothed level decides
_ERROR_MEMORY = 4  # horizons
_USUAL_ERROR = 0.1  # beyond chance, in logarithms; it counts as one horizon of the log's own
_LEAST_FREEDOM = 12
_DEVIATIONS_PER_MEAN_ERROR = 1.25  # for a normal distribution; one freak week sways it less
_TOGETHER = 0.7  # correlation of the levels of newcomers and of all actions
_MOST_GROWTH = 3.0  # over the smoothed level, beyond which a fit counts as running away
_MOST_QUICK_CHILDREN = 0.97
_FARTHEST = 2.5  # from the middle level, in logarithms
# Additive recurrences spread any number of futures evenly; the first is the middle one.
_STRIDES = np.array([0.6180339887498949, 0.4142135623730951])


class Spread(NamedTuple):
    """Student's distribution for the logarithm of a level."""

    scale: float
    freedom: float


@dataclass(frozen=True)
class Level:
    """The site's activity over one horizon.

    Attributes:
        tempo: The factor on the slow kernels of past actions: seen over expected of late.
        damping: The factor on all weights that keeps the fit from running away, or 1.
        newcomers: Per day.
        carried: The actions expected from the past, with all their descendants.
        per_newcomer_rate: The actions that one newcomer a day brings.
        actions: The middle forecast.
        error: The standard deviation of past errors, in logarithms.
    """

    tempo: float
    damping: float
    newcomers: float
    carried: float
    per_newcomer_rate: float
    actions: float
    error: float
    spread: Spread
    newcomer_spread: Spread

    @classmethod
    def of(cls, past: Past, weights: Weights, horizon: float) -> "Level":
        """For a horizon in days on the site's clock."""
        bins = _Bins(past, weights, horizon)
        smoothed = bins.average(bins.actions) * _BINS
        damping = min(1.0, _MOST_QUICK_CHILDREN / max(bins.children[:FIRST_SLOW].sum(), 1e-9))
        for _ in range(40):
            carried, per_rate = bins.expected(damping)
            rate = bins.average(bins.newcomers) / bins.width
            own = carried + rate * per_rate
            if own[-1] <= _MOST_GROWTH * smoothed[-1] + 10:
                break
            damping *= 0.95
        actions = own ** (1 - _SMOOTHED_SHARE) * np.maximum(smoothed, own / 10) ** _SMOOTHED_SHARE
        error, spread = _errors(actions, bins.actions, bins.clustering(damping))
        return cls(
            float(bins.tempo[-1]),
            damping,
            float(rate[-1]),
            float(carried[-1]),
            per_rate,
            float(actions[-1]),
            error,
            spread,
            _errors(rate * horizon, bins.newcomers, 1.0)[1],
        )

    def draw(self, futures: Ints) -> tuple[Floats, Floats]:
        """For each future, the factor on the past's children, and the newcomers per day."""
        chances = ((0.5 + np.outer(futures, _STRIDES)) % 1).clip(1e-4, 1 - 1e-4)
        site = stdtrit(self.spread.freedom, chances[:, 0])
        own = stdtrit(self.newcomer_spread.freedom, chances[:, 1])
        arrivals = self.newcomer_spread.scale * (_TOGETHER * site + (1 - _TOGETHER**2) ** 0.5 * own)
        actions = self.actions * np.exp((self.spread.scale * site).clip(-_FARTHEST, _FARTHEST))
        newcomers = self.newcomers * np.exp(arrivals.clip(-_FARTHEST, _FARTHEST))
        usual = self.carried / (self.carried + self.newcomers * self.per_newcomer_rate + 1e-12)
        rest = np.maximum(actions - newcomers * self.per_newcomer_rate, usual * actions / 3)
        return rest / max(self.carried, 1e-12), newcomers


class _Bins:
    """The recent past in eighths of a horizon. Each row describes the end of its bin."""

    def __init__(self, past: Past, weights: Weights, horizon: float) -> None:
        self.horizon, self.width = horizon, horizon / _BINS
        self.memory = lately(horizon) / self.width
        count = int(np.clip(past.span / self.width, 1, _BINS * _MOST_HORIZONS))
        ago = -past.chain.time
        age = np.minimum(ago / self.width, count).astype(np.int64)
        place, lag = count - age, ago - age * self.width  # bin 0 holds all that is older

        def total(values: Floats | None = None) -> Floats:
            return np.bincount(place, values, count + 1).astype(np.float64)

        self.actions, arrived = total()[1:], total(past.arrives.astype(np.float64))
        self.newcomers = arrived[1:]
        self.returning = weights.returns * np.cumsum(arrived)[1:]
        by_type = weights.children().sum(axis=1)
        due, due_first, unborn = np.zeros((3, count + 1, KERNELS))
        for kernel, rate in enumerate(RATES):
            own = by_type[:, kernel].take(past.types)
            due[:, kernel], due_first[:, kernel] = total(own), total(own * past.arrives)
            unborn[:, kernel] = total(own * np.exp(-np.minimum(rate * lag, 50)))
        pending = _faded(unborn, np.exp(-RATES * self.width))
        self.pending, born = pending[1:], pending[:-1] + due[1:] - pending[1:]

        recent = np.exp(-np.arange(count)[::-1] / (2 * self.memory)) + 1e-9
        self.children = (
            recent @ (due - due_first)[1:] / (recent @ (self.actions - self.newcomers) + 1)
        )
        self.first_children = recent @ due_first[1:] / (recent @ self.newcomers + 1e-9)
        slow = born[:, FIRST_SLOW:].sum(axis=1) + self.returning * self.width
        unexplained = self.actions - self.newcomers - born[:, :FIRST_SLOW].sum(axis=1)
        seen, expected = (self.average(each, _TEMPO_MEMORY) for each in (unexplained, slow))
        self.tempo = (seen / (expected + 1e-12)).clip(0.02, 4)

    def average(self, values: Floats, longer: float = 1) -> Floats:
        left = np.exp(-1 / (longer * self.memory))
        return _faded(values, left) / _faded(np.ones(len(values)), left)

    def expected(self, damping: float) -> tuple[Floats, float]:
        """The actions of the next horizon that follow from the past, and per newcomer a day."""
        arrivals, returns, actions = range(KERNELS, KERNELS + 3)
        change = np.zeros((KERNELS + 3, KERNELS + 3))
        change[:KERNELS, :KERNELS] = np.outer(damping * self.children, RATES) - np.diag(RATES)
        change[:KERNELS, arrivals] = damping * self.first_children
        change[:KERNELS, returns] = damping * self.children
        change[actions, :actions] = [*RATES, 1, 1]
        each = expm(change * self.horizon)[actions]
        caused = damping * self.pending * each[:KERNELS]
        slow = caused[:, FIRST_SLOW:].sum(axis=1) + self.returning * each[returns]
        return caused[:, :FIRST_SLOW].sum(axis=1) + self.tempo * slow, float(each[arrivals])

    def clustering(self, damping: float) -> float:
        """The variance of a horizon's count over its mean, from chance in the branching alone."""
        reach = RATES * self.horizon
        within = damping * self.children @ (1 + np.expm1(-reach) / reach)
        return float(1 / (1 - min(within, 0.9)) ** 2)


def _faded(values: Floats, left: Floats | float) -> Floats:
    sums = values.copy()
    for row in range(1, len(sums)):
        sums[row] += left * sums[row - 1]
    return sums


def _errors(forecasts: Floats, counts: Floats, clustering: float) -> tuple[float, Spread]:
    """The size of past errors, and the part of it that the simulation's own chance lacks."""
    came = (np.cumsum(counts)[_BINS:] - np.cumsum(counts)[:-_BINS])[_BINS:]
    said = forecasts[_BINS : _BINS + len(came)]  # a first horizon is too little to go by
    weight = np.exp(-np.arange(len(came))[::-1] / (_BINS * _ERROR_MEMORY)) / _BINS
    by_chance = clustering / (np.r_[said, forecasts[-1]] + clustering)
    errors = _DEVIATIONS_PER_MEAN_ERROR * np.abs(np.log((came + 1) / (said + 1)))
    errors, weight = np.r_[errors, (_USUAL_ERROR**2 + by_chance[-1]) ** 0.5], np.r_[weight, 1]
    error = float(np.average(errors, weights=weight))
    beyond = max(error**2 - np.average(by_chance, weights=weight), error**2 / 10)
    return error, Spread(beyond**0.5, _LEAST_FREEDOM + weight.sum())
