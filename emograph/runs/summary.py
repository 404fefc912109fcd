"""What runs there are, and the main facts of one, without reading its actions from Neo4j."""

import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from emograph.config import Recipe
from emograph.durations import STEP
from emograph.graph.catalog import StoredRun, analyses_of, find_run, run_details, stored_runs
from emograph.graph.claims import current_claims
from emograph.graph.connection import Address, Database, connect
from emograph.history import History, polarity
from emograph.inputs import HistoryLike
from emograph.runs.storage import is_stored, open_run

_COUNTS = ["step", "users", "posts", "actions"]


@dataclass(frozen=True)
class Summary:
    """The main facts of a run.

    Attributes:
        kind: ``simulation``, ``log`` or ``forecast``.
        status: ``complete``, ``running``, ``stopped`` or ``runaway``.
        end: When its last step ends.
        charge: Positive less negative actions; None if no valence is known.
        clipped: The share of a simulation's actions whose arousal was clipped to 1.
        config: A simulation's latest config.
        changed_after: The steps after which a simulation's config changed.
        analyses: The ``name`` of each stored community analysis, and the last ``step`` it saw.
        unattributed: A log's rows without an author. They count in `charge`, but not in `actions`.
        scorers: Where a log's ``valence`` and ``arousal`` came from.
        origin: In a forecast, the moment at which the real past ends.
        about: In a forecast, the scenario in words.
        simulated: In a forecast, how many of the actions lie in the simulated future.
    """

    name: str
    kind: str
    status: str
    step: int
    start: pd.Timestamp
    end: pd.Timestamp
    users: int
    posts: int
    actions: int
    charge: int | None
    clipped: float | None = None
    seed: int | None = None
    config: dict[str, Any] | None = field(default=None, repr=False)
    changed_after: tuple[int, ...] = ()
    analyses: tuple[dict[str, Any], ...] = ()
    unattributed: int = 0
    scorers: dict[str, str] = field(default_factory=dict)
    origin: pd.Timestamp | None = None
    about: str = ""
    simulated: int | None = None


def describe(run: HistoryLike, *, server: Address | None = None) -> Summary:
    """The main facts of a run, without reading its actions from Neo4j.

    Args:
        run: A run's name or folder, a forum's export, a frame, a log or a history.
        server: The Neo4j that holds the run; by default the local one.

    Returns:
        Its size, time span, mood and stored communities.

    Example:
        ``emograph.describe("forum").users``
    """
    if not is_stored(run, server):
        name = str(run) if isinstance(run, str | os.PathLike) else ""
        return describe_history(open_run(run, server=server), name)
    with connect(server) as database:
        stored = find_run(database, run)
        details = run_details(database, stored)
        return Summary(
            stored.name,
            _kind(stored),
            _status(stored, _writers(database)),
            stored.step,
            stored.start,
            stored.start + (stored.step + 1) * STEP,
            stored.users,
            stored.posts,
            stored.actions,
            details["charge"],
            **_simulation_facts(stored.recipe, details["clipped"] / stored.actions),
            analyses=tuple(analyses_of(database, stored)),
            unattributed=stored.unattributed,
            scorers=stored.scorers,
            origin=stored.origin,
            about=stored.about,
            simulated=stored.properties.get("simulated"),
        )


def describe_history(history: History, name: str) -> Summary:
    valence = np.concatenate([history.actions["valence"], history.unattributed["valence"]])
    charges = polarity(valence, history.neutral_band)
    is_forecast = history.origin is not None
    return Summary(
        name,
        "forecast" if is_forecast else history.kind,
        history.status,
        history.step,
        history.start,
        history.time_of(history.step + 1),
        len(history.users),
        len(history.posts),
        len(history.actions),
        None if np.isnan(charges).all() else int(np.nansum(charges)),
        **_simulation_facts(history.recipe, float((history.actions["arousal"] == 1).mean())),
        unattributed=len(history.unattributed),
        scorers=dict(history.scorers),
        origin=history.origin,
        about=history.about,
        simulated=int(history.actions["simulated"].sum()) if is_forecast else None,
    )


def list_runs(*, server: Address | None = None) -> pd.DataFrame:
    """List the runs in Neo4j.

    Args:
        server: The Neo4j to ask; by default the local one.

    Returns:
        One row for each run: ``name``, ``kind``, ``status``, ``step``, ``users``, ``posts``,
        ``actions`` and a forecast's ``origin``. Beside those of `Summary`, a status can be
        ``loading``, ``deleting``, ``incomplete`` (either of them was interrupted) or
        ``newer format``. Such a run has no counts.

    Example:
        ``emograph.list_runs().query("kind == 'forecast'")``
    """
    with connect(server) as database:
        runs = stored_runs(database)
        writers = _writers(database)
    rows = [
        {"name": run.name, "kind": _kind(run), "status": _status(run, writers)}
        | {key: run.properties[key] for key in _COUNTS if run.whole and run.readable}
        for run in runs
    ]
    table = pd.DataFrame(rows, columns=["name", "kind", "status", *_COUNTS])
    origins = [run.origin if run.readable else None for run in runs]
    return table.astype(dict.fromkeys(_COUNTS, "Int64")).assign(
        origin=pd.Series(origins, dtype="datetime64[us, UTC]")
    )


def _kind(run: StoredRun) -> str:
    return "forecast" if "origin" in run.properties else str(run.properties.get("kind", ""))


def _writers(database: Database) -> dict[str, str]:
    return {claim["name"]: claim["writer"] for claim in current_claims(database)}


def _status(run: StoredRun, writers: dict[str, str]) -> str:
    if not run.readable:
        return "newer format"
    if not run.whole:
        return run.status if run.name in writers else "incomplete"
    if run.status == "running" and writers.get(run.name, "") != run.properties.get("writer"):
        return "stopped"
    return run.status


def _simulation_facts(recipe: Recipe | None, clipped: float) -> dict[str, Any]:
    if recipe is None:
        return {}
    return {
        "clipped": clipped,
        "seed": recipe.seed,
        "config": recipe.config.to_dict(),
        "changed_after": tuple(last for last, _ in recipe.earlier),
    }
