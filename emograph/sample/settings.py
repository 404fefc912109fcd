"""What can be set in a made-up forum."""

import math
from dataclasses import dataclass

from emograph.errors import ConfigError

MAX_ACTIONS = 5_000_000


def _require(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise ConfigError(
            f"--{name} is {value:,.10g}. Choose a value from {low:,.10g} to {high:,.10g}."
        )


@dataclass(frozen=True)
class Settings:
    """The arguments of `sample_forum`, checked."""

    actions: int
    days: float
    seed: int
    contagion: float
    negative_replies: float
    newcomer_return: float
    half_life: float

    def __post_init__(self) -> None:
        _require("actions", self.actions, 100, MAX_ACTIONS)
        _require("days", self.days, 1, 3650)
        _require("seed", self.seed, 0, math.inf)
        _require("contagion", self.contagion, -0.5, 0.5)
        _require("negative-replies", self.negative_replies, 0.2, 5)
        _require("newcomer-return", self.newcomer_return, -0.3, 0.3)
        _require("half-life", self.half_life, self.days / 10, math.inf)


@dataclass(frozen=True)
class Hiding:
    """Moderation. Once hidden, a comment draws no replies and so passes on no mood.

    Attributes:
        share: The share of the comments under `below` that is hidden. Opening posts never are.
        below: The valence under which a comment may be hidden.
        hours: How long such a comment stays visible.
    """

    share: float = 1.0
    below: float = -0.5
    hours: float = 0.0

    def __post_init__(self) -> None:
        _require("share", self.share, 0, 1)
        _require("hours", self.hours, 0, math.inf)


@dataclass(frozen=True)
class Future:
    """Another continuation of the same past.

    Two futures with one seed use the same random numbers, so they differ only by their `hiding`.

    Attributes:
        day: The moment at which it branches off, in days since the forum began.
        seed: Its own seed.
        hiding: What is done to the comments written from then on.
    """

    day: float
    seed: int = 0
    hiding: Hiding | None = None
