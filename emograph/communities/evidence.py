"""Whether a partition is stronger than those of shuffled graphs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import stdtrit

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
    """Of a row of `Analysis.slices`. On the users' graph a few giant posts cause this."""
    return bool(found["shuffled"] > found["modularity"] + 3 * found["shuffled_sd"])
