"""Distributions of delays, lifetimes, posting chances and newcomers' valence.

Each is turned into a table on a grid: whole steps for times, multiples of 2⁻¹⁴ for chances and
valence. A draw is rounded to the nearest grid point and clipped to the grid's ends.
"""

from abc import abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
from pydantic import Field, NonNegativeFloat, model_validator

from emograph.arrays import Floats
from emograph.settings import Settings

_NEGLIGIBLE_SIGMAS = 6.5  # the normal tail beyond this is rarer than one 32-bit draw


@dataclass(frozen=True)
class Grid:
    """The values that a quantity can take."""

    low: float
    high: float
    spacing: float

    def points(self, up_to: float) -> Floats:
        count = np.ceil((np.clip(up_to, self.low, self.high) - self.low) / self.spacing)
        return self.low + self.spacing * np.arange(int(count) + 1, dtype=np.float64)


STEPS = Grid(0, 2_000_000, 1)  # 19 years
CHANCES = Grid(0, 1, 2**-14)
VALENCES = Grid(-1, 1, 2**-14)


class Constant(Settings):
    """Always the same value."""

    kind: Literal["constant"] = "constant"
    value: float

    def table(self, grid: Grid) -> tuple[Floats, Floats]:
        return Table(values=(self.value,), weights=(1,)).table(grid)


class Table(Settings):
    """Listed values, each drawn in proportion to its weight."""

    kind: Literal["table"] = "table"
    values: tuple[float, ...]
    weights: tuple[NonNegativeFloat, ...]

    @model_validator(mode="after")
    def _check_weights(self) -> Self:
        if len(self.values) != len(self.weights):
            raise ValueError(f"{len(self.values)} values but {len(self.weights)} weights")
        if not 0 < sum(self.weights) < np.inf:
            raise ValueError("the weights must have a positive, finite sum")
        return self

    def table(self, grid: Grid) -> tuple[Floats, Floats]:
        """Ascending values and their probabilities."""
        for value in self.values:
            if not grid.low <= value <= grid.high:
                raise ValueError(f"{value:g} is not between {grid.low:,} and {grid.high:,}")
            if grid.spacing == 1 and value % 1:
                raise ValueError(f"{value:g} is not a whole number of steps")
        values, position = np.unique(self.values, return_inverse=True)
        return values, np.bincount(position, self.weights) / sum(self.weights)


class _Family(Settings):
    zero: float = Field(0.0, ge=0, le=1, description="Chance of exactly 0")

    @abstractmethod
    def _weights(self, grid: Grid) -> tuple[Floats, Floats]: ...

    def table(self, grid: Grid) -> tuple[Floats, Floats]:
        """Ascending values and their probabilities."""
        values, chances = _family_table(self, grid)
        return values.copy(), chances.copy()


@lru_cache(maxsize=6)  # every changed config checks its tables again, and a run then asks for them
def _family_table(family: _Family, grid: Grid) -> tuple[Floats, Floats]:
    values, weights = family._weights(grid)
    chances = (1 - family.zero) * weights / weights.sum()
    chances[values == 0] += family.zero
    return values[chances > 0], chances[chances > 0]


class PowerLaw(_Family):
    """A chance proportional to x^-exponent, for positive x from `minimum` to `maximum`."""

    kind: Literal["power-law"] = "power-law"
    exponent: float = Field(ge=0, le=20)
    minimum: float = Field(0.0, ge=0)
    maximum: float = Field(20_000.0, gt=0)

    def _weights(self, grid: Grid) -> tuple[Floats, Floats]:
        values = grid.points(self.maximum)
        inside = (values > 0) & (values >= self.minimum) & (values <= self.maximum)
        if not inside.any():
            raise ValueError(f"no possible value lies from {self.minimum:g} to {self.maximum:g}")
        weights = np.zeros_like(values)
        weights[inside] = values[inside] ** -self.exponent
        return values, weights


class _Continuous(_Family):
    @abstractmethod
    def _reach(self) -> float:
        """A value that draws do not exceed."""

    @abstractmethod
    def _cdf(self, x: Floats) -> Floats: ...

    def _weights(self, grid: Grid) -> tuple[Floats, Floats]:
        values = grid.points(max(self._reach(), 0))
        return values, np.diff(self._cdf(values[:-1] + grid.spacing / 2), prepend=0, append=1)


def _normal_cdf(z: Floats) -> Floats:
    from scipy.special import ndtr

    return np.asarray(ndtr(z))


class LogNormal(_Continuous):
    """A value whose logarithm is normal with standard deviation `sigma`."""

    kind: Literal["log-normal"] = "log-normal"
    median: float = Field(gt=0)
    sigma: float = Field(gt=0, le=20)

    def _reach(self) -> float:
        return self.median * float(np.exp(_NEGLIGIBLE_SIGMAS * self.sigma))

    def _cdf(self, x: Floats) -> Floats:
        return _normal_cdf(np.log(np.maximum(x, 1e-300) / self.median) / self.sigma)


class Exponential(_Continuous):
    """An exponential distribution."""

    kind: Literal["exponential"] = "exponential"
    mean: float = Field(gt=0)

    def _reach(self) -> float:
        return 24 * self.mean

    def _cdf(self, x: Floats) -> Floats:
        return -np.expm1(-np.maximum(x, 0) / self.mean)


class Normal(_Continuous):
    """A normal distribution."""

    kind: Literal["normal"] = "normal"
    mean: float
    sigma: float = Field(gt=0)

    def _reach(self) -> float:
        return self.mean + _NEGLIGIBLE_SIGMAS * self.sigma

    def _cdf(self, x: Floats) -> Floats:
        return _normal_cdf((x - self.mean) / self.sigma)


class Uniform(_Continuous):
    """Any value from `low` to `high` alike."""

    kind: Literal["uniform"] = "uniform"
    low: float
    high: float

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.low >= self.high:
            raise ValueError("low must be less than high")
        return self

    def _reach(self) -> float:
        return self.high

    def _cdf(self, x: Floats) -> Floats:
        return np.clip((x - self.low) / (self.high - self.low), 0, 1)


Distribution: TypeAlias = Annotated[
    Constant | Table | PowerLaw | LogNormal | Exponential | Normal | Uniform,
    Field(discriminator="kind"),
]
