"""The page that `emograph explore RUN_OR_LOG` opens on."""

from contextlib import suppress
from typing import Any

from emograph.app.names import run_name_for
from emograph.app.view import address
from emograph.app.workspace import Workspace
from emograph.errors import RunError
from emograph.history import History
from emograph.progress import notice
from emograph.runs import open_run, save
from emograph.runs.sources import open_source
from emograph.runs.storage import is_stored


def first_page(space: Workspace, sources: list[str], **reading: Any) -> str:
    """An export or a run folder is stored in Neo4j first, and gets its communities meanwhile."""
    if not sources and not reading:
        return "/"
    if len(sources) == 1 and not reading and is_stored(sources[0], space.server):
        with suppress(RunError):  # open_source tells a mistyped path from an unknown run
            return address(space.open_run(sources[0]).name)
    title, history = open_source(sources, server=space.server, **reading)
    run = space.open_run(_stored(space, history, run_name_for(title)))
    if not (run.whole and run.sliced):
        space.find_communities(run)
    return address(run.name)


def _stored(space: Workspace, history: History, wish: str) -> str:
    """The name of a run that holds this history. One from an earlier start is used again."""
    for name in space.names_like(wish):
        if not space.has_run(name):
            save(history, name, server=space.server)
            notice(f"Stored it in Neo4j as the run {name!r}.")
            return name
        stored = space.open_run(name).stored
        if stored.actions == len(history.actions) and _same(
            history, open_run(name, server=space.server)
        ):
            notice(f"The run {name!r} already holds it.")
            return name
    raise AssertionError("the names never end")


def _same(one: History, other: History) -> bool:
    tables = ("actions", "users", "posts", "unattributed")
    return one.recipe == other.recipe and all(
        getattr(one, table).equals(getattr(other, table)) for table in tables
    )
