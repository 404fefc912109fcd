"""What a capable user would do in place of fitting a twin."""

import numpy as np
import pandas as pd
from scipy.special import expit

from emograph.arrays import Bools, Floats, Ints
from emograph.history import History
from emograph.twin.outlook import TOTALS, negative_share
from emograph.twin.past import calendar_days, day_of

_PERIODS = 30
_TRAINING_PERIODS = 4


class Periods:
    """A log cut into periods of one length, counted back from a moment."""

    def __init__(self, history: History, end: pd.Timestamp, days: float) -> None:
        self.history = history
        self.ago = (day_of(end) - calendar_days(history.actions["at"])) / days
        self.user = history.actions["user"].to_numpy()
        self.whole = max(int(self.ago[0]), 1)

    def rows(self, ago: int) -> slice:
        """The actions of one period. The last is 0, and the one that follows is -1."""
        first, end = np.searchsorted(-self.ago, [-ago - 1, -ago], side="right")
        return slice(first, end)

    def totals(self, periods: range) -> pd.DataFrame:
        actions = self.history.actions
        new_user, new_post = (~actions[name].duplicated().to_numpy() for name in ("user", "post"))
        counted = [
            (
                rows.stop - rows.start,
                len(np.unique(self.user[rows])),
                new_user[rows].sum(),
                new_post[rows].sum(),
                negative_share(self.history.polarity[rows]),
            )
            for rows in map(self.rows, periods)
        ]
        return pd.DataFrame(counted, columns=list(TOTALS), dtype=np.float64)

    def past_totals(self) -> pd.DataFrame:
        """Oldest first."""
        return self.totals(range(min(self.whole, _PERIODS) - 1, -1, -1))

    def by_user(self, ago: int) -> Ints:
        return np.bincount(self.user[self.rows(ago)], minlength=len(self.history.users))


def last_period(series: Floats, *, counts: bool) -> tuple[float, Floats]:
    """The last value again, and that with each past error, as a sample to score."""
    return _smoothed(series, np.array([1.0]), counts)


def exponential_smoothing(series: Floats, *, counts: bool) -> tuple[float, Floats]:
    """As `last_period`, with the smoothing factor that forecast the past best."""
    return _smoothed(series, np.linspace(0.1, 1, 10), counts)


def _smoothed(series: Floats, factors: Floats, counts: bool) -> tuple[float, Floats]:
    values = series[~np.isnan(series)]
    if not len(values):
        return np.nan, np.array([np.nan])
    values = np.log1p(values) if counts else values
    levels, errors = np.full(len(factors), values[0]), np.zeros((len(values), len(factors)))
    for period, value in enumerate(values):
        errors[period] = value - levels
        levels += factors * errors[period]
    best = np.argmin(np.abs(errors).sum(axis=0))
    seen = errors[min(1, len(values) - 1) :, best]
    sample = levels[best] + np.r_[0, seen, -seen]
    sample = np.expm1(sample).clip(0) if counts else sample.clip(0, 1)
    return float(sample[0]), sample


def logistic_regression(periods: Periods) -> tuple[Floats, Floats]:
    """Each user's chance of acting, from recency and frequency, and a guess at their actions.

    It is trained on the last four periods. The guess is the user's recent rate if they are more
    likely to act than not, and else 0.
    """
    now, known = _recency_and_frequency(periods, 0)
    features, acted = [now[:0]], [np.zeros(0)]
    for ago in range(1, min(_TRAINING_PERIODS, max(periods.whole - 1, 1)) + 1):
        table, seen = _recency_and_frequency(periods, ago)
        features.append(table[seen])
        acted.append(np.where(periods.by_user(ago - 1)[seen] > 0, 1.0, 0.0))
    table, outcome, weights = np.vstack(features), np.concatenate(acted), np.zeros(now.shape[1])
    for _ in range(12):  # Newton's method, with a slight ridge
        chance = expit(table @ weights)
        curvature = (table.T * (chance * (1 - chance))) @ table + 0.1 * np.eye(len(weights))
        weights += np.linalg.solve(curvature, table.T @ (outcome - chance) - 0.1 * weights)
    chance = expit(now @ weights) * known
    recent = np.median([periods.by_user(ago) for ago in range(min(periods.whole, 3))], axis=0)
    return chance, np.where(chance > 0.5, np.maximum(recent, 1), 0)


def _recency_and_frequency(periods: Periods, ago: int) -> tuple[Floats, Bools]:
    rows, users = slice(periods.rows(ago).stop), len(periods.history.users)
    user, age = periods.user[rows], periods.ago[rows] - ago
    silence = np.zeros(users)
    silence[user] = age  # the last assignment holds
    ever = np.bincount(user, minlength=users)
    lately = np.bincount(user, np.exp(-age / 4), users)
    counts = np.log1p([periods.by_user(ago), lately, ever])
    return np.vstack([np.ones(users), np.log(silence + 0.1), counts]).T, ever > 0
