"""The base class of interventions, and finding one by its kind."""

import inspect
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from emograph.durations import LAST_STEP, to_steps
from emograph.errors import ConfigError, suggestion
from emograph.interventions.site import Site
from emograph.settings import Settings, explain

_KINDS: dict[str, type["Intervention"]] = {}

# The type of a setting that takes a number of steps or a duration such as "1d".
Steps = Annotated[int, BeforeValidator(lambda it: to_steps(it) if isinstance(it, str) else it)]


class Intervention(Settings):
    """Something done to the site in the steps from `start` through `end`.

    A subclass gives `kind` a default of its own, declares its settings as fields and overrides any
    of the three hooks. It keeps no state and takes its random numbers from the site, so that a run
    can be resumed and gives the same actions in both engines.

    Args:
        start: The first step, or a duration such as ``"1d"``, counted from the start of the run.
        end: The last step, likewise. By default it lasts to the end of the run.
    """

    kind: str
    start: Steps = Field(1, ge=0, le=LAST_STEP, description="The first step")
    end: Steps | None = Field(None, ge=0, le=LAST_STEP, description="The last step, if any")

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
    def first_step(self) -> int:
        """The first step in which it acts. Nothing acts in step 0."""
        return max(self.start, 1)

    @property
    def last_step(self) -> int:
        """The last step in which it acts."""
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


def check_kinds(interventions: Iterable[Intervention]) -> None:
    """Refuse an intervention of a kind for which no class is defined."""
    for intervention in interventions:
        if isinstance(intervention, UndefinedIntervention):
            raise intervention.refusal()


def parse_intervention(entry: Any) -> Intervention:
    """Turn a table of a config into an intervention.

    Args:
        entry: A mapping with a ``kind`` and that kind's settings, or an intervention.

    Returns:
        An object of the kind's class. One of an unknown kind can be stored and read, but not run.

    >>> parse_intervention({"kind": "hide", "share": 0.5, "start": "1d"}).start
    288
    """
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
