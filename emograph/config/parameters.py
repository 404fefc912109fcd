"""The model's parameters. The command line and the docs list them from here."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any, Literal, Self

from pydantic import Field, SerializeAsAny, ValidationError, ValidationInfo, field_validator

from emograph.config import distributions
from emograph.config.arrivals import Arrivals, GeneratedArrivals
from emograph.config.distributions import Distribution, Exponential, LogNormal, PowerLaw, Uniform
from emograph.durations import LAST_STEP
from emograph.errors import ConfigError
from emograph.interventions import Intervention, parse_intervention
from emograph.settings import Settings, explain

CONFIG_FORMAT = 2
# What a config of format 1 leaves out keeps the value that it had in that format.
FORMAT_1_DEFAULTS: dict[str, Any] = {
    "redraw": "every_step",
    "field_scale": "printed",
    "arrivals": GeneratedArrivals(
        rate=3.68, daily=0.5, weekly=0.15, noise=0.5, exponent=2, memory=1008, noise_seed=2139
    ),
    "delay": PowerLaw(exponent=0.107, maximum=200_000, zero=0.0387),
    "lifetime": LogNormal(median=1680, sigma=0.4),
    "posting": Exponential(mean=0.0564, zero=0.75),
}
GRIDS = {
    "delay": distributions.STEPS,
    "lifetime": distributions.STEPS,
    "posting": distributions.CHANCES,
    "newcomer_valence": distributions.VALENCES,
}

Origin = Literal["paper", "fitted", "assumed"]


def _key(default: Any, symbol: str, origin: Origin, meaning: str, **limits: Any) -> Any:
    return Field(
        default,
        description=meaning,
        json_schema_extra={"symbol": symbol, "origin": origin},
        **limits,
    )


class Config(Settings):
    """Everything that decides a simulation, except its seed. The defaults are the paper preset.

    Each key is an argument; ``emograph config --keys`` lists their meanings and ranges. For the
    defaults of the first release, start from ``load_config("paper-v1")``.

    >>> Config(attention=0.3).changed({"arrivals.rate": 6}).arrivals.rate
    6.0
    """

    decay: float = _key(
        0.05, "γ", "paper", "Share of arousal and valence lost per step", ge=0, le=1
    )
    d1: float = _key(1.0, "d₁", "paper", "Linear term of the arousal map", ge=-100, le=100)
    d2: float = _key(0.5, "d₂", "paper", "Nonlinear term of the arousal map", ge=-100, le=100)
    c1: float = _key(1.0, "c₁", "paper", "Linear term of the valence map", ge=-100, le=100)
    c2: float = _key(2.0, "c₂", "paper", "Nonlinear term of the valence map", ge=-100, le=100)
    mean_field: float = _key(0.4, "q", "paper", "Weight of the site-wide mood", ge=0, le=1)
    activation: float = _key(
        0.5, "a₀", "paper", "A prompted user acts with this chance times their arousal", ge=0, le=1
    )
    fresh_steps: int = _key(
        576, "T₀", "paper", "Age in steps up to which a post is fresh", ge=0, le=LAST_STEP
    )
    old_post_rate: float = _key(
        0.05, "μ", "paper", "Chance of an extra comment on an older post", ge=0, le=1
    )
    contrast: float = _key(
        0.4, "0.4", "paper", "How much more the opposite polarity counts", ge=0, le=1
    )
    neutral_band: float = _key(
        0.01, "0.01", "paper", "An action whose valence is closer to 0 is neutral", ge=0, le=1
    )
    attention: float = _key(
        1.0, "", "paper", "Chance that an exposed user does draw a new delay", ge=0, le=1
    )
    redraw: Literal["every_step", "on_exposure"] = _key(
        "on_exposure",
        "",
        "fitted",
        "When an exposed user draws a new delay: in every step, or once on becoming exposed",
    )
    field_scale: Literal["printed", "normalised"] = _key(
        "normalised", "", "fitted", "The fields as printed, or normalised: divided by 1 + q"
    )
    arrivals: Arrivals = _key(
        GeneratedArrivals(),
        "p(t)",
        "fitted",
        "New users per step",
    )
    delay: Distribution = _key(
        PowerLaw(exponent=0.863, maximum=400_000, zero=0.0949),
        "P(Δt)",
        "fitted",
        "Steps until a user is next prompted; 0 is allowed",
    )
    lifetime: Distribution = _key(
        LogNormal(median=1560, sigma=0.389),
        "P(t_P)",
        "fitted",
        "Steps for which a post accepts comments",
    )
    posting: Distribution = _key(
        Exponential(mean=0.0328, zero=0.5),
        "P(g)",
        "fitted",
        "A user's own chance of opening a post in place of commenting",
    )
    newcomer_valence: Distribution = _key(
        Uniform(low=-1, high=1), "", "paper", "The valence with which a user arrives"
    )
    max_actions_per_step: int = _key(
        2000, "", "assumed", "A run stops as a runaway before a busier step", ge=1, le=10**7
    )
    start: datetime = _key(
        datetime(2011, 1, 3, tzinfo=UTC), "", "assumed", "The time of step 0; UTC unless stated"
    )
    interventions: tuple[SerializeAsAny[Intervention], ...] = _key(
        (), "", "assumed", "Bots, moderation and outside events"
    )
    about: str = _key("", "", "assumed", "Free text: where the values come from")

    @field_validator(*GRIDS)
    @classmethod
    def _fits_its_grid(cls, distribution: Distribution, info: ValidationInfo) -> Distribution:
        distribution.table(GRIDS[str(info.field_name)])
        return distribution

    @field_validator("start")
    @classmethod
    def _in_utc(cls, start: datetime) -> datetime:
        if not 1900 <= start.year <= 2200:
            raise ValueError("the year must be from 1900 to 2200")
        return start.astimezone(UTC) if start.tzinfo else start.replace(tzinfo=UTC)

    @field_validator("interventions", mode="before")
    @classmethod
    def _typed_by_kind(cls, listed: Any) -> Any:
        if not isinstance(listed, list | tuple):
            raise ValueError("must be a list; in TOML, begin each with [[interventions]]")
        return tuple(parse_intervention(entry) for entry in listed)

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        """Make a config from plain values; `to_dict` in reverse.

        Args:
            values: Keys as in `changed`, and the ``format``. Keys that are left out come from the
                preset ``paper``, or with ``format`` 1 from ``paper-v1``.

        Returns:
            The config.

        >>> Config.from_dict({"format": 1, "attention": 0.3}).delay.exponent
        0.107
        """
        changes = dict(values)
        written_as = changes.pop("format", CONFIG_FORMAT)
        if type(written_as) is not int or written_as < 1:
            raise ConfigError(f"format must be 1 or {CONFIG_FORMAT}, not {written_as!r}.")
        if written_as > CONFIG_FORMAT:
            raise ConfigError(
                f"This config has format {written_as}, and this emograph reads formats up to "
                f"{CONFIG_FORMAT}. Upgrade emograph."
            )
        return cls(**(FORMAT_1_DEFAULTS if written_as == 1 else {})).changed(changes)

    def to_dict(self) -> dict[str, Any]:
        """Every value, in types that JSON and TOML hold, with the format's version."""
        return {"format": CONFIG_FORMAT, **self.model_dump(mode="json", exclude_none=True)}

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """Make a copy with other values.

        Args:
            changes: New values by key. A key may be a path, such as ``delay.zero`` or
                ``interventions.0.end``. A table keeps the entries that are not named, unless its
                ``kind`` changes.

        Returns:
            The changed copy.

        >>> Config().changed({"delay.zero": 0.02}).delay.zero
        0.02
        """
        values = self.model_dump()
        # A new kind empties its table, so it goes before the table's other entries.
        for path in sorted(changes, key=lambda path: not str(path).endswith(".kind")):
            values = _replaced(values, str(path).split("."), changes[path], path)
        try:
            return self.model_validate(values)
        except ValidationError as error:
            raise ConfigError(f"The config is not valid. {explain(error)}") from None


def _replaced(holder: Any, keys: list[str], value: Any, path: str) -> Any:
    """A copy of nested tables and lists, with the value at the end of `keys` replaced."""
    if not keys:
        mergeable = isinstance(holder, dict) and isinstance(value, Mapping)
        if mergeable and value.get("kind", holder.get("kind")) == holder.get("kind"):
            return {**holder, **value}
        return value
    key, *rest = keys
    if isinstance(holder, dict):
        if keys == ["kind"] and value != holder.get("kind"):
            return {"kind": value}
        return {**holder, key: _replaced(holder.get(key, {}), rest, value, path)}
    if isinstance(holder, list | tuple) and key.isdecimal() and int(key) < len(holder):
        entries = list(holder)
        entries[int(key)] = _replaced(entries[int(key)], rest, value, path)
        return entries
    raise ConfigError(f"The config has no {path!r}: there is no entry {key!r} at that place.")
