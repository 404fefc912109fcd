"""What runs there are, and the main facts of one, without reading its actions from Neo4j."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from emograph.config import Recipe
from emograph.durations import STEP
from emograph.graph.catalog import StoredRun, analyses_of, find_run, run_details, stored_runs
from emograph.graph.claims import current_claims
from emograph.graph.connection import Address, Database, connect
from emograph.history import History
from emograph.runs.storage import RunLike, is_folder, open_run

_COUNTS = ["step", "users", "posts", "actions"]


@dataclass(frozen=True)
class Summary:
    """The main facts of a run.

    Attributes:
        status: ``complete``, ``running``, ``stopped`` or ``runaway``.
        end: When its last step ends.
        charge: Positive less negative actions; None if no valence is known.
        clipped: The share of a simulation's actions whose arousal was clipped to 1.
        config: A simulation's latest config.
        changed_after: The steps after which a simulation's config changed.
        analyses: The ``name`` of each stored community analysis, and the last ``step`` it saw.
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


def describe(run: RunLike, *, server: Address | None = None) -> Summary:
    """The main facts of a run in Neo4j, a run folder or a history."""
    if isinstance(run, History) or is_folder(run):
        return describe_history(open_run(run), "" if isinstance(run, History) else str(run))
    with connect(server) as database:
        stored = find_run(database, str(run))
        details = run_details(database, stored)
        return Summary(
            stored.name,
            stored.kind,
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
        )


def describe_history(history: History, name: str) -> Summary:
    return Summary(
        name,
        history.kind,
        history.status,
        history.step,
        history.start,
        history.time_of(history.step + 1),
        len(history.users),
        len(history.posts),
        len(history.actions),
        int(np.nansum(history.polarity)) if history.has_valence else None,
        **_simulation_facts(history.recipe, float((history.actions["arousal"] == 1).mean())),
    )


def list_runs(*, server: Address | None = None) -> pd.DataFrame:
    """One row for each run in Neo4j: name, kind, status, step, users, posts and actions.

    Beside those of `Summary`, a status can be ``loading``, ``deleting``, ``incomplete`` (either of
    them was interrupted) or ``newer format``. Such a run has no counts.
    """
    with connect(server) as database:
        runs = stored_runs(database)
        writers = _writers(database)
    rows = [
        {"name": run.name, "kind": run.properties.get("kind"), "status": _status(run, writers)}
        | {key: run.properties[key] for key in _COUNTS if run.whole and run.readable}
        for run in runs
    ]
    table = pd.DataFrame(rows, columns=["name", "kind", "status", *_COUNTS])
    return table.astype(dict.fromkeys(_COUNTS, "Int64"))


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
