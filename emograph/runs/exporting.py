"""A run as a file for other tools."""

import os
from contextlib import suppress
from pathlib import Path

from emograph.durations import to_steps
from emograph.errors import ConfigError, FileError
from emograph.files.folder import TABLE_FILES, write_folder
from emograph.files.graphs import GRAPH_SUFFIXES, write_graph
from emograph.files.tables import TABLE_SUFFIXES, write_actions
from emograph.graph.connection import Address
from emograph.inputs import HistoryLike
from emograph.runs.storage import is_folder, open_run


def export(
    run: HistoryLike,
    path: str | os.PathLike[str],
    *,
    first: int | str | None = None,
    last: int | str | None = None,
    replace: bool = False,
    server: Address | None = None,
) -> None:
    """Write a run in the format that the path's ending names.

    Args:
        run: A run's name or folder, a forum's export, a frame, a log or a history.
        path: ``.csv`` and ``.parquet`` hold the actions. ``.graphml``, ``.gexf`` and ``.net``
            (Pajek) hold the network. A text that ends in a slash names a run folder.
        first: The first step of a network, as a number or such as ``"1w"``.
        last: Its last step.
        replace: Overwrite a run folder. A file is always overwritten.
        server: The Neo4j that holds the run; by default the local one.

    Example:
        ``emograph.export("forum", "first-week.gexf", last="1w")``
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
    sources = run if isinstance(run, list | tuple) else [run]
    if any(isinstance(each, str | os.PathLike) and _same_file(each, path) for each in sources):
        raise FileError(f"{path} is the export that is being read. Choose another name.")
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


def _same_file(one: str | os.PathLike[str], other: str | os.PathLike[str]) -> bool:
    with suppress(OSError, RuntimeError, ValueError):  # a run's name need not be a possible path
        source = Path(one).expanduser()
        return source.is_file() and source.samefile(Path(other).expanduser())
    return False
