"""What a what-if must assume, since no log can show it."""

from collections.abc import Iterator, Mapping
from typing import Any, Self

from pydantic import Field, ValidationError

from emograph.durations import STEPS_PER_DAY
from emograph.errors import ConfigError
from emograph.forecasts.measures import MEASURES, Variant
from emograph.interventions import Steps
from emograph.settings import Settings, explain

_BLOCKING = ("cooling-off", "slow-mode", "suspend")
# Each assumption's other values to try, and the measures that it bears on.
_OTHERS: dict[str, tuple[tuple[Any, ...], tuple[str, ...]]] = {
    "leave": ((0.0, 0.05), ("hide", "cooling-off")),
    "habit_loss": ((0.0, 1.0), tuple(set(MEASURES) - {"bots", "surge", "ranking"})),
    "postpone": ((0.0, 0.5), _BLOCKING),
    "shock_fade": (("6h", "1d", "1w"), ("shock",)),
    "greeting": ((0.0, 0.25), ("greet",)),
}


class Assumptions(Settings):
    """All defaults are assumed."""

    leave: float = Field(
        0.0, ge=0, le=1, description="Chance of leaving for good, each time one is hidden or paused"
    )
    habit_loss: float = Field(
        0.0, ge=0, le=1, description="How far a comment less today means fewer in the weeks after"
    )
    postpone: float = Field(
        0.0, ge=0, le=1, description="Share of blocked comments that are written once allowed"
    )
    shock_fade: Steps = Field(
        STEPS_PER_DAY, ge=1, description="The time in which a shock fades to 37% after its end"
    )
    greeting: float = Field(
        0.0, ge=0, le=10, description="How much more a newcomer comes back just for being greeted"
    )

    @classmethod
    def checked(cls, values: Mapping[str, Any] | None) -> Self:
        try:
            return cls(**(values or {}))
        except ValidationError as error:
            raise ConfigError(f"Cannot assume that. {explain(error)}") from None

    def settings(self) -> dict[str, Any]:
        return self.model_dump() | {"shock_fade": self.shock_fade / STEPS_PER_DAY}

    def others(self, variant: Variant) -> Iterator[tuple[str, Self]]:
        """Each other value that could change the answer for these measures, with its label."""
        for name, (values, kinds) in _OTHERS.items():
            if any(each["kind"] in kinds for each in variant.settings):
                for value in values:
                    if (other := self.checked(self.model_dump() | {name: value})) != self:
                        yield f"{name}={value}", other
