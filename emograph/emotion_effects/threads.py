"""A history's actions in the order of their threads, with what the estimators control for."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from emograph.arrays import Bools, Floats, Ints
from emograph.history import NO_PARENT, History

# With fewer replies to comments than this share, a log's parents only name the opening post.
_NESTED_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Threads:
    """One entry per action, by thread and then by time. A thread's first action opens it.

    Attributes:
        thread: Numbered from 0.
        row: The action's row in the history.
        day: Days since the first action.
        clock: The same on a clock that runs faster in the site's busy hours.
        valence: In standard deviations from the site's mean; 0 where not `known`.
        habit: The writer's mean `valence` in other threads, shrunk toward 0.
        parent: The entry that this one replies to, or -1.
        end: The end of the history on `clock`.
    """

    thread: Ints
    row: Ints
    user: Ints
    day: Floats
    clock: Floats
    valence: Floats
    known: Bools
    negative: Bools
    habit: Floats
    parent: Ints
    end: float

    @classmethod
    def of(cls, history: History) -> Self:
        actions = history.actions
        row = np.argsort(actions["post"].to_numpy(), kind="stable")
        thread, user = (actions[name].to_numpy(np.int64)[row] for name in ("post", "user"))
        valence = actions["valence"].to_numpy()[row]
        known = np.isfinite(valence)
        spread = max(valence[known].std(), 1e-6)
        valence = np.where(known, (valence - valence[known].mean()) / spread, 0.0)
        parent = np.full(len(row), NO_PARENT)
        if "parent" in actions:
            named, entry = actions["parent"].to_numpy()[row], np.argsort(row)
            is_valid = (named >= 0) & (named < row) & (thread[entry[named]] == thread)
            parent = np.where(is_valid, entry[named], NO_PARENT)
        day = ((actions["at"] - actions["at"].iloc[0]) / pd.Timedelta(days=1)).to_numpy()
        clock = _site_clock(day)
        habit = elsewhere(valence, known, user, _pair_numbers(thread, user))
        negative = history.polarity[row] == -1
        return cls(
            thread, row, user, day[row], clock[row], valence, known, negative, habit, parent,
            clock[-1],
        )  # fmt: skip

    def __len__(self) -> int:
        return len(self.thread)

    @cached_property
    def opens(self) -> Bools:
        return starts_run(self.thread)

    @cached_property
    def starts(self) -> Ints:
        """The first entry of each thread."""
        return np.flatnonzero(self.opens)

    @cached_property
    def opening(self) -> Ints:
        """The first entry of each entry's thread."""
        return self.starts[self.thread]

    @cached_property
    def writer_in_thread(self) -> Ints:
        """A number for each pair of a thread and a writer, rising with the thread."""
        return _pair_numbers(self.thread, self.user)

    @cached_property
    def previous(self) -> Ints:
        """The thread's latest earlier entry by someone else, or -1."""
        begins = np.where(self.opens | starts_run(self.user), np.arange(len(self)), 0)
        begins = np.maximum.accumulate(begins)
        return np.where(self.opens[begins], NO_PARENT, begins - 1)

    @cached_property
    def has_parents(self) -> bool:
        """Whether the log says which comment a comment answers."""
        nested = (self.parent >= 0) & ~self.opens[self.parent]
        return bool(nested.sum() > _NESTED_SHARE * np.sum(~self.opens))

    @cached_property
    def answered(self) -> Ints:
        """Someone else's entry that this one answers, or -1: its parent, or else `previous`."""
        if not self.has_parents:
            return self.previous
        parent = np.where(self.parent >= 0, self.parent, self.opening)
        return np.where(self.user[parent] == self.user, NO_PARENT, parent)

    def by_thread(self, values: Any) -> Floats:
        """Sums over each thread, along the last axis."""
        return np.add.reduceat(np.asarray(values, dtype=np.float64), self.starts, axis=-1)

    def tone(self) -> Floats:
        """Each thread's mean valence, shrunk toward the site's."""
        weight = prior_weight(self.valence, self.known, self.thread)
        return self.by_thread(self.valence) / (self.by_thread(self.known) + weight)

    def shuffled(self, rng: np.random.Generator) -> Self:
        """With the moods of each thread's comments in a random order."""
        order = np.lexsort((rng.random(len(self)), ~self.opens, self.thread))
        moods = ("valence", "known", "negative", "habit")
        return replace(self, **{name: getattr(self, name)[order] for name in moods})

    def sample(self, most: int) -> Self:
        """Whole threads, drawn at random, with about so many actions in all."""
        if len(self) <= most:
            return self
        drawn = np.random.default_rng(0).random(len(self.starts)) < most / len(self)
        if not drawn.any():
            return self
        kept = drawn[self.thread]
        columns = {f.name: getattr(self, f.name)[kept] for f in fields(self) if f.name != "end"}
        parent = columns["parent"]
        columns["parent"] = np.where(parent >= 0, np.cumsum(kept)[parent] - 1, NO_PARENT)
        columns["thread"] = np.cumsum(self.opens[kept]) - 1
        return replace(self, **columns)


def starts_run(values: Ints) -> Bools:
    return np.append(True, values[1:] != values[:-1])


def elsewhere(values: Floats, known: Bools, group: Ints, part: Ints) -> Floats:
    """For each entry, its group's mean outside the entry's own part, shrunk toward 0."""
    total, count = (
        np.bincount(group, weights)[group] - np.bincount(part, weights)[part]
        for weights in (values, known)
    )
    return np.asarray(total / (count + prior_weight(values, known, group)))


def prior_weight(values: Floats, known: Bools, group: Ints) -> float:
    """The variance within groups over that between them, for values with a variance of 1."""
    total, count = np.bincount(group, values), np.bincount(group, known)
    others = np.maximum(count - 1, 1)
    between = np.sum((total**2 - np.bincount(group, values**2)) / others)
    between = np.clip(between / max(count[count > 1].sum(), 1), 0.02, 0.9)
    return float((1 - between) / between)


def _pair_numbers(thread: Ints, user: Ints) -> Ints:
    return np.unique(thread * (user.max() + 1) + user, return_inverse=True)[1]


def _site_clock(day: Floats) -> Floats:
    hour = (day * 24).astype(np.int64)
    hours = np.arange(hour[-1] + 1)
    pace = np.ones(len(hours))
    for period, length in ((24, 1), (7, 24)):  # the hour of the day, and the day of the week
        if len(hours) >= 3 * period * length:
            seen = np.bincount(hour // length % period, minlength=period) + 10.0
            pace *= (seen / seen.mean())[hours // length % period]
    elapsed = np.append(0, np.cumsum(pace)) / 24
    return np.asarray(np.interp(day * 24, np.arange(len(elapsed)), elapsed))
