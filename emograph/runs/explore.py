"""Looking into a run in Neo4j: with Cypher, in Browser and in Bloom."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pandas as pd

from emograph.errors import RunError
from emograph.files.atomic import write_text
from emograph.graph.answers import (
    ask_freely,
    ask_named,
    has_community,
    require_subjects,
    where_the_past_ends,
)
from emograph.graph.bloom import Colouring, perspective
from emograph.graph.browser import BrowserLink, browser_link
from emograph.graph.catalog import StoredRun, find_run
from emograph.graph.connection import Address, Database, connect
from emograph.graph.queries import is_name, named_query
from emograph.graph.statements import statement
from emograph.runs.storage import is_folder


def query(
    run: str,
    name_or_cypher: str,
    *,
    parameters: Mapping[str, Any] | None = None,
    server: Address | None = None,
) -> pd.DataFrame:
    """Ask a stored run a named query, or Cypher that only reads.

    Args:
        run: The name of a run in Neo4j.
        name_or_cypher: A query's name, as `emograph query` lists them, or Cypher. Cypher sees the
            whole database. In it, `$run` is the run's name, and ``(u:User {emograph: $key})``
            matches the run's users.
        parameters: Values for the query's parameters.
        server: The Neo4j that holds the run; by default the local one.

    Returns:
        The answer as a table.

    Example:
        ``emograph.query("forum", "angriest_posts", parameters={"limit": 5})``
    """
    if not is_name(name_or_cypher):
        with _opened(run, server) as (database, stored):
            return ask_freely(database, stored, name_or_cypher, parameters or {})
    named = named_query(name_or_cypher)
    values = named.values(parameters or {})
    with _opened(run, server) as (database, stored):
        return ask_named(database, stored, named, values)


def browse(
    run: str,
    name: str | None = None,
    *,
    parameters: Mapping[str, Any] | None = None,
    server: Address | None = None,
) -> BrowserLink:
    """Make a link that opens Neo4j Browser with a named query.

    Args:
        run: The name of a run in Neo4j.
        name: The query; by default a drawing of the run.
        parameters: Values for the query's parameters.
        server: The Neo4j that holds the run; by default the local one.

    Returns:
        The link, and how to log in.

    Example:
        ``webbrowser.open(emograph.browse("forum").url)``
    """
    with _opened(run, server) as (database, stored):
        if name is None:
            name = _default_drawing(database, stored)
        named = named_query(name)
        values = named.values(parameters or {})
        require_subjects(database, stored, named, values)
        return browser_link(database, named.pasteable(run, values), where_the_past_ends(stored))


def write_perspective(
    run: str,
    path: str | os.PathLike[str],
    *,
    colour: Colouring | None = None,
    server: Address | None = None,
) -> None:
    """Write a perspective for Neo4j Bloom, which Aura calls Explore.

    Args:
        run: The name of a run in Neo4j.
        path: The JSON file to write.
        colour: ``valence`` or ``community``; by default valence, if the run has any.
        server: The Neo4j that holds the run; by default the local one.

    Example:
        ``emograph.write_perspective("forum", "forum.json", colour="community")``
    """
    with _opened(run, server) as (database, stored):
        write_text(path, json.dumps(perspective(database, stored, colour), indent=2) + "\n")


def _default_drawing(database: Database, run: StoredRun) -> str:
    if run.properties.get("simulated"):
        return "draw_forecast"
    analyses = database.read(statement("explore/analyses"), key=run.key)
    if analyses and has_community(database, run, analyses[0]["name"], 0, 0):
        return "draw_communities"
    return "draw_core"


@contextmanager
def _opened(run: str, server: Address | None) -> Iterator[tuple[Database, StoredRun]]:
    if not isinstance(run, str) or is_folder(run):
        raise RunError(
            "Cypher, Browser and Bloom need a run in Neo4j, and this one is not there. "
            "Put it there with `emograph load FOLDER --name NAME`, and use that name."
        )
    with connect(server) as database:
        yield database, find_run(database, run)
