"""The ranges over which an experiment varies a config's values."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from emograph.arrays import Floats
from emograph.config import Config, parse_settings
from emograph.errors import ConfigError
from emograph.experiments.members import require_size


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
    highest = config.changed({key: high for key, (_, high) in ends.items()})
    return [Range(key, *ends[key], isinstance(_entry(highest, key), int)) for key in ends]


def _ends(key: str, given: Any) -> tuple[float, float]:
    ends = list(given) if isinstance(given, list | tuple | np.ndarray) else []
    numbers = all(isinstance(end, Real) and math.isfinite(end) for end in ends)
    if not (len(ends) == 2 and numbers and ends[0] < ends[1]):
        raise ConfigError(f"{key} needs a range: two numbers, the lower first, not {given!r}.")
    return float(ends[0]), float(ends[1])


def _entry(values: Any, key: str) -> Any:
    for part in key.split("."):
        values = values[int(part)] if isinstance(values, tuple | list) else getattr(values, part)
    return values


def parse_vary(settings: Iterable[str], *, ranges: bool) -> dict[str, list[Any]]:
    """``KEY=A,B,C`` and ``KEY=LOW:HIGH:COUNT`` as values, or else ``KEY=LOW:HIGH`` as ranges.

    >>> parse_vary(["attention=0:1:3", "interventions.0.by=equal,newest"], ranges=False)
    {'attention': [0.0, 0.5, 1.0], 'interventions.0.by': ['equal', 'newest']}
    """
    vary = {}
    for setting in settings:
        key, _, text = (part.strip() for part in setting.partition("="))
        if key in vary:
            raise ConfigError(f"{key} is varied twice. Give all its values in one --vary.")
        values = _range(text) if ranges else _spaced(text) if ":" in text else _listed(text)
        if not (key and values):
            wanted = "KEY=LOW:HIGH" if ranges else "KEY=A,B,C or KEY=LOW:HIGH:COUNT"
            example = "0.2:1" if ranges else "0.2:1:5. A range LOW:HIGH needs --samples"
            raise ConfigError(
                f"{setting!r} is not of the form {wanted}, such as attention={example}."
            )
        vary[key] = values
    return vary


def _listed(text: str, separator: str = ",") -> list[Any]:
    return [parse_settings([f"x={word}"])["x"] for word in text.split(separator) if word.strip()]


def _range(text: str) -> list[Any]:
    ends = _listed(text, ":")
    return ends if len(ends) == 2 else []


def _spaced(text: str) -> list[float]:
    match _listed(text, ":"):
        case [int() | float() as low, int() | float() as high, int(count)] if count > 1:
            require_size(count)
            if math.isfinite(high - low):
                # 0.3, not 0.30000000000000004
                return [float(f"{value:.12g}") for value in np.linspace(low, high, count)]
    return []
