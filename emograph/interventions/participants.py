"""Interventions that change who takes part."""

from typing import Literal

import numpy as np
from pydantic import Field

from emograph.arrays import Floats
from emograph.durations import LAST_STEP
from emograph.interventions.base import Intervention, Steps
from emograph.interventions.site import Posts, Site

PERSONAL_PARAMETERS = (
    "decay",
    "d1",
    "d2",
    "c1",
    "c2",
    "mean_field",
    "activation",
    "old_post_rate",
    "contrast",
    "attention",
)


class Bots(Intervention):
    """Accounts that comment on fresh posts with a fixed emotion, and are moved by nothing.

    Args:
        count: The number of bots.
        rate: The chance that a bot comments in a step.
        valence: The valence of their comments.
        arousal: The arousal of their comments.
        targets: The posts that they prefer: ``popular``, ``random``, ``newest``, or those with a
            ``negative`` or ``positive`` charge.

    >>> Bots(valence=0.9, targets="negative").count
    10
    """

    kind: Literal["bots"] = "bots"
    count: int = Field(10, ge=0, le=100_000, description="The number of bots")
    rate: float = Field(0.1, ge=0, le=1, description="Chance that a bot comments in a step")
    valence: float = Field(ge=-1, le=1)
    arousal: float = Field(0.5, ge=0, le=1)
    targets: Literal["popular", "random", "newest", "negative", "positive"] = "popular"

    def after_actions(self, site: Site) -> None:
        bots = np.flatnonzero(site.random(np.arange(self.count)) < self.rate)
        if not len(bots):
            return
        posts = site.open_posts(fresh_only=True)
        if not len(posts.id):
            return
        reach = np.cumsum(self._appeal(posts))
        chosen = np.searchsorted(reach, site.random(bots, draw=1) * reach[-1], side="right")
        for bot, post in zip(bots, posts.id[chosen], strict=True):
            site.comment_as_bot(int(bot), int(post), self.arousal, self.valence)

    def _appeal(self, posts: Posts) -> Floats:
        match self.targets:
            case "popular":
                return 0.5 + posts.actions.astype(np.float64)
            case "random":
                return np.ones(len(posts.id))
            case "newest":
                return np.where(posts.age == posts.age.min(), 1.0, 0.0)
            case "negative":
                return 0.5 + np.maximum(0.0, -posts.charge)
            case "positive":
                return 0.5 + np.maximum(0.0, posts.charge)


class Group(Intervention):
    """A share of all people, old and new, who follow parameters of their own.

    Args:
        share: The share of people in the group. Each other setting replaces the `Config` key of
            the same name for them.

    >>> Group(share=0.2, decay=0.5).parameters
    {'decay': 0.5}
    """

    kind: Literal["group"] = "group"
    share: float = Field(ge=0, le=1)
    decay: float | None = Field(None, ge=0, le=1)
    d1: float | None = Field(None, ge=-100, le=100)
    d2: float | None = Field(None, ge=-100, le=100)
    c1: float | None = Field(None, ge=-100, le=100)
    c2: float | None = Field(None, ge=-100, le=100)
    mean_field: float | None = Field(None, ge=0, le=1)
    activation: float | None = Field(None, ge=0, le=1)
    old_post_rate: float | None = Field(None, ge=0, le=1)
    contrast: float | None = Field(None, ge=0, le=1)
    attention: float | None = Field(None, ge=0, le=1)

    @property
    def parameters(self) -> dict[str, float]:
        """Those that the members have of their own."""
        return self.model_dump(include=set(PERSONAL_PARAMETERS), exclude_none=True)

    def before_step(self, site: Site) -> None:
        self._assign(site, self.parameters, everyone=site.just_began)

    def after_actions(self, site: Site) -> None:
        if site.step == self.end:
            self._assign(site, {}, everyone=True)

    def _assign(self, site: Site, parameters: dict[str, float], *, everyone: bool) -> None:
        users = site.people if everyone else site.newcomers
        members = users[site.user_random(users, lasting=True) < self.share]
        if len(members):
            site.set_parameters(members, parameters)


class CoolingOff(Intervention):
    """Whoever writes something very negative may not act for a while.

    Args:
        steps: How long the pause lasts, in steps or as a duration.
        below: A valence under this sets it off.

    >>> CoolingOff(steps="2h").steps
    24
    """

    kind: Literal["cooling-off"] = "cooling-off"
    steps: Steps = Field(ge=0, le=LAST_STEP, description="How long the pause lasts")
    below: float = Field(-0.5, ge=-1, le=1, description="A valence under this sets it off")

    def after_actions(self, site: Site) -> None:
        actions = site.actions
        site.mute(actions.user[actions.valence < self.below], self.steps)
