"""Sums over a group's earlier entries that fade exponentially, at several speeds at once."""

import numpy as np
from scipy.linalg.blas import dtbsv

from emograph.arrays import Bools, Floats

_SPEEDS = 6


def time_scales(delays: Floats) -> Floats:
    """Mean times of exponentials whose mixtures can follow these delays."""
    delays = delays[delays > 0]
    if not len(delays):
        return np.ones(1)
    shortest, longest = np.quantile(delays, [0.1, 0.98])
    return np.geomspace(shortest, max(longest, delays.max() / 100), _SPEEDS)


class Fading:
    """Entries are in order of group and time, and `first` marks where a group begins.

    Each sum is the one before it, faded, plus one term. That is a bidiagonal system of equations,
    which BLAS solves in one pass.
    """

    def __init__(self, time: Floats, first: Bools, scales: Floats) -> None:
        gaps = np.where(first, np.inf, np.diff(time, prepend=time[0]))
        # The cut-off keeps sums clear of subnormal numbers, which are slow.
        self.kept = np.where(gaps < 200 * scales[:, None], np.exp(-gaps / scales[:, None]), 0.0)
        self._bands = np.ones((2, self.kept.size), order="F")
        self._bands[1, :-1] = -self.kept.ravel()[1:]

    def earlier(self, weights: Floats) -> Floats:
        """For each scale (rows) and entry, the faded weights of the entries before it."""
        return self._solve(self.kept * np.roll(weights, 1), backward=False)

    def later(self, weights: Floats) -> Floats:
        """The same over the entries after it."""
        return self._solve(np.roll(self.kept * weights, -1, axis=1), backward=True)

    def _solve(self, terms: Floats, *, backward: bool) -> Floats:
        sums = dtbsv(1, self._bands, terms.ravel(), lower=1, trans=backward, diag=1, overwrite_x=1)
        return np.asarray(sums.reshape(terms.shape))
