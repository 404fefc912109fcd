"""How a comment's mood bears on other people, as the log shows it under controls.

The twin's likelihood alone would take grim topics for the effect of negative comments. So it
ignores mood, and these effects come from the estimators of `emograph effects`.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from emograph.arrays import Floats
from emograph.emotion_effects import estimate_effects
from emograph.history import History
from emograph.twin.past import DAY

_NAMES = (
    "how much of a comment's mood carries into a reply",
    "whether negative comments draw more replies",
    "whether a negative first reply drives newcomers away",
)
_UNKNOWN_ERRORS = np.array([0.1, 0.3, 0.1])  # assumed, around 0, where the log cannot tell
_MOST_CONTAGION = 0.95
_RECENT = 20_000  # actions


class Influence(NamedTuple):
    """The first two hold contagion, the logarithm of the reply ratio, and newcomers' return.

    Attributes:
        values: NaN where the log cannot tell.
        errors: Their standard errors.
        negative: The share of comments that are negative.
        returning: The share of newcomers who come back a day or more later.
    """

    values: Floats
    errors: Floats
    negative: float
    returning: float

    @classmethod
    def of(cls, history: History) -> "Influence":
        if not history.has_valence:
            return cls(np.zeros(len(_NAMES)), np.zeros(len(_NAMES)), 0.0, 1.0)
        values, errors = np.array([(it.value, it.error) for it in estimate_effects(history)]).T
        signs = history.polarity[~np.isnan(history.polarity)][-_RECENT:]
        times = history.actions.groupby("user")["at"]
        returning = float((times.max() - times.min() > DAY).mean())
        return cls(values, errors, float(np.mean(signs < 0)), max(returning, 0.05))

    @property
    def usual_contagion(self) -> float:
        return float(np.nan_to_num(self.values[0]).clip(-_MOST_CONTAGION, _MOST_CONTAGION))

    def drawn(self, number: int, draws: int) -> "Influence":
        """One of a Latin hypercube of draws from what the effects could be."""
        rng = np.random.default_rng(0)
        ranks = np.array([rng.permutation(draws)[number] for _ in _NAMES])
        errors = np.where(np.isnan(self.values), _UNKNOWN_ERRORS, self.errors)
        values = np.nan_to_num(self.values) + errors * ndtri((ranks + 0.5) / draws)
        return self._replace(values=values)

    def settings(self) -> dict[str, Any]:
        """The values of `world.SETTINGS`. At today's mood, replies keep their total."""
        _, log_ratio, on_return = np.nan_to_num(self.values)
        replies = np.array([1, np.exp(log_ratio)])
        mix = np.array([1 - self.negative, self.negative])
        stays = (self.returning + on_return * (np.arange(2) - self.negative)).clip(1e-3, 1)
        return {
            "contagion": self.usual_contagion,
            "replies": replies / (mix @ replies),
            "newcomer_leaves": 1 - stays / stays.max(),
        }

    def notes(self) -> list[str]:
        unknown = (name for name, value in zip(_NAMES, self.values, strict=True) if np.isnan(value))
        return [f"The log cannot tell {name}, so a wide range is assumed." for name in unknown]
