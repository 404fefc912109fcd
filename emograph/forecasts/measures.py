"""The measures that a what-if can try, and how they are written."""

import math
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self, TypeAlias

import numpy as np
import pandas as pd
from pydantic import Field, ValidationError, field_validator, model_validator

from emograph.durations import LAST_STEP, STEP, STEPS_PER_DAY
from emograph.errors import ConfigError, suggestion
from emograph.interventions import (
    Bots,
    CloseThreads,
    CoolingOff,
    Hide,
    Intervention,
    Ranking,
    Shock,
    Steps,
    Surge,
)
from emograph.settings import Settings, explain
from emograph.twin import world
from emograph.twin.futures import Scenario, Start, require_room
from emograph.twin.periods import parse_moment

_MOST_TOGETHER = 20
_NEGATIVE_SINCE_DAYS = 90


class TwinMeasure(Settings):
    """A measure that only the twin has. Times count from the origin."""

    kind: str
    start: Steps = Field(0, ge=0, le=LAST_STEP, description="When it begins")
    end: Steps | None = Field(None, ge=0, le=LAST_STEP, description="When it ends, if it does")


class SlowMode(TwinMeasure):
    """Let each person write in a thread only once in a while."""

    kind: Literal["slow-mode"] = "slow-mode"
    gap: Steps = Field(2, ge=0, le=LAST_STEP, description="The wait between two of their comments")


class Suspend(TwinMeasure):
    """Keep named users, or the most negative ones, from writing."""

    kind: Literal["suspend"] = "suspend"
    users: tuple[str, ...] = Field((), description="Names, with commas between them")
    count: int | None = Field(
        None, ge=0, description="So many of those with the lowest charge in the last 90 days"
    )

    @field_validator("users", mode="before")
    @classmethod
    def _listed(cls, names: Any) -> Any:
        return [name.strip() for name in names.split(",")] if isinstance(names, str) else names

    @model_validator(mode="after")
    def _someone(self) -> Self:
        if not self.users and self.count is None:
            raise ValueError("say whom, as in users=NAME,NAME, or count=5 for the most negative")
        return self


class Greet(TwinMeasure):
    """Answer newcomers' first words with a friendly comment."""

    kind: Literal["greet"] = "greet"
    share: float = Field(1.0, ge=0, le=1, description="The share of newcomers who are greeted")
    delay: Steps = Field(0, ge=0, le=LAST_STEP, description="How long a greeting takes")
    valence: float = Field(0.8, ge=-1, le=1)


MeasureLike: TypeAlias = str | Mapping[str, Any] | Intervention | TwinMeasure
_CODES: dict[type[Settings], int] = {
    Hide: world.HIDE,
    CoolingOff: world.COOLING_OFF,
    CloseThreads: world.CLOSE,
    Ranking: world.RANKING,
    Bots: world.BOTS,
    Surge: world.SURGE,
    Shock: world.SHOCK,
    SlowMode: world.SLOW_MODE,
    Suspend: world.SUSPEND,
    Greet: world.GREET,
}
MEASURES: dict[str, type[Settings]] = {it.model_fields["kind"].default: it for it in _CODES}
_ALSO_CALLED = {"slow": "slow-mode", "greet-newcomers": "greet", "greeting": "greet"}
_PAPER_ONLY = {
    "group": "sets parameters of the paper's equations",
    "noise": "shakes the paper's fields",
}
_BOT_TARGETS = {"random": "equal", "newest": "last"}


@dataclass(frozen=True)
class Variant:
    """Measures that are tried together, as they were written."""

    name: str
    settings: tuple[dict[str, Any], ...]

    @classmethod
    def parse(cls, given: MeasureLike | Sequence[MeasureLike]) -> Self:
        """From text such as ``hide share=0.8 + slow-mode``, a table or an object, or a list.

        >>> Variant.parse("hide share=0.8 + slow-mode").settings
        ({'kind': 'hide', 'share': '0.8'}, {'kind': 'slow-mode'})
        """
        parts: Any = given if isinstance(given, list | tuple) else [given]
        settings = tuple(_known(each) for part in parts for each in _tables(part))
        if not 0 < len(settings) <= _MOST_TOGETHER:
            raise ConfigError(f"Try from 1 to {_MOST_TOGETHER} measures together.")
        for each in settings:  # what does not depend on the log is refused before it is read
            _checked({key: it for key, it in each.items() if not _is_date(key, it)})
        words = (
            shlex.join(
                [each["kind"], *(f"{key}={_text(each[key])}" for key in each if key != "kind")]
            )
            for each in settings
        )
        return cls(given.strip() if isinstance(given, str) else " + ".join(words), settings)

    def scenario(self, start: Start, zone: str) -> Scenario:
        """The measures as the simulation takes them."""
        history = start.past.history
        rules, bots = np.zeros(len(self.settings), world.RULE), 0
        suspends = any(each["kind"] == "suspend" for each in self.settings)
        suspended = np.zeros((len(rules), len(history.users) * suspends), bool)
        for place, settings in enumerate(self.settings):
            dates = {
                key: _steps_to(value, start, zone)
                for key, value in settings.items()
                if _is_date(key, value)
            }
            measure = _checked(settings | dates)
            _require_expressible(measure, start)
            for name, value in _rule(measure).items():
                rules[name][place] = value
            rules["first_bot"][place] = len(history.users) + bots
            bots += rules["bots"][place]
            if isinstance(measure, Suspend):
                suspended[place, _suspended(measure, start)] = True
        require_room(float(rules["rate"].sum()) * start.days)
        return Scenario(rules, suspended)


def _tables(part: Any) -> list[dict[str, Any]]:
    if isinstance(part, Intervention | TwinMeasure):
        return [{"kind": part.kind, **part.model_dump(exclude_defaults=True)}]
    if isinstance(part, Mapping):
        return [dict(part)]
    try:
        words = shlex.split(str(part))
    except ValueError as error:
        raise ConfigError(f"Cannot read the measure {part!r}: {str(error).lower()}.") from None
    tables: list[dict[str, Any]] = [{}]
    for word in words:
        key, is_set, value = word.partition("=")
        if word == "+":
            tables.append({})
        elif not tables[-1] and not is_set:
            tables[-1]["kind"] = word
        elif is_set and key not in tables[-1]:
            tables[-1][key] = value
        else:
            raise ConfigError(
                f"Cannot read {word!r} in {part!r}. Write a measure's kind and then each setting "
                'once, as in "hide share=0.8 delay=1h", with + between measures to try together.'
            )
    return tables


def _known(settings: dict[str, Any]) -> dict[str, Any]:
    kind = str(settings.get("kind", "")).lower().replace("_", "-")
    kind = _ALSO_CALLED.get(kind, kind)
    if kind in _PAPER_ONLY:
        raise ConfigError(
            f"The twin cannot express {kind!r}, which {_PAPER_ONLY[kind]}: it has none. "
            "Try it on the paper's model, with `emograph compare`."
        )
    if kind not in MEASURES:
        raise ConfigError(f"The twin has no measure {kind!r}. {suggestion(kind, MEASURES)}")
    return settings | {"kind": kind}


def _checked(settings: dict[str, Any]) -> Any:
    try:
        return MEASURES[settings["kind"]].model_validate({"start": 0} | settings)
    except ValidationError as error:
        raise ConfigError(f"Cannot try {settings['kind']}. {explain(error)}") from None


def _text(value: Any) -> str:
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def _is_date(key: str, value: Any) -> bool:
    return key in ("start", "end") and str(value)[:4].isdigit() and str(value)[4:5] == "-"


def _steps_to(moment: Any, start: Start, zone: str) -> int:
    origin = start.past.origin
    if (when := parse_moment(moment, zone)) < origin:
        raise ConfigError(
            f"{moment} lies before {origin:%Y-%m-%d %H:%M} UTC, where the simulation begins. "
            "Choose a later time, or go back with --from."
        )
    return math.ceil((when - origin) / pd.Timedelta(STEP))


def _require_expressible(measure: Any, start: Start) -> None:
    if measure.start >= start.days * STEPS_PER_DAY:
        raise ConfigError(
            f"{measure.kind} would start after the {start.days:.3g} days that are simulated, and "
            "do nothing. Start it sooner, or lengthen --for."
        )
    if measure.end is not None and measure.end < measure.start:
        raise ConfigError(f"{measure.kind} would end before it starts.")
    if isinstance(measure, Shock) and measure.arousal:
        raise ConfigError(
            "The twin cannot express a shock to arousal: in it, arousal moves no one to write. "
            "Give the shock a valence, or try a surge."
        )
    needs_mood = (
        isinstance(measure, Hide | CoolingOff | CloseThreads | Shock | Greet)
        or (isinstance(measure, Suspend) and measure.count is not None)
        or getattr(measure, "by", getattr(measure, "targets", "")) in ("positive", "negative")
    )
    if needs_mood and not start.moods[0].known:
        raise ConfigError(
            f"The twin cannot express {measure.kind} on this log, which has no valence. "
            "Bring an export with texts, or name a column of ratings with --valence."
        )


def _rule(measure: Any) -> dict[str, Any]:
    values = measure.model_dump()
    once = isinstance(measure, Shock) and measure.end is None
    end = measure.start if once else math.inf if measure.end is None else measure.end + 1
    order = values.get(
        "by", _BOT_TARGETS.get(values.get("targets"), values.get("targets", "equal"))
    )
    bots = measure.count if isinstance(measure, Bots) else int(isinstance(measure, Greet))
    return {
        "kind": _CODES[type(measure)],
        "start": measure.start / STEPS_PER_DAY,
        "end": end / STEPS_PER_DAY,
        "share": values.get("share", values.get("strength", 1)),
        "below": values.get("below", 0),
        "duration": sum(values.get(key, 0) for key in ("delay", "steps", "gap")) / STEPS_PER_DAY,
        "rate": values.get("rate", 0) * STEPS_PER_DAY * (bots if isinstance(measure, Bots) else 1),
        "order": world.ORDERS.index(order),
        "bots": bots,
        "emotion": (values.get("valence", 0), values.get("arousal", 0.5)),
    }


def _suspended(measure: Suspend, start: Start) -> list[int]:
    past = start.past
    names = past.history.users["name"]
    known = dict(zip(names, names.index, strict=True))
    if unknown := [name for name in measure.users if name not in known]:
        close = suggestion(unknown[0], known)
        hint = f" {close}" if close.startswith("Did") else ""
        raise ConfigError(f"The log has no user {unknown[0]!r} to suspend.{hint}")
    rows = slice(past.since(_NEGATIVE_SINCE_DAYS), None)
    charge = np.bincount(past.chain.user[rows], np.nan_to_num(past.history.polarity[rows]))
    worst = np.argsort(charge, kind="stable")[: measure.count or 0]
    return [*(known[name] for name in measure.users), *worst[charge[worst] < 0].tolist()]
