"""Activity and charge through time."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph.analysis.checks import check_width
from emograph.arrays import Ints
from emograph.errors import ConfigError
from emograph.history import History


def activity_series(history: History, *, width: int = 1) -> pd.DataFrame:
    """What happened in each bin of `width` steps, indexed by the bin's first step.

    ============ ==== =====================================================================
    newcomers    p    users who acted for the first time
    active_users N_au different users who acted
    active_posts N_ap different posts acted on in the bin or in the step before it
    comments     N_c  all actions: as in the paper, opening a post counts as a comment
    positive     N⁺   actions with a positive valence
    negative     N⁻   actions with a negative valence
    charge       Q    N⁺ - N⁻
    ============ ==== =====================================================================

    The last three are NaN if no valence is known. Bots' and hidden actions count like any other.

    >>> log = History.from_events(["2020-01-01 10:01", "2020-01-01 10:02", "2020-01-01 10:07"],
    ...     ["al", "al", "bo"], ["p", "p", "q"], valence=[-0.5, -0.2, 0.9])
    >>> activity_series(log)[["active_users", "active_posts", "comments", "charge"]].values.tolist()
    [[1, 1, 2, -2], [1, 2, 1, 1]]
    """
    steps, users, posts = (history.actions[key].to_numpy() for key in ("step", "user", "post"))
    index = _first_steps(history, width)
    bins, count = steps // width, len(index)
    lingering = np.minimum(steps + 1, history.step) // width
    columns = {
        "newcomers": np.add.reduceat(history.newcomers(), index.to_numpy()),
        "active_users": _distinct(bins, users, count),
        "active_posts": _distinct(np.r_[bins, lingering], np.r_[posts, posts], count),
    }
    return pd.DataFrame(columns, index).join(comment_series(history, width=width))


def comment_series(history: History, *, width: int = 1, where: ArrayLike = True) -> pd.DataFrame:
    """The last four columns of `activity_series`, for the actions at which `where` is true.

    For one community, pass ``where=history.actions["user"].isin(members)``.
    """
    index = _first_steps(history, width)
    if np.shape(where) not in ((), (len(history.actions),)):
        raise ConfigError(
            f"`where` needs a value for each of the {len(history.actions):,} actions."
        )
    chosen = np.broadcast_to(np.asarray(where, dtype=bool), len(history.actions))
    bins, signs = history.actions["step"].to_numpy()[chosen] // width, history.polarity[chosen]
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
