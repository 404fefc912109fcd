"""The ranges over which an experiment varies a config's values."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from emograph.arrays import Floats
from emograph.config import Config
from emograph.errors import ConfigError


@dataclass(frozen=True)
class Range:
    key: str
    low: float
    high: float
    whole: bool

    def at(self, shares: Floats) -> list[float]:
        """The values that lie these shares of the way from `low` to `high`."""
        if self.whole:  # each whole number takes an equal part, the two ends too
            values = np.minimum(self.low + np.floor(shares * (self.high - self.low + 1)), self.high)
            return [int(value) for value in values]
        values = np.clip(self.low + shares * (self.high - self.low), self.low, self.high)
        return [float(value) for value in values]


def require_keys(vary: Mapping[str, Any]) -> None:
    if not (isinstance(vary, Mapping) and vary):
        raise ConfigError("Name at least one key of the config to vary, with its values.")


def checked_ranges(config: Config, vary: Mapping[str, Sequence[Any]]) -> list[Range]:
    """The ranges that `vary` gives as (low, high), once the config has accepted both ends."""
    require_keys(vary)
    ends = {key: _ends(key, given) for key, given in vary.items()}
    config.changed({key: low for key, (low, _) in ends.items()})
    highest = config.changed({key: high for key, (_, high) in ends.items()}).model_dump()
    return [Range(key, *ends[key], isinstance(_entry(highest, key), int)) for key in ends]


def _ends(key: str, given: Any) -> tuple[float, float]:
    ends = list(given) if isinstance(given, list | tuple | np.ndarray) else []
    numbers = all(isinstance(end, Real) and math.isfinite(end) for end in ends)
    if not (len(ends) == 2 and numbers and ends[0] < ends[1]):
        raise ConfigError(f"{key} needs a range: two numbers, the lower first, not {given!r}.")
    return float(ends[0]), float(ends[1])


def _entry(values: Any, key: str) -> Any:
    for part in key.split("."):
        values = values[part if isinstance(values, dict) else int(part)]
    return values
