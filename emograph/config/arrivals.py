"""The three ways to say how many new users come in each step."""

from typing import Annotated, Any, ClassVar, Literal, TypeAlias

from pydantic import Field, model_validator

from emograph.settings import Settings

MOST_ARRIVALS = 1_000_000


class ConstantArrivals(Settings):
    """The same number in every step. A fractional rate is spread evenly over the steps."""

    kind: Literal["constant"] = "constant"
    rate: float = Field(ge=0, le=MOST_ARRIVALS)


class SeriesArrivals(Settings):
    """A given count for each step, the first for step 1."""

    kind: Literal["series"] = "series"
    counts: tuple[Annotated[int, Field(ge=0, le=MOST_ARRIVALS)], ...] = Field(repr=False)


class GeneratedArrivals(Settings):
    """Poisson counts whose rate has daily and weekly cycles on long-range-correlated noise.

    The defaults are those of the paper preset.
    """

    kind: Literal["generated"] = "generated"
    rate: float = Field(3.92, ge=0, le=MOST_ARRIVALS, description="Mean new users per step")
    daily: float = Field(0.822, ge=0, le=1, description="Relative amplitude of the daily cycle")
    weekly: float = Field(0.15, ge=0, le=1, description="Relative amplitude of the weekly cycle")
    noise: float = Field(0.5, ge=0, le=3, description="Standard deviation of the rate's logarithm")
    exponent: float = Field(2.0, ge=0, le=2, description="The noise's spectrum falls as 1/ν^this")
    memory: int = Field(
        1008, ge=1, le=10**6, description="The noise's longest time scale, in steps"
    )
    noise_seed: int = Field(
        834,
        ge=0,
        lt=2**63,
        description="With a seed, all runs have the same busy and quiet days; 0 gives each its own",
    )

    OLD_NAMES: ClassVar[dict[str, str]] = {"course": "noise_seed"}

    @model_validator(mode="before")
    @classmethod
    def _accept_old_names(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        # `Config.changed` adds an old name beside the new one, so the old one is the change.
        renamed = {new: values[old] for old, new in cls.OLD_NAMES.items() if old in values}
        return {key: value for key, value in values.items() if key not in cls.OLD_NAMES} | renamed

    @property
    def course(self) -> int:
        """The old name of `noise_seed`."""
        return self.noise_seed


Arrivals: TypeAlias = Annotated[
    ConstantArrivals | SeriesArrivals | GeneratedArrivals, Field(discriminator="kind")
]
