"""Fitting the twin's weights by maximum likelihood, with the EM algorithm."""

from copy import copy
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from emograph.arrays import Floats
from emograph.twin.features import features_of
from emograph.twin.kernels import (
    CHILD_KINDS,
    CLASSES,
    KERNELS,
    RATES,
    SEASONED,
    TYPES,
    action_type,
    lately,
)
from emograph.twin.past import Past

ROUNDS = 60
_MEMORY_DAYS = 90
_MOST_ACTIONS = 20_000  # more would cost time and change next to nothing
_OWN_CHANCE_AFTER = 3  # actions by which a user's chance of opening a thread is shrunk
_USUAL_OPENINGS = 1  # by which the recent pace of new threads is shrunk
_TINY = 1e-300


class Weights(NamedTuple):
    """Expected numbers of children of one action, with a last axis for the kernels, and shares.

    Attributes:
        habit: By its author, anywhere; a row per class of experience.
        follow_up: By its author, in its thread.
        reply: By someone else who was in its thread before.
        passer_by: By anyone, in its thread; a row for a comment and one for an opening.
        who: The `SEASONED` groups and kernels by which a passer-by is drawn.
        where: The kernels by which a thread is drawn from the recently active; last, from all.
        returns: Actions a day that each known user makes for no visible reason.
        opening: Per known user, the chance that acting "anywhere" opens a thread. Then the same
            for any later user, and last for a newcomer's first action.
    """

    habit: Floats
    follow_up: Floats
    reply: Floats
    passer_by: Floats
    who: Floats
    where: Floats
    returns: Floats
    opening: Floats

    def children(self) -> Floats:
        """Expected children by the parent's type, the kind of child and the kernel."""
        experience, opens, company = np.indices((CLASSES, 2, 2)).reshape(3, -1)
        table = np.empty((TYPES, CHILD_KINDS, KERNELS))
        table[action_type(experience, opens, company)] = np.stack(
            [
                self.habit[experience],
                np.tile(self.follow_up, (TYPES, 1)),
                np.outer(company, self.reply),
                self.passer_by[opens],
            ],
            axis=1,
        )
        return table


class Likelihood:
    """Of the log's recent actions, which fade over 90 days or eight horizons."""

    def __init__(self, past: Past, horizon: float) -> None:
        time, memory = past.chain.time, max(_MEMORY_DAYS, 8 * horizon)
        self.first = max(past.since(3 * memory), len(time) - _MOST_ACTIONS, 0)
        self.first = min(self.first, max(len(time) - 200, 0))  # a site that died has few lately
        self.features = features_of(past, self.first)
        self.past, self.time = past, time[self.first :]
        memory = max(memory, -self.time[0] / 3)
        self.counts = np.exp(self.time / memory)
        self.lately = np.exp(self.time / lately(horizon)) / self.counts
        began = np.maximum(time, self.time[0])
        self.known = float(memory * (1 - np.exp(began[past.arrives] / memory)).sum())
        self.exposure = np.empty((TYPES, KERNELS))
        for kernel, rate in enumerate(RATES):
            rows = slice(past.since(40 / rate - self.time[0]), None)
            slower = rate - 1 / memory or 1e-12
            within = np.exp(rate * (time[rows] - began[rows]) + began[rows] / memory)
            within *= -np.expm1(np.maximum(slower * began[rows], -50)) * rate / slower
            self.exposure[:, kernel] = np.bincount(past.types[rows], within, TYPES)

    def refit(self, rng: np.random.Generator) -> Weights:
        """With a random weight on each action, as in the Bayesian bootstrap, and a random start.

        Habit and passing by can explain the same actions, and EM then stays near where it began.
        """
        other = copy(self)
        other.counts = self.counts * rng.exponential(size=len(self.counts))
        return other.fit(passing=0.02 * rng.lognormal())

    def fit(self, passing: float = 0.02) -> Weights:
        """The weights after `ROUNDS` rounds of EM, with those of passers-by starting as given."""
        weights = Weights(
            np.full((CLASSES, KERNELS), 0.08),
            np.full(KERNELS, 0.02),
            np.full(KERNELS, 0.02),
            np.full((2, KERNELS), passing),
            np.full(KERNELS * len(SEASONED), 1 / KERNELS / len(SEASONED)),
            np.full(KERNELS + 1, 1 / (KERNELS + 1)),
            np.array([0.01 * self.counts.sum() / max(self.known, 1)]),
            np.full(len(self.past.chain.made) + 2, 0.2),
        )
        with threadpool_limits(1):  # these products are too small to share out
            for _ in range(ROUNDS):
                weights, opening_tempo = self._improved(weights)
        odds = opening_tempo * weights.opening / (1 - weights.opening)
        return weights._replace(opening=odds / (1 + odds))

    def _improved(self, weights: Weights) -> tuple[Weights, float]:
        """Share each action among its possible causes, and set each weight to its share.

        The second result is the threads opened of late, over those that the weights expect.
        """
        seen, past, rows = self.features, self.past, slice(self.first, None)
        opens, arrives = past.opens[rows], past.arrives[rows]
        author = np.where(arrives, len(weights.opening) - 1, past.chain.user[rows])
        habit = seen.habit @ weights.habit.ravel() + weights.returns + arrives
        passing, who = seen.passer_by @ weights.passer_by.ravel(), seen.who @ weights.who
        staying = 1 - weights.opening[author]
        here = np.where(opens, 1 - staying, staying * (seen.where @ weights.where))
        engaged = seen.follow_up @ weights.follow_up + seen.reply @ weights.reply
        share = self.counts / (habit * here + engaged + passing * who + _TINY)

        anywhere = share * habit * here
        opened = np.bincount(author, anywhere * opens, len(weights.opening))
        tried = np.bincount(author, anywhere, len(weights.opening))
        usual = (opened[:-1].sum() + 0.01) / (tried[:-1].sum() + 1)
        late = self.lately * anywhere
        tempo = (late @ opens + _USUAL_OPENINGS) / (late @ (1 - staying) + _USUAL_OPENINGS)
        exposure = self.exposure.reshape(CLASSES, 2, 2, KERNELS)

        def rate(weight: Floats, feature: Floats, by: Floats, exposed: Floats) -> Floats:
            # One more parent without children keeps a weight near 0 where the log is silent.
            return np.asarray(weight * (by @ feature).reshape(weight.shape) / (exposed + 1))

        def mixture(weight: Floats, feature: Floats, by: Floats) -> Floats:
            chosen = weight * (by @ feature) + 1e-3
            return np.asarray(chosen / chosen.sum())

        improved = Weights(
            rate(weights.habit, seen.habit, share * here, exposure.sum(axis=(1, 2))),
            rate(weights.follow_up, seen.follow_up, share, exposure.sum(axis=(0, 1, 2))),
            rate(weights.reply, seen.reply, share, exposure[:, :, 1].sum(axis=(0, 1))),
            rate(weights.passer_by, seen.passer_by, share * who, exposure.sum(axis=(0, 2))),
            mixture(weights.who, seen.who, share * passing),
            mixture(weights.where, seen.where, share * habit * staying),
            weights.returns * (share * here)[~arrives].sum() / (self.known + 1),
            (opened + _OWN_CHANCE_AFTER * usual) / (tried + _OWN_CHANCE_AFTER),
        )
        return improved, float(tempo)
