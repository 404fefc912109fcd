"""The replies that a negative comment draws over those that another draws, as a logarithm.

Each comment draws replies at a rate that fades with its age, times a weight that depends on whether
it is negative. Opening posts are not compared with comments.
"""

import numpy as np

from emograph.analysis.estimate import Estimate
from emograph.arrays import Floats, Ints
from emograph.emotion_effects.fading import Fading, time_scales
from emograph.emotion_effects.likelihood import CANNOT_TELL, maximise, regress
from emograph.emotion_effects.threads import Threads

_HOUR = 1 / 24


def comment_traits(threads: Threads) -> Floats:
    """What a comment's weight depends on, by row. Being negative comes first."""
    place = np.log1p(np.arange(len(threads)) - threads.opening)
    traits = [threads.negative, ~threads.known, threads.habit, place - place.mean()]
    return np.array(traits, dtype=np.float64)


def to_comments(threads: Threads) -> Ints:
    """The entries that answer someone else's comment."""
    return np.flatnonzero((threads.answered >= 0) & ~threads.opens[threads.answered])


def ratio_by_parents(threads: Threads) -> Estimate:
    """From which of a thread's earlier comments each reply chose.

    This is Cox's partial likelihood, so nothing that a whole thread shares has any bearing.
    """
    replies = to_comments(threads)
    parents, thread = threads.answered[replies], threads.thread[replies]
    delays = threads.clock[replies] - threads.clock[parents]
    scales = time_scales(delays)
    fading = Fading(threads.clock, threads.opens, scales)
    chosen = np.exp(-delays / scales[:, None])
    traits = comment_traits(threads)
    times_chosen = np.bincount(parents, minlength=len(threads))

    def model(values: Floats) -> tuple[float, Floats]:
        weights = np.exp(values[: len(traits)] @ traits) * ~threads.opens
        heights = (np.exp(values[len(traits) :]) / scales)[:, None]
        own, all_ = heights * chosen, heights * fading.earlier(weights)[:, replies]
        own_sum, all_sum = own.sum(axis=0), all_.sum(axis=0)
        inverse = np.zeros(len(threads))
        inverse[replies] = 1 / all_sum
        expected = weights * (heights[:, 0] @ fading.later(inverse))
        by_scale = [
            np.bincount(thread, row, len(threads.starts)) for row in own / own_sum - all_ / all_sum
        ]
        total = np.log(weights[parents] * own_sum / all_sum).sum()
        return total, np.vstack([threads.by_thread(traits * (times_chosen - expected)), by_scale])

    return maximise(model, np.zeros(len(traits) + len(scales))).sum_of(0)


def plain_ratio(threads: Threads) -> Estimate:
    """Without controls: a comment's replies, or else the comments in the hour after it."""
    if threads.has_parents:
        counts = np.bincount(threads.answered[to_comments(threads)], minlength=len(threads))
    else:
        apart = threads.day + threads.thread * (threads.day.max() + 1)
        counts = np.searchsorted(apart, apart + _HOUR, side="right") - np.arange(len(threads)) - 1
    comments = threads.known & ~threads.opens
    counts, negative = counts[comments], threads.negative[comments]
    if not (counts[negative].any() and counts[~negative].any()):
        return CANNOT_TELL
    means = np.where(negative, counts[negative].mean(), counts[~negative].mean())
    # To first order, the logarithm of a mean changes as the counts over that mean do.
    return regress(np.log(means) + counts / means, [negative], threads.thread[comments])
