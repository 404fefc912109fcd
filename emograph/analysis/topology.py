"""How many partners users and posts have, and who is linked to whom."""

from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from emograph.analysis.laws import log_bin_edges
from emograph.arrays import Ints
from emograph.errors import ConfigError
from emograph.history import History
from emograph.inputs import HistoryLike, as_history

Side: TypeAlias = Literal["users", "posts"]


def id_column(of: Side) -> str:
    """The column of `History.actions` that holds the ids of this side."""
    if of not in ("users", "posts"):
        raise ConfigError(f"Choose 'users' or 'posts', not {of!r}.")
    return of.removesuffix("s")


def degrees(history: HistoryLike, of: Side) -> pd.DataFrame:
    """Each user's or post's links in the network. A row without an author makes no link.

    Args:
        history: A log, a forum's export, a frame, a history, or a run's name or folder.
        of: ``"users"`` or ``"posts"``.

    Returns:
        By id: ``degree`` (different partners), ``strength`` (actions) and ``charge`` (N⁺ - N⁻).

    >>> log = History.from_events(["2020-01-01"] * 3, ["al", "al", "bo"], ["p", "p", "p"])
    >>> degrees(log, "users")[["degree", "strength"]].values.tolist()
    [[1, 2], [1, 1]]
    """
    history = as_history(history)
    ids = history.actions[id_column(of)].to_numpy()
    charge = np.bincount(ids, np.nan_to_num(history.polarity))
    columns = {
        "degree": np.bincount(_ends(history, of)[0]),
        "strength": np.bincount(ids),
        "charge": charge if history.has_valence else np.nan,
    }
    return pd.DataFrame(columns).rename_axis("id")


def mixing(history: HistoryLike, of: Side) -> pd.DataFrame:
    """The mean degree of a node's partners against its own degree, in logarithmic bins.

    Args:
        history: A log, a forum's export, a frame, a history, or a run's name or folder.
        of: ``"users"`` or ``"posts"``.

    Returns:
        ``degree``, ``partner_degree`` and ``nodes``. A flat curve means no assortativity.

    >>> log = History.from_events(["2020-01-01"] * 3, ["al", "al", "bo"], ["p", "q", "p"])
    >>> mixing(log, "users").values.tolist()
    [[1.0, 2.0, 1.0], [2.0, 1.5, 1.0]]
    """
    own, partner = _ends(as_history(history), of)
    degree = np.bincount(own)
    partners = np.bincount(own, np.bincount(partner)[partner]) / degree
    nodes = pd.DataFrame({"degree": degree, "partner_degree": partners})
    bins = nodes.groupby(np.digitize(degree, log_bin_edges(degree.max(initial=1))))
    return bins.mean().assign(nodes=bins.size()).reset_index(drop=True)


def assortativity(history: HistoryLike) -> float | None:
    """Pearson's correlation, over all links, of the user's degree with the post's.

    Args:
        history: A log, a forum's export, a frame, a history, or a run's name or folder.

    Returns:
        The correlation, or None if either degree is the same on every link.

    >>> log = History.from_events(["2020-01-01"] * 3, ["al", "al", "bo"], ["p", "q", "p"])
    >>> round(assortativity(log), 2)
    -0.5
    """
    ends = [np.bincount(ids)[ids] for ids in _ends(as_history(history), "users")]
    if not all(len(degree) and np.ptp(degree) for degree in ends):
        return None
    return float(np.corrcoef(ends[0], ends[1])[0, 1])


def _ends(history: History, of: Side) -> tuple[Ints, Ints]:
    """For each link, its end on this side and its other end. Quicker than `History.links`."""
    own = history.actions[id_column(of)].to_numpy(np.int64)
    other = history.actions["post" if of == "users" else "user"].to_numpy()
    pairs = pd.unique(own << 32 | other)
    return pairs >> 32, pairs & 0xFFFFFFFF
