"""A history's rows with and without an author, for the analyses that need none."""

import numpy as np
import pandas as pd

from emograph.history import NO_POST, History, polarity

_COLUMNS = ["step", "post", "arousal", "valence"]


def all_rows(history: History) -> pd.DataFrame:
    """``step``, ``post``, ``arousal``, ``valence`` and ``polarity``, in the order of their steps.

    Threads in which no row has an author are numbered after `history.posts`.
    """
    rows, others = history.actions[_COLUMNS], history.unattributed
    if others.empty:
        return rows.assign(polarity=history.polarity)
    post, is_unlisted = others["post"].to_numpy(copy=True), others["post"].to_numpy() == NO_POST
    post[is_unlisted] = len(history.posts) + others["thread"][is_unlisted].factorize()[0]
    rows = pd.concat([rows, others[_COLUMNS].assign(post=post)])
    rows = rows.sort_values("step", kind="stable", ignore_index=True)
    return rows.assign(polarity=polarity(rows["valence"], history.neutral_band))


def rows_in_steps(history: History) -> pd.DataFrame:
    """`all_rows`, but for any that come before the first action or after the last step."""
    rows = all_rows(history)
    return rows.iloc[slice(*np.searchsorted(rows["step"].to_numpy(), [0, history.step + 1]))]
