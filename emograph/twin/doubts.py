"""What makes a log too short to forecast, and what makes its forecast doubtful."""

import numpy as np
import pandas as pd

from emograph.errors import RunError
from emograph.history import History
from emograph.twin.level import Level
from emograph.twin.past import DAY, Past

FEWEST_ACTIONS = 100
_FEWEST_DAYS = 2
_FEW_HORIZONS = 4
_FEW_THREADS = 20
_WIDE_ERROR = 0.5


def require_enough(history: History, origin: pd.Timestamp, days: float) -> None:
    """Refuse a log with under 100 actions, two days, or as many days as are to be forecast."""
    count, span = len(history.actions), (origin - history.actions["at"].iloc[0]) / DAY
    if count < FEWEST_ACTIONS or span < _FEWEST_DAYS:
        raise RunError(
            f"The log is too short to forecast: it has {count:,} actions in {span:.1f} days up to "
            f"{origin:%Y-%m-%d %H:%M}. A twin needs {FEWEST_ACTIONS} actions and "
            f"{_FEWEST_DAYS} days."
        )
    if span < days:
        raise RunError(
            f"The log is too short to forecast {days:.3g} days: it covers {span:.1f}. "
            f"Bring a longer one, or try --for {max(int(span / 3), 1)}d."
        )


def doubts(past: Past, level: Level, days: float, *, has_valence: bool) -> list[str]:
    """A sentence on each thing that a reader of this forecast should know."""
    found = [*_about_time(past, days), *_about_threads(past, days)]
    if level.damping < 1:
        found.append(
            "The fit would have run away, with each action causing more than one other, so its "
            f"weights were cut by {1 - level.damping:.0%}. A recent burst can do that."
        )
    if level.error > _WIDE_ERROR:
        found.append(
            "The intervals are wide because this site is erratic: the twin's past totals were "
            f"typically off by a factor of {np.exp(level.error):.1f}."
        )
    if not has_valence:
        found.append("The log has no valence, so there is no forecast of mood.")
    others = len(past.history.unattributed)
    if (share := others / (others + len(past.days))) > 0.05:
        found.append(f"The {share:.0%} of comments that have no known author are not counted.")
    return found


def _about_time(past: Past, days: float) -> list[str]:
    found = []
    if past.span < _FEW_HORIZONS * days:
        found.append(
            f"The log covers only {past.span:.0f} days, too few to learn how much such a period "
            "varies. The intervals rest mostly on an assumed error of 10%, and may be too narrow."
        )
    if len(holes := past.clock.holes):
        first, last = (pd.Timestamp(0) + DAY * day for day in holes[-1])
        found.append(
            f"The log seems to lack {np.diff(holes).sum():.0f} days, the last from "
            f"{first:%Y-%m-%d} to {last:%Y-%m-%d}. The twin does not take them for silence."
        )
    if past.dated:
        found.append("The log has dates without times, so each day's actions are spread evenly.")
    per_period = np.bincount((-past.chain.time / max(days, 7)).astype(np.int64))
    if per_period[0] < 0.05 * per_period.max() and per_period[:3].mean() < 0.1 * per_period.max():
        last = past.history.actions["at"].iloc[-1]
        found.append(
            f"The site has all but died: its last period had {per_period[0]:,} actions and its "
            f"busiest {per_period.max():,}. The last action was on {last:%Y-%m-%d}. "
            "If the export just ends there, set --from to an earlier date."
        )
    elif (silence := -past.chain.time[-1]) * len(past.days) / past.span > 50 and silence > 1:
        found.append(
            f"The log has no action in the {silence:.0f} days before the origin, and the twin "
            "takes that for silence. If the export just ends there, leave out --from."
        )
    return found


def _about_threads(past: Past, days: float) -> list[str]:
    sizes = np.bincount(past.chain.post)
    if len(sizes) < _FEW_THREADS:
        return [
            f"The log has only {len(sizes)} threads. If they are a sample of the site, the "
            "forecast is for that sample alone."
        ]
    # Whole threads picked from a larger site come as bursts with silence between them, or
    # lack the unanswered ones that every site has.
    per_period = np.bincount((-past.chain.time / max(days, 7)).astype(np.int64))
    bursts = np.mean(per_period == 0) > 0.4 and np.median(sizes) >= 5
    if bursts or (len(sizes) >= 100 and np.mean(sizes <= 2) < 0.005):
        return [
            "The log looks like a sample of threads and not a whole site. The forecast is for "
            "such a sample, and misses what its people do elsewhere."
        ]
    return []
