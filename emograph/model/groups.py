"""The personal parameters that interventions have given out."""

from collections.abc import Mapping

from emograph.arrays import Records
from emograph.config import Config
from emograph.errors import ConfigError, suggestion
from emograph.interventions.participants import PERSONAL_PARAMETERS
from emograph.model.state import moved, traits_of

_MOST_GROUPS = 10_000  # each takes 8 kB

Grant = tuple[int, str, float]  # an intervention's place in the config, a parameter and its value


class Groups:
    """A group is all who got the same values from the same interventions. Group 0 got none.

    Attributes:
        traits: A row for each group, and spare ones after those.
    """

    def __init__(self, config: Config) -> None:
        self.traits: Records = traits_of(config)
        self._config = config
        self._grants: list[tuple[Grant, ...]] = [()]
        self._numbers = {self._grants[0]: 0}
        self._valid: set[tuple[str, float]] = set()

    def regrouped(self, group: int, giver: int, parameters: Mapping[str, float]) -> int:
        """Where a group's members belong once one intervention has replaced what it gave them."""
        self._check(parameters)
        others = [grant for grant in self._grants[group] if grant[0] != giver]
        grants = tuple(sorted(others + [(giver, *pair) for pair in parameters.items()]))
        if grants not in self._numbers:
            self._add(grants)
        return self._numbers[grants]

    def _check(self, parameters: Mapping[str, float]) -> None:
        if parameters.items() <= self._valid:
            return
        for name in parameters.keys() - set(PERSONAL_PARAMETERS):
            hint = suggestion(name, PERSONAL_PARAMETERS)
            raise ConfigError(f"A user cannot have their own {name!r}. {hint}")
        self._config.changed(parameters)  # refuses a value that is out of range
        self._valid.update(parameters.items())

    def _add(self, grants: tuple[Grant, ...]) -> None:
        number = len(self._grants)
        if number == _MOST_GROUPS:
            raise ConfigError(
                f"A run can hold {_MOST_GROUPS:,} mixes of personal parameters at most. "
                "Use fewer groups that overlap."
            )
        own = traits_of(self._config, **{name: value for _, name, value in grants})
        if number == len(self.traits):
            self.traits = moved(self.traits, 2 * number, number)
        self.traits[number] = own[0]
        self._numbers[grants] = number
        self._grants.append(grants)
