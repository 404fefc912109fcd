"""The twin: a model fitted to a log, which carries on from the log's last moment."""

import os
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from emograph.history import History
from emograph.inputs import HistoryLike, as_history
from emograph.twin import storage
from emograph.twin.clock import Clock
from emograph.twin.doubts import require_enough
from emograph.twin.futures import Runner, Scenario, Start
from emograph.twin.histories import joined
from emograph.twin.influence import Influence
from emograph.twin.likelihood import Likelihood, Weights
from emograph.twin.mood import Mood
from emograph.twin.past import Past
from emograph.twin.periods import Duration, Moment, cut_at, horizon_days, parse_moment


class Parameters(NamedTuple):
    """All that is fitted."""

    clock: Clock
    weights: Weights
    influence: Influence
    valence: Mood
    arousal: Mood


@dataclass(frozen=True, eq=False)
class Twin:
    """A branching process fitted to a log by likelihood, with the log's own people and threads.

    Make one with `Twin.fit` or `Twin.load`, and pass it to `forecast` or `what_if` in place of the
    log, to spare a second fit.

    >>> from emograph import sample_forum
    >>> twin = Twin.fit(sample_forum(2000, days=40))
    >>> future = twin.simulate("2d")
    >>> bool((future.actions["simulated"] == (future.actions["at"] > twin.origin)).all())
    True
    """

    _past: Past = field(repr=False)
    _parameters: Parameters = field(repr=False)

    @classmethod
    def fit(
        cls,
        source: HistoryLike,
        *,
        horizon: Duration = "7d",
        origin: Moment | None = None,
        **options: Any,
    ) -> "Twin":
        """Fit a twin to a log.

        Args:
            source: A forum's export, a frame, a log, a history, or a run's name or folder.
            horizon: How far ahead it is meant to look. A long one makes it weigh more of the past.
            origin: The moment to carry on from; by default the last action. Nothing later is used.
            **options: Those of `read_log`, or the `server` that holds the run.

        Raises:
            RunError: If the log has under 100 actions, or is shorter than two days or the horizon.
        """
        days = horizon_days(horizon)
        if origin is not None:
            parse_moment(origin)  # a slip is refused before the log is read
        history = as_history(source, **options)
        zone = options.get("timezone") or "UTC"
        history, moment = cut_at(history, None if origin is None else parse_moment(origin, zone))
        require_enough(history, moment, days)
        past = Past.of(history, moment)
        influence = Influence.of(history)
        valence, arousal = (
            Mood.fit(past, emotion, influence.usual_contagion, max(days, 1))
            for emotion in ("valence", "arousal")
        )
        weights = Likelihood(past, days).fit()
        return cls(past, Parameters(past.clock, weights, influence, valence, arousal))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Twin":
        """The twin that `save` wrote to this file."""
        history, origin, parameters = storage.read_twin(path, Parameters)
        return cls(Past.of(history, origin, parameters.clock), parameters)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the twin and its history as one ZIP file of Parquet and JSON, without pickle."""
        storage.write_twin(path, self.history, self.origin, self._parameters)

    @property
    def history(self) -> History:
        """The real past."""
        return self._past.history

    @property
    def origin(self) -> pd.Timestamp:
        """The moment from which it carries on."""
        return self._past.origin

    @property
    def weights(self) -> pd.DataFrame:
        """The expected children of one action: a row per kind, a column per kernel's mean."""
        fitted = self._parameters.weights
        classes = ("1", "2", "3-5", "6-15", "16-50", "51-200", "201+")
        return pd.DataFrame(
            np.vstack([fitted.habit, fitted.follow_up, fitted.reply, fitted.passer_by]),
            [
                *(f"habit after action {name}" for name in classes),
                *("follow-up", "reply", "passer-by after a comment", "passer-by after an opening"),
            ],
            ["5min", "1h", "0.4d", "3d", "20d", "150d"],
        )

    def simulate(self, horizon: Duration = "7d", *, seed: int = 0) -> History:
        """The real past and one future at the middle level of activity, as one history.

        Args:
            horizon: The length of the future.
            seed: The same seed gives the same future.
        """
        start = start_of(self, horizon_days(horizon))
        return joined(start, Runner(start).run([seed], 0, Scenario()), "as things stand")


def start_of(twin: Twin, days: float) -> Start:
    """Where the twin's futures of so many days begin."""
    require_enough(twin.history, twin.origin, days)
    fitted = twin._parameters
    return Start(
        twin._past, fitted.weights, (fitted.valence, fitted.arousal), fitted.influence, days
    )


def resampled(twin: Twin, days: float, seed: int, numbers: range, draws: int) -> list[Twin]:
    """The twin as it might have been fitted to another sample of the same site."""
    likelihood, fitted = Likelihood(twin._past, days), twin._parameters
    twins = []
    for number in numbers:
        weights = likelihood.refit(np.random.default_rng([seed, number]))
        drawn = fitted._replace(weights=weights, influence=fitted.influence.drawn(number, draws))
        twins.append(replace(twin, _parameters=drawn))
    return twins
