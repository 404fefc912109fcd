"""What a log says of its users: how they arrive, and how long they wait between actions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from emograph.arrays import Floats, Ints
from emograph.config import GeneratedArrivals
from emograph.durations import STEPS_PER_DAY, STEPS_PER_HOUR, STEPS_PER_WEEK
from emograph.history import History
from emograph.inference.censoring import pauses
from emograph.inference.waits import Waits, estimate_waits

_WEEKS_OF_A_TREND = 6


@dataclass(frozen=True)
class ArrivalPattern:
    """How users arrive once the log is past its beginning.

    Attributes:
        rate: Newcomers per step.
        daily: The relative amplitude of their daily cycle; 0 in a log of under two days.
        weekly: The same of their weekly cycle; 0 in a log of under two weeks.
        peak_hour: When the daily cycle is highest, in hours after midnight UTC.
        cycles_begin: The daily low, up to a week before the log, from which generated arrivals
            would have their daily and weekly peaks when the log has them.
        noise: The standard deviation of the rate's logarithm around its cycles and its trend.
        warm_up: The first steps, left out because a user first seen in them may not be new.
        veterans: How many more users were first seen in those steps than `rate` explains.
    """

    rate: float
    daily: float
    weekly: float
    peak_hour: float
    cycles_begin: pd.Timestamp
    noise: float
    warm_up: int
    veterans: int

    def generator(self) -> GeneratedArrivals:
        """Arrivals like these for a config, which last for any number of steps."""
        return GeneratedArrivals(
            rate=float(f"{self.rate:.3g}"),
            daily=round(self.daily, 2),
            weekly=round(self.weekly, 2),
            noise=round(self.noise, 2),
            exponent=1.5,
            memory=STEPS_PER_WEEK,
            noise_seed=0,
        )


def arrival_pattern(history: History, gaps: list[tuple[int, int]], warm_up: int) -> ArrivalPattern:
    """Fit p(t) = rate·(1 + daily·cos)·(1 + weekly·cos)·noise to the users' first actions."""
    recorded = np.ones(history.step + 1, dtype=bool)
    for first, last in gaps:
        recorded[first : last + 1] = False
    newcomers = history.newcomers()
    early, steps = np.split(np.flatnonzero(recorded), [warm_up])
    counts = newcomers[steps]
    rate = float(counts.mean()) if len(counts) else 0.0
    trend = _trend(steps, counts)
    daily, peak, by_day = _cycle(steps, counts, trend, STEPS_PER_DAY)
    weekly, weekly_peak, by_week = _cycle(steps, counts, trend, STEPS_PER_WEEK)
    # Generated arrivals have their daily low in step 0 and their weekly peak a quarter week later.
    low = round(peak - STEPS_PER_DAY / 2)
    low += STEPS_PER_DAY * round((weekly_peak - STEPS_PER_WEEK / 4 - low) / STEPS_PER_DAY)
    first_hour = history.start.hour + history.start.minute / 60
    return ArrivalPattern(
        rate=rate,
        daily=daily,
        weekly=weekly,
        peak_hour=(first_hour + (peak + 0.5) / STEPS_PER_HOUR) % 24,
        cycles_begin=history.time_of(-(-low % STEPS_PER_WEEK)),
        noise=_noise(counts, by_day * by_week * trend),
        warm_up=warm_up,
        veterans=max(0, round(newcomers[early].sum() - rate * warm_up)),
    )


def _cycle(steps: Ints, counts: Ints, trend: Floats, period: int) -> tuple[float, float, Floats]:
    """A cosine's relative amplitude, the step of its first peak, and its factor in each step."""
    if len(steps) < 2 * period or not counts.any():
        return 0.0, 0.0, np.ones(len(steps))
    angle = 2 * np.pi * steps / period
    terms = np.column_stack([np.ones(len(steps)), np.cos(angle), np.sin(angle)])
    _, cosine, sine = np.linalg.lstsq(terms * trend[:, None], counts / counts.mean(), rcond=None)[0]
    by_chance = 4 / counts.sum()  # the squared amplitude that Poisson counts have with no cycle
    amplitude = float(np.sqrt(np.clip(cosine**2 + sine**2 - by_chance, 0, 1)))
    phase = float(np.arctan2(sine, cosine))
    return amplitude, phase / (2 * np.pi) * period, 1 + amplitude * np.cos(angle - phase)


def _trend(steps: Ints, counts: Ints) -> Floats:
    """The site's growth or decline, as a factor in each step. It is neither cycle nor noise."""
    week = np.arange(len(steps)) // STEPS_PER_WEEK
    lengths, totals = np.bincount(week), np.bincount(week, counts) + 0.5
    if len(lengths) < _WEEKS_OF_A_TREND:
        return np.ones(len(steps))
    middles, rates = np.bincount(week, steps) / lengths, np.log(totals / lengths)
    curve = np.polynomial.Polynomial.fit(middles, rates, deg=2, w=np.sqrt(totals))
    factors = np.exp(curve(steps))
    return np.asarray(factors / factors.mean())


def _noise(counts: Ints, cycles: Floats) -> float:
    """σ from hourly counts: if Poisson with a log-normal rate, Var n = m + m²·(exp(σ²) - 1)."""
    if not counts.any():
        return 0.0
    hour = np.arange(len(counts)) // STEPS_PER_HOUR
    expected = np.bincount(hour, cycles) * counts.sum() / cycles.sum()
    excess = np.sum((np.bincount(hour, counts) - expected) ** 2) - counts.sum()
    return float(np.sqrt(min(np.log1p(max(excess, 0) / (expected @ expected)), 9)))


def delays(history: History) -> Waits:
    """P(Δt): the steps between one action of a user and the next, over all users.

    The wait after each user's last action is cut short by the log's end. `Waits.beyond` is then
    the chance that a user does not come back after an action.
    """
    last = history.actions.groupby("user")["step"].max().to_numpy()
    return estimate_waits(pauses(history.actions, "user"), history.step - last)
