"""Cutting a history into spans of steps."""

import numpy as np

from emograph.durations import describe_steps
from emograph.errors import ConfigError
from emograph.history import History

MOST_SLICES = 2000


def time_slices(
    last_step: int, window: int | None = None, stride: int | None = None, cumulative: bool = False
) -> list[tuple[int, int]]:
    """The first and last step of each slice, up to the first slice that reaches the end.

    A run of N steps holds steps 0 to N, so a single step left over joins the slice before it.

    >>> time_slices(8, window=4), time_slices(9, window=4, stride=3)
    ([(0, 3), (4, 8)], [(0, 3), (3, 6), (6, 9)])
    >>> time_slices(9, window=4, cumulative=True)
    [(0, 3), (0, 7), (0, 9)]
    """
    if window is None:
        return [(0, last_step)]
    stride = stride or window
    count = 1 + max(0, -((window - last_step) // stride))
    if count > MOST_SLICES:
        raise ConfigError(
            f"This would make {count:,} slices, and the limit is {MOST_SLICES:,}. Choose a --window"
            f" or --stride of at least {describe_steps(-(-last_step // MOST_SLICES))}; "
            "a bare number counts five-minute steps."
        )
    starts = range(0, count * stride, stride)
    spans = [(0 if cumulative else start, start + window - 1) for start in starts]
    spans[-1] = (spans[-1][0], last_step)
    return [(first, last) for first, last in spans if first <= last]


def action_rows(history: History, first_step: int, last_step: int) -> slice:
    """The rows of `history.actions` in these steps, both ends included."""
    steps = history.actions["step"].to_numpy()
    return slice(*np.searchsorted(steps, np.array([first_step, last_step + 1], steps.dtype)))
