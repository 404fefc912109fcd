"""Interventions that come from outside the site."""

from math import floor
from typing import Any, Literal

from pydantic import Field

from emograph.interventions.base import Intervention
from emograph.interventions.site import Site


class Surge(Intervention):
    """More newcomers, on top of the usual arrivals.

    Args:
        rate: Extra newcomers per step. It need not be a whole number.
        rounding: Set on runs stored in format 1, which could round down a newcomer too many.

    >>> Surge(rate=2, start="1d", end="2d").last_step
    576
    """

    kind: Literal["surge"] = "surge"
    rate: float = Field(ge=0, le=1_000_000, description="Extra newcomers per step")
    rounding: Literal["format-1"] | None = Field(None, description="Set on runs of that format")

    @property
    def margin(self) -> float:
        """Keeps 100 steps at a rate of 0.29 from giving 28.999… people. Format 1 had none."""
        return 0.0 if self.rounding else 1e-9

    def before_step(self, site: Site) -> None:
        elapsed = site.step - self.start
        before, after = (floor(self.rate * steps + self.margin) for steps in (elapsed, elapsed + 1))
        site.add_newcomers(after - before)


def as_run_in_format_1(entry: dict[str, Any]) -> dict[str, Any]:
    """An intervention's table from a run stored in format 1, such that it acts as it did then."""
    is_rounded = entry["kind"] == "surge" and (entry["rate"] * 2**20) % 1
    return {**entry, "rounding": "format-1"} if is_rounded else entry


class Shock(Intervention):
    """News that shifts people's emotions in each of its steps. Without an `end` it strikes once.

    Args:
        valence: Added to the valence of each person it reaches.
        arousal: Added to their arousal.
        share: The share of people that it reaches, the same ones in each step.

    >>> Shock(valence=-0.5, start="4h").last_step
    48
    """

    kind: Literal["shock"] = "shock"
    valence: float = Field(0.0, ge=-2, le=2, description="Added to the valence")
    arousal: float = Field(0.0, ge=-1, le=1, description="Added to the arousal")
    share: float = Field(1.0, ge=0, le=1, description="The share of people that it reaches")

    @property
    def last_step(self) -> int:
        return self.first_step if self.end is None else self.end

    def before_step(self, site: Site) -> None:
        people = site.people
        reached = people[site.user_random(people, lasting=True) < self.share]
        site.shift_emotions(reached, self.arousal, self.valence)


class FieldNoise(Intervention):
    """Uniform noise on the fields, drawn anew for each prompted user.

    Args:
        arousal: The largest change of the arousal field.
        valence: The largest change of the valence field.

    >>> FieldNoise(valence=0.2).kind
    'noise'
    """

    kind: Literal["noise"] = "noise"
    arousal: float = Field(0.0, ge=0, le=10, description="Largest change of the arousal field")
    valence: float = Field(0.0, ge=0, le=10, description="Largest change of the valence field")

    def on_fields(self, site: Site) -> None:
        site.shift_fields(
            self.arousal * (2 * site.user_random(site.prompted) - 1),
            self.valence * (2 * site.user_random(site.prompted, draw=1) - 1),
        )
