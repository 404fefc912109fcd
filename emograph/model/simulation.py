"""Whole simulations in memory."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from emograph.config import ConfigLike, Recipe, load_config
from emograph.durations import to_steps
from emograph.errors import RunError
from emograph.history import History
from emograph.inputs import HistoryLike, as_history
from emograph.interventions.timing import outside_run
from emograph.model.stepper import Stepper
from emograph.progress import warn


def simulate(
    config: ConfigLike = None, *, steps: int | str, seed: int = 0, quiet: bool = False
) -> History:
    """Simulate the paper's model in memory, with no database.

    Args:
        config: A `Config`, a TOML file or the name of a preset. By default the paper preset.
        steps: The last step, or a duration such as ``"2w"``.
        seed: The same config and seed always give the same actions.
        quiet: Give no warning of a runaway or of an intervention that lies outside the run.
            For callers that check these themselves.

    Returns:
        The history of steps 0 to `steps`. If activity grows without bound, the run is cut off
        with a warning: its ``status`` is then ``runaway``, and its ``step`` is less than `steps`.

    >>> simulate(steps="1d", seed=1).step
    288
    """
    stepper, until = Stepper(Recipe(load_config(config), seed)), to_steps(steps)
    if not quiet:
        for message in outside_run(stepper.recipe.config.interventions, until):
            warn(message)
    stepper.advance(until)
    del stepper.network  # its memory is free before the history's is taken
    history = stepper.history()
    if stepper.runaway and not quiet:
        warn(runaway_message(history))
    return history


def runaway_message(history: HistoryLike) -> str:
    """Explain why a run was cut off as a runaway, and what to do about it.

    Args:
        history: A run with the status ``runaway``: its history, its folder or its name in Neo4j.

    Returns:
        A few sentences for the user.
    """
    history = as_history(history)
    config = history.require_recipe().config_at(history.step + 1)
    return (
        f"The run stopped as a runaway: step {history.step + 1} would have more than "
        f"{config.max_actions_per_step:,} actions. Steps 0 to {history.step} are kept. "
        "Each action makes the post's other users draw a new delay, so with many short delays "
        "activity feeds on itself. Lower `attention`, the chance of that draw (now "
        f"{config.attention:g}), or raise `max_actions_per_step` if the site is meant to be this "
        "busy."
    )


def trace_users(history: HistoryLike, users: Iterable[int]) -> pd.DataFrame:
    """Follow some users' emotions through a simulation, also between their actions.

    The run is simulated again, since a history holds emotions only at the actions.

    Args:
        history: A run of the paper's model: its history, its folder or its name in Neo4j.
        users: The users' ids.

    Returns:
        A row for each user and each step since they arrived, with the columns ``step``, ``user``,
        ``arousal`` and ``valence``.

    >>> trace_users(simulate(steps="1h"), [0, 1]).shape
    (26, 4)
    """
    history = as_history(history)
    ids = np.fromiter(users, np.int64)
    if unknown := [int(user) for user in ids if not 0 <= user < len(history.users)]:
        raise RunError(f"The run has no user {unknown[0]}.")
    stepper = Stepper(history.require_recipe())
    paths = np.empty((2, history.step + 1, len(ids)))
    for step in range(history.step + 1):
        stepper.advance(step)
        paths[:, step] = stepper.emotions(ids)
    columns = {
        "step": np.repeat(np.arange(history.step + 1), len(ids)),
        "user": np.tile(ids, history.step + 1),
        "arousal": paths[0].ravel(),
        "valence": paths[1].ravel(),
    }
    return pd.DataFrame(columns).dropna(ignore_index=True)
