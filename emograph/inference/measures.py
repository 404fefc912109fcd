"""How a site behaves in one period, and how far two such behaviours are apart."""

from dataclasses import dataclass

import numpy as np

from emograph.arrays import Floats, Ints
from emograph.durations import STEP, STEPS_PER_DAY, STEPS_PER_HOUR
from emograph.history import History

_POINTS = np.unique(np.floor(np.concatenate([[0], np.logspace(0, 7, 71)])))  # ten per decade
_PARTS = 4
COUNTS, TOTALS = ("actions", "posts"), slice(2)  # among the errors, and among the residuals

# What counts as one unit of misfit. Totals are tight, so that they are not traded for shapes.
_TOTAL_TOLERANCE, _LOOSE_TOTAL_TOLERANCE = 0.04, 0.2
_PACE_TOLERANCE = 0.15
_SHARE_TOLERANCE = 0.05


@dataclass(frozen=True, eq=False)
class Behaviour:
    """The measures of a period. A distribution is its cumulative shares at fixed points.

    Attributes:
        pace: The actions in each quarter of the period.
        posts: The posts whose first action lies in the period.
        user_degrees: On how many posts each active user acted.
        post_degrees: How many users acted on each active post.
        gaps: The steps between two actions of one user.
        rhythm: The share of actions in each hour of the day.
        negative: The negative share of the actions with a known valence; NaN if there are none.
    """

    pace: Ints
    posts: int
    user_degrees: Floats
    post_degrees: Floats
    gaps: Floats
    rhythm: Floats
    negative: float

    @property
    def actions(self) -> int:
        return int(self.pace.sum())


def behaviour(history: History, first: int, last: int) -> Behaviour:
    """Measure the steps from `first` to `last`."""
    all_steps, all_posts = (history.actions[name].to_numpy(np.int64) for name in ("step", "post"))
    rows = slice(*np.searchsorted(all_steps, [first, last + 1]))
    step, post = all_steps[rows], all_posts[rows]
    user = history.actions["user"].to_numpy(np.int64)[rows]
    linked_user, linked_post = np.divmod(_distinct(user << 32 | post), 2**32)
    # In this order, a difference under 2³¹ lies between two actions of one user.
    pauses = np.diff(np.sort(user << 32 | step))
    midnight = (history.start - history.start.normalize()) // STEP
    hour = (step + midnight) % STEPS_PER_DAY // STEPS_PER_HOUR
    polarity = history.polarity[rows]
    known = polarity[~np.isnan(polarity)]
    return Behaviour(
        pace=np.bincount((step - first) * _PARTS // (last + 1 - first), minlength=_PARTS),
        posts=len(_distinct(all_posts[: rows.stop])) - len(_distinct(all_posts[: rows.start])),
        user_degrees=_cumulative(_repeats(linked_user)),
        post_degrees=_cumulative(_repeats(linked_post)),
        gaps=_cumulative(pauses[pauses < 2**31]),
        rhythm=np.bincount(hour, minlength=24) / max(len(hour), 1),
        negative=float(np.mean(known < 0)) if len(known) else np.nan,
    )


def _distinct(values: Ints) -> Ints:
    ordered = np.sort(values)  # several times faster than np.unique, which hashes
    return ordered[np.diff(ordered, prepend=-1) > 0]


def _repeats(ids: Ints) -> Ints:
    counts = np.bincount(ids)
    return counts[counts > 0]


def _cumulative(values: Ints) -> Floats:
    return np.searchsorted(np.sort(values), _POINTS, side="right") / max(len(values), 1)


def errors(model: Behaviour, log: Behaviour) -> dict[str, float]:
    """Each measure's error: 0 is a match, and NaN means that the log does not show it.

    For counts it is model/log - 1. For distributions it is the largest difference between their
    cumulative shares, for the rhythm the share of actions that would have to move to another hour,
    and for the negative share the difference.
    """

    def largest(name: str) -> float:
        real = getattr(log, name)
        return float(np.abs(getattr(model, name) - real).max()) if real.any() else np.nan

    return {
        "actions": model.actions / log.actions - 1 if log.actions else np.nan,
        "posts": model.posts / log.posts - 1 if log.posts else np.nan,
        "user degrees": largest("user_degrees"),
        "post degrees": largest("post_degrees"),
        "gaps": largest("gaps"),
        "daily rhythm": float(np.abs(model.rhythm - log.rhythm).sum() / 2),
        "negative share": model.negative - log.negative,
    }


def residuals(model: Behaviour, log: Behaviour) -> Floats:
    """Signed differences in units of their tolerances. The misfit is the sum of their squares."""

    def ratio(ours: int, real: int) -> Floats:
        return np.atleast_1d(np.log1p(ours) - np.log1p(real))

    def shape(name: str) -> Floats:
        real = getattr(log, name)
        # Half of the weight goes where most of the values are, and half evenly out into the tail.
        inside = (real > 0) & (real < 1)
        weights = (np.diff(real, prepend=0) + 1 / max(int(inside.sum()), 1)) / 2
        return np.asarray((getattr(model, name) - real) * np.sqrt(weights) / _SHARE_TOLERANCE)

    return np.concatenate(
        [
            ratio(model.actions, log.actions) / _TOTAL_TOLERANCE,
            ratio(model.posts, log.posts) / _TOTAL_TOLERANCE,
            # Roots, so that a quarter in which the site dies down does not outweigh all else.
            2 * (np.sqrt(model.pace) - np.sqrt(log.pace)) / np.sqrt(log.actions) / _PACE_TOLERANCE,
            shape("user_degrees"),
            shape("post_degrees"),
            shape("gaps"),
            (model.rhythm - log.rhythm) * np.sqrt(24) / 2 / _SHARE_TOLERANCE,
            np.nan_to_num([model.negative - log.negative]) / _SHARE_TOLERANCE,
        ]
    )


def loosened(misfits: Floats) -> Floats:
    """Residuals, along the last axis, with the two totals taken lightly."""
    factors = np.ones(misfits.shape[-1])
    factors[TOTALS] = _TOTAL_TOLERANCE / _LOOSE_TOTAL_TOLERANCE
    return misfits * factors


def log_volume(misfits: Floats) -> float:
    """The logarithm of the model's actions over the log's."""
    return float(misfits[0] * _TOTAL_TOLERANCE)
