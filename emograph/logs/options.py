"""The options of `read_log`, checked before any file is opened."""

import re
from collections.abc import Callable, Mapping
from datetime import date, datetime
from typing import Any, Literal, Self, TypeAlias
from zoneinfo import ZoneInfo, available_timezones

from pydantic import ValidationError, field_validator, model_validator

from emograph.errors import ConfigError
from emograph.scoring.models import reads_text
from emograph.settings import Settings, explain

Scorer: TypeAlias = Callable[[str], Any]
Scale: TypeAlias = tuple[float, float] | dict[str, float]
DateOrder: TypeAlias = Literal["dmy", "mdy", "ymd"]

RANGES = {"valence": (-1.0, 1.0), "arousal": (0.0, 1.0)}
EMOTIONS = tuple(RANGES)
VADER, NONE = "vader", "none"


class LogOptions(Settings):
    user: str | None = None
    post: str | None = None
    time: str | None = None
    text: str | None = None
    id: str | None = None
    parent: str | None = None
    title: str | None = None
    ratings: str | None = None
    thread_per: Literal["file", "folder"] | None = None
    valence: str | Scorer | None = None
    arousal: str | Scorer | None = None
    valence_scale: Scale | None = None
    arousal_scale: Scale | None = None
    timezone: str = "UTC"
    since: datetime | None = None
    until: datetime | None = None
    date_order: DateOrder | None = None
    time_unit: Literal["ms", "s", "min", "h", "d"] | None = None
    encoding: str | None = None
    anonymous: tuple[str, ...] = ("anonymous", "guest", "deleted", "deleted user")
    pseudonymise: bool = False
    no_titles: bool = False

    @classmethod
    def checked(cls, options: Mapping[str, Any]) -> Self:
        try:
            return cls(**{name: value for name, value in options.items() if value is not None})
        except ValidationError as error:
            raise ConfigError(f"Cannot read the log with these options. {explain(error)}") from None

    @property
    def keeps_titles(self) -> bool:
        return not (self.no_titles or self.pseudonymise)

    @property
    def columns(self) -> dict[str, str]:
        """The columns that the user named, by role."""
        roles = ("user", "post", "time", "text", "id", "parent", "title", "ratings")
        named = {role: getattr(self, role) for role in roles}
        for role in EMOTIONS:
            if getattr(self, role) != NONE and not reads_text(getattr(self, role)):
                named[role] = getattr(self, role)
        return {role: name for role, name in named.items() if isinstance(name, str)}

    @field_validator(
        "user", "post", "time", "text", "id", "parent", "title", "ratings", mode="before"
    )
    @classmethod
    def _by_number(cls, column: Any) -> Any:
        return str(column) if isinstance(column, int) else column

    @field_validator("anonymous", mode="before")
    @classmethod
    def _listed(cls, names: Any) -> Any:
        return [name.strip() for name in names.split(",")] if isinstance(names, str) else names

    @field_validator("valence_scale", "arousal_scale", mode="before")
    @classmethod
    def _scale(cls, scale: Any) -> Scale:
        try:
            if isinstance(scale, str) and "=" in scale:
                scale = dict(pair.rsplit("=", 1) for pair in scale.split(","))
            if isinstance(scale, Mapping):
                return {str(key).strip().casefold(): float(value) for key, value in scale.items()}
            low, high = map(float, scale.split("..") if isinstance(scale, str) else scale)
        except (ValueError, TypeError):
            raise ValueError(
                f"{scale!r} is no scale. Write its ends, as in 1..5, or its labels, as in "
                "angry=-1,glad=1"
            ) from None
        if low == high:
            raise ValueError("the two ends must differ")
        return low, high

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, zone: str) -> str:
        if zone.lower() == "utc":  # listing the zones walks a folder of 1,000 files
            return "UTC"
        known = {name.lower(): name for name in available_timezones()}
        if zone.lower() not in known:
            raise ValueError(f"{zone!r} is not known. Write a zone such as America/New_York")
        return known[zone.lower()]

    @field_validator("since", "until", mode="before")
    @classmethod
    def _moment(cls, moment: Any, info: Any) -> datetime:
        text = moment.isoformat() if isinstance(moment, date) else str(moment).strip()
        if re.fullmatch(r"\d{4}(-\d\d)?", text):
            text = f"{text}-01-01"[:10]
        try:
            parsed = datetime.fromisoformat(text)
        except ValueError:
            raise ValueError(f"{moment!r} is no time. Write it as in 2006-02-01T18:30") from None
        zone = ZoneInfo(info.data.get("timezone", "UTC"))
        return parsed if parsed.tzinfo else parsed.replace(tzinfo=zone)

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str) -> str:
        try:
            "a".encode(encoding)
        except (LookupError, UnicodeError):
            raise ValueError(f"{encoding!r} is not known. Try utf-8 or cp1252") from None
        return encoding

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.since and self.until and self.since >= self.until:
            raise ValueError("--since must lie before --until")
        if self.post and self.thread_per:
            raise ValueError("--post and --thread-per both say what a thread is. Leave one out")
        if self.arousal == VADER:
            raise ValueError(
                "VADER gives no arousal. Use --arousal encoder, a column or a function"
            )
        if self.ratings and self.valence is not None and not reads_text(self.valence):
            raise ValueError(
                "--ratings are set against a scorer, so --valence must be one: vader, encoder, "
                "multilingual or hf:MODEL"
            )
        for emotion, (low, high) in RANGES.items():
            scale = getattr(self, f"{emotion}_scale")
            if isinstance(scale, dict) and not all(low <= each <= high for each in scale.values()):
                raise ValueError(f"each label's {emotion} must be from {low:g} to {high:g}")
        return self
