"""Looking into a run in Neo4j: with Cypher, in Browser and in Bloom."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pandas as pd

from emograph.errors import RunError
from emograph.files.atomic import write_text
from emograph.graph.answers import ask_freely, ask_named, require_subjects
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
    """The answer of a named query, or of Cypher that only reads.

    Free Cypher sees the whole database. In it, `$run` is the run's name, and
    ``(u:User {emograph: $key})`` matches the run's users.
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
    """A link to Neo4j Browser with a named query: by default a drawing of the run."""
    with _opened(run, server) as (database, stored):
        if name is None:
            analyses = database.read(statement("explore/analyses"), key=stored.key)
            drawable = analyses and 0 in analyses[0]["community_slices"]
            name = "draw_communities" if drawable else "draw_core"
        named = named_query(name)
        values = named.values(parameters or {})
        require_subjects(database, stored, values)
        return browser_link(database, named.pasteable(run, values))


def write_perspective(
    run: str,
    path: str | os.PathLike[str],
    *,
    colour: Colouring | None = None,
    server: Address | None = None,
) -> None:
    """Write a Bloom perspective, coloured by valence if the run has any, else by community."""
    with _opened(run, server) as (database, stored):
        write_text(path, json.dumps(perspective(database, stored, colour), indent=2) + "\n")


@contextmanager
def _opened(run: str, server: Address | None) -> Iterator[tuple[Database, StoredRun]]:
    if not isinstance(run, str) or is_folder(run):
        raise RunError(
            "Cypher, Browser and Bloom need a run in Neo4j, and this one is not there. "
            "Put it there with `emograph load FOLDER --name NAME`, and use that name."
        )
    with connect(server) as database:
        yield database, find_run(database, run)
