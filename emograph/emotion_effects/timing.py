"""Who answers whom, from timing alone: a self-exciting (Hawkes) process in each thread.

A comment comes either from the thread's own appeal, which depends on the thread's age, or in answer
to an earlier comment. Both rates vary with the thread's tone, and at random from thread to thread.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from emograph.analysis.estimate import Estimate
from emograph.arrays import Floats
from emograph.emotion_effects.fading import Fading, time_scales
from emograph.emotion_effects.likelihood import Fit, maximise
from emograph.emotion_effects.replies import comment_traits
from emograph.emotion_effects.threads import Threads, starts_run

_AGE_BINS = 16
# The two random factors are log-normal, and are integrated over this grid.
(_APPEAL, _APPEAL_ODDS), (_HEAT, _HEAT_ODDS) = hermegauss(7), hermegauss(2)
_NODES = np.array([np.repeat(_APPEAL, len(_HEAT)), np.tile(_HEAT, len(_APPEAL))])
_LOG_ODDS = np.log(np.outer(_APPEAL_ODDS, _HEAT_ODDS)).reshape(-1, 1)


@dataclass(frozen=True, eq=False)
class _Rates:
    """The model at one set of parameters. Rows of two are for appeal, and for answers."""

    weights: Floats  # of each comment
    heights: Floats  # of each exponential
    by_age: Floats
    appeal: Floats  # of each thread
    by_scale: Floats
    at_entries: Floats
    expected: Floats  # comments in each thread
    factors: Floats  # at each node of the grid


class Timing:
    """The fitted process."""

    def __init__(self, threads: Threads) -> None:
        self.threads = threads
        comments, starts = ~threads.opens, threads.starts
        age = threads.clock - threads.clock[threads.opening]
        self.scales = time_scales(np.diff(threads.clock, prepend=0)[comments])
        self.fading = Fading(threads.clock, threads.opens, self.scales)
        self.reach = -np.expm1((threads.clock - threads.end) / self.scales[:, None])

        youngest = np.quantile(age[age > 0], 0.02)
        edges = np.append(0, np.geomspace(youngest, 1.001 * age.max(), _AGE_BINS))
        self.bin = np.searchsorted(edges, age, side="right") - 1
        watched = threads.end - threads.clock[starts]
        self.exposure = np.clip(watched - edges[:-1, None], 0, np.diff(edges)[:, None])

        tone = threads.tone()
        crowd = threads.by_thread(threads.habit) / (threads.by_thread(threads.known) + 2)
        self.traits = np.vstack(
            [comment_traits(threads), np.array([tone, crowd])[:, threads.thread]]
        )
        opening = [threads.negative[starts], threads.habit[starts]]
        self.thread_traits = np.array([tone, crowd, *opening], dtype=np.float64)

    @cached_property
    def fit(self) -> Fit:
        counts = np.bincount(self.bin, ~self.threads.opens, _AGE_BINS) + 0.1
        start = [
            np.zeros(len(self.traits)),
            np.full(len(self.scales), np.log(0.4 / len(self.scales))),
            np.zeros(len(self.thread_traits)),
            np.log(0.4 * counts / np.maximum(self.exposure.sum(axis=1), 1e-9)),
            [0.6, 0.15],
        ]
        return maximise(self._model, np.concatenate(start))

    def log_ratio(self) -> Estimate:
        return self.fit.sum_of(0)

    def likely_answered(self, values: Floats) -> Floats:
        """For each entry, the mean of `values` over the others' comments that it may answer.

        Each counts by its chance of being the one, and the chance that none is counts as 0.
        """
        threads, rates = self.threads, self._rates(self.fit.values)
        factors = (rates.factors @ self._posterior(rates)[2])[:, threads.thread]
        order = np.argsort(threads.writer_in_thread, kind="stable")
        own = Fading(threads.clock[order], starts_run(threads.writer_in_thread[order]), self.scales)

        def by_others(weights: Floats) -> Floats:
            sums = self.fading.earlier(weights)
            sums[:, order] -= own.earlier(weights[order])
            return np.asarray(factors[1] * (rates.heights / self.scales @ sums))

        whole = factors[0] * rates.at_entries[0] + by_others(rates.weights)
        return by_others(rates.weights * values) / whole

    def _rates(self, values: Floats) -> _Rates:
        threads = self.threads
        sizes = [len(self.traits), len(self.scales), len(self.thread_traits), _AGE_BINS]
        on_traits, heights, on_threads, by_age, spreads = np.split(values, np.cumsum(sizes))
        weights = np.exp(on_traits @ self.traits) * ~threads.opens
        heights, by_age = np.exp(heights), np.exp(by_age)
        appeal = np.exp(on_threads @ self.thread_traits)
        by_scale = (heights / self.scales)[:, None] * self.fading.earlier(weights)
        at_entries = np.array([appeal[threads.thread] * by_age[self.bin], by_scale.sum(axis=0)])
        answers = threads.by_thread(weights * (heights @ self.reach))
        expected = np.array([appeal * (by_age @ self.exposure), answers])
        factors = np.exp(spreads[:, None] * _NODES)
        return _Rates(weights, heights, by_age, appeal, by_scale, at_entries, expected, factors)

    def _posterior(self, rates: _Rates) -> tuple[float, Floats, Floats]:
        """The log-likelihood, and by node each entry's rate and each thread's probability."""
        rate = rates.factors.T @ rates.at_entries
        rate[:, self.threads.starts] = 1
        logs = self.threads.by_thread(np.log(rate)) - rates.factors.T @ rates.expected + _LOG_ODDS
        most = logs.max(axis=0)
        odds = np.exp(logs - most)
        return np.sum(most + np.log(odds.sum(axis=0))), rate, odds / odds.sum(axis=0)

    def _model(self, values: Floats) -> tuple[float, Floats]:
        threads, rates = self.threads, self._rates(values)
        thread, count = threads.thread, len(threads.starts)
        total, rate, posterior = self._posterior(rates)
        # Rows 0 and 1 are for the two rates, and rows 2 and 3 for their spreads.
        factors = np.vstack([rates.factors, rates.factors * _NODES])
        seen = factors @ np.divide(posterior.take(thread, axis=1), rate, out=rate)
        seen[:, threads.starts] = 0
        due = factors @ posterior
        heat = due[1, thread] * rates.weights
        drawn = rates.weights * (rates.heights / self.scales @ self.fading.later(seen[1]))
        arrivals = np.bincount(
            self.bin * count + thread, seen[0] * rates.at_entries[0], _AGE_BINS * count
        ).reshape(_AGE_BINS, count)
        by_age = arrivals - rates.by_age[:, None] * self.exposure * (due[0] * rates.appeal)
        scores = [
            threads.by_thread(self.traits * (drawn - heat * (rates.heights @ self.reach))),
            threads.by_thread(rates.by_scale * seen[1])
            - rates.heights[:, None] * threads.by_thread(self.reach * heat),
            self.thread_traits * by_age.sum(axis=0),
            by_age,
            threads.by_thread(seen[2:] * rates.at_entries) - due[2:] * rates.expected,
        ]
        return total, np.vstack(scores)
