"""Random numbers as a function of an action's key and a purpose.

An action's key comes from its parent's. So an action gets the same random numbers with and without
a measure, whatever else differs between the two futures.
"""

from typing import Any

import numpy as np

from emograph.model.compiled import inner

# What a number decides. Retries, measures and kinds of child count on from the last three.
(KERNEL, PICK, OPENS, TRAIT, RESIDUAL, LEAVES, HABIT_LOST, POSTPONED, RANKED, PATIENCE) = range(10)
GAP, KEPT, DELAY, SIBLING = range(10, 14)
RETRY, MEASURE, CHILD = 100, 1000, 100_000


@inner
def derive(key: Any, purpose: int) -> Any:
    """A new key, by the mixing function of SplitMix64 (Steele, Lea and Flood, 2014)."""
    mixed = np.uint64(key) + np.uint64(purpose + 1) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))


@inner
def uniform(key: Any, purpose: int) -> float:
    """Between 0 and 1, and never either."""
    return (float(derive(key, purpose) >> np.uint64(12)) + 0.5) / 2.0**52


@inner
def exponential(key: Any, purpose: int) -> float:
    return float(-np.log(uniform(key, purpose)))


@inner
def normal(key: Any, purpose: int) -> float:
    own = derive(key, purpose)
    return float(np.sqrt(2 * exponential(own, 0)) * np.cos(2 * np.pi * uniform(own, 1)))
