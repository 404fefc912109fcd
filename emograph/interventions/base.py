"""The base class of interventions, and finding one by its kind."""

import inspect
from collections.abc import Mapping
from typing import Any, Self

from pydantic import ConfigDict, Field, ValidationError, model_validator

from emograph.durations import LAST_STEP
from emograph.errors import ConfigError, suggestion
from emograph.interventions.site import Site
from emograph.settings import Settings, explain

_KINDS: dict[str, type["Intervention"]] = {}


class Intervention(Settings):
    """Something done to the site in the steps from `start` through `end`.

    A subclass gives `kind` a default of its own, declares its settings as fields and overrides any
    of the three hooks. It keeps no state and takes all chance from the site, so that a run can be
    resumed and gives the same actions in both engines.
    """

    kind: str
    start: int = Field(1, ge=0, le=LAST_STEP, description="The first step")
    end: int | None = Field(None, ge=0, le=LAST_STEP, description="The last step, if any")

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        kind = cls.model_fields["kind"].default
        # A class sent to a worker is rebuilt empty at first, and then has its parent's kind.
        if isinstance(kind, str) and "kind" in inspect.get_annotations(cls):
            holder = _KINDS.get(kind, cls)
            if holder.__qualname__ != cls.__qualname__:
                raise ConfigError(
                    f"The kind {kind!r} belongs to {holder.__name__}. Give {cls.__name__} its own."
                )
            _KINDS[kind] = cls

    @model_validator(mode="after")
    def _check_span(self) -> Self:
        if self.end is not None and self.end < self.start:
            raise ValueError(f"end ({self.end}) lies before start ({self.start})")
        return self

    @property
    def last_step(self) -> int:
        return LAST_STEP if self.end is None else self.end

    def before_step(self, site: Site) -> None:
        """Called once the step's newcomers are there, before anyone reads the posts."""

    def on_fields(self, site: Site) -> None:
        """Called when the prompted users' fields are known, before their emotions change."""

    def after_actions(self, site: Site) -> None:
        """Called when people have acted, before the step is recorded."""


class UndefinedIntervention(Intervention):
    """One whose class this process lacks. A stored run that used it can be read, not continued."""

    model_config = ConfigDict(extra="allow")
    kind: str

    def refusal(self) -> ConfigError:
        return ConfigError(
            f"No intervention has the kind {self.kind!r}. {suggestion(self.kind, _KINDS)} "
            "For one of your own, work from Python and define its class first."
        )


def parse_intervention(entry: Any) -> Intervention:
    """The typed intervention that a table of a config describes."""
    if isinstance(entry, Intervention):
        if "kind" not in inspect.get_annotations(type(entry)):
            name = type(entry).__name__
            # It would be stored, and later resumed, as its parent.
            raise ValueError(
                f'{name} needs a kind of its own, such as kind: str = "{name.lower()}"'
            )
        return entry
    if not (isinstance(entry, Mapping) and isinstance(entry.get("kind"), str)):
        raise ValueError(f"each needs a kind, one of: {', '.join(_KINDS)}")
    try:
        return _KINDS.get(entry["kind"], UndefinedIntervention).model_validate(dict(entry))
    except ValidationError as error:
        raise ValueError(f"{entry['kind']}: {explain(error)}") from None
