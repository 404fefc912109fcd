"""The paper's way to its parameters: read each of them straight off a log."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from emograph.config import Config, load_config
from emograph.durations import STEPS_PER_DAY, STEPS_PER_HOUR
from emograph.inference.censoring import find_gaps, usual_pause, without_gaps
from emograph.inference.posts import PostLives, popular_posts
from emograph.inference.users import ArrivalPattern, arrival_pattern, delays
from emograph.inference.waits import NEVER, Waits, readable_table
from emograph.inputs import HistoryLike, as_history

_BASE = "paper-v1"  # the reading of the paper for which the knobs of a fit were chosen
_FRESH_CHOICES = [hours * STEPS_PER_HOUR for hours in (1, 2, 4, 8, 12)] + [
    days * STEPS_PER_DAY for days in (1, 2, 3, 5, 7, 10, 14, 21, 28)
]


@dataclass(frozen=True, eq=False)
class Inference:
    """The model's inputs as a history shows them. Times are in steps, with gaps left out.

    Attributes:
        arrivals: p(t), as a rate with cycles and noise. The series is `History.newcomers`.
        delays: P(Δt).
        lifetimes: P(t_P).
        posting: P(g): for each ``g``, the share of users ``observed`` near it and its ``chance``.
        old_post_rates: μ(T₀): an ``old_post_rate`` for each of some ``fresh_steps``.
        gaps: The first and last step of each stretch of days that the log lacks.
        marks_openings: Whether the log says which action opened a post.
        steps: The length of the history without its gaps.
    """

    arrivals: ArrivalPattern
    delays: Waits = field(repr=False)
    lifetimes: Waits = field(repr=False)
    posting: pd.DataFrame = field(repr=False)
    old_post_rates: pd.DataFrame = field(repr=False)
    gaps: list[tuple[int, int]]
    marks_openings: bool
    steps: int

    @property
    def old_post_rate(self) -> float:
        """μ at the paper's T₀ of two days; NaN if no post began inside the log."""
        rates = self.old_post_rates.set_index("fresh_steps")["old_post_rate"]
        return float(rates[load_config(_BASE).fresh_steps])

    def config(self) -> Config:
        """The preset ``paper-v1`` with these estimates in place of its own.

        A user who is not seen again waits for ever, and a post that outlives the log is open for
        as long as the log is. Gaps between actions are an outcome of the model and not quite its
        delays, so this config can be far busier or far quieter than the log.
        """
        changes = {
            "arrivals": self.arrivals.generator(),
            "delay": self.delays.table(beyond_at=NEVER),
            "lifetime": self.lifetimes.table(beyond_at=self.steps),
            "posting": readable_table(self.posting["g"], self.posting["chance"]),
            "start": self.arrivals.cycles_begin.to_pydatetime(),
            "about": "Read directly off a log, and not calibrated.",
        }
        if not np.isnan(self.old_post_rate):
            changes["old_post_rate"] = round(self.old_post_rate, 4)
        return load_config(_BASE).changed(changes)


def infer(history: HistoryLike, *, popular: int | None = None, **reading: Any) -> Inference:
    """Estimate arrivals, delays, lifetimes, posting chances and μ(T₀) from a history.

    Args:
        history: A history, a log, an export's path, a frame, a run folder or a run's name.
        popular: Use only posts with more comments than this; the paper takes 100.
        **reading: The options of `read_log`, for an export or a frame.

    Returns:
        The estimates. Their `config` puts them into a config, which is not calibrated.

    >>> from emograph import History
    >>> times = ["2020-01-01 10:00", "2020-01-01 10:10", "2020-01-01 10:20"]
    >>> log = History.from_events(times, ["al", "al", "al"], ["p", "p", "p"])
    >>> infer(log).delays.bins[["steps", "chance"]].values.tolist()
    [[2.0, 1.0]]
    """
    history = as_history(history, **reading).observed()
    gaps = find_gaps(history)  # before the filter, which leaves silences of its own
    if popular is not None:
        history = popular_posts(history, popular)
    joined = without_gaps(history, gaps)
    # A simulation has no past, but the users of its step 0 are no arrivals either.
    warm_up = usual_pause(joined, "user") if history.kind == "log" else 1
    posts = PostLives(joined)
    rates = {"fresh_steps": _FRESH_CHOICES, "old_post_rate": posts.old_post_rates(_FRESH_CHOICES)}
    return Inference(
        arrivals=arrival_pattern(history, gaps, warm_up),
        delays=delays(joined),
        lifetimes=posts.lifetimes(),
        posting=posts.posting_chances(),
        old_post_rates=pd.DataFrame(rates),
        gaps=gaps,
        marks_openings=posts.marks_openings,
        steps=joined.step + 1,
    )
