"""Whether communities are real: against shuffles, and against mere timing."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import stdtrit

from emograph.arrays import Floats, Ints

CONFIDENCE = 0.99


def against_shuffles(modularity: float, shuffled: Sequence[float]) -> dict[str, Any]:
    """A modularity Q beside those of n shuffles.

    It is significant if Q > mean + t·sd·√(1 + 1/n), the bound that 99% of further shuffles would
    stay under if their modularities are normal. That takes at least two shuffles.

    >>> [against_shuffles(q, [0.30, 0.32, 0.31])["significant"] for q in (0.33, 0.5)]
    [False, True]
    """
    count = len(shuffled)
    mean = float(np.mean(shuffled)) if count else np.nan
    spread, significant = np.nan, None
    if count > 1:
        spread = float(np.std(shuffled, ddof=1))
        margin = stdtrit(count - 1, CONFIDENCE) * spread * np.sqrt(1 + 1 / count)
        significant = bool(modularity > mean + margin + 1e-9)
    return {
        "modularity": modularity,
        "shuffled": mean,
        "shuffled_sd": spread,
        "significant": significant,
    }


def far_below_shuffles(found: Any) -> bool:
    """Of a row of `Analysis.slices`. On the users' graph this is the mark of a few giant posts."""
    return bool(found["shuffled"] > found["modularity"] + 3 * found["shuffled_sd"])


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
    # Ids follow first appearance, so ties in their order would smuggle in more timing.
    in_order = labels[np.lexsort((rng.random(len(labels)), times))]
    same = np.mean(in_order[1:] == in_order[:-1])
    chance = np.sum(sizes * (sizes - 1)) / (len(labels) * (len(labels) - 1))
    return max(0.0, float((same - chance) / (1 - chance)))
