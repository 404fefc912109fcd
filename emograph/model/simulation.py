"""Whole simulations in memory."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from emograph.config import ConfigLike, Recipe, load_config
from emograph.durations import to_steps
from emograph.errors import RunError
from emograph.history import History
from emograph.model.stepper import Stepper


def simulate(config: ConfigLike = None, *, steps: int | str, seed: int = 0) -> History:
    """Simulate steps 0 to `steps` in memory, with no database.

    A run that feeds on itself ends early, with the status ``runaway``.

    >>> simulate(steps="1d", seed=1).step
    288
    """
    stepper = Stepper(Recipe(load_config(config), seed))
    stepper.advance(to_steps(steps))
    del stepper.network  # its memory is free before the history's is taken
    return stepper.history()


def runaway_message(history: History) -> str:
    """Why a run stopped as a runaway, and what to do about it."""
    config = history.require_recipe().config_at(history.step + 1)
    return (
        f"The run stopped as a runaway: step {history.step + 1} would have more than "
        f"{config.max_actions_per_step:,} actions. Steps 0 to {history.step} are kept. "
        "An exposed user draws a new delay in every step, so with many short delays activity feeds "
        f"on itself. Lower `attention`, the chance of that draw (now {config.attention:g}), or "
        "raise `max_actions_per_step` if the site is meant to be this busy."
    )


def trace_users(history: History, users: Iterable[int]) -> pd.DataFrame:
    """These users' emotions after every step since they arrived, found by simulating again.

    Columns: ``step``, ``user``, ``arousal`` and ``valence``.
    """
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
