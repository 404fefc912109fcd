"""Calibration: the config under which simulations look like a log, and how far to trust it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from emograph.arrays import Floats
from emograph.config import Config, Recipe
from emograph.durations import STEPS_PER_DAY
from emograph.errors import ConfigError
from emograph.extras import require_extra
from emograph.history import History
from emograph.inference.candidates import Candidates
from emograph.inference.censoring import find_gaps, keeping, without_gaps
from emograph.inference.direct import infer
from emograph.inference.measures import COUNTS
from emograph.inference.posts import popular_posts
from emograph.inference.scorecard import scorecard
from emograph.inference.search import Search, determined
from emograph.inference.steady import steady_arrivals
from emograph.inference.trials import Budget, Judge
from emograph.inputs import HistoryLike, as_history
from emograph.logs import arrivals_from
from emograph.progress import notice, progress, warn

_FEWEST_ACTIONS = 100
_SCORING_SEEDS, _RATE_SEEDS = 30, 5
_CLOSE_ENOUGH = 0.2


@dataclass(frozen=True, eq=False)
class Calibration:
    """A fitted config and its scorecard.

    Attributes:
        config: Its arrivals are generated, so that it runs for any number of steps. Their rate
            is the one at which it has as many actions as the fitted period.
        knobs: What was searched: each ``knob`` with its ``value`` and ``meaning``, and whether
            the log ``determined`` it: ``yes``, ``jointly`` (other knobs can make up for a change),
            ``no``, or ``unknown`` (the budget was too small to tell).
        scores: For each ``period`` (``fitted`` or ``unseen``) and ``measure``: its value in the
            ``log`` if it is one number; the error of the ``model``, which is `config` as it is (the
            median over seeds, from ``low`` to ``high``), of ``direct`` inference and of the
            ``naive`` forecast; ``beats_direct`` and ``beats_naive``; and the model's error with the
            log's real arrivals ``replayed``. An error is inf where runs ran away.
        feedback: |d log actions / d log attention|. Above 1, activity tends to feed itself.
        fitted_until: The time of the last action that the fit saw.
        seeds: The number of runs behind the model's scores, on seeds that the search did not use.
        simulations: The number of all runs.
    """

    config: Config = field(repr=False)
    knobs: pd.DataFrame = field(repr=False)
    scores: pd.DataFrame = field(repr=False)
    feedback: float
    fitted_until: pd.Timestamp
    seeds: int
    simulations: int

    def summary(self) -> str:
        """How near the config comes to the log's number of actions, in plain sentences."""
        rows = self.scores[self.scores["measure"] == "actions"].set_index("period")
        sentences = []
        for period, row in rows.iterrows():
            stretch = "that it was fitted to" if period == "fitted" else "that it never saw"
            low, high = (_percent(row[end]) for end in ("low", "high"))
            sentences.append(
                f"In the period {stretch}, the config's median run {_against_log(row['model'])} "
                f"({self.seeds} runs: {low} to {high})."
            )
        if "unseen" in rows.index and not math.isnan(naive := rows["naive"]["unseen"]):
            sentences.append(f"Just repeating the stretch before {_against_log(naive)}.")
        return " ".join(sentences)


def _against_log(error: float) -> str:
    if math.isinf(error):
        return "runs away"
    if abs(error) < 0.005:
        return "has as many actions as the log"
    return f"has {abs(error):,.0%} {'more' if error > 0 else 'fewer'} actions than the log"


def _percent(error: float) -> str:
    return "running away" if math.isinf(error) else f"{error:+,.0%}"


def fit(
    history: HistoryLike,
    *,
    seed: int = 0,
    seconds: float = 120,
    unseen: float = 0.3,
    popular: int | None = None,
    **reading: Any,
) -> Calibration:
    """Search for the config under which simulations look like a history, and score that config.

    Args:
        history: A history, a log, an export's path, a frame, a run folder or a run's name.
        seed: With the same history and budget, the same seed gives the same result.
        seconds: The budget, counted in work that takes about this long on one modest core.
        unseen: The share of the history's time, at its end, that is used for scoring alone.
        popular: Use only posts with more comments than this; the paper takes 100.
        **reading: The options of `read_log`, for an export or a frame.

    Returns:
        The config, and its errors on the fitted and the unseen period. Its `summary` puts them in
        sentences.

    Example:
        ```python
        result = emograph.fit("comments.csv", seconds=60)
        emograph.simulate(result.config, steps="2w")
        ```
    """
    _check(seconds, unseen)
    seeds = _seeds(Recipe(Config(), seed).seed)
    require_extra("optuna", "A fit without --direct")
    history = as_history(history, **reading).observed()
    if gaps := find_gaps(history):
        days = sum(last + 1 - first for first, last in gaps) // STEPS_PER_DAY
        notice(f"The log seems to lack {days:,} days. The fit joins the days around them.")
    if popular is not None:
        history = popular_posts(history, popular)
    log = without_gaps(history, gaps)
    split = log.step - int(unseen * log.step)
    _check_size(log, split)
    seen = replace(keeping(log, log.actions["step"].to_numpy() <= split), step=split)
    inference = infer(seen)
    busiest = int(np.bincount(seen.actions["step"]).max())
    direct = inference.config()
    room = {"max_actions_per_step": max(direct.max_actions_per_step, 20 * busiest)}
    driven = direct.changed(arrivals_from(log) | room)
    candidates = Candidates(inference, driven, seen.has_valence)

    with progress("Fitting", seconds) as advance:
        budget = Budget(seconds, advance)
        search = Search(candidates, Judge(seen, budget), seeds)
        if (best := search.run()) is None:
            raise ConfigError(
                "Every config that was tried ran far ahead of the log. Allow more --seconds."
            )
        point, verdict = best
        pattern = inference.arrivals.generator()
        fitted = candidates.config(point).changed({"arrivals": pattern, "start": direct.start})
        arrivals = steady_arrivals(fitted, pattern, seen, [*islice(seeds, _RATE_SEEDS)], budget)
        written = fitted.changed({"arrivals": arrivals})
        fresh = [*islice(seeds, _SCORING_SEEDS)]
        scores, runs = scorecard(log, split, written, direct.changed(room), fresh, budget)

    _tell_of_rate(arrivals.rate * (split + 1) / len(seen.users))
    first, last = history.actions["at"].iloc[[0, len(seen.actions) - 1]]
    about = (
        f"Fitted to a log's {len(seen.actions):,} actions from {first:%Y-%m-%d} to "
        f"{last:%Y-%m-%d}, with seed {seed} and a budget of {seconds:g} s."
    )
    result = Calibration(
        config=written.changed({"about": about}),
        knobs=_knobs(candidates, point, search.slopes),
        scores=scores,
        feedback=verdict.feedback,
        fitted_until=last,
        seeds=runs,
        simulations=budget.simulations,
    )
    _warn_of_weaknesses(result, budget)
    return result


def _check(seconds: float, unseen: float) -> None:
    if not 0 < seconds < math.inf:
        raise ConfigError(f"--seconds must be a positive number, not {seconds}.")
    if not 0 <= unseen <= 0.5:
        raise ConfigError(f"--unseen is a share of the log's time from 0 to 0.5, not {unseen}.")


def _check_size(log: History, split: int) -> None:
    actions = int((log.actions["step"] <= split).sum())
    if actions < _FEWEST_ACTIONS or split < STEPS_PER_DAY:
        raise ConfigError(
            f"A fit needs at least {_FEWEST_ACTIONS} actions and one day to fit to, and has "
            f"{actions:,} actions in {split / STEPS_PER_DAY:.1f} days. Give a longer log, keep "
            "less of it --unseen, or read the parameters off it with --direct."
        )


def _seeds(seed: int) -> Iterator[int]:
    generator = np.random.default_rng(seed)
    while True:
        yield int(generator.integers(2**62))


def _knobs(candidates: Candidates, point: Floats, slopes: list[Floats]) -> pd.DataFrame:
    values = candidates.values(point)
    columns = {
        "knob": list(values),
        "value": list(values.values()),
        "determined": determined(slopes, len(point)),
        "meaning": [knob.meaning for knob in candidates.knobs],
    }
    return pd.DataFrame(columns)


def _tell_of_rate(factor: float) -> None:
    if abs(factor - 1) > _CLOSE_ENOUGH:
        warn(
            f"To match the log's actions with steady arrivals, the config brings {factor:.1f} "
            "times the log's newcomers. A site that grew or faded is fitted better on a steadier "
            "period; choose one with --since and --until."
        )


def _warn_of_weaknesses(result: Calibration, budget: Budget) -> None:
    scores = result.scores.set_index(["period", "measure"])["model"]
    missed = [name for name in COUNTS if abs(scores.get(("fitted", name), 0)) > _CLOSE_ENOUGH]
    if missed:
        warn(
            f"The config misses the log's {' and '.join(missed)} by more than {_CLOSE_ENOUGH:.0%}. "
            "Allow more --seconds, or choose a shorter or steadier period with --since and --until."
        )
    if result.feedback > 1:
        warn("The fitted site is near running away: small changes and other seeds matter a lot.")
    if budget.overran:
        warn("The search was cut short on this slow machine, so its seed may not repeat it.")
