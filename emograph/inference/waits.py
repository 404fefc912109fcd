"""The distribution of a waiting time, when the log ends before some of the waits do."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph.config import Table
from emograph.config.distributions import STEPS

NEVER = int(STEPS.high)
_BINS_PER_DECADE = 8


@dataclass(frozen=True, eq=False)
class Waits:
    """An estimated distribution of waits, in steps.

    Attributes:
        bins: One row per logarithmic bin that is not empty: ``steps`` (its mean wait), ``chance``,
            and ``density`` (the chance per step of the bin's width). A wait of 0 has its own bin.
        beyond: The chance of a wait longer than any seen to end. With it, chances add up to 1.
        ended: The number of waits that were seen to end.
        cut_short: The number that were still going on when they were last seen.
    """

    bins: pd.DataFrame
    beyond: float
    ended: int
    cut_short: int

    def table(self, beyond_at: int) -> Table:
        """The distribution for a config, in which the chance `beyond` falls on one wait."""
        values = np.minimum([*self.bins["steps"], beyond_at], NEVER)
        return readable_table(values, [*self.bins["chance"], self.beyond])


def readable_table(values: ArrayLike, weights: ArrayLike) -> Table:
    """A table of shares with three digits each, less the values that are never drawn."""
    shares = pd.Series(np.asarray(weights)).groupby(np.asarray(values)).sum()
    shares = (shares / shares.sum()).loc[lambda share: share >= 1e-6]
    return Table(values=tuple(shares.index), weights=tuple(float(f"{s:.3g}") for s in shares))


def estimate_waits(ended: ArrayLike, cut_short: ArrayLike) -> Waits:
    """Kaplan and Meier's estimate, from whole waits and from those known only to exceed a length.

    The chance to wait longer than t is the product of 1 - d(s)/n(s) over s ≤ t, where d(s) waits
    ended at s, of n(s) that were seen to last at least that long.

    >>> waits = estimate_waits(ended=[1, 3], cut_short=[2, 5])
    >>> waits.bins["chance"].tolist(), waits.beyond
    ([0.25, 0.375], 0.375)
    """
    whole = np.asarray(ended, dtype=np.int64)
    lengths = np.sort(np.concatenate([whole, np.asarray(cut_short, dtype=np.int64)]))
    steps, endings = np.unique(whole, return_counts=True)
    at_risk = len(lengths) - np.searchsorted(lengths, steps)
    surviving = np.concatenate([[1.0], np.cumprod(1 - endings / at_risk)])
    chances = -np.diff(surviving)

    decades = np.log10(steps.max(initial=1))
    powers = np.arange(_BINS_PER_DECADE * decades + 2) / _BINS_PER_DECADE
    edges = np.unique(np.concatenate([[0], np.ceil(10**powers)]))
    used, position = np.unique(np.searchsorted(edges, steps, side="right") - 1, return_inverse=True)
    chance = np.bincount(position, chances)
    bins = {
        "steps": np.rint(np.bincount(position, chances * steps) / chance).astype(np.int64),
        "chance": chance,
        "density": chance / np.diff(edges)[used],
    }
    return Waits(pd.DataFrame(bins), float(surviving[-1]), len(whole), len(lengths) - len(whole))
