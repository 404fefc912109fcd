"""Running a config over a grid or a sample of parameter values."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from emograph.config import Config, ConfigLike
from emograph.errors import ConfigError
from emograph.experiments.ensemble import (
    Ensemble,
    difference_row,
    run_length,
    run_table,
    spread_table,
)
from emograph.experiments.members import Member, Scenario, require_count, require_size, seed_range
from emograph.experiments.outcomes import NAMES, Outcomes
from emograph.experiments.pool import Pool
from emograph.experiments.ranges import checked_ranges, require_keys

_POINTS_CHECKED_FIRST = 100


@dataclass(frozen=True, eq=False)
class Sweep(Ensemble):
    """Outcomes over a range of parameter values.

    Attributes:
        keys: The keys that were varied. Each is a column of `points` and of `runs`.
        sampled: Whether the points are a sample and not a grid.
        points: Per point and ``outcome``: the ``mean`` with its 95% interval from ``low`` to
            ``high``, and the ``min``, ``median`` and ``max`` over the ``runs`` that have a value.
    """

    keys: list[str]
    sampled: bool
    points: pd.DataFrame = field(repr=False)

    def spread_by(self, groups: "pd.Series[float]") -> pd.DataFrame:
        """A table like `points`, by the ``place`` that `groups` gives each run."""
        return spread_table(self._means(groups.rename("place"), "seed").reset_index(), ["place"])

    def differences_along(self, key: str) -> pd.DataFrame:
        """How each outcome changes from a key's lowest value to its highest, as in `compare`.

        Words go from the first to the last. In a sample, the half of the points with the higher
        values is set against the other half.
        """
        if self.sampled:
            # Points differ in the other keys too, so each point counts as one observation.
            means = self._means(key, *(other for other in self.keys if other != key))
            half = len(means) // 2
            base, variant = means.iloc[:half], means.iloc[len(means) - half :]
        else:
            values, means = self.runs[key], self._means(key, "seed")
            ordered = values.sort_values() if pd.api.types.is_numeric_dtype(values) else values
            base, variant = (pd.DataFrame(means.xs(end)) for end in ordered.unique()[[0, -1]])
        base, variant = base.reset_index(drop=True), variant.reset_index(drop=True)
        rows = [difference_row(name, base[name], variant[name]) for name in means.columns]
        return pd.DataFrame(rows)

    def _means(self, *by: Any) -> pd.DataFrame:
        """Points share their seeds, so only a seed's mean over other keys is independent."""
        return self.runs.groupby(list(by))[[name for name in NAMES if name in self.runs]].mean()

    def _telling(self) -> ModuleType:
        from emograph.report.experiment_pages import sweep

        return sweep


def sweep(
    config: ConfigLike,
    vary: Mapping[str, Iterable[Any]],
    *,
    samples: int | None = None,
    seeds: int = 10,
    steps: int | str = "2w",
    seed: int = 0,
    since: int | str = 0,
    communities: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    keep: bool = True,
) -> Sweep:
    """Run every point of a grid or a sample on the same seeds.

    Args:
        config: A config, a TOML file or a preset.
        vary: The values of each key, such as ``attention`` or ``interventions.0.share``. The grid
            holds every combination. With `samples`, each key's range as (low, high).
        samples: Take a Latin hypercube sample of this many points in place of a grid.
        seeds: The number of runs at each point.
        steps: The length of each run.
        seed: The first seed.
        since: The first step that outcomes count.
        communities: Also measure community structure, which takes longer than the run.
        workers: The number of local processes; by default one per core.
        scheduler: The address of a Dask scheduler, to use its workers instead.
        keep: Cache finished runs, and reuse those in the cache.

    Returns:
        Each outcome's mean and interval at each point, and a row for each run.

    >>> result = sweep(None, {"arrivals.rate": [1, 9]}, seeds=2, steps=20, workers=1, keep=False)
    >>> result.runs[["arrivals.rate", "seed"]].values.tolist()
    [[1, 0], [1, 1], [9, 0], [9, 1]]
    """
    pool = Pool(workers, scheduler, keep)
    scenario = Scenario.load(config, "config")
    length = run_length(steps)
    outcomes = Outcomes.checked(since, length, communities)
    drawn = seed_range(seed, require_count("seeds", seeds, 1))
    if samples is None:
        points = _grid(scenario.config, vary, len(drawn))
    else:
        require_size(require_count("samples", samples, 2) * len(drawn))
        points = _sample(scenario.config, vary, samples, seed)
    members = [Member(scenario, each, length, point) for point in points for each in drawn]
    keys = list(vary)
    labels = {key: [member.changes[key] for member in members] for key in keys}
    runs = run_table(members, labels, outcomes, pool, "Sweeping")
    return Sweep(runs, outcomes.since, members, keys, samples is not None, spread_table(runs, keys))


def _grid(config: Config, vary: Mapping[str, Any], seeds: int) -> list[dict[str, Any]]:
    require_keys(vary)
    axes = [_axis(key, values) for key, values in vary.items()]
    require_size(math.prod(map(len, axes)) * seeds)
    points = [dict(zip(vary, values, strict=True)) for values in product(*axes)]
    # A config takes milliseconds to check, so a large grid leaves most checks to the workers.
    for position in np.unique(np.linspace(0, len(points) - 1, _POINTS_CHECKED_FIRST).round()):
        config.changed(points[int(position)])
    return points


def _axis(key: str, given: Any) -> list[Any]:
    listed = [] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    values = [value.item() if isinstance(value, np.generic) else value for value in listed]
    if not (values and all(isinstance(value, int | float | str) for value in values)):
        raise ConfigError(
            f"{key} needs a list of numbers or words, not {given!r}. "
            "To vary an entry of a table, give its path, such as delay.zero."
        )
    return list(dict.fromkeys(values))


def _sample(config: Config, vary: Mapping[str, Any], count: int, seed: int) -> list[dict[str, Any]]:
    from scipy.stats import qmc

    ranges = checked_ranges(config, vary)
    shares = qmc.LatinHypercube(len(ranges), seed=seed).random(count)
    columns = (each.at(column) for each, column in zip(ranges, shares.T, strict=True))
    # Whole numbers can repeat, and the same runs twice would narrow an interval for nothing.
    distinct = sorted(set(zip(*columns, strict=True)))
    return [dict(zip(vary, values, strict=True)) for values in distinct]
