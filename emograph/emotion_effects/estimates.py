"""The three effects of a history as numbers, each with its standard error."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from emograph.analysis.estimate import Estimate
from emograph.arrays import Bools
from emograph.emotion_effects.contagion import contagion, plain_contagion, scored_pairs
from emograph.emotion_effects.likelihood import CANNOT_TELL
from emograph.emotion_effects.newcomers import AWAY_FOR, Newcomers
from emograph.emotion_effects.replies import plain_ratio, ratio_by_parents
from emograph.emotion_effects.threads import Threads
from emograph.emotion_effects.timing import Timing
from emograph.history import History

# Of larger logs, a sample of whole threads gives contagion and the reply ratio.
MOST_ACTIONS = {True: 400_000, False: 100_000}  # with parents, and without
FEWEST_PAIRS = 100
FEWEST_THREADS = 15
FEWEST_OF_A_KIND = 20
_WIDEST_ERRORS = (0.12, 0.4, 0.12)  # beyond these, an interval holds every plausible value
_LEAST_ERROR = 1e-4  # under this, the controls explain everything and only rounding is left


class Estimates(NamedTuple):
    """Each is NaN ± NaN where the data cannot tell, and 0 means no effect.

    Attributes:
        contagion: The share of a comment's valence that carries into someone else's reply.
        log_negative_replies: The natural logarithm of the replies that a negative comment draws,
            over those that another draws.
        newcomer_return: What a negative first reply adds to a newcomer's chance of coming back.
    """

    contagion: Estimate = CANNOT_TELL
    log_negative_replies: Estimate = CANNOT_TELL
    newcomer_return: Estimate = CANNOT_TELL


def estimate_effects(history: History) -> Estimates:
    """The controlled estimates alone. `emograph.effects` adds intervals, checks and sentences."""
    history = history.observed()
    return Evidence.of(history).controlled() if history.has_valence else Estimates()


@dataclass(frozen=True, eq=False)
class Evidence:
    """What the estimates rest on."""

    threads: Threads
    newcomers: Newcomers

    @classmethod
    def of(cls, history: History) -> "Evidence":
        threads = Threads.of(history)
        return cls(threads.sample(MOST_ACTIONS[threads.has_parents]), Newcomers.of(threads))

    def controlled(self) -> Estimates:
        threads, (pairs, replies, newcomers) = self.threads, self._worth_trying
        ratio = CANNOT_TELL
        # The matrices are so thin that more threads would only wait for each other.
        with threadpool_limits(1):
            by_timing = pairs and not threads.has_parents and self._is_timed
            timing = Timing(threads) if by_timing else None
            if replies:
                ratio = timing.log_ratio() if timing else ratio_by_parents(threads)
            found = (
                contagion(threads, timing) if pairs else CANNOT_TELL,
                ratio,
                self.newcomers.effect() if newcomers else CANNOT_TELL,
            )
        return Estimates(*map(_if_telling, found, _WIDEST_ERRORS))

    def plain(self) -> Estimates:
        """Without any control."""
        pairs, replies, newcomers = self._worth_trying
        return Estimates(
            plain_contagion(self.threads) if pairs else CANNOT_TELL,
            plain_ratio(self.threads) if replies else CANNOT_TELL,
            self.newcomers.plain_effect() if newcomers else CANNOT_TELL,
        )

    def placebo(self, seed: int) -> Estimates:
        """With the moods shuffled, so that a sound method finds nothing."""
        rng = np.random.default_rng(seed)
        return Evidence(self.threads.shuffled(rng), self.newcomers.shuffled(rng)).controlled()

    @cached_property
    def cases(self) -> tuple[int, int, int]:
        """The replies, or the newcomers, behind each effect."""
        pairs = len(scored_pairs(self.threads))
        return pairs, pairs, len(self.newcomers.came_back)

    @cached_property
    def obstacles(self) -> tuple[str, str, str]:
        """For each effect, why it cannot be estimated, or else nothing."""
        threads = self.threads
        replies = scored_pairs(threads)
        answered = threads.answered[replies]
        in_threads = len(np.unique(threads.thread[replies]))
        pairs = ratio = ""
        if len(replies) < FEWEST_PAIRS:
            pairs = f"it takes {FEWEST_PAIRS} replies to comments, and the log has {len(replies)}"
        elif in_threads < FEWEST_THREADS:
            pairs = f"it takes replies in {FEWEST_THREADS} threads, and the log has {in_threads}"
        elif not np.ptp(threads.valence[answered]):
            pairs = "all comments have the same valence"
        elif not _has_both(threads.negative[answered]):
            ratio = "too few of the comments are negative, or too few are not"
        elif not (threads.has_parents or self._is_timed):
            ratio = "the log has neither reply parents nor times that tell its comments apart"
        return pairs, pairs or ratio, self._obstacle_for_newcomers()

    def _obstacle_for_newcomers(self) -> str:
        newcomers = self.newcomers
        if newcomers.window < 4 * AWAY_FOR:
            return "the log is too short to see who comes back"
        if not _has_both(newcomers.met_negative):
            return "too few newcomers got a negative first reply, or too few got another"
        return "" if _has_both(newcomers.came_back) else "nearly all came back, or nearly none"

    @property
    def _worth_trying(self) -> list[bool]:
        return [not obstacle for obstacle in self.obstacles]

    @property
    def _is_timed(self) -> bool:
        """Whether the times are fine enough to tell most of a thread's comments apart."""
        gaps = np.diff(self.threads.day, prepend=0)[~self.threads.opens]
        return bool(np.mean(gaps > 0) > 0.7)


def _if_telling(estimate: Estimate, widest_error: float) -> Estimate:
    return estimate if _LEAST_ERROR < estimate.error <= widest_error else CANNOT_TELL


def _has_both(flags: Bools) -> bool:
    return bool(min(flags.sum(), (~flags).sum()) >= FEWEST_OF_A_KIND)
