"""Finding a run's communities and keeping them beside it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import pandas as pd

from emograph.communities.find import analyse, load_compiled_code
from emograph.communities.methods import local_partitioner
from emograph.communities.options import MODULARITY_METHODS, Commons, Method, On, Options
from emograph.communities.results import Analysis
from emograph.errors import RunError
from emograph.graph import analyses as stored
from emograph.graph.catalog import check_name, find_run
from emograph.graph.claims import claim
from emograph.graph.connection import Address, connect
from emograph.graph.gds import gds_partitioner
from emograph.graph.reading import read_history
from emograph.inputs import HistoryLike
from emograph.progress import notice, progress
from emograph.runs.sources import open_source
from emograph.runs.storage import is_folder, is_stored


def find_communities(
    run: HistoryLike,
    *,
    method: Method = "louvain",
    on: On | None = None,
    commons: Commons = "product",
    min_degree: int = 1,
    min_strength: int = 1,
    window: int | str | None = None,
    stride: int | str | None = None,
    cumulative: bool = False,
    groups: int | None = None,
    shuffles: int | None = None,
    seed: int = 0,
    name: str | None = None,
    server: Address | None = None,
    **reading: Any,
) -> Analysis:
    """Find a forum's communities, name them, test them against shuffles and follow them in time.

    For a run in Neo4j, Louvain and Leiden run in GDS if the server has it, and the analysis is
    stored. For anything else, nothing is stored and no database is needed.

    Args:
        run: A run's name or folder, a forum's export, a frame, a log or a history.
        method: ``louvain``, ``leiden``, ``spectral``, ``likelihood`` or ``embedding``.
        on: ``users``, ``posts`` or ``bipartite``. By default Louvain and Leiden run on the
            bipartite graph and the others on the users.
        commons: A projection's weight, summed over what two nodes share: the ``product`` or the
            ``min`` of their numbers of actions, or 1 for ``binary``.
        min_degree, min_strength: Keep the nodes with at least so many links and actions.
        window, stride: The length of a slice and the distance between two, in steps or such as
            ``"2d"``. By default the whole history is one slice, and slices do not overlap.
        cumulative: Let every slice begin at step 0.
        groups: The number of communities, in place of the method's own rule.
        shuffles: How many degree-preserving shuffles of each slice to divide by the same method.
            By default 5, or 3 with a window.
        seed: Fixes the shuffles, and the method's own random choices.
        name: Store it under this name, in place of any that has it. By default the options make
            the name.
        server: The Neo4j that holds the run; by default the local one.
        **reading: The options of `read_log`, for an export or a frame.

    Returns:
        An `Analysis`, with a table of communities, of their members and of the evidence.

    Example:
        >>> from emograph.sample import sample_forum
        >>> found = find_communities(sample_forum(3000), method="spectral", groups=6)
        >>> found.explanation.startswith("The division is largely by topic.")
        True
    """
    options = Options.of(
        method=method,
        on=on,
        commons=commons,
        min_degree=min_degree,
        min_strength=min_strength,
        window=window,
        stride=stride,
        cumulative=cumulative,
        groups=groups,
        shuffles=shuffles,
        seed=seed,
    )
    name = options.label if name is None else name
    check_name(name)
    partitioner = local_partitioner(options.method)
    if any(value is not None for value in reading.values()) or not is_stored(run, server):
        history = open_source(run, server=server, **reading).history
        analysis = replace(analyse(history, options, partitioner), name=name)
        notice("These communities are not stored, since the run is not in Neo4j.")
        return analysis
    with connect(server) as database, claim(database, str(run)):
        found = find_run(database, str(run))
        stored.list_analyses(database, found)  # refuses a newer format before the work is done
        if options.method in MODULARITY_METHODS:
            if in_gds := gds_partitioner(database, options.method, found.key):
                partitioner = in_gds
            else:
                notice(
                    f"This server has no GDS to use, so {partitioner.engine} runs {method.title()}."
                )
        with ThreadPoolExecutor(1) as pool:
            if options.shuffles:
                pool.submit(load_compiled_code)
            history = read_history(database, found)
        analysis = replace(analyse(history, options, partitioner), name=name)
        with progress("Storing communities"):
            stored.write_analysis(database, found, analysis)
    return analysis


def list_analyses(run: str, *, server: Address | None = None) -> pd.DataFrame:
    """List the community analyses that are stored with a run.

    Args:
        run: The name of a run in Neo4j.
        server: The Neo4j that holds it; by default the local one.

    Returns:
        A row per analysis, oldest first. ``step`` is how far the run had got.
    """
    _require_stored(run)
    with connect(server) as database:
        return stored.list_analyses(database, find_run(database, run))


def open_analysis(run: str, name: str, *, server: Address | None = None) -> Analysis:
    """Open a stored community analysis.

    Args:
        run: The name of a run in Neo4j.
        name: The name of the analysis, as `list_analyses` gives it.
        server: The Neo4j that holds the run; by default the local one.

    Returns:
        What `find_communities` returned, without eigenvectors.
    """
    _require_stored(run)
    with connect(server) as database:
        return stored.read_analysis(database, find_run(database, run), name)


def delete_analysis(run: str, name: str, *, server: Address | None = None) -> None:
    """Delete a stored analysis. Users and posts get the `community` of the latest one left.

    Args:
        run: The name of a run in Neo4j.
        name: The name of the analysis, as `list_analyses` gives it.
        server: The Neo4j that holds the run; by default the local one.
    """
    _require_stored(run)
    with connect(server) as database, claim(database, run):
        stored.delete_analysis(database, find_run(database, run), name)


def _require_stored(run: HistoryLike) -> None:
    if not isinstance(run, str) or is_folder(run):
        raise RunError(
            "Only a run in Neo4j keeps analyses. Put this one there with `emograph load`, "
            "or with `emograph import` if it is a forum's export."
        )
