"""How a fitted config does on the period that it was fitted to, and on one that it never saw."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from emograph.config import Config
from emograph.history import History
from emograph.inference.measures import COUNTS, Behaviour, behaviour, errors
from emograph.inference.trials import Budget, action_limits, simulate_within
from emograph.logs import arrivals_from

RUNAWAY = 10  # times the log's actions so far, at which a run is cut off
_FEWEST_SEEDS, _REPLAYED_SEEDS, _DIRECT_SEEDS = 10, 5, 3
_SCORING_END = 1.2  # the share of the budget at which no more seeds are begun


def scorecard(
    log: History, split: int, written: Config, direct: Config, seeds: Sequence[int], budget: Budget
) -> tuple[pd.DataFrame, int]:
    """`Calibration.scores` for a fit to the steps up to `split`, and the number of seeds behind it.

    Both configs are run as they are, and `written` also on the log's real arrivals. The naive
    forecast repeats the stretch before the unseen period that is as long as it.
    """
    budget.note = "scoring"
    periods = {"fitted": (0, split)}
    if split < log.step:
        periods["unseen"] = (split + 1, log.step)
    baseline = _errors(log, direct, seeds[:_DIRECT_SEEDS], periods, budget)
    real_arrivals = written.changed(arrivals_from(log))
    replayed = _errors(log, real_arrivals, seeds[:_REPLAYED_SEEDS], periods, budget)
    model = _errors(log, written, seeds, periods, budget)
    by_measure = model.groupby(["period", "measure"], sort=False)["error"]
    scores = pd.DataFrame(
        {"model": by_measure.agg(_middle), "low": by_measure.min(), "high": by_measure.max()}
    )
    for name, rows in (("direct", baseline), ("replayed", replayed)):
        scores[name] = rows.groupby(["period", "measure"])["error"].agg(_middle)
    scores["naive"] = np.nan
    real = {period: behaviour(log, *steps) for period, steps in periods.items()}
    if "unseen" in periods:
        earlier = behaviour(log, split + 1 - (log.step - split), split)
        for measure, error in errors(earlier, real["unseen"]).items():
            scores.loc[("unseen", measure), "naive"] = error
    scores = scores.dropna(subset="model").reset_index()
    values = [_value(real[period], name) for period, name in scores[["period", "measure"]].values]
    scores.insert(2, "log", values)
    for rival in ("direct", "naive"):
        beats = (_size(scores, "model") < _size(scores, rival)).astype("boolean")
        scores[f"beats_{rival}"] = beats.mask(scores[rival].isna())
    scores["replayed"] = scores.pop("replayed")
    return scores, model["seed"].nunique()


def _value(period: Behaviour, measure: str) -> float:
    values = {"actions": period.actions, "posts": period.posts, "negative share": period.negative}
    return values.get(measure, np.nan)


def _size(scores: pd.DataFrame, column: str) -> "pd.Series[float]":
    """Of errors in a count, half as many is as bad as twice as many."""
    error = scores[column]
    too_few = scores["measure"].isin(COUNTS) & (error < 0)
    return error.abs().mask(too_few, 1 / (1 + error) - 1)


def _middle(values: "pd.Series[float]") -> float:
    return float(np.median(values.to_numpy()))


def _errors(
    log: History,
    config: Config,
    seeds: Sequence[int],
    periods: dict[str, tuple[int, int]],
    budget: Budget,
) -> pd.DataFrame:
    """A row for each seed, period and measure. A period that a run did not get through is inf."""
    real = {period: behaviour(log, *steps) for period, steps in periods.items()}
    limits, rows = action_limits(log, RUNAWAY), []
    for number, seed in enumerate(seeds):
        if number >= _FEWEST_SEEDS and not budget.allows(_SCORING_END):
            break
        run = simulate_within(config, seed, limits, budget)
        for period, (first, last) in periods.items():
            # A run is one step ahead of its log. Its founders belong to the first period.
            found = errors(behaviour(run, first + bool(first), last + 1), real[period])
            known = errors(real[period], real[period])
            for measure, error in found.items():
                cut_off = run.step <= last and not np.isnan(known[measure])
                rows.append((seed, period, measure, np.inf if cut_off else error))
    return pd.DataFrame(rows, columns=["seed", "period", "measure", "error"])
