"""Who answers whom, from timing alone: a self-exciting (Hawkes) process in each thread.

A comment comes either from the thread's own appeal, which depends on the thread's age, or in answer
to an earlier comment. Both rates vary with the thread's tone. How much appeal a thread has, and how
long it lasts, also vary at random. Otherwise a popular thread would pass for a heated one.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from emograph.analysis.estimate import Estimate
from emograph.arrays import Floats
from emograph.emotion_effects.fading import Fading, time_scales
from emograph.emotion_effects.likelihood import Fit, maximise
from emograph.emotion_effects.replies import comment_traits
from emograph.emotion_effects.threads import Threads, starts_run

_AGE_BINS = 16
# Each thread has a normal random number, which is integrated over these nodes. It adds to the log
# of the thread's appeal in two ways: alike at every age, and more the older the thread is.
_NODES, _ODDS = hermegauss(7)
_LOADINGS = np.array(
    [np.outer(_NODES, age) for age in (np.ones(_AGE_BINS), np.tanh(np.linspace(-2, 2, _AGE_BINS)))]
)


class _Rates(NamedTuple):
    """The model at one set of parameters."""

    weights: Floats  # of each comment
    heights: Floats  # of each exponential
    factors: Floats  # by node and age
    appeal: Floats  # at each entry
    appeal_by_age: Floats  # integrated over each thread's time in each age bin
    answering: Floats  # by exponential, at each entry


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
        self.of_age = [np.flatnonzero(self.bin == age) for age in range(_AGE_BINS)]
        self.cell = self.bin * len(starts) + threads.thread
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
            [0.6, 0.2],
        ]
        return maximise(self._model, np.concatenate(start))

    def log_ratio(self) -> Estimate:
        return self.fit.sum_of(0)

    def likely_answered(self, values: Floats) -> Floats:
        """For each entry, the mean of `values` over the others' comments that it may answer.

        Each counts by its chance of being the one, and the chance that none is counts as 0.
        """
        threads, rates = self.threads, self._rates(self.fit.values)
        factor = (rates.factors.T @ self._posterior(rates)[2]).take(self.cell)
        order = np.argsort(threads.writer_in_thread, kind="stable")
        own = Fading(threads.clock[order], starts_run(threads.writer_in_thread[order]), self.scales)

        def by_others(weights: Floats) -> Floats:
            sums = self.fading.earlier(weights)
            sums[:, order] -= own.earlier(weights[order])
            return np.asarray(rates.heights / self.scales @ sums)

        whole = factor * rates.appeal + by_others(rates.weights)
        return by_others(rates.weights * values) / whole

    def _rates(self, values: Floats) -> _Rates:
        sizes = [len(self.traits), len(self.scales), len(self.thread_traits), _AGE_BINS]
        on_traits, heights, on_threads, by_age, spreads = np.split(values, np.cumsum(sizes))
        weights = np.exp(on_traits @ self.traits) * ~self.threads.opens
        appeal = np.outer(np.exp(by_age), np.exp(on_threads @ self.thread_traits))
        answering = self.fading.earlier(weights)
        answering *= (np.exp(heights) / self.scales)[:, None]
        return _Rates(
            weights,
            np.exp(heights),
            np.exp(np.tensordot(spreads, _LOADINGS, 1)),
            appeal.take(self.cell),
            appeal * self.exposure,
            answering,
        )

    def _posterior(self, rates: _Rates) -> tuple[float, Floats, Floats]:
        """The log of the evidence, and by node each entry's rate and each thread's probability."""
        rate = rates.factors.take(self.bin, axis=1)
        rate *= rates.appeal
        rate += rates.answering.sum(axis=0)
        rate[:, self.threads.starts] = 1
        logs = self.threads.by_thread(np.log(rate)) + np.log(_ODDS)[:, None]
        logs -= rates.factors @ rates.appeal_by_age
        most = logs.max(axis=0)
        odds = np.exp(logs - most)
        return np.sum(most + np.log(odds.sum(axis=0))), rate, odds / odds.sum(axis=0)

    def _model(self, values: Floats) -> tuple[float, Floats]:
        threads, rates = self.threads, self._rates(values)
        evidence, rate, posterior = self._posterior(rates)
        # Each score is what was seen less what was expected, averaged over the nodes.
        seen = np.divide(posterior.take(threads.thread, axis=1), rate, out=rate)
        seen[:, threads.starts] = 0
        inverse = seen.sum(axis=0)
        due = rates.weights * (rates.heights @ self.reach)
        drawn = rates.weights * (rates.heights / self.scales @ self.fading.later(inverse))
        loaded = np.concatenate([[rates.factors], rates.factors * _LOADINGS])
        arrivals = np.empty((len(loaded), len(threads)))
        for age, entries in enumerate(self.of_age):
            arrivals[:, entries] = loaded[:, :, age] @ seen.take(entries, axis=1)
        arrivals *= rates.appeal
        expected = loaded.transpose(0, 2, 1) @ posterior * rates.appeal_by_age
        by_age = np.bincount(self.cell, arrivals[0], self.exposure.size)
        by_age = by_age.reshape(self.exposure.shape) - expected[0]
        scores = [
            threads.by_thread(self.traits * (drawn - due)),
            threads.by_thread(rates.answering * inverse)
            - rates.heights[:, None] * threads.by_thread(self.reach * rates.weights),
            self.thread_traits * by_age.sum(axis=0),
            by_age,
            threads.by_thread(arrivals[1:]) - expected[1:].sum(axis=1),
        ]
        return evidence - due.sum(), np.vstack(scores)
