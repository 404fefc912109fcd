"""The configs among which calibration searches: a few knobs on the directly inferred one."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from emograph.arrays import Floats
from emograph.config import Config, Normal
from emograph.inference.direct import Inference
from emograph.inference.waits import NEVER, readable_table

_VALENCE_SPREAD = 0.5


class Knob(NamedTuple):
    name: str
    meaning: str
    low: float
    high: float
    first_guess: float
    logarithmic: bool = True

    def value(self, position: float) -> float:
        """The value at a position from 0 to 1, to three digits."""
        if self.logarithmic:
            return float(f"{self.low * (self.high / self.low) ** position:.3g}")
        return round(float(self.low + (self.high - self.low) * position), 3)

    def position(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.logarithmic:
            return float(np.log(value / self.low) / np.log(self.high / self.low))
        return (value - self.low) / (self.high - self.low)


_KNOBS = (
    Knob("attention", "Chance per step that an exposed user draws a delay", 1e-4, 1, 0.002),
    Knob("activation", "a₀: how readily a prompted user acts", 0.05, 1, 0.7, logarithmic=False),
    Knob("leaving", "Chance that a delay never ends", 1e-3, 0.9, 0.04),
    Knob("delay scale", "Factor on the log's gaps, to make delays", 0.01, 10, 0.3),
    Knob("delay tilt", "Above 0 favours long delays", -0.8, 0.8, 0, logarithmic=False),
    Knob("posting scale", "Factor on the log's posting chances", 0.02, 5, 0.7),
    Knob("extra lifetime", "Steps for which a post stays open unused", 1, 3000, 100),
)
_VALENCE = Knob("newcomer valence", "Its mean, with σ = 0.5", -1, 1, 0, logarithmic=False)


@dataclass(frozen=True)
class Candidates:
    """Turns a point of the unit cube, one position for each knob, into a config."""

    inference: Inference
    base: Config
    has_valence: bool

    @cached_property
    def knobs(self) -> tuple[Knob, ...]:
        return (*_KNOBS, _VALENCE) if self.has_valence else _KNOBS

    def first_guesses(self) -> list[Floats]:
        """Quiet sites whose users leave about as the log's do, with more or less attention."""
        values = {knob.name: knob.first_guess for knob in self.knobs}
        leaving = self.inference.delays.beyond
        values["leaving"] = leaving / 2
        on_their_own = {"attention": 0, "activation": 1, "leaving": 1.5 * leaving}
        return [
            np.array([knob.position((values | change)[knob.name]) for knob in self.knobs])
            for change in ({}, on_their_own, {"attention": 0.02}, {"attention": 0.2})
        ]

    def calmer(self, point: Floats) -> Floats:
        """A point nearby with fewer actions."""
        turns = {"attention": -0.05, "activation": -0.05, "leaving": 0.05}
        return np.clip(point + [turns.get(knob.name, 0) for knob in self.knobs], 0, 1)

    def values(self, point: Floats) -> dict[str, float]:
        return {knob.name: knob.value(at) for knob, at in zip(self.knobs, point, strict=True)}

    def config(self, point: Floats) -> Config:
        value = self.values(point)
        gaps, posting = self.inference.delays.bins, self.inference.posting
        steps = np.maximum(gaps["steps"].to_numpy() - 1, 0)  # a delay starts a step after an action
        lives = self.inference.lifetimes
        extra = round(value["extra lifetime"])
        weights = gaps["chance"].to_numpy() * (1.0 + steps) ** value["delay tilt"]
        changes: dict[str, Any] = {
            "attention": value["attention"],
            "activation": value["activation"],
            "delay": readable_table(
                np.minimum([*np.rint(steps * value["delay scale"]), NEVER], NEVER),
                [*(weights / weights.sum() * (1 - value["leaving"])), value["leaving"]],
            ),
            "lifetime": replace(
                lives, bins=lives.bins.assign(steps=lives.bins["steps"] + extra)
            ).table(beyond_at=self.inference.steps),
            "posting": readable_table(
                np.minimum(posting["g"] * value["posting scale"], 1).round(5), posting["chance"]
            ),
        }
        if self.has_valence:
            changes["newcomer_valence"] = Normal(mean=value[_VALENCE.name], sigma=_VALENCE_SPREAD)
        # Valid by construction; `changed` would check the long arrival series each time.
        return self.base.model_copy(update=changes)
