"""A run as a file for other tools."""

import os
from pathlib import Path

from emograph.durations import to_steps
from emograph.errors import ConfigError, FileError
from emograph.files.folder import TABLE_FILES, write_folder
from emograph.files.graphs import GRAPH_SUFFIXES, write_graph
from emograph.files.tables import TABLE_SUFFIXES, write_actions
from emograph.graph.connection import Address
from emograph.runs.storage import RunLike, is_folder, open_run


def export(
    run: RunLike,
    path: str | os.PathLike[str],
    *,
    first: int | str | None = None,
    last: int | str | None = None,
    replace: bool = False,
    server: Address | None = None,
) -> None:
    """Write a run in the format that the path's ending names.

    ``.csv`` and ``.parquet`` hold its actions. ``.graphml``, ``.gexf`` and ``.net`` (Pajek) hold
    its network, that of the steps `first` through `last` if they are given. A text that ends in a
    slash names a run folder, which overwrites another only with `replace`.
    """
    to_folder = os.fspath(path).endswith(("/", os.sep))
    suffix = "" if to_folder else Path(path).suffix.lower()
    if not (to_folder or suffix in (*TABLE_SUFFIXES, *GRAPH_SUFFIXES)):
        raise FileError(
            f"Cannot tell a format from {path}. End it in one of "
            f"{', '.join([*TABLE_SUFFIXES, *GRAPH_SUFFIXES])}, or in a slash for a run folder."
        )
    if suffix not in GRAPH_SUFFIXES and (first, last) != (None, None):
        raise ConfigError(
            f"Only a network ({', '.join(GRAPH_SUFFIXES)}) is cut to some steps. "
            "Leave out --first and --last."
        )
    if Path(path).name.lower() in TABLE_FILES and is_folder(str(Path(path).parent)):
        raise FileError(f"{path} is part of a run folder. Choose another name.")
    steps = {"first_step": to_steps(first or 0)} | (
        {} if last is None else {"last_step": to_steps(last)}
    )
    history = open_run(run, server=server)
    if to_folder:
        write_folder(history, path, replace=replace)
    elif suffix in TABLE_SUFFIXES:
        write_actions(history, path)
    else:
        write_graph(history, path, **steps)
