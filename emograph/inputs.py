"""One kind of argument for every function that takes a history."""

import os
from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias, runtime_checkable

import pandas as pd

from emograph.history import History


@runtime_checkable
class HasHistory(Protocol):
    """What `read_log` returns."""

    @property
    def history(self) -> History: ...


_Part: TypeAlias = str | os.PathLike[str] | pd.DataFrame
HistoryLike: TypeAlias = History | HasHistory | _Part | Sequence[_Part]


def as_history(source: HistoryLike, *, server: Any = None, **reading: Any) -> History:
    """The history of a log, a forum's export, a frame, a run folder or a run in Neo4j.

    Args:
        source: Any of these. An export may be a list of files.
        server: The `Address` of the Neo4j that holds the run; by default the local one.
        **reading: The options of `read_log`, for an export or a frame.
    """
    if isinstance(source, History) and not reading:
        return source
    from emograph.runs.sources import open_source

    return open_source(source, server=server, **reading).history
