"""Labels along axes and colour scales, the same in the page and in print."""

from typing import Literal

import numpy as np

from emograph.report.figure import Panel, mark_table

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_DECADES = 6


def log_ticks(low: float, high: float) -> dict[float, str]:
    """Powers of ten from `low` to `high`, and 2 and 5 times them if those are few.

    >>> [*log_ticks(1, 30).values()], [*log_ticks(1e-5, 2e-3).values()]
    (['1', '2', '5', '10', '20'], ['10⁻⁵', '10⁻⁴', '10⁻³'])
    """
    first, last = int(np.floor(np.log10(low))), int(np.ceil(np.log10(high)))
    powers = range(first, last + 1, 1 + (last - first - 1) // (_MOST_DECADES + 1) or 1)
    plain = low > 1e-3 and high < 1e4
    ticks = {}
    for power in powers:
        for factor in (1, 2, 5) if high < 100 * low else (1,):
            value = factor * 10.0**power
            raised = f"{factor}·" * (factor > 1) + "10" + str(power).translate(_RAISED)
            if low * 0.999 <= value <= high * 1.001:
                ticks[value] = f"{value:,g}" if plain else raised
    return ticks


def axis_ticks(panel: Panel, side: Literal["x", "y"]) -> dict[float, str]:
    """The ticks of an axis by position; none where the drawing library chooses well by itself."""
    axis = panel.x if side == "x" else panel.y
    if axis.names:
        return dict(enumerate(axis.names))
    if axis.ticks or not axis.log:
        return dict(axis.ticks)
    tables = (mark_table(mark) for mark in panel.marks)
    values = np.concatenate([[], *(table[side] for table in tables if side in table)])
    values = values[(values > 0) & np.isfinite(values)]
    low, high = axis.limits or ((values.min(), values.max()) if values.size else (1, 1))
    ticks = log_ticks(low / 1.1, high * 1.1)
    return ticks if len(ticks) > 1 else {}
