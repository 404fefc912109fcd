"""Forecasting the log's own past, to see how far to trust the twin on it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from emograph.errors import RunError
from emograph.experiments.members import require_count
from emograph.forecasts import baselines
from emograph.forecasts.arguments import require_seeds
from emograph.forecasts.scores import brier, crps, log_error, who_error
from emograph.history import History
from emograph.inference.censoring import find_gaps
from emograph.inputs import HistoryLike, as_history
from emograph.progress import progress
from emograph.report.changes import listed
from emograph.twin import Twin
from emograph.twin.model import start_of
from emograph.twin.outlook import TOTALS, outlook
from emograph.twin.past import DAY, has_only_dates
from emograph.twin.periods import Duration, horizon_days

TWIN, LAST, SMOOTHING = "twin", "last_period", "smoothing"
NOBODY, REGRESSION = "nobody", "regression"
METHODS = {
    LAST: "repeating the last period",
    SMOOTHING: "exponential smoothing",
    NOBODY: "expecting nobody",
    REGRESSION: "a logistic regression",
}
MEASURES = {
    "actions": "actions",
    "active_users": "active users",
    "new_users": "newcomers",
    "new_posts": "new threads",
    "negative_share": "the negative share",
    "who": "how much each person writes",
    "who_is_active": "who is active",
}
_MOST_ORIGINS = 200
_CLEARLY = 1.05  # a score within this of the best baseline's counts as a draw


@dataclass(frozen=True, eq=False)
class Backtest:
    """The twin's forecasts from past origins, scored beside simple methods.

    Attributes:
        days: The length of each forecast.
        forecasts: Per ``origin`` and total (``measure``): the ``real`` value, the twin's ``low``,
            ``median`` and ``high``, and the forecasts ``last_period`` and ``smoothing``.
        scores: Per ``measure`` and ``score``, the mean over origins for each method; lower is
            better. ``error`` is |log(forecast / real)| for a count, the absolute error for the
            negative share, and for ``who`` the summed error of each known user's actions over all
            actions. ``crps`` and ``brier`` are proper scores.
        coverage: Per ``measure``, the share of 90% intervals that ``covered`` the real value, and
            their mean ``width``: log(high / low) for a count, and high - low for the share.
        notes: What bears on these figures.
    """

    days: float
    forecasts: pd.DataFrame = field(repr=False)
    scores: pd.DataFrame
    coverage: pd.DataFrame
    notes: list[str]

    @property
    def sentences(self) -> list[str]:
        """The answer in plain words."""
        won = [MEASURES[name] for name, ratio, _ in self._contests() if ratio < 1 / _CLEARLY]
        better = [f"It beat every simple method on {listed(won)}."] if won else []
        return [self.trust, *better]

    @property
    def trust(self) -> str:
        """One line on how far to trust the twin on this log, and where it lost."""
        actions = self.forecasts[self.forecasts["measure"] == "actions"]
        error = self.scores.query("measure == 'actions' and score == 'error'").iloc[0]
        own, last = (float(np.expm1(error[method])) for method in (TWIN, LAST))
        held = actions["real"].between(actions["low"], actions["high"]).sum()
        lost: dict[str, list[str]] = {}
        for name, ratio, rival in self._contests():
            if ratio > _CLEARLY:
                lost.setdefault(rival, []).append(MEASURES[name])
        losses = [f"to {METHODS[rival]} on {listed(names)}" for rival, names in lost.items()]
        tries = f"{len(actions)} forecasts" if len(actions) > 1 else "one forecast"
        return (
            f"In {tries} of this log's own past, the twin missed the number of actions by "
            f"{own:.0%} on average, against {last:.0%} for repeating the last period, and its "
            f"interval held in {held}." + (f" It lost {'; '.join(losses)}." if lost else "")
        )

    @property
    def table(self) -> pd.DataFrame:
        """The twin's errors beside those of the best simple method."""
        rows = self.scores[self.scores["score"] != "crps"]
        return pd.DataFrame(
            {
                "Forecast of": rows["measure"].map(MEASURES),
                "Twin": rows[TWIN],
                "Best simple method": rows[list(METHODS)].min(axis=1),
            }
        )

    def _contests(self) -> Iterator[tuple[str, float, str]]:
        """Each measure, the twin's error over the best baseline's, and that baseline."""
        for _, row in self.scores[self.scores["score"] != "crps"].iterrows():
            rivals = row[list(METHODS)].dropna().astype(float)
            if len(rivals):
                yield (
                    row["measure"],
                    (row[TWIN] + 1e-9) / (rivals.min() + 1e-9),
                    str(rivals.idxmin()),
                )


def backtest(
    source: HistoryLike,
    *,
    horizon: Duration = "7d",
    origins: int = 12,
    seeds: int = 200,
    seed: int = 0,
    **options: Any,
) -> Backtest:
    """Forecast from rolling origins in a log's second half, and score beside simple methods.

    Each twin is fitted only to what lies before its origin. The baselines are the last period
    repeated and exponential smoothing, and for single users also nobody at all and a logistic
    regression on recency and frequency.

    Args:
        source: A forum's export, a frame, a log, a history, or a run's name or folder.
        horizon: The length of each forecast, such as ``"7d"``.
        origins: How many forecasts to make. They are evenly spaced, and may overlap.
        seeds: The number of futures in each forecast.
        seed: The same seed gives the same result.
        **options: Those of `read_log`, or the `server` that holds the run.

    Raises:
        RunError: If the log is shorter than two horizons, or has too few actions.

    >>> from emograph import sample_forum
    >>> result = backtest(sample_forum(2000, days=40), horizon="3d", origins=2, seeds=20)
    >>> result.coverage["measure"].tolist()[:2]
    ['actions', 'active_users']
    """
    days, count = horizon_days(horizon), require_count("origins", origins, 1)
    require_seeds(seeds, seed)
    if count > _MOST_ORIGINS:
        raise RunError(f"--origins is {count:,}, and the limit is {_MOST_ORIGINS}.")
    history = as_history(source, **options).observed()
    return tested(history, days, origins_of(history, days, count), seeds, seed)


def origins_of(history: History, days: float, count: int, *, recent: bool = False) -> Any:
    """Evenly spaced in the log's second half; if `recent`, at most a horizon apart."""
    first, last = history.actions["at"].iloc[[0, -1]]
    middle, latest = first + (last - first) / 2, last - days * DAY
    if latest < middle:
        raise RunError(
            f"The log is too short to test a forecast of {days:.3g} days: it covers "
            f"{(last - first) / DAY:.1f}, and needs twice as many. Choose a shorter one with --for."
        )
    middle = max(middle, latest - (count - 1) * days * DAY) if recent else middle
    moments = latest - pd.to_timedelta(np.linspace(0, 1, count)[::-1] * (latest - middle))
    if has_only_dates(history):  # a day is wholly before or after an origin
        return (last + (moments - last).floor("D") + DAY).unique()
    return moments.floor("s").as_unit("us").unique()


def tested(history: History, days: float, origins: Any, seeds: int, seed: int) -> Backtest:
    holes = [(history.time_of(first), history.time_of(last)) for first, last in find_gaps(history)]
    forecasts: list[dict[str, Any]] = []
    scores: list[dict[str, Any]] = []
    skipped: dict[str, int] = {}
    with progress("Testing on the past", len(origins)) as advance:
        for done, origin in enumerate(origins):
            advance(done)
            reason = "the log lacks days of the period that follows"
            if not any(first < origin + days * DAY and origin < last for first, last in holes):
                try:
                    twin = Twin.fit(history, horizon=days * DAY, origin=origin)
                except RunError:
                    reason = "too little of the log lies before"
                else:
                    _score(twin, history, days, (seeds, seed), forecasts, scores)
                    continue
            skipped[reason] = skipped.get(reason, 0) + 1
    notes = [f"{count} origins are left out, since {reason}." for reason, count in skipped.items()]
    if not forecasts:
        raise RunError(f"The log is too short or too broken to test a forecast. {' '.join(notes)}")
    if len(origins) > 1 and (apart := (origins[-1] - origins[0]) / DAY / days + 1) < len(origins):
        notes.append(f"The forecasts overlap, and are worth about {apart:.0f} separate ones.")
    table = pd.DataFrame(forecasts).dropna(subset=["real", "median"])
    columns = ["measure", "score", TWIN, *METHODS]
    means = pd.DataFrame(scores, columns=columns).dropna(subset=TWIN)
    means = means.groupby(["measure", "score"], sort=False, as_index=False).mean()
    return Backtest(days, table.reset_index(drop=True), means, _coverage(table), notes)


def _score(
    twin: Twin,
    history: History,
    days: float,
    seeds: tuple[int, int],
    forecasts: list[dict[str, Any]],
    scores: list[dict[str, Any]],
) -> None:
    view = outlook(start_of(twin, days), seeds[1], seeds[0])
    # Dates without times stand at the start of their day, and belong to the period after it.
    end = twin.origin - pd.Timedelta(seconds=int(has_only_dates(twin.history)))
    before, after = (baselines.Periods(each, end, days) for each in (twin.history, history))
    past, came = before.past_totals(), after.totals(range(-1, 0)).iloc[0]
    for name in TOTALS:
        sample, real, counts = view.totals[name].to_numpy(), came[name], name != "negative_share"
        low, median, high = view.totals[name].quantile([0.05, 0.5, 0.95])
        guesses = {
            TWIN: (median, sample),
            LAST: baselines.last_period(past[name].to_numpy(), counts=counts),
            SMOOTHING: baselines.exponential_smoothing(past[name].to_numpy(), counts=counts),
        }
        forecasts.append(
            {"origin": twin.origin, "measure": name, "real": real}
            | {"low": low, "median": median, "high": high}
            | {method: guesses[method][0] for method in (LAST, SMOOTHING)}
        )
        errors = {
            method: log_error(point, real) if counts else abs(point - real)
            for method, (point, _) in guesses.items()
        }
        proper = {method: crps(each, real) for method, (_, each) in guesses.items()}
        scores += [{"measure": name, "score": "error"} | errors]
        scores += [{"measure": name, "score": "crps"} | proper]

    acted = after.by_user(-1)[np.unique(after.user[: len(twin.history.actions)])]
    last = before.by_user(0).astype(np.float64)
    people = {
        TWIN: (view.users["chance"].to_numpy(), view.users["median"].to_numpy()),
        LAST: (np.sign(last), last),
        NOBODY: (0 * last, 0 * last),
        REGRESSION: baselines.logistic_regression(before),
    }
    how_much = {name: who_error(it[1], acted, came["actions"]) for name, it in people.items()}
    scores.append({"measure": "who", "score": "error"} | how_much)
    whether = {name: brier(it[0], acted) for name, it in people.items()}
    scores.append({"measure": "who_is_active", "score": "brier"} | whether)


def _coverage(forecasts: pd.DataFrame) -> pd.DataFrame:
    low, high = forecasts["low"], forecasts["high"]
    ratio = np.log(high.clip(lower=0.5) / low.clip(lower=0.5))
    each = forecasts[["measure"]].assign(
        covered=forecasts["real"].between(low, high),
        width=(high - low).where(forecasts["measure"] == "negative_share", ratio),
    )
    return each.groupby("measure", sort=False, as_index=False).mean()
