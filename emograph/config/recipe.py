"""What it takes to make a simulation again."""

import json
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Self

from emograph.config.parameters import Config
from emograph.errors import ConfigError
from emograph.interventions.events import as_run_in_format_1

SEED_LIMIT = 2**63  # Neo4j's integers end here


@dataclass(frozen=True)
class Recipe:
    """A seed and the configs in force over time. The same recipe always gives the same actions.

    `config` is the latest. `earlier` holds those that it replaced, each with its last step.
    """

    config: Config
    seed: int
    earlier: tuple[tuple[int, Config], ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.seed, Integral) or not 0 <= self.seed < SEED_LIMIT:
            raise ConfigError(f"A seed is a whole number from 0 to 2⁶³ - 1, not {self.seed!r}.")
        object.__setattr__(self, "seed", int(self.seed))

    def config_at(self, step: int) -> Config:
        return next((config for last, config in self.earlier if step <= last), self.config)

    def forked(self, at: int, config: Config) -> "Recipe":
        """This recipe through step `at`, and `config` from the next step on."""
        kept = tuple((last, earlier) for last, earlier in self.earlier if last < at)
        current = self.config_at(at)
        for key in ("start", "neutral_band"):  # times and charges mean the same throughout a run
            if getattr(config, key) != getattr(current, key):
                raise ConfigError(f"A run's {key} cannot be changed once it has begun.")
        return Recipe(config, self.seed, kept if config == current else (*kept, (at, current)))

    def to_fields(self) -> dict[str, int | str]:
        """Three plain values, as a run folder and a Run node store them."""
        earlier = [{"last_step": last, "config": old.to_dict()} for last, old in self.earlier]
        return {
            "config": json.dumps(self.config.to_dict()),
            "seed": self.seed,
            "earlier": json.dumps(earlier),
        }

    @classmethod
    def from_fields(cls, config: str, seed: int, earlier: str) -> Self:
        return cls(
            _stored(json.loads(config)),
            seed,
            tuple((entry["last_step"], _stored(entry["config"])) for entry in json.loads(earlier)),
        )


def _stored(values: dict[str, Any]) -> Config:
    """The config of a stored run, such that it gives the actions that it gave then."""
    if values.get("format") == 1:
        listed = [as_run_in_format_1(entry) for entry in values.get("interventions", [])]
        values = {**values, "interventions": listed}
    return Config.from_dict(values)
