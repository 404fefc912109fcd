"""Which parameters an outcome depends on: Morris's and Sobol's indices, through SALib."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from emograph.arrays import Floats, Ints
from emograph.config import ConfigLike
from emograph.errors import ConfigError, suggestion
from emograph.experiments.ensemble import Ensemble, run_length, run_table
from emograph.experiments.members import Member, Scenario, require_count, require_size, seed_range
from emograph.experiments.outcomes import Outcomes
from emograph.experiments.pool import Pool
from emograph.experiments.ranges import checked_ranges
from emograph.extras import require_extra

Method: TypeAlias = Literal["morris", "sobol"]

CHANCE = "(seed)"
FEWEST_BLOCKS = 4
_DEFAULT_SAMPLES = {"morris": 20, "sobol": 128}
_RESAMPLES = 200
# Our name for each index, and SALib's. All but Morris's mu and sigma come with an interval.
_INDICES = {
    "morris": {"mu_star": "mu_star", "mu": "mu", "sigma": "sigma"},
    "sobol": {"first_order": "S1", "total": "ST"},
}


@dataclass(frozen=True, eq=False)
class Sensitivity(Ensemble):
    """How much each outcome depends on each key.

    Attributes:
        method: ``morris`` or ``sobol``.
        indices: Per ``outcome``, ``key`` and ``measure``: the ``value``, its 95% bootstrap interval
            from ``low`` to ``high``, and the number of ``samples`` behind it. The key ``(seed)``
            stands for chance alone.
    """

    method: Method
    indices: pd.DataFrame

    @property
    def notes(self) -> list[str]:
        chance = f"{CHANCE} is the effect of chance alone, against which to judge the others."
        return [chance, *super().notes]

    @property
    def keys(self) -> list[str]:
        """The keys that were varied."""
        return [key for key in self.indices["key"].unique() if key != CHANCE]

    def _telling(self) -> ModuleType:
        from emograph.report.experiment_pages import sensitivity

        return sensitivity


def sensitivity(
    config: ConfigLike,
    vary: Mapping[str, Sequence[float]],
    *,
    method: Method = "morris",
    samples: int | None = None,
    steps: int | str = "2w",
    seed: int = 0,
    since: int | str = 0,
    communities: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    keep: bool = True,
) -> Sensitivity:
    """Vary several keys at once, and share out each outcome's variation among them.

    The seed is treated as one more input. Runs that differ in one key thus use the same random
    numbers, and the model's own noise gets an index instead of inflating the others.

    Args:
        config: A config, a TOML file or a preset.
        vary: Each key's range, as (low, high).
        method: ``morris`` screens k keys in samples·(k + 2) runs. ``sobol`` splits the variance
            in samples·(k + 3) runs.
        samples: By default 20 for Morris and 128 for Sobol, where it must be a power of two.
        steps: The length of each run.
        seed: The first seed.
        since: The first step that outcomes count.
        communities: Also measure community structure, which takes longer than the run.
        workers: The number of local processes; by default one per core.
        scheduler: The address of a Dask scheduler, to use its workers instead.
        keep: Cache finished runs, and reuse those in the cache.

    Returns:
        The indices of each key for each outcome, and a row for each run.

    >>> result = sensitivity(None, {"arrivals.rate": (1, 30)}, samples=4, steps=20, workers=1,
    ...     keep=False)
    >>> sizes = result.indices.query("outcome == 'actions' and measure == 'mu_star'")
    >>> sizes.set_index("key")["value"].idxmax()
    'arrivals.rate'
    """
    if method not in _INDICES:
        raise ConfigError(f"No method is called {method!r}. {suggestion(str(method), _INDICES)}")
    require_extra("SALib", "Sensitivity analysis")
    pool = Pool(workers, scheduler, keep)
    scenario = Scenario.load(config, "config")
    length = run_length(steps)
    outcomes = Outcomes.checked(since, length, communities)
    ranges = checked_ranges(scenario.config, vary)
    blocks = _DEFAULT_SAMPLES[method] if samples is None else samples
    require_size(require_count("samples", blocks, FEWEST_BLOCKS) * (len(ranges) + 3))
    drawn = seed_range(seed, 2 * blocks)

    design = Design.drawn(method, [*vary, CHANCE], blocks, seed)
    labels = {each.key: each.at(design.shares[:, n]) for n, each in enumerate(ranges)}
    members = [
        Member(scenario, drawn[number], length, dict(zip(labels, values, strict=True)))
        for number, *values in zip(design.seed_numbers(), *labels.values(), strict=True)
    ]
    runs = run_table(members, labels, outcomes, pool, "Varying")
    tables = {name: design.indices(runs[name].to_numpy(float)) for name in outcomes.names}
    indices = pd.concat(tables, names=["outcome"]).reset_index("outcome").reset_index(drop=True)
    return Sensitivity(runs, outcomes.since, members, method, indices)


@dataclass(frozen=True)
class Design:
    """Points in the unit cube, one row per run, in blocks that are analysed together."""

    method: Method
    keys: list[str]
    blocks: int
    shares: Floats
    seed: int

    @classmethod
    def drawn(cls, method: Method, keys: list[str], blocks: int, seed: int) -> "Design":
        from SALib.sample import morris, sobol

        seed += 1  # SALib takes 0 for no seed
        if method == "morris":
            shares = morris.sample(_problem(keys), blocks, seed=seed)
        elif blocks & (blocks - 1):
            raise ConfigError(f"Sobol's samples are a power of two, such as 128, not {blocks}.")
        else:
            shares = sobol.sample(_problem(keys), blocks, calc_second_order=False, seed=seed)
        return cls(method, keys, blocks, shares, seed)

    def seed_numbers(self) -> Ints:
        """Which seed each run takes. The last input has two values in a block; each gets one."""
        chance = self.shares[:, -1].reshape(self.blocks, -1)
        return np.ravel(2 * np.arange(self.blocks)[:, None] + (chance != chance[:, :1]))

    def indices(self, values: Floats) -> pd.DataFrame:
        """The indices of one outcome, from the blocks in which every run has a value."""
        whole = ~np.isnan(values).reshape(self.blocks, -1).any(axis=1)
        usable = np.repeat(whole, len(values) // self.blocks)
        found = (
            self._analyze(self.shares[usable], values[usable])
            if whole.sum() >= FEWEST_BLOCKS
            else {}
        )
        unknown = np.full(len(self.keys), np.nan)
        tables = []
        for index, theirs in _INDICES[self.method].items():
            value = np.asarray(found.get(theirs, unknown), dtype=np.float64)
            reach = np.asarray(found.get(f"{theirs}_conf", unknown), dtype=np.float64)
            columns = {"value": value, "low": value - reach, "high": value + reach}
            tables.append(pd.DataFrame({"key": self.keys, "measure": index, **columns}))
        return pd.concat(tables).assign(samples=int(whole.sum()))

    def _analyze(self, shares: Floats, values: Floats) -> Mapping[str, Any]:
        from SALib.analyze import morris, sobol

        problem, options = _problem(self.keys), {"num_resamples": _RESAMPLES, "seed": self.seed}
        if self.method == "morris":
            return dict(morris.analyze(problem, shares, values, **options))
        if not np.ptp(values):
            return {}  # without variance there is nothing to share out
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # a resample can be constant too
            return dict(sobol.analyze(problem, values, calc_second_order=False, **options))


def _problem(keys: list[str]) -> dict[str, Any]:
    return {"num_vars": len(keys), "names": keys, "bounds": [[0, 1]] * len(keys)}
