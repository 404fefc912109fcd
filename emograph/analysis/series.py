"""Activity and charge through time."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph.analysis.checks import check_width
from emograph.analysis.rows import rows_in_steps
from emograph.arrays import Ints
from emograph.errors import ConfigError
from emograph.history import History
from emograph.inputs import HistoryLike, as_history


def activity_series(history: HistoryLike, *, width: int = 1) -> pd.DataFrame:
    """What happened in each bin of `width` steps, indexed by the bin's first step.

    Bots' and hidden actions count like any other. So do a log's rows without an author, in all but
    the first two columns.

    Args:
        history: A log, a forum's export, a frame, a history, or a run's name or folder.
        width: The five-minute steps in a bin.

    Returns:
        A frame with the columns ``newcomers`` (the paper's p: users who acted for the first time),
        ``active_users`` (N_au), ``active_posts`` (N_ap: posts acted on in the bin or in the step
        before it), ``comments`` (N_c: all actions, opening posts too), ``positive`` (N⁺),
        ``negative`` (N⁻) and ``charge`` (Q = N⁺ - N⁻). The last three are NaN if no valence is
        known.

    >>> log = History.from_events(["2020-01-01 10:01", "2020-01-01 10:02", "2020-01-01 10:07"],
    ...     ["al", "al", "bo"], ["p", "p", "q"], valence=[-0.5, -0.2, 0.9])
    >>> activity_series(log)[["active_users", "active_posts", "comments", "charge"]].values.tolist()
    [[1, 1, 2, -2], [1, 2, 1, 1]]
    """
    history = as_history(history)
    index, actions, rows = _first_steps(history, width), history.actions, rows_in_steps(history)
    steps, posts, count = rows["step"].to_numpy(), rows["post"].to_numpy(), len(index)
    lingering = np.minimum(steps + 1, history.step)
    authored = actions["step"].to_numpy() // width
    columns = {
        "newcomers": np.add.reduceat(history.newcomers(), index.to_numpy()),
        "active_users": _distinct(authored, actions["user"].to_numpy(), count),
        "active_posts": _distinct(np.r_[steps, lingering] // width, np.r_[posts, posts], count),
    }
    return pd.DataFrame(columns, index).join(comment_series(history, width=width))


def comment_series(
    history: HistoryLike, *, width: int = 1, where: ArrayLike = True
) -> pd.DataFrame:
    """The last four columns of `activity_series`, for all rows or for some actions.

    Args:
        history: A log, a forum's export, a frame, a history, or a run's name or folder.
        width: The five-minute steps in a bin.
        where: True for each of `history.actions` that counts. For one community, pass
            ``history.actions["user"].isin(members)``. Rows without an author then do not count.

    Returns:
        ``comments``, ``positive``, ``negative`` and ``charge``, indexed by each bin's first step.
    """
    history = as_history(history)
    index = _first_steps(history, width)
    if np.shape(where) not in ((), (len(history.actions),)):
        raise ConfigError(
            f"`where` needs a value for each of the {len(history.actions):,} actions."
        )
    chosen = np.broadcast_to(np.asarray(where, dtype=bool), len(history.actions))
    bins, signs = history.actions["step"].to_numpy()[chosen] // width, history.polarity[chosen]
    if np.ndim(where) == 0 and where and len(history.unattributed):
        rows = rows_in_steps(history)
        bins, signs = rows["step"].to_numpy() // width, rows["polarity"].to_numpy()
    series = pd.DataFrame({"comments": np.bincount(bins, minlength=len(index))}, index)
    for name, sign in (("positive", 1), ("negative", -1)):
        counts = np.bincount(bins[signs == sign], minlength=len(index))
        series[name] = counts if history.has_valence else np.nan
    return series.assign(charge=series["positive"] - series["negative"])


def _first_steps(history: History, width: int) -> pd.RangeIndex:
    check_width(width)
    return pd.RangeIndex(0, history.step + 1, width, name="step")


def _distinct(bins: Ints, ids: Ints, count: int) -> Ints:
    pairs = pd.unique(bins.astype(np.int64) << 32 | ids)
    return np.bincount(pairs >> 32, minlength=count)
