"""An analysis in plain sentences."""

from collections.abc import Mapping
from typing import Any

import numpy as np


def explanation(shares: Mapping[Any, Any]) -> str:
    """What a row of `Analysis.slices`, or the mean of several, says explains the partition.

    >>> explanation({"topic": 0.6, "topic_shuffled": 0.0, "timing": 0.04, "timing_shuffled": 0.01})
    'The division is largely by topic. Topic explains 60% of it (0% in shuffles) and time 4% (1%).'
    """
    factors = {
        "topic": ("topic", "by topic"),
        "timing": ("time", "by when people were active"),
        "hubs": ("the few busiest users", "around a few very active users"),
    }
    known = {key: shares[key] for key in factors if shares.get(key, np.nan) >= 0}
    if not known:
        return ""
    baseline = {key: shares.get(f"{key}_shuffled", np.nan) for key in known}
    parts: list[str] = []
    for key, share in known.items():
        noun, verb = factors[key][0], "explain" if key == "hubs" else "explains"
        text = f"{noun} {share:.0%}" if parts else f"{noun.capitalize()} {verb} {share:.0%} of it"
        if baseline[key] >= 0:
            text += f" ({baseline[key]:.0%}{'' if parts else ' in shuffles'})"
        parts.append(text)
    figures = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
    excess = {key: share - np.nan_to_num(baseline[key]) for key, share in known.items()}
    ranked = sorted(excess, key=lambda key: -excess[key])
    causes = [
        f"{'largely' if excess[key] >= 0.5 else 'partly'} {factors[key][1]}"
        for key in ranked
        if excess[key] >= 0.1
    ]
    if not causes:
        return f"No simple cause accounts for the division. {figures}."
    return f"The division is {' and '.join(causes)}. {figures}."
