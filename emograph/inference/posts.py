"""What a log says of its posts: who opens them, how long they live, and how much comes late."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from emograph.arrays import Bools, Floats
from emograph.errors import ConfigError
from emograph.history import History
from emograph.inference.censoring import keeping, usual_pause
from emograph.inference.waits import Waits, estimate_waits

_CHANCES = np.array([0, 5, 10, 20, 50, 100, 150, *range(200, 1001, 100)]) / 1000
_EM_ROUNDS = 300
_MARKED_SHARE = 0.25  # with fewer of its posts marked as opened, a log's marks are not relied on


def popular_posts(history: History, more_than: int) -> History:
    """The paper's filter: only posts with more than this many comments, and the users on them."""
    actions = history.actions
    comments = np.bincount(actions["post"], actions["kind"] == "comment")
    if comments.max() <= more_than:
        raise ConfigError(
            f"No post has more than {more_than:,} comments; the most is {comments.max():,.0f}. "
            "Choose a lower number for popular posts."
        )
    return keeping(history, comments[actions["post"]] > more_than)


@dataclass(frozen=True)
class PostLives:
    """Estimates that rest on when each post began, for a history without gaps.

    Where the log marks the actions that open posts, a post without one began before the log or by
    an unknown author. Elsewhere a post's first action stands for its opening, unless it comes so
    early that the post may be older than the log.
    """

    history: History

    @cached_property
    def _quiet(self) -> int:
        return usual_pause(self.history, "post")

    @cached_property
    def _posts(self) -> pd.DataFrame:
        """Each post's ``first`` and ``last`` step, and whether its opening is ``marked``."""
        actions = self.history.actions
        posts = actions.assign(marked=actions["kind"] == "post").groupby("post")
        return posts.agg(first=("step", "min"), last=("step", "max"), marked=("marked", "any"))

    @cached_property
    def marks_openings(self) -> bool:
        return bool(self._posts["marked"].mean() >= _MARKED_SHARE)

    @cached_property
    def _began_inside(self) -> Bools:
        posts = self._posts
        began = posts["marked"] if self.marks_openings else posts["first"] >= self._quiet
        return began.to_numpy(dtype=bool)

    def lifetimes(self) -> Waits:
        """P(t_P): the steps from a post's first action to its last.

        A post that was active shortly before the log's end may still be alive. It is only known
        to have outlived the start of that last stretch.
        """
        horizon = self.history.step - self._quiet
        posts = self._posts[self._began_inside & (self._posts["first"] <= horizon)]
        over = posts["last"] <= horizon
        return estimate_waits(
            (posts["last"] - posts["first"])[over], horizon - posts["first"][~over]
        )

    def old_post_rates(self, fresh_steps: list[int]) -> Floats:
        """μ(T₀) for each T₀: the share of a post's actions that come later, averaged over posts.

        Young posts have had no time to grow old, so only those from the first half of the log
        count, if there are any. NaN if no post began inside the log.
        """
        first = self._posts["first"].to_numpy()
        counted = self._began_inside & (first <= self.history.step // 2)
        counted = counted if counted.any() else self._began_inside
        if not counted.any():
            return np.full(len(fresh_steps), np.nan)
        post = self.history.actions["post"].to_numpy()
        age = self.history.actions["step"].to_numpy() - first[post]
        weight = (counted / np.bincount(post) / counted.sum())[post]
        later_than = np.bincount(np.searchsorted(fresh_steps, age), weight, len(fresh_steps) + 1)
        return np.minimum(np.cumsum(later_than[::-1])[::-1][1:], 1.0)

    def posting_chances(self) -> pd.DataFrame:
        """P(g), where g is the share that a user opened of the posts on which they acted.

        A user seen on one post has a share of 0 or 1 whatever their g. So besides ``observed``,
        the users whose share is nearest to each ``g``, there is ``chance``: the mixture of
        binomials under which those shares are most likely.
        """
        actions = self.history.actions
        if self.marks_openings:
            links = actions.assign(opened=actions["kind"] == "post")
        else:
            links = actions.assign(opened=~actions["post"].duplicated())
            links = links[links["step"] >= min(self._quiet, links["step"].max())]
        opened = links.groupby(["user", "post"])["opened"].any()
        counts = opened.groupby("user").agg(["sum", "size"]).value_counts(normalize=True)
        own, posts = (counts.index.get_level_values(level).to_numpy() for level in (0, 1))
        nearest = np.abs((own / posts)[:, None] - _CHANCES).argmin(axis=1)
        users = np.asarray(counts, np.float64)
        return pd.DataFrame(
            {
                "g": _CHANCES,
                "observed": np.bincount(nearest, users, len(_CHANCES)),
                "chance": _binomial_mixture(own, posts, users),
            }
        )


def _binomial_mixture(successes: Floats, tries: Floats, share: Floats) -> Floats:
    """The weights of `_CHANCES` that best explain the counts, by expectation-maximisation."""
    from scipy.special import softmax, xlogy

    hits, misses = successes[:, None], (tries - successes)[:, None]
    likelihood = softmax(xlogy(hits, _CHANCES) + xlogy(misses, 1 - _CHANCES), axis=1)
    weights = np.full(len(_CHANCES), 1 / len(_CHANCES))
    for _ in range(_EM_ROUNDS):
        weights *= (share / (likelihood @ weights)) @ likelihood
    return weights
