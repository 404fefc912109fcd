"""The paper's equations, one function each. `a` is an arousal and `v` a valence.

Mitrović and Tadić, "Patterns of Emotional Blogging and Emergence of Communities", arXiv:1110.5057.
"""

from emograph.arrays import Ints
from emograph.model.compiled import compiled, inner
from emograph.model.network import SCALE


@compiled
def arousal_map(a: float, field: float, decay: float, d1: float, d2: float) -> float:
    """Equation 2, clipped to [0, 1].

    >>> arousal_map(0.5, 0.4, 0.05, 1.0, 0.5)
    0.7
    """
    return min(max((1 - decay) * a + field * (d1 + d2 * (a - a * a)) * (1 - a), 0.0), 1.0)


@compiled
def valence_map(v: float, field: float, decay: float, c1: float, c2: float) -> float:
    """Equation 3, clipped to [-1, 1].

    >>> valence_map(0.0, -0.25, 0.05, 1.0, 2.0)
    -0.25
    """
    return min(max((1 - decay) * v + field * (c1 + c2 * (v - v * v * v)) * (1 - abs(v)), -1.0), 1.0)


@inner
def _ratio(numerator: float, denominator: float) -> float:
    """No activity, no field."""
    return numerator / denominator if denominator else 0.0


@compiled
def arousal_field(sums: Ints, v: float) -> float:
    """Equation 4: Σ w·A·(1 + v·V) / Σ w·n·(1 + v·V), from the six sums. At v = 0 it is ΣA / Σn."""
    similarity = v / SCALE
    return _ratio(sums[0] + similarity * sums[1], sums[2] + similarity * sums[3]) / SCALE


@compiled
def valence_field(sums: Ints, v: float, contrast: float) -> float:
    """Equations 5 and 6: the balance of N⁺ and N⁻, where the side opposite to v counts more."""
    bias = contrast * ((v > 0) - (v < 0))
    positive, negative = sums[4], sums[5]
    return _ratio(
        (1 - bias) * positive - (1 + bias) * negative, (1 + contrast) * (positive + negative)
    )


@inner
def fresh_post_weight(popularity: float, mood: float, v: float) -> float:
    """0.5·(1 + V·v) + N, from `popularity` = 0.5 + N and `mood` = V, or their running totals."""
    return popularity + 0.5 * mood * v


@inner
def old_post_weight(charge: int) -> float:
    return 0.5 + max(0, -charge)


@inner
def polarity_of(v: float, neutral_band: float) -> int:
    return ((v > 0) - (v < 0)) * (abs(v) >= neutral_band)
