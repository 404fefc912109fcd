"""How far topic, time and a few very active users explain a partition.

Each measure runs from 0 (not at all) to 1 (wholly). They overlap, and do not add up to 1.
"""

from typing import Any

import numpy as np
from scipy import sparse

from emograph.arrays import Floats, Ints
from emograph.communities.graphs import Graph
from emograph.communities.partition import NO_COMMUNITY, post_labels
from emograph.communities.topics import ThreadWords

MOST_HUBS = 20
USERS_PER_HUB = 20
_FOLDS = 5
_FEWEST_THREADS = 4 * _FOLDS
_MOST_GUESSES = 2000  # in a fold
_MOST_CLASSES = 100  # smaller communities are never guessed
_SMOOTHING = 0.5  # made-up uses of a word, per community


def measures(
    graph: Graph, labels: Ints, times: Floats, words: ThreadWords | None, rng: np.random.Generator
) -> dict[str, float]:
    """``timing``, ``topic`` and ``hubs``, each NaN where it cannot be told."""
    posts = post_labels(graph, labels)
    return {
        "timing": timing_share(labels, times, rng),
        "topic": topic_share(posts, words.used[graph.post_ids, :], rng) if words else np.nan,
        "hubs": hub_share(graph.by_user, posts),
    }


def timing_share(labels: Ints, times: Floats, rng: np.random.Generator) -> float:
    """How much of a partition its members' times explain, from 0 (none) to 1 (pure cohorts).

    τ = (same − chance) / (1 − chance), where `same` is how often two neighbours in order of time
    share a community, and `chance` how often any two members do. This estimates Goodman and
    Kruskal's τ without bins. Only the first nodes, which have a time, count: on a bipartite
    graph, the users. NaN with fewer than two communities.

    >>> rng, times = np.random.default_rng(0), np.arange(1000.0)
    >>> cohorts, mixed = np.arange(1000) // 500, np.arange(1000) % 2
    >>> round(timing_share(cohorts, times, rng), 2), timing_share(mixed, times, rng)
    (1.0, 0.0)
    """
    placed = np.flatnonzero(labels[: len(times)] >= 0)
    labels, times = labels[placed], times[placed]
    sizes = np.bincount(labels)
    if np.count_nonzero(sizes) < 2:
        return np.nan
    # Ids follow first appearance, so ties in their order would count as timing.
    in_order = labels[np.lexsort((rng.random(len(labels)), times))]
    same = np.mean(in_order[1:] == in_order[:-1])
    chance = np.sum(sizes * (sizes - 1)) / (len(labels) * (len(labels) - 1))
    return _beyond_chance(same, chance)


def topic_share(labels: Ints, words: sparse.csr_array, rng: np.random.Generator) -> float:
    """How well a thread's words tell its community: Cohen's κ of naive Bayes, cross-validated.

    Args:
        labels: Each thread's community, or -1.
        words: A row per thread, with 1 for each word that it has.
    """
    threads = rng.permutation(np.flatnonzero((labels >= 0) & (np.diff(words.indptr) > 0)))
    labels, words = np.minimum(labels[threads], _MOST_CLASSES), words[threads, :]
    if len(threads) < _FEWEST_THREADS or len(np.unique(labels)) < 2:
        return np.nan
    words = words[:, np.unique(words.indices)]
    member = sparse.csr_array((np.ones(len(labels)), (labels, np.arange(len(labels)))))
    counts, sizes = (member @ words).toarray(), member.sum(axis=1)
    # In proportion to a community's words, so that a word that is new to it favours no size.
    made_up = _SMOOTHING * len(sizes) * (counts.sum(axis=1, keepdims=True) + 1) / counts.sum()
    truths, guesses = [], []
    for fold in range(_FOLDS):
        held = np.arange(fold, len(labels), _FOLDS)[:_MOST_GUESSES]
        known = counts - (member[:, held] @ words[held, :]).toarray() + made_up
        scores = words[held, :] @ np.log(known / known.sum(axis=1, keepdims=True)).T
        scores += np.log(sizes + 1e-9)
        truths.append(labels[held])
        guesses.append(scores[:, :_MOST_CLASSES].argmax(axis=1))
    truth, guess = np.concatenate(truths), np.concatenate(guesses)
    shares = [np.bincount(each, minlength=len(sizes)) / len(each) for each in (truth, guess)]
    return _beyond_chance(np.mean(truth == guess), shares[0] @ shares[1])


def hub_count(users: int) -> int:
    """How many users count as very active: the busiest twentieth, and at most 20."""
    return int(np.clip(users // USERS_PER_HUB, 1, MOST_HUBS))


def hub_share(links: sparse.csr_array, labels: Ints) -> float:
    """The share of the ties between a community's threads that run through the busiest users.

    A user with k threads makes k ties, each from one of them to a random other. Ties count if
    they stay within a community, less those that would by chance.

    Args:
        links: Actions, with a row per user and a column per thread.
        labels: Each thread's community, or -1.
    """
    placed = np.flatnonzero(labels != NO_COMMUNITY)
    if len(np.unique(labels[placed])) < 2:
        return np.nan
    member = sparse.csr_array(
        (np.ones(len(placed)), (placed, labels[placed])), shape=(len(labels), labels.max() + 1)
    )
    visits = links.sign() @ member
    threads = visits.sum(axis=1)
    chance = np.sum((visits.sum(axis=0) / threads.sum()) ** 2)
    inside = (visits.power(2).sum(axis=1) - threads) / np.maximum(threads - 1, 1)
    ties = np.where(threads > 1, inside - threads * chance, 0)
    busiest = np.argsort(-links.sum(axis=1), kind="stable")[: hub_count(links.shape[0])]
    return float(np.clip(ties[busiest].sum() / ties.sum(), 0, 1)) if ties.sum() > 0 else np.nan


def _beyond_chance(agreement: Any, chance: Any) -> float:
    return max(0.0, float((agreement - chance) / (1 - chance))) if chance < 1 else np.nan
