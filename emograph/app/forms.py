"""The fields of the model's forms, which come from its settings classes, and their values."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from emograph.config import Config
from emograph.config.toml import parse_settings
from emograph.durations import describe_steps, to_steps
from emograph.errors import ConfigError
from emograph.interventions import Bots, CloseThreads, CoolingOff, Hide, Ranking, Shock, Surge

# Only numbers can be set from the page, so a config from there never names a file.
MAIN_PARAMETERS = ("mean_field", "decay", "activation", "attention")
MORE_PARAMETERS = ("d1", "d2", "c1", "c2", "contrast", "old_post_rate")
_KINDS = {
    "hide": "Hide angry comments",
    "close-threads": "Close heated threads",
    "cooling-off": "Make angry users wait",
    "ranking": "Rank threads differently",
    "bots": "Add bots",
    "shock": "A shock from outside",
    "surge": "A surge of newcomers",
    "slow-mode": "Turn on slow mode",
    "suspend": "Suspend users",
    "greet": "Greet newcomers",
}
_NOT_ASKED = ("kind", "start", "end")
_DURATIONS = ("delay", "steps", "gap")
# For settings that have no default, or one that does nothing.
_SUGGESTED = {"share": 0.8, "valence": -0.8, "rate": 0.5, "steps": 12, "count": 5}


@dataclass(frozen=True)
class Field:
    name: str
    help: str
    value: Any
    choices: tuple[str, ...] = ()
    limits: tuple[Any, Any] = (None, None)

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()


@dataclass(frozen=True)
class Kind:
    """One entry of a list of interventions."""

    label: str
    summary: str
    fields: list[Field]


def field_of(model: type[BaseModel], name: str, value: Any = None) -> Field:
    """A field that holds `value`, or else the default, or else a suggestion."""
    info = model.model_fields[name]
    choices = get_args(info.annotation) if get_origin(info.annotation) is Literal else ()
    if value is None:
        default = None if info.is_required() or info.default == () else info.default
        value = default or (choices[0] if choices else _SUGGESTED.get(name, default))
    about = info.description or ""
    if name in _DURATIONS:
        value, about = describe_steps(value), f"{about}, such as 30min or 2h"
    low, high = (
        next((getattr(rule, end) for rule in info.metadata if hasattr(rule, end)), None)
        for end in ("ge", "le")
    )
    return Field(name, about, value, choices, (low, high))


def kinds_of(models: Iterable[type[BaseModel]]) -> dict[str, Kind]:
    kinds = {}
    for model in models:
        kind = model.model_fields["kind"].default
        summary = " ".join((inspect.getdoc(model) or "").split()).split(". ")[0].rstrip(".")
        fields = [field_of(model, key) for key in model.model_fields if key not in _NOT_ASKED]
        kinds[kind] = Kind(_KINDS.get(kind, kind), f"{summary}.", fields)
    return kinds


INTERVENTIONS = kinds_of([Hide, CloseThreads, CoolingOff, Ranking, Bots, Shock, Surge])


@cache
def measures() -> dict[str, Kind]:
    """What a what-if can try."""
    from emograph.forecasts.measures import MEASURES  # Numba is slow to import

    return kinds_of(MEASURES.values())


def parameter_fields(config: Config) -> list[list[Field]]:
    """The main parameters and the others, with a config's values."""
    return [
        [field_of(Config, key, getattr(config, key)) for key in keys]
        for keys in (MAIN_PARAMETERS, MORE_PARAMETERS)
    ]


def chosen_settings(form: Mapping[str, str], kinds: Mapping[str, Kind]) -> dict[str, str]:
    """The ``kind`` that a form chose, with its settings as typed. Empty if it chose none."""
    kind = form.get("kind", "")
    if not kind:
        return {}
    if kind not in kinds:
        raise ConfigError(f"{kind!r} is not among the choices.")
    typed = {each.name: form.get(f"{kind}.{each.name}", "").strip() for each in kinds[kind].fields}
    return {"kind": kind} | {key: text for key, text in typed.items() if text}


def config_changes(form: Mapping[str, str], config: Config, after: int) -> dict[str, Any]:
    """What a form changes in a config, checked. An intervention's times count from `after`."""
    keys = (key for key in MAIN_PARAMETERS + MORE_PARAMETERS if form.get(key, "").strip())
    typed = parse_settings(f"{key}={form[key]}" for key in keys)
    changes = {key: value for key, value in typed.items() if value != getattr(config, key)}
    if settings := chosen_settings(form, INTERVENTIONS):
        added = parse_settings(f"{key}={text}" for key, text in settings.items())
        added["start"] = after + 1 + to_steps(form.get("begins") or 0)
        if form.get("lasts"):
            added["end"] = added["start"] + to_steps(form["lasts"]) - 1
        changes["interventions"] = [*config.to_dict()["interventions"], added]
    config.changed(changes)
    return changes
