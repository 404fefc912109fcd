"""A real site's newcomers as the arrivals of a simulation."""

from typing import Any

from emograph.inputs import HistoryLike, as_history


def arrivals_from(history: HistoryLike) -> dict[str, Any]:
    """Changes for `Config.changed` that give a run this history's newcomers per step, p(t).

    A series begins at step 1, so the run starts one step before the history does. Each newcomer
    then arrives at the same time of day as in the history.

    Args:
        history: A log, a forum's export, a frame, a run folder or a run's name.

    Returns:
        The values of ``arrivals`` and ``start``.

    >>> from emograph import History
    >>> log = History.from_events(["2020-01-01 10:01", "2020-01-01 10:12"], ["al", "bo"], [1, 1])
    >>> changes = arrivals_from(log)
    >>> changes["arrivals"], f"{changes['start']:%H:%M}"
    ({'kind': 'series', 'counts': [1, 0, 1]}, '09:55')
    """
    history = as_history(history)
    return {
        "arrivals": {"kind": "series", "counts": history.newcomers().tolist()},
        "start": history.time_of(-1).to_pydatetime(),
    }
