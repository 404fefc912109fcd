"""The emotion of a simulated action: its writer's habit, its thread's tone, what was just read."""

from typing import NamedTuple

import numpy as np

from emograph.arrays import Floats, Ints
from emograph.twin.past import NONE, Past

_FEWEST = 30  # rated actions
_MOST = 50_000
_RECENT = 4000  # actions whose distribution the future keeps
_QUANTILES = 257
_ROUNDS = 12


class Mood(NamedTuple):
    """One emotion. All arrays are empty where the log has too little of it.

    A simulated value is a sum of the parts below. It is then moved to the real value of the same
    rank, so that a scorer's quirks, such as many exact zeros, are kept.

    Attributes:
        habits, tones: Shrunken estimates per known user and thread.
        spreads: The standard deviations of habits and of tones, from which new ones are drawn, and
            of the whole site's mood from one period to the next.
        residuals: What recent actions leave unexplained.
        sums: The quantiles of recent sums.
        values: The quantiles of recent real values.
    """

    habits: Floats
    tones: Floats
    spreads: Floats
    residuals: Floats
    sums: Floats
    values: Floats

    @classmethod
    def fit(cls, past: Past, emotion: str, contagion: float, period: float) -> "Mood":
        """Random intercepts for writer and thread by backfitting, with this share passed on."""
        everything = past.history.actions[emotion].to_numpy()
        rows = np.flatnonzero(~np.isnan(everything))[-_MOST:]
        if len(rows) < _FEWEST:
            return cls(*np.zeros((6, 0)))
        chain, values = past.chain, everything[rows]
        user, post, before = chain.user[rows], chain.post[rows], chain.previous[rows]
        of_late = int(np.count_nonzero(rows >= past.since(4 * period)))
        recent = slice(-max(min(_RECENT, of_late), 200), None)
        ranks = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
        quantiles = np.quantile(values[recent], ranks, method="inverted_cdf")
        read = np.where((before != NONE) & (chain.user[before] != user), everything[before], np.nan)
        passed = contagion * np.nan_to_num(read - quantiles.mean())
        own = values - values.mean() - passed

        habits, tones = np.zeros(len(chain.made)), np.zeros(len(chain.latest))
        noise = float(own.var()) + 1e-9
        of_habits = of_tones = noise / 10
        for _ in range(_ROUNDS):
            habits, of_habits = _shrunken(own - tones[post], user, len(habits), noise, of_habits)
            tones, of_tones = _shrunken(own - habits[user], post, len(tones), noise, of_tones)
            residuals = own - habits[user] - tones[post]
            noise = float(residuals @ own / len(own)) + 1e-9
        residuals *= (noise / (residuals.var() + 1e-12)) ** 0.5  # fitted ones are too small

        # Future actions fall mostly in threads to come, whose tones are drawn in full.
        rng = np.random.default_rng(0)
        explained = np.resize((habits[user] + passed)[recent], 4 * _RECENT)
        sums = explained + rng.choice(residuals[recent], len(explained))
        sums += rng.normal(0, of_tones**0.5, len(sums))
        drift = _drift(chain.time[rows], values, period, noise + of_tones)
        spreads = np.array([of_habits**0.5, of_tones**0.5, drift])
        return cls(habits, tones, spreads, residuals[recent], np.quantile(sums, ranks), quantiles)

    @property
    def known(self) -> bool:
        return len(self.values) > 0


def _shrunken(
    values: Floats, group: Ints, groups: int, noise: float, variance: float
) -> tuple[Floats, float]:
    """Each group's shrunken mean, and the groups' variance by MacKay's update."""
    counts = np.bincount(group, minlength=groups)
    divisor = counts + noise / variance
    means = np.bincount(group, values, groups) / divisor
    return means, max(float(means @ means / (counts / divisor).sum()), 1e-9)


def _drift(time: Floats, values: Floats, period: float, noise: float) -> float:
    """How far the mean moves from one period to the next, beyond the chance of single actions."""
    ago = (-time / period).astype(np.int64)
    counts, sums = np.bincount(ago)[:12], np.bincount(ago, values)[:12]
    counts, sums = counts[counts > 0], sums[counts > 0]
    if len(counts) < 3:
        return 0.0
    chance = noise * (1 / counts[1:] + 1 / counts[:-1])
    return float(
        max(np.average(np.diff(sums / counts) ** 2 - chance, weights=1 / chance), 0) ** 0.5
    )
