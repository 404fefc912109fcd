"""Pairs of futures with and without measures, and what is counted in them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from emograph.arrays import Floats
from emograph.forecasts.assumptions import Assumptions
from emograph.history import polarity
from emograph.twin import Twin
from emograph.twin.futures import Future, Runner, Scenario, Start
from emograph.twin.kernels import RATES, REPLY
from emograph.twin.model import resampled, start_of
from emograph.twin.outlook import negative_share

OUTCOMES = (
    "negative_seen",
    "actions",
    "active_users",
    "negative_share",
    "negative_written",
    "returning_newcomers",
)
COSTS = ("comments_removed", "moderator_actions")
FITS = 32  # resampled fits, over which an interval is taken
_BACK_AFTER_DAYS = 1
_MATCHING_STREAM = 2**31  # no future has this number


class Arm(NamedTuple):
    """One scenario, and how many futures of it each fit runs."""

    scenario: Scenario
    assumptions: Assumptions
    futures: int
    by_itself: bool = False

    def complete(self, start: Start) -> Scenario:
        settings: dict[str, Any] = self.assumptions.settings() | start.influence.settings()
        return replace(self.scenario, settings=settings | {"by_itself": self.by_itself})


@dataclass(frozen=True, eq=False)
class Trials:
    """A task for one worker: it fits the twin to some resamples, and runs every arm on each."""

    twin: Twin
    days: float
    seed: int
    fits: range
    arms: list[Arm]

    def __call__(self) -> list[list[Floats]]:
        """By fit and arm, a row per future of `OUTCOMES` and `COSTS`."""
        results = []
        twins = resampled(self.twin, self.days, self.seed, self.fits, FITS)
        for fit, twin in zip(self.fits, twins, strict=True):
            runner = paired_runner(start_of(twin, self.days), [self.seed, fit], self.arms[0])
            counts: list[list[list[float]]] = [[] for _ in self.arms]
            for number in range(self.arms[0].futures):
                arms = [(place, it) for place, it in enumerate(self.arms) if number < it.futures]
                futures = side_by_side(runner, [self.seed, fit, number], [it for _, it in arms])
                for (place, _), future in zip(arms, futures, strict=True):
                    counts[place].append(_counted(runner.start, future))
            results.append([np.array(each) for each in counts])
        return results


def paired_runner(start: Start, seed: list[int], base: Arm) -> Runner:
    runner = Runner(start, paired=True)
    runner.match_moods([*seed, _MATCHING_STREAM], base.complete(start))
    return runner


def side_by_side(runner: Runner, seed: list[int], arms: list[Arm]) -> Iterator[Future]:
    """One future of each arm, all paired with that of the first."""
    base = runner.run(seed, 0, arms[0].complete(runner.start))
    yield base
    for arm in arms[1:]:
        yield runner.run(seed, 0, arm.complete(runner.start), base.trace)


def _counted(start: Start, future: Future) -> list[float]:
    known, rows = len(start.past.chain.made), future.actions
    written = future.written
    by_people = written & ((future.user < known) | (future.user >= known + future.bots))
    signs = polarity(rows["emotion"][:, 0], start.past.history.neutral_band)
    seen = rows[written & (signs < 0)]
    user, day = future.user[by_people], rows["day"][by_people]
    _, first, which = np.unique(user, return_index=True, return_inverse=True)
    came_back = (user >= known) & (day > day[first][which] + _BACK_AFTER_DAYS)
    moods: list[Any] = [
        _readers(start, seen["hidden_from"] - seen["day"]).sum(),
        np.sum(signs[by_people] < 0),
    ]
    seen_count, written_count = moods if start.moods[0].known else (np.nan, np.nan)
    return [
        seen_count,
        len(user),
        len(first),
        negative_share(signs[by_people]),
        written_count,
        len(np.unique(user[came_back])),
        future.blocked + int(np.isfinite(rows["hidden_from"]).sum()),
        future.moderated,
    ]


def _readers(start: Start, days_shown: Floats) -> Floats:
    """The share of a comment's readers who come in time, if they come as its replies do."""
    totals = start.fitted.children[start.past.types[-1000:] & ~2].mean(axis=0)  # of comments
    attention = np.diff(totals[REPLY:].sum(axis=0), prepend=0) + 1e-12
    shares = np.ones(len(days_shown))
    hidden = np.isfinite(days_shown)
    shares[hidden] = -np.expm1(-np.outer(days_shown[hidden], RATES)) @ attention / attention.sum()
    return shares
