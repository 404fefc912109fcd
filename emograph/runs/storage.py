"""Opening, storing, copying and deleting runs."""

import os
from pathlib import Path
from typing import TypeAlias, TypeGuard

from emograph.errors import RunError
from emograph.files.folder import FolderLike, delete_folder, is_run_folder, read_folder
from emograph.graph.catalog import check_name, find_run, unknown_run
from emograph.graph.connection import Address, connect
from emograph.graph.copying import copy_analyses
from emograph.graph.loading import load_history
from emograph.graph.reading import read_history
from emograph.graph.writer import RunWriter
from emograph.history import History
from emograph.progress import warn

RunLike: TypeAlias = History | str | os.PathLike[str]


def is_folder(run: RunLike) -> TypeGuard[FolderLike]:
    """Whether this means a run folder: any path object does, and a text that leads to one."""
    return isinstance(run, os.PathLike) or (isinstance(run, str) and is_run_folder(run))


def open_run(run: RunLike, *, server: Address | None = None) -> History:
    """The history of a run in Neo4j or in a run folder. A history is returned as it is."""
    if isinstance(run, History):
        return run
    if is_folder(run):
        return read_folder(run)
    with connect(server) as database:
        return read_history(database, find_run(database, str(run)))


def save(
    history: History, name: str, *, replace: bool = False, server: Address | None = None
) -> None:
    """Store a history in Neo4j. A run of that name goes only once the new one is whole."""
    check_name(name)
    warn_if_shadowed(name)
    with connect(server) as database, RunWriter.claim(database, name, replace=replace) as writer:
        load_history(writer, history)
        writer.publish(history.status)


def copy(
    run: str,
    to: Address | None,
    *,
    name: str | None = None,
    replace: bool = False,
    server: Address | None = None,
) -> None:
    """Copy a run in Neo4j, with its communities, to the server `to`, which needs no GDS.

    The copy has the same name unless `name` gives another.
    """
    with connect(server) as source, connect(to) as target:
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

    A bare word is always a name in Neo4j here. Give a run folder as a path: ``./NAME``.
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
