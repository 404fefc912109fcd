"""Emotions on Russell's circumplex, and where the model's maps come to rest."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph.analysis.checks import check_cells
from emograph.analysis.rows import all_rows
from emograph.arrays import Floats
from emograph.inputs import HistoryLike, as_history


def circumplex(arousal: ArrayLike, valence: ArrayLike) -> tuple[Floats, Floats]:
    """The paper's map from the square of emotions onto a disc: (a′, v′) = (a¹, v)/√(1 + z²).

    Here a¹ = 2a - 1 and z = min(|a¹|, |v|). The square's edge becomes the circle.

    Args:
        arousal: Values a from 0 to 1.
        valence: Values v from -1 to 1.

    Returns:
        The arrays a′ and v′.

    >>> np.round(circumplex(1, -1), 3).tolist()
    [0.707, -0.707]
    """
    a, v = 2 * np.asarray(arousal, dtype=np.float64) - 1, np.asarray(valence, dtype=np.float64)
    shrink = np.sqrt(1 + np.minimum(np.abs(a), np.abs(v)) ** 2)
    return a / shrink, v / shrink


def circumplex_occupancy(actions: HistoryLike, *, cells: int = 41) -> pd.DataFrame:
    """The share of these actions in each cell of a grid over the circumplex.

    Args:
        actions: A frame with ``arousal`` and ``valence``, or anything that holds a history, whose
            rows without an author then count too. Rows of unknown emotion are left out.
        cells: The cells each way.

    Returns:
        Shares, with rows indexed by a′ and columns by v′.

    >>> actions = pd.DataFrame({"arousal": [1, 1, 1, 0], "valence": [-1, -1, -1, 1]})
    >>> circumplex_occupancy(actions, cells=2).values.tolist()
    [[0.0, 0.25], [0.75, 0.0]]
    """
    check_cells(cells)
    if not (isinstance(actions, pd.DataFrame) and {"arousal", "valence"} <= set(actions.columns)):
        actions = all_rows(as_history(actions))
    known = actions[["arousal", "valence"]].dropna()
    edges = np.linspace(-1, 1, cells + 1)
    counts = np.histogram2d(*circumplex(known["arousal"], known["valence"]), (edges, edges))[0]
    centres = (edges[:-1] + edges[1:]) / 2
    return pd.DataFrame(counts / max(len(known), 1), index=centres, columns=centres)


def fixed_points(rule: Callable[[float], float], low: float, high: float) -> pd.DataFrame:
    """Where a map leaves a value from `low` to `high` as it is.

    Args:
        rule: The map, from a value to the next.
        low: The least value to search.
        high: The greatest.

    Returns:
        ``value``, and ``attracting``, which holds if the map's slope is between -1 and 1.

    >>> fixed_points(lambda x: 2.5 * x * (1 - x), 0, 1).round(6).values.tolist()
    [[0.0, False], [0.6, True]]
    """
    from scipy.optimize import brentq

    grid = np.linspace(low, high, 401)
    signs = np.sign([rule(x) - x for x in grid])
    crossings = np.flatnonzero(signs[:-1] * signs[1:] < 0)
    between = [brentq(lambda x: rule(x) - x, grid[i], grid[i + 1]) for i in crossings]
    values = np.sort(np.r_[grid[signs == 0], between])
    sides = zip(np.maximum(values - 1e-6, low), np.minimum(values + 1e-6, high), strict=True)
    slopes = np.array([(rule(right) - rule(left)) / (right - left) for left, right in sides])
    return pd.DataFrame({"value": values, "attracting": np.abs(slopes) < 1})
