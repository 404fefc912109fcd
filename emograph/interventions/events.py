"""Interventions that come from outside the site."""

from math import floor
from typing import Literal

from pydantic import Field

from emograph.interventions.base import Intervention
from emograph.interventions.site import Site


class Surge(Intervention):
    """More newcomers, on top of the usual arrivals."""

    kind: Literal["surge"] = "surge"
    rate: float = Field(ge=0, le=1_000_000, description="Extra newcomers per step")

    def before_step(self, site: Site) -> None:
        elapsed = site.step - self.start
        site.add_newcomers(floor(self.rate * (elapsed + 1)) - floor(self.rate * elapsed))


class Shock(Intervention):
    """News that shifts people's emotions in each of its steps. Without an `end` it strikes once."""

    kind: Literal["shock"] = "shock"
    valence: float = Field(0.0, ge=-2, le=2, description="Added to the valence")
    arousal: float = Field(0.0, ge=-1, le=1, description="Added to the arousal")
    share: float = Field(1.0, ge=0, le=1, description="The share of people that it reaches")

    @property
    def last_step(self) -> int:
        return max(self.start, 1) if self.end is None else self.end

    def before_step(self, site: Site) -> None:
        people = site.people
        reached = people[site.user_luck(people, lasting=True) < self.share]
        site.shift_emotions(reached, self.arousal, self.valence)


class FieldNoise(Intervention):
    """Uniform noise on the fields, drawn anew for each prompted user."""

    kind: Literal["noise"] = "noise"
    arousal: float = Field(0.0, ge=0, le=10, description="Largest change of the arousal field")
    valence: float = Field(0.0, ge=0, le=10, description="Largest change of the valence field")

    def on_fields(self, site: Site) -> None:
        site.shift_fields(
            self.arousal * (2 * site.user_luck(site.prompted) - 1),
            self.valence * (2 * site.user_luck(site.prompted, draw=1) - 1),
        )
