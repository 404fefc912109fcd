"""How a negative first reply changes a newcomer's chance of coming back."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from emograph.analysis.estimate import Estimate
from emograph.arrays import Bools, Floats, Ints, Records
from emograph.emotion_effects.likelihood import regress
from emograph.emotion_effects.threads import Threads, prior_weight

REPLY_WITHIN = 2.0  # days, as are the next two
AWAY_FOR = 0.5
_BACK_WITHIN = 28.0
_TONE_GROUPS = 10


@dataclass(frozen=True, eq=False)
class Newcomers:
    """The newcomers whose first action was answered, and who had `window` days to come back."""

    came_back: Bools
    met_negative: Bools
    thread: Ints
    tone: Floats
    other_controls: list[Records]
    window: float

    @classmethod
    def of(cls, threads: Threads) -> Self:
        day, user, span = threads.day, threads.user, threads.day.max()
        window = min(_BACK_WITHIN, span / 4)
        by_user = np.lexsort((threads.row, user))
        is_first = np.zeros(len(threads), dtype=bool)
        is_first[by_user[np.unique(user[by_user], return_index=True)[1]]] = True
        replies = np.flatnonzero((threads.answered >= 0) & is_first[threads.answered])
        first, earliest = np.unique(threads.answered[replies], return_index=True)
        reply = replies[earliest]
        # Those who appear early in a log were mostly there before it began.
        counts = (day[first] > min(_BACK_WITHIN, span / 10)) & (day[reply] <= span - window)
        counts &= threads.known[reply] & (day[reply] - day[first] <= REPLY_WITHIN)
        first, reply = first[counts], reply[counts]

        apart = 2 * span + 1
        acts = (user * apart + day)[by_user]
        since, until = (
            np.searchsorted(acts, user[first] * apart + day[reply] + days, side="right")
            for days in (AWAY_FOR, window)
        )
        controls: list[Records] = [
            threads.valence[first],
            threads.habit[reply],
            threads.opens[first],
            np.log(day[reply] - day[first] + 1 / 1440),
            day[first],
        ]
        tone = _tone_of_bystanders(threads, first, reply)
        return cls(
            until > since, threads.negative[reply], threads.thread[first], tone, controls, window
        )

    def effect(self) -> Estimate:
        columns: list[Records] = [self.met_negative, self.tone, *self.other_controls]
        return regress(self.came_back, columns, self.thread)

    def plain_effect(self) -> Estimate:
        return regress(self.came_back, [self.met_negative], self.thread)

    def shuffled(self, rng: np.random.Generator) -> Self:
        """With the first replies exchanged among newcomers in threads of a like tone."""
        group = np.argsort(np.argsort(self.tone)) * _TONE_GROUPS // len(self.tone)
        met = np.empty_like(self.met_negative)
        met[np.argsort(group)] = self.met_negative[np.lexsort((rng.random(len(met)), group))]
        return replace(self, met_negative=met)


def _tone_of_bystanders(threads: Threads, first: Ints, reply: Ints) -> Floats:
    """The thread's shrunken mean valence, without the reply and whatever the newcomer wrote."""
    writer = threads.writer_in_thread
    total, count = (
        threads.by_thread(values)[threads.thread[first]]
        - np.bincount(writer, values)[writer[first]]
        - values[reply]
        for values in (threads.valence, threads.known)
    )
    return np.asarray(
        total / (count + prior_weight(threads.valence, threads.known, threads.thread))
    )
