"""Opening, storing, copying and deleting runs."""

import os
from pathlib import Path
from typing import TypeAlias, TypeGuard

from emograph.errors import RunError
from emograph.files.folder import FolderLike, delete_folder, is_run_folder, read_folder
from emograph.graph.catalog import check_name, find_run, unknown_run
from emograph.graph.connection import Address, connect
from emograph.graph.copying import copy_analyses
from emograph.graph.failures import COPY_TARGET
from emograph.graph.loading import check_size, load_history
from emograph.graph.reading import read_history
from emograph.graph.writer import RunWriter
from emograph.history import History
from emograph.inputs import HistoryLike, as_history
from emograph.progress import warn
from emograph.runs.sources import is_log

RunLike: TypeAlias = History | str | os.PathLike[str]


def is_folder(run: HistoryLike) -> TypeGuard[FolderLike]:
    """Whether this means a run folder: any path object does, and a text that leads to one."""
    return isinstance(run, os.PathLike) or (isinstance(run, str) and is_run_folder(run))


def is_stored(run: HistoryLike, server: Address | None) -> TypeGuard[str]:
    """Whether this means a run in Neo4j, and not a file, a folder or a value in memory."""
    return isinstance(run, str) and not is_run_folder(run) and not is_log(run, server)


def open_run(run: HistoryLike, *, server: Address | None = None) -> History:
    """Open a run, or anything else that holds a history.

    Args:
        run: The name of a run in Neo4j, a run folder, a forum's export, a frame, a log or a
            history. A run folder goes before a run of the same name.
        server: The Neo4j that holds the run; by default the local one.

    Returns:
        The whole history, in memory.

    Example:
        ``emograph.open_run("forum").actions`` is the table of a stored run's actions.
    """
    if is_stored(run, server):
        with connect(server) as database:
            return read_history(database, find_run(database, run))
    if isinstance(run, os.PathLike) and not Path(run).expanduser().exists():
        return read_folder(run)  # which says what is missing
    return as_history(run, server=server)


def save(
    history: HistoryLike, name: str, *, replace: bool = False, server: Address | None = None
) -> None:
    """Store a history in Neo4j as a run.

    Args:
        history: A history, a log, a forum's export, a frame, a run folder or another run's name.
        name: The run's name.
        replace: Replace a run of that name, once the new one is whole.
        server: The Neo4j to store it in; by default the local one.

    Example:
        ``emograph.save("comments.csv", "forum")``
    """
    check_name(name)
    opened = open_run(history, server=server)
    check_size(opened)
    warn_if_shadowed(name)
    with connect(server) as database, RunWriter.claim(database, name, replace=replace) as writer:
        load_history(writer, opened)
        writer.publish(opened.status)


def copy(
    run: str,
    to: Address | None,
    *,
    name: str | None = None,
    replace: bool = False,
    server: Address | None = None,
) -> None:
    """Copy a run in Neo4j, with its communities, to another server.

    Args:
        run: The run's name.
        to: The server to copy to, which needs no GDS. None is the default server.
        name: The copy's name; by default the same.
        replace: Replace a run of that name there, once the copy is whole.
        server: The Neo4j that holds the run; by default the local one.

    Example:
        ``emograph.copy("forum", emograph.Address.from_file("Neo4j-credentials.txt"))``
    """
    with connect(server) as source, connect(to, COPY_TARGET) as target:
        original = find_run(source, run)
        with RunWriter.claim(target, run if name is None else name, replace=replace) as writer:
            if writer.earlier and writer.earlier.key == original.key:
                raise RunError("That is the run itself. Name another server, or give --name.")
            history = read_history(source, original)
            load_history(writer, history)
            copy_analyses(source, original, writer)
            writer.update(version=original.properties["version"])
            writer.publish(history.status)


def delete(run: str | FolderLike, *, server: Address | None = None) -> None:
    """Delete a run with its communities, or what an interrupted command left of one.

    Args:
        run: A run's name, or a run folder as a path such as ``./NAME``. A bare word is always a
            name in Neo4j here.
        server: The Neo4j that holds the run; by default the local one.

    Example:
        ``emograph.delete("forum")``
    """
    if isinstance(run, os.PathLike) or (is_run_folder(run) and Path(run).name != run):
        delete_folder(run)
        return
    check_name(run)
    with connect(server) as database, RunWriter.claim(database, run, replace=True) as writer:
        if writer.earlier:
            writer.withdraw(writer.earlier)
        elif is_run_folder(run) and not writer.found_remains:
            raise RunError(f"Neo4j has no run {run!r}. To delete the run folder, write ./{run}")
        elif not writer.found_remains:
            raise unknown_run(database, run)


def warn_if_shadowed(name: str) -> None:
    if is_run_folder(name):
        warn(
            f"{name!r} is also a run folder, which commands will take for this name. "
            "To reach the run in Neo4j, rename the folder or work from another directory."
        )
