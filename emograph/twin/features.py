"""What bore on each action, from running sums in one pass over the log."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from emograph.arrays import Floats, Ints
from emograph.model.compiled import compiled, inner
from emograph.twin.kernels import CLASSES, KERNELS, RATES, SEASONED, as_int
from emograph.twin.past import NONE, Chain, Past, fade


class Features(NamedTuple):
    """A row per action. The first four hold rates per unit of weight, with kernels running fastest.

    Attributes:
        habit: From its author's actions, by their class of experience.
        follow_up: From its author's actions in this thread.
        reply: From others' actions in this thread, as far as their replies fall to this author.
        passer_by: From the thread's comments, and then from its opening.
        who: The author's share of the site's fading count of actions, by `SEASONED`.
        where: The thread's share of that of all actions, and last its share of all threads.
    """

    habit: Floats
    follow_up: Floats
    reply: Floats
    passer_by: Floats
    who: Floats
    where: Floats


class _Sums(NamedTuple):
    """Each row of the first four begins with the time to which its sums have faded."""

    site: Floats  # actions by class, in one row
    users: Floats  # the same
    posts: Floats  # comments; the opening; actions, each divided by the others' earlier ones
    pairs: Floats  # actions; the part of the thread's third sum that does not fall to this user
    pair_count: Ints


def features_of(past: Past, first: int) -> Features:
    """The features of the actions from `first` on."""
    chain = past.chain
    pair, pairs = pd.factorize(chain.user.astype(np.int64) * len(chain.latest) + chain.post)
    sums = _Sums(
        np.zeros((1, 1 + CLASSES * KERNELS)),
        np.zeros((len(chain.made), 1 + CLASSES * KERNELS)),
        np.zeros((len(chain.latest), 1 + 3 * KERNELS)),
        np.zeros((len(pairs), 1 + 2 * KERNELS)),
        np.zeros(len(pairs), np.int32),
    )
    widths = (*KERNELS * np.array([CLASSES, 1, 1, 2, len(SEASONED)]), KERNELS + 1)
    features = Features(*(np.zeros((len(pair) - first, width)) for width in widths))
    _sweep(chain, pair, first, sums, features)
    return features


@inner
def _bring_up(sums: Floats, row: int, time: float) -> None:
    pause, sums[row, 0] = time - sums[row, 0], time
    if pause <= 0:  # also a row's first use, as all times lie before 0
        return
    for kernel in range(KERNELS):
        left = fade(RATES[kernel] * pause)
        for column in range(1 + kernel, sums.shape[1], KERNELS):
            faded = sums[row, column] * left
            sums[row, column] = faded if faded > 1e-30 else 0.0


@compiled
def _sweep(chain: Chain, pairs: Ints, first: int, sums: _Sums, out: Features) -> None:
    threads = 0
    for at in range(len(pairs)):
        user, post, pair, time = chain.user[at], chain.post[at], pairs[at], chain.time[at]
        _bring_up(sums.site, as_int(0), time)
        _bring_up(sums.users, as_int(user), time)
        _bring_up(sums.posts, as_int(post), time)
        _bring_up(sums.pairs, as_int(pair), time)
        own, opens = sums.pair_count[pair], chain.previous[at] == NONE
        if at >= first:
            _record(chain, at, pair, sums, out, at - first)
            out.where[at - first, KERNELS] = 0 if opens else 1 / threads
        others = chain.place[at] - own
        each = 1 / others if others else 0.0
        for kernel in range(KERNELS):
            sums.site[0, 1 + chain.experience[at] * KERNELS + kernel] += 1
            sums.users[user, 1 + chain.experience[at] * KERNELS + kernel] += 1
            sums.posts[post, 1 + opens * KERNELS + kernel] += 1
            sums.posts[post, 1 + 2 * KERNELS + kernel] += each
            sums.pairs[pair, 1 + kernel] += 1
            # This action answers neither itself nor anything that came before it.
            spent = own * each + sums.posts[post, 1 + 2 * KERNELS + kernel]
            sums.pairs[pair, 1 + KERNELS + kernel] += spent
        sums.pair_count[pair] += 1
        threads += opens


@inner
def _record(chain: Chain, at: int, pair: int, sums: _Sums, out: Features, row: int) -> None:
    user, post = chain.user[at], chain.post[at]
    for kernel in range(KERNELS):
        rate, column = RATES[kernel], 1 + kernel
        by_user, by_all, group = 0.0, 1e-20, len(SEASONED) - 1
        for experience in range(CLASSES - 1, -1, -1):
            count = sums.users[user, column + experience * KERNELS]
            out.habit[row, experience * KERNELS + kernel] = rate * count
            by_user += count
            by_all += sums.site[0, column + experience * KERNELS]
            if experience == SEASONED[group]:
                out.who[row, group * KERNELS + kernel] = by_user / by_all
                group -= 1
        comments, opening = sums.posts[post, column], sums.posts[post, column + KERNELS]
        due = sums.pair_count[pair] * sums.posts[post, column + 2 * KERNELS]
        out.follow_up[row, kernel] = rate * sums.pairs[pair, column]
        out.reply[row, kernel] = rate * max(due - sums.pairs[pair, column + KERNELS], 0.0)
        out.passer_by[row, kernel] = rate * comments
        out.passer_by[row, KERNELS + kernel] = rate * opening
        out.where[row, kernel] = (comments + opening) / by_all
