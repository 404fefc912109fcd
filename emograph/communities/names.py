"""Names and typical threads, for communities and for lineages."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from emograph.arrays import Ints
from emograph.communities.topics import ThreadWords, first_text
from emograph.durations import STEPS_PER_DAY, STEPS_PER_HOUR
from emograph.history import History

WORDS_IN_A_NAME = 3
USERS_IN_A_NAME = 2
LISTED = 3  # users or threads
LEAST_COVERED = 0.15  # a group is called mixed if fewer of its threads have any of its words
_LONGEST_USER_NAME = 30
_MIXED = "Mixed, some on "


class Activity(NamedTuple):
    """What some groups did. Each matrix has a row per group, and counts of its actions.

    Attributes:
        by_user, by_post: A column per user or post of the history.
        threads: As `by_post`, for the posts that belong to the group.
        period: A row per group, with the steps between which it made 80% of its actions.
    """

    by_user: sparse.csr_array
    by_post: sparse.csr_array
    threads: sparse.csr_array
    period: Ints

    @classmethod
    def joined(cls, parts: list["Activity"], group: Ints) -> "Activity":
        """The rows of all parts, added up by `group`."""
        adding = sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
        *matrices, periods = zip(*parts, strict=True)
        by_user, by_post, threads = (adding @ sparse.vstack(it, format="csr") for it in matrices)
        steps = pd.DataFrame(np.concatenate(periods)).groupby(group).agg({0: "min", 1: "max"})
        return cls(by_user, by_post, threads, steps.to_numpy())


class Namer:
    """Names the groups of one history."""

    def __init__(self, history: History) -> None:
        self.history = history
        self.words = ThreadWords.of(history.posts)
        self._captions = first_text(history.posts, "title", "keywords", "name")
        self._links = first_text(history.posts, "link")

    def describe(self, activity: Activity) -> dict[str, list[Any]]:
        """The columns of `Analysis.communities` that say who and what each group is."""
        main_posts = _highest(activity.by_post, LISTED)
        words: list[list[str]] = [[] for _ in main_posts]
        typical, mixed = main_posts, np.zeros(len(words), bool)
        if self.words:
            scores = self.words.distinctive(activity.threads)
            words = [self.words.spelled(row) for row in _highest(scores, scores.shape[1])]
            own = activity.threads.tocoo()
            fit = self.words.likeness(scores, own.row, own.col) * np.log1p(own.data)
            worded = np.bincount(own.row, self.words.has_words[own.col], len(words))
            mixed = np.bincount(own.row, fit > 0, len(words)) < LEAST_COVERED * worded
            fitting = _highest(sparse.csr_array((fit, (own.row, own.col)), own.shape), LISTED)
            typical = [
                best if len(best) else main for best, main in zip(fitting, main_posts, strict=True)
            ]
        users = _looked_up(self.history.users["name"], _highest(activity.by_user, LISTED))
        return {
            "name": [
                _by_words(words[row], mixed[row]) or self._by_members(users[row], *period)
                for row, period in enumerate(activity.period)
            ],
            "words": words,
            "main_users": users,
            "main_posts": _looked_up(self.history.posts["name"], main_posts),
            "typical_posts": _looked_up(self._captions, typical),
            "typical_links": _looked_up(self._links, typical),
            "typical_ids": [row.tolist() for row in typical],
        }

    def _by_members(self, users: list[str], first: int, last: int) -> str:
        names = [
            name if len(name) <= _LONGEST_USER_NAME else f"{name[: _LONGEST_USER_NAME - 1]}…"
            for name in users[:USERS_IN_A_NAME]
        ]
        who = " and ".join(names)
        if all(name.isdigit() for name in names):
            who = f"{'user' if len(names) == 1 else 'users'} {who}"
        return f"Around {who}, {self._period(first, last)}" if names else "Posts without users"

    def _period(self, first: int, last: int) -> str:
        days = (last - first) / STEPS_PER_DAY
        if self.history.kind == "simulation":
            short = self.history.step < 3 * STEPS_PER_DAY
            unit, steps = ("hour", STEPS_PER_HOUR) if short else ("day", STEPS_PER_DAY)
            begin, end = first // steps + 1, last // steps + 1
            return f"{unit} {begin}" if begin == end else f"{unit}s {begin} to {end}"
        form = "%Y" if days > 730 else "%b %Y" if days > 60 else "%d %b %Y"
        ends = (self.history.time_of(step).strftime(form).lstrip("0") for step in (first, last))
        return " to ".join(dict.fromkeys(ends))


def has_subject(groups: pd.DataFrame) -> "pd.Series[bool]":
    """Which communities or lineages are named by words that fit many of their threads."""
    return (groups["words"].map(len) > 0) & ~groups["name"].str.startswith(_MIXED)


def _by_words(words: list[str], mixed: bool) -> str:
    name = ", ".join(words[:WORDS_IN_A_NAME])
    return _MIXED + name if name and mixed else name


def _highest(matrix: sparse.csr_array, count: int) -> list[Ints]:
    """For each row, the columns of its highest positive entries. Ties go to the lower column."""
    matrix.eliminate_zeros()
    matrix.sort_indices()
    rows = (slice(*ends) for ends in zip(matrix.indptr[:-1], matrix.indptr[1:], strict=True))
    return [
        matrix.indices[row][np.argsort(-matrix.data[row], kind="stable")[:count]] for row in rows
    ]


def _looked_up(texts: "pd.Series[str]", rows: list[Ints]) -> list[list[str]]:
    found = iter(texts.take(np.concatenate(rows)).tolist())
    return [[next(found) for _ in row] for row in rows]
