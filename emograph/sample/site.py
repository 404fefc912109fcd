"""What happens on the made-up forum, one action at a time. Times are days on the site's clock.

A visitor opens a thread or answers the opening post of a recent one. Every action then draws
replies. Its valence is the writer's habit, plus the thread's tone, plus a share of the valence that
it answers, plus noise.
"""

import math
from bisect import bisect_right
from heapq import heappop, heappush
from itertools import accumulate
from random import Random
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from emograph.config import Config
from emograph.history import NO_PARENT
from emograph.sample.clock import to_calendar, to_site
from emograph.sample.people import FIRST_STAY, HABIT_SPREAD, members_and_visits
from emograph.sample.settings import Future, Settings
from emograph.sample.topics import TOPICS

_NOISE = 0.26
_TONE_SPREAD = 0.08
_OPENS = 0.2
_OWN_TOPIC = 0.75
_MOST_REPLIES = 0.9  # per comment, on average; at 1 a thread might never end
_REPLY_DELAY = math.log(30 / 1440)
_THREAD_AGE = math.log(4 / 24)
_SHARES = list(accumulate(topic.share for topic in TOPICS[:-1]))


class Action(NamedTuple):
    at: float
    user: int
    thread: int
    topic: int
    parent: int
    valence: float
    hidden: bool


class _Thread(NamedTuple):
    topic: int
    tone: float
    replies: float
    rows: list[int]


def simulate(settings: Settings, future: Future | None) -> pd.DataFrame:
    """The fields of `Action`, one row per action, in time order."""
    wanted = settings.actions / _actions_per_visit(settings)
    members, visits = members_and_visits(settings, wanted, future)
    site = _Site(settings, future, members)
    for visit in zip(*(visits[name].tolist() for name in ("at", "user", "key")), strict=True):
        site.reply_until(visit[0])
        site.visit(*visit)
    site.reply_until(float(to_site(settings.days)))
    return pd.DataFrame(site.actions, columns=list(Action._fields))


def _actions_per_visit(settings: Settings) -> float:
    """Roughly how many actions follow from a visit, itself included."""
    tone, share, replies = np.array([(t.tone, t.share, t.replies) for t in TOPICS]).T
    mean = 1.3 * tone / (1 - settings.contagion)
    negative = ndtr(-mean / math.hypot(_NOISE, _TONE_SPREAD, HABIT_SPREAD))
    replies = np.minimum(replies, _MOST_REPLIES / max(1, settings.negative_replies))
    return float(np.sum(share / (1 - replies * (1 + (settings.negative_replies - 1) * negative))))


class _Site:
    def __init__(self, settings: Settings, future: Future | None, members: pd.DataFrame) -> None:
        self.settings = settings
        self.negative = -Config().neutral_band
        self.random = Random(settings.seed)
        self.branches = float(to_site(future.day)) if future else math.inf
        self.future_key = Random(future.seed).getrandbits(62) if future else 0
        self.hiding = future.hiding if future else None
        self.members: list[Any] = list(members.itertuples(index=False))
        self.present_until = [self._last_day(user, 0.0) for user in range(len(members))]
        self.actions: list[Action] = []
        self.threads: list[_Thread] = []
        self.due: list[tuple[float, int, int]] = []  # replies: time, parent, random key
        self.unanswered_firsts: set[int] = set()
        self.opened_at: list[list[float]] = [[] for _ in TOPICS]
        self.opened: list[list[int]] = [[] for _ in TOPICS]
        self.visitors: list[list[int]] = [[] for _ in TOPICS]
        self.crowd = max(100, round(2 * settings.actions / settings.days))

    def visit(self, at: float, user: int, key: int) -> None:
        if at > self.present_until[user]:
            return
        random, member = self._random_for(at, key), self.members[user]
        elsewhere = bisect_right(_SHARES, random.random())
        topic = member.topic if random.random() < _OWN_TOPIC else elsewhere
        self.visitors[topic].append(user)
        if at == member.arrives:
            self.unanswered_firsts.add(len(self.actions))
        age = math.exp(random.gauss(_THREAD_AGE, 1.3))
        recent = bisect_right(self.opened_at[topic], at - age) - 1
        if random.random() >= _OPENS and recent >= 0:
            thread = self.opened[topic][recent]
            first = self.threads[thread].rows[0]
            if self.actions[first].user != user:
                self._write(at, user, thread, first)
                return
        self._write(at, user, self._open(at, topic), NO_PARENT)

    def reply_until(self, moment: float) -> None:
        while self.due and self.due[0][0] <= moment:
            at, parent, key = heappop(self.due)
            answered = self.actions[parent]
            user = self._replier(at, answered, self._random_for(at, key))
            if user is not None:
                self._write(at, user, answered.thread, parent)

    def _random_for(self, at: float, key: int) -> Random:
        """In a future, each action has its own numbers, so hiding one leaves the others alone."""
        if at > self.branches:
            self.random.seed(key ^ self.future_key)
        return self.random

    def _last_day(self, user: int, change: float) -> float:
        member = self.members[user]
        stays = member.whim < member.stay_chance + change
        return float(member.leaves if stays else member.arrives + FIRST_STAY)

    def _open(self, at: float, topic: int) -> int:
        tone = self.random.gauss(TOPICS[topic].tone, _TONE_SPREAD)
        replies = TOPICS[topic].replies * math.exp(self.random.gauss(-0.02, 0.2))
        most = _MOST_REPLIES / max(1, self.settings.negative_replies)
        self.opened_at[topic].append(at)
        self.opened[topic].append(len(self.threads))
        self.threads.append(_Thread(topic, tone, min(replies, most), []))
        return len(self.threads) - 1

    def _replier(self, at: float, answered: Action, source: Random) -> int | None:
        """Whoever was answered, someone else in the thread, or a recent visitor to the topic."""
        random = Random(source.getrandbits(62)) if at > self.branches else source
        rows, visitors = self.threads[answered.thread].rows, self.visitors[answered.topic]
        for _ in range(30):
            who, which = random.random(), random.random()
            if who < 0.3 and answered.parent != NO_PARENT:
                user = self.actions[answered.parent].user
            elif who < 0.45:
                user = self.actions[rows[int(which * len(rows))]].user
            else:
                user = visitors[-1 - int(which * min(len(visitors), self.crowd))]
            if user != answered.user and at <= self.present_until[user]:
                return user
        return None

    def _write(self, at: float, user: int, thread_id: int, parent: int) -> None:
        random, thread, row = self.random, self.threads[thread_id], len(self.actions)
        valence = self.members[user].habit + thread.tone + random.gauss(0, _NOISE)
        if parent != NO_PARENT:
            valence += self.settings.contagion * self.actions[parent].valence
        valence = round(min(1.0, max(-1.0, valence)), 3)
        is_negative = valence <= self.negative
        if parent in self.unanswered_firsts:
            self.unanswered_firsts.remove(parent)
            first = self.actions[parent]
            if is_negative and at - first.at < 1:
                change = self.settings.newcomer_return
                self.present_until[first.user] = self._last_day(first.user, change)
        hidden_at = self._hidden_at(at, valence, parent, random.random())
        mean = thread.replies * (self.settings.negative_replies if is_negative else 1)
        used = random.expovariate(1)
        while used < mean:  # a Poisson number of replies
            due, key = at + math.exp(random.gauss(_REPLY_DELAY, 1.3)), random.getrandbits(62)
            if due < hidden_at:
                heappush(self.due, (due, row, key))
            used += random.expovariate(1)
        thread.rows.append(row)
        self.actions.append(
            Action(at, user, thread_id, thread.topic, parent, valence, hidden_at < math.inf)
        )

    def _hidden_at(self, at: float, valence: float, parent: int, draw: float) -> float:
        hiding = self.hiding
        if hiding is None or at <= self.branches or parent == NO_PARENT:
            return math.inf
        if valence >= hiding.below or draw >= hiding.share:
            return math.inf
        return float(to_site(to_calendar(at) + hiding.hours / 24))
