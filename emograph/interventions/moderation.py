"""Interventions that change what people get to see."""

from typing import Literal

import numpy as np
from pydantic import Field

from emograph.arrays import Floats
from emograph.durations import LAST_STEP, STEPS_PER_HOUR
from emograph.interventions.base import Intervention, Steps
from emograph.interventions.site import Posts, Site


class Hide(Intervention):
    """Take down a share of the strongly negative comments.

    A hidden comment no longer makes its post active, nor counts in its popularity and charge.
    Comments move readers only in the two steps after they are written, so a `delay` of 2 or more
    changes nothing but where people go.

    Args:
        share: The chance that such a comment is caught.
        below: A valence under this is strongly negative.
        delay: The steps, or the duration, for which a caught comment is still seen.

    >>> Hide(share=0.8, delay="1h").delay
    12
    """

    kind: Literal["hide"] = "hide"
    share: float = Field(ge=0, le=1, description="Chance that such a comment is caught")
    below: float = Field(-0.5, ge=-1, le=1, description="A valence under this is strongly negative")
    delay: Steps = Field(0, ge=0, le=LAST_STEP, description="Steps for which it is still seen")

    def after_actions(self, site: Site) -> None:
        actions = site.actions
        drawn = site.user_random(actions.user)
        # A user's extra comment follows their main action, and takes its own chance.
        extra = np.flatnonzero(actions.user[1:] == actions.user[:-1]) + 1
        drawn[extra] = site.user_random(actions.user[extra], draw=1)
        site.hide(
            ~actions.opens & (actions.valence < self.below) & (drawn < self.share), self.delay
        )


class CloseThreads(Intervention):
    """Close posts whose visible charge has fallen below a bound.

    Args:
        below: The bound. A post's charge is its positive less its negative actions.
        share: The chance per step that such a post is closed.

    >>> CloseThreads(below=-10).kind
    'close-threads'
    """

    kind: Literal["close-threads"] = "close-threads"
    below: int = Field(-20, description="A charge under this closes the post")
    share: float = Field(1.0, ge=0, le=1, description="Chance per step that such a post is closed")

    def after_actions(self, site: Site) -> None:
        posts = site.open_posts()
        heated = posts.id[posts.charge < self.below]
        site.close(heated[site.random(heated) < self.share])


class Ranking(Intervention):
    """Draw people to fresh posts by something other than popularity.

    The prominence that popularity hands out is shared anew: equally (``equal``), by
    1/(1 + age in hours) (``newest``), or by 0.5 plus the positive part of the charge
    (``positive``) or its negative part (``negative``).

    Args:
        by: One of these four.
        strength: The part of the prominence that is shared anew.

    >>> Ranking(by="newest", strength=0.5).kind
    'ranking'
    """

    kind: Literal["ranking"] = "ranking"
    by: Literal["equal", "newest", "positive", "negative"]
    strength: float = Field(1.0, ge=0, le=1, description="The part that is shared anew")

    def before_step(self, site: Site) -> None:
        posts = site.open_posts(fresh_only=True)
        if len(posts.id):
            score = self._score(posts)
            shared = score * (posts.actions.sum() / score.sum())
            site.rank((1 - self.strength) * posts.actions + self.strength * shared)

    def _score(self, posts: Posts) -> Floats:
        match self.by:
            case "equal":
                return np.ones(len(posts.id))
            case "newest":
                return 1 / (1 + posts.age / STEPS_PER_HOUR)
            case "positive":
                return 0.5 + np.maximum(0.0, posts.charge)
            case "negative":
                return 0.5 + np.maximum(0.0, -posts.charge)
