"""Running a config over a grid or a sample of parameter values."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from emograph.config import Config, ConfigLike
from emograph.errors import ConfigError
from emograph.experiments.ensemble import Ensemble, run_length, run_table, spread_table
from emograph.experiments.members import Member, Scenario, require_count, require_size, seed_range
from emograph.experiments.outcomes import Outcomes
from emograph.experiments.pool import Pool
from emograph.experiments.ranges import checked_ranges, require_keys

if TYPE_CHECKING:
    from emograph.report.figure import Figure
    from emograph.report.page import Page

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

    def _figure(self, outcomes: list[str]) -> "Figure":
        from emograph.experiments.pages.sweep import main_figure

        return main_figure(self, outcomes)

    def _page(self) -> "Page":
        from emograph.experiments.pages.sweep import page

        return page(self)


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

    The other arguments are those of `compare`.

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
