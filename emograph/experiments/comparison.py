"""Comparing variants of a config with the config itself, seed by seed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from itertools import count as count_from
from types import ModuleType
from typing import Any

import pandas as pd

from emograph.config import ConfigLike, load_config
from emograph.errors import ConfigError
from emograph.experiments.ensemble import (
    Ensemble,
    difference_row,
    run_length,
    run_table,
    spread_table,
)
from emograph.experiments.members import Member, Scenario, require_count, require_size, seed_range
from emograph.experiments.outcomes import Outcomes
from emograph.experiments.pool import Pool


@dataclass(frozen=True, eq=False)
class Comparison(Ensemble):
    """How variants differ from a base.

    Attributes:
        base: The name of the base in the column ``variant`` of `spread` and `runs`.
        differences: Per ``variant`` and ``outcome``: the means ``base_mean`` and ``variant_mean``,
            their ``difference`` (variant less base), its 95% interval from ``low`` to ``high``,
            the number of ``pairs`` behind them, and a ``verdict``: ``higher``, ``lower``,
            ``cannot tell``, or ``same`` if no pair differs at all.
        spread: Per ``variant`` and ``outcome``: the ``mean`` with its interval from ``low`` to
            ``high``, and the ``min``, ``median`` and ``max`` over the ``runs`` that have a value.
    """

    base: str
    differences: pd.DataFrame
    spread: pd.DataFrame = field(repr=False)

    @property
    def notes(self) -> list[str]:
        intervals = (
            "Each interval is a 95% interval on its own: where nothing differs, about one in "
            "twenty still leaves out 0. `cannot tell` does not mean that there is no effect; "
            "four times the seeds halve an interval."
        )
        return [*self._changes(), intervals, *super().notes]

    def _changes(self) -> list[str]:
        """A variant is a whole config, so one that leaves out the base's values differs in them."""
        base, *variants = ((name, each.to_dict()) for name, each in self.configs.items())
        notes = []
        for name, values in variants:
            keys = [key for key in values if key != "about" and values[key] != base[1][key]]
            notes.append(f"{name} differs from {self.base} in: {', '.join(keys) or 'nothing'}.")
        return notes

    def _telling(self) -> ModuleType:
        from emograph.report.experiment_pages import comparison

        return comparison


def compare(
    base: ConfigLike,
    variants: ConfigLike | Sequence[ConfigLike] | Mapping[str, ConfigLike],
    *,
    seeds: int = 40,
    steps: int | str = "2w",
    seed: int = 0,
    since: int | str = 0,
    independent: bool = False,
    communities: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    keep: bool = True,
) -> Comparison:
    """Run the base and each variant on the same seeds, and estimate how their outcomes differ.

    A difference is the mean over seeds of variant less base, with Student's interval, or Bonett
    and Price's for a chance.

    Args:
        base: A config, a TOML file or a preset.
        variants: One or several of the same, or a mapping that names them. Each is a whole config.
        seeds: The number of runs of each config.
        steps: The length of each run.
        seed: The first seed.
        since: The first step that outcomes count.
        independent: Give every run a seed of its own.
        communities: Also measure community structure, which takes longer than the run.
        workers: The number of local processes; by default one per core.
        scheduler: The address of a Dask scheduler, to use its workers instead.
        keep: Cache finished runs, and reuse those in the cache.

    Returns:
        The differences with their intervals, and a row for each run. Its `summary` puts them in
        sentences, and `write_page` draws them.

    >>> from emograph.config import Config
    >>> busy = Config().changed({"arrivals.rate": 20})
    >>> result = compare(Config(), busy, seeds=5, steps=50, workers=1, keep=False)
    >>> result.differences.set_index("outcome").loc["actions", "verdict"]
    'higher'
    """
    pool = Pool(workers, scheduler, keep)
    scenarios = _scenarios(base, variants)
    length, count = run_length(steps), require_count("seeds", seeds, 2)
    outcomes = Outcomes.checked(since, length, communities)
    require_size(count * len(scenarios))
    drawn = seed_range(seed, count * len(scenarios) if independent else count)
    members = [
        Member(scenario, drawn[pair + independent * number * count], length)
        for pair in range(count)
        for number, scenario in enumerate(scenarios)
    ]
    labels = {"variant": [member.scenario.name for member in members]}
    runs = run_table(members, labels, outcomes, pool, "Comparing")
    sides = {
        name: side.reset_index(drop=True) for name, side in runs.groupby("variant", sort=False)
    }
    first, *others = (scenario.name for scenario in scenarios)
    differences = [
        {"variant": name, **difference_row(outcome, sides[first][outcome], sides[name][outcome])}
        for name in others
        for outcome in outcomes.names
    ]
    spread = spread_table(runs, ["variant"])
    return Comparison(runs, outcomes.since, members, first, pd.DataFrame(differences), spread)


def _scenarios(
    base: ConfigLike, variants: ConfigLike | Sequence[ConfigLike] | Mapping[str, ConfigLike]
) -> list[Scenario]:
    """The base and then the variants, under names that differ."""
    if isinstance(variants, Mapping):
        named = [Scenario(str(name), load_config(source)) for name, source in variants.items()]
    else:
        listed: Any = variants if isinstance(variants, list | tuple) else [variants]
        named = [Scenario.load(source, "variant") for source in listed]
    if not named:
        raise ConfigError("Name at least one variant to compare with the base.")
    distinct: dict[str, Scenario] = {}
    for scenario in (Scenario.load(base, "base"), *named):
        candidates = chain([scenario.name], (f"{scenario.name} ({n})" for n in count_from(2)))
        name = next(name for name in candidates if name not in distinct)
        distinct[name] = Scenario(name, scenario.config)
    return list(distinct.values())
