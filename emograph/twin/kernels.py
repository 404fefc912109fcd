"""How influence fades, and the kinds of action that one action can cause."""

import numpy as np

from emograph.arrays import Ints

# Every influence fades as a mixture of exponentials with these means, in days (assumed).
MEANS = np.array([5 / 1440, 1 / 24, 0.4, 3, 20, 150])
RATES = 1 / MEANS
KERNELS = len(MEANS)
FIRST_SLOW = 3  # from here on a kernel describes who someone is, more than what just happened

# An action's class of experience begins at these numbers of actions by its author.
EXPERIENCE = np.array([1, 2, 3, 6, 16, 51, 201])
CLASSES = len(EXPERIENCE)

# Why an action happens. The first four are children of an earlier action.
HABIT, FOLLOW_UP, REPLY, PASSER_BY, NEWCOMER, RETURN, BOT, GREETING = range(8)
CHILD_KINDS = 4

# Actions have the same children if they agree in experience, opening a thread, and having company.
TYPES = CLASSES * 4


def action_type(experience: Ints, opens: Ints, has_company: Ints) -> Ints:
    return np.asarray(4 * experience + 2 * opens + has_company)
