"""What many futures have in common."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from emograph.arrays import Floats, Ints
from emograph.history import polarity
from emograph.twin.futures import Future, Runner, Scenario, Start

TOTALS = ("actions", "active_users", "new_users", "new_posts", "negative_share")
_THREADS = 2  # each holds a copy of the past


@dataclass(frozen=True, eq=False)
class Outlook:
    """Many futures, summed up.

    Attributes:
        totals: A row per future, and the columns `TOTALS`.
        users, posts: By the id of each known one: ``chance``, ``median`` and ``mean``.
        edges: The days since the origin that bound the columns of `actions` and `negative`.
        actions, negative: A row per future, of its actions and of its negative share over time.
    """

    totals: pd.DataFrame
    users: pd.DataFrame
    posts: pd.DataFrame
    edges: Floats
    actions: Floats
    negative: Floats


class _Summary(NamedTuple):
    totals: tuple[float, ...]
    users: tuple[Ints, Ints]
    posts: tuple[Ints, Ints]
    actions: Ints
    negative: Ints


def outlook(start: Start, seed: int, futures: int) -> Outlook:
    width = bin_days(start.days)
    edges = width * np.arange(int(start.days / width + 1e-9) + 1, dtype=np.float64)

    def run(numbers: Ints) -> list[_Summary]:
        runner = Runner(start)
        return [
            _summary(start, runner.run([seed], int(each), Scenario()), edges) for each in numbers
        ]

    with ThreadPoolExecutor(_THREADS) as pool:
        shares = pool.map(run, np.array_split(np.arange(futures), _THREADS))
        totals, users, posts, actions, negative = zip(
            *(s for it in shares for s in it), strict=True
        )
    chain, counts = start.past.chain, np.array(actions, dtype=np.float64)
    return Outlook(
        pd.DataFrame(totals, columns=list(TOTALS)),
        _odds(users, len(chain.made)),
        _odds(posts, len(chain.latest)),
        edges,
        counts,
        np.array(negative) / np.where(counts > 0, counts, np.nan),
    )


def bin_days(days: float) -> float:
    """The length of one point of a curve over so many days."""
    return 1 / 24 if days < 3 else 1.0 if days <= 70 else 7.0


def negative_share(signs: Floats) -> float:
    """Among the actions whose valence is known."""
    known = np.count_nonzero(~np.isnan(signs))
    return np.count_nonzero(signs < 0) / known if known else np.nan


def _summary(start: Start, future: Future, edges: Floats) -> _Summary:
    chain = start.past.chain
    signs = polarity(future.actions["emotion"][:, 0], start.past.history.neutral_band)
    users, posts = (np.unique(ids, return_counts=True) for ids in (future.user, future.post))
    old_users, old_posts = users[0] < len(chain.made), posts[0] < len(chain.latest)
    bounds = np.searchsorted(future.actions["day"], edges)
    return _Summary(
        (len(signs), len(old_users), (~old_users).sum(), (~old_posts).sum(), negative_share(signs)),
        (users[0][old_users], users[1][old_users]),
        (posts[0][old_posts], posts[1][old_posts]),
        np.diff(bounds),
        np.diff(np.r_[0, np.cumsum(signs < 0)][bounds]),
    )


def _odds(futures: tuple[tuple[Ints, Ints], ...], known: int) -> pd.DataFrame:
    ids, counts = (np.concatenate(column) for column in zip(*futures, strict=True))
    acting = np.bincount(ids, minlength=known)
    # Only those who act in half of the futures have a median above 0.
    likely = 2 * acting >= len(futures)
    rows = np.repeat(np.arange(len(futures)), [len(each[0]) for each in futures])
    table, chosen = np.zeros((len(futures), likely.sum()), np.int32), likely[ids]
    table[rows[chosen], (np.cumsum(likely) - 1)[ids[chosen]]] = counts[chosen]
    median = np.zeros(known)
    median[likely] = np.median(table, axis=0)
    mean = np.bincount(ids, counts, known) / len(futures)
    return pd.DataFrame({"chance": acting / len(futures), "median": median, "mean": mean})
