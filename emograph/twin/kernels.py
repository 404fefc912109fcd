"""How influence fades, and the kinds of action that one action can cause."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from emograph.arrays import Bools, Ints

# Numba compiles a function again for each constant or narrower integer that it is called with.
as_int = cast(Callable[[Any], int], np.int64)

# Every influence fades as a mixture of exponentials with these means, in days (assumed).
MEANS = np.array([5 / 1440, 1 / 24, 0.4, 3, 20, 150])
RATES = 1 / MEANS
KERNELS = len(MEANS)
FIRST_SLOW = 3  # from here on a kernel describes who someone is, more than what just happened

# An action's class of experience begins at these numbers of actions by its author.
EXPERIENCE = np.array([1, 2, 3, 6, 16, 51, 201])
CLASSES = len(EXPERIENCE)
# A passer-by is drawn by the recent actions of at least one of these classes.
SEASONED = np.array([0, 2, 4, 5])

# Why an action happens. The first four are children of an earlier action.
HABIT, FOLLOW_UP, REPLY, PASSER_BY, NEWCOMER, RETURN, BOT, GREETING = range(8)
CHILD_KINDS = 4

# Actions have the same children if they agree in experience, opening a thread, and having company.
TYPES = CLASSES * 4


def lately(horizon: float) -> float:
    """The days over which a recent level is averaged: a horizon, from 2 to 28 (assumed)."""
    return min(max(horizon, 2), 28)


def action_type(experience: Ints, opens: Ints | Bools, has_company: Ints | Bools) -> Ints:
    return np.asarray(4 * experience + 2 * opens + has_company)
