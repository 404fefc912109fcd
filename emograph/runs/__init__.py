"""Runs by name or by folder, wherever they are kept. `runs.simulation` makes them."""

from emograph.runs.storage import RunLike, copy, delete, is_folder, open_run, save
from emograph.runs.summary import Summary, describe, list_runs

__all__ = [
    "RunLike",
    "Summary",
    "copy",
    "delete",
    "describe",
    "is_folder",
    "list_runs",
    "open_run",
    "save",
]
