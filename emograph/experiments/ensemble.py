"""What all experiments' results share: a table of runs, each of which can be made again."""

import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from emograph.config import Config
from emograph.durations import to_steps
from emograph.errors import ConfigError, suggestion
from emograph.experiments.intervals import (
    chance_difference_interval,
    chance_interval,
    mean_interval,
)
from emograph.experiments.members import Member
from emograph.experiments.outcomes import CHANCES, NAMES, Outcomes
from emograph.experiments.pool import Pool
from emograph.history import History
from emograph.interventions.timing import outside_run
from emograph.progress import warn

if TYPE_CHECKING:
    import matplotlib.figure

    from emograph.report.page import Table

ABOUT_THE_MODEL = (
    "These results are about the model, not about a real forum. How far they carry over to yours "
    "depends on how well the model predicts it: see the scorecard that `emograph fit` prints."
)


@dataclass(frozen=True, eq=False)
class Ensemble(ABC):
    """Many runs.

    Attributes:
        runs: One row per run: what sets it apart, its ``seed``, its outcomes, the ``last_step``
            that it reached, and the ``command`` that makes it again in Neo4j.
        since: The first step that the outcomes count.
    """

    runs: pd.DataFrame = field(repr=False)
    since: int
    _members: Sequence[Member] = field(repr=False)

    @property
    def steps(self) -> int:
        return self._members[0].steps

    @property
    def configs(self) -> dict[str, Config]:
        """By name, the configs that the runs start from."""
        return {member.scenario.name: member.scenario.config for member in self._members}

    @property
    def outcomes(self) -> list[str]:
        """The outcomes worth showing: not those on bots, hiding or returns, if there were none."""
        runs = self.runs
        hiding = (runs["visible_actions"] < runs["actions"]).any()
        return [
            name
            for name in NAMES
            if name in runs
            and (hiding or not name.startswith("visible_"))
            and (name not in ("bot_actions", "returning_users") or runs[name].any())
        ]

    @property
    def notes(self) -> list[str]:
        """What a reader must know to take the results rightly."""
        notes = _idle_interventions(self._members)
        if runaways := int(self.runs["runaway"].sum()):
            notes.append(
                f"{runaways:,} of {len(self.runs):,} runs ran away. They count in the outcome "
                "`runaway`. All other outcomes rest on the rest, which are the calmer runs."
            )
        origins = {config.about: name for name, config in reversed(self.configs.items())}
        notes += [f"About {name}: {about}" for about, name in origins.items() if about]
        return [*notes, ABOUT_THE_MODEL]

    def summary(self) -> str:
        """The main findings in plain sentences, with their 95% intervals."""
        return "\n\n".join(self._telling().findings(self))

    def brief_tables(self) -> list["Table"]:
        """The narrow tables that the command prints."""
        return list(self._telling().brief_tables(self))

    def remake(self, row: int) -> History:
        """The whole history of the run with this index in `runs`, simulated again."""
        if not (isinstance(row, Integral) and 0 <= row < len(self._members)):
            raise ConfigError(
                f"The rows of runs go from 0 to {len(self._members) - 1}, not {row!r}."
            )
        return self._members[row].simulate()

    def plot(self, *outcomes: str) -> "matplotlib.figure.Figure":
        """The main figure of the page, for these outcomes or else for all."""
        from emograph.report.printed import draw

        measured = [name for name in NAMES if name in self.runs]
        for name in outcomes:
            if name not in measured:
                raise ConfigError(f"No outcome is called {name!r}. {suggestion(name, measured)}")
        return draw(self._telling().main_figure(self, list(outcomes) or self.outcomes))

    def write_page(self, path: str | os.PathLike[str]) -> None:
        """Write the results as one HTML file that works offline."""
        from emograph.report.page import write_page

        write_page(self._telling().page(self), path)

    @abstractmethod
    def _telling(self) -> ModuleType:
        """The module of `report.experiment_pages` for this kind of result. It is slow to import."""


def run_length(steps: int | str) -> int:
    length = to_steps(steps)
    if length < 1:
        raise ConfigError("The runs of an experiment need at least one step.")
    return length


def run_table(
    members: Sequence[Member], labels: Mapping[str, Any], outcomes: Outcomes, pool: Pool, task: str
) -> pd.DataFrame:
    """Make the runs. `labels` are the table's first columns."""
    # First, so that a folder that cannot be written is found before the work.
    commands = pd.Series([member.command() for member in members])
    for message in _idle_interventions(members):
        warn(message)
    summaries = pd.DataFrame(pool.summarize(members, outcomes, task))
    seeds = [member.seed for member in members]
    return pd.DataFrame({**labels, "seed": seeds}).join(summaries).assign(command=commands)


def _idle_interventions(members: Sequence[Member]) -> list[str]:
    """Interventions that lie outside the runs, which would pass for having no effect."""
    firsts = {member.scenario.name: member for member in reversed(members)}
    return [
        f"In {name}: {message}"
        for name, member in reversed(firsts.items())
        for message in outside_run(member.config.interventions, member.steps)
    ]


def difference_row(
    outcome: str, base: "pd.Series[Any]", variant: "pd.Series[Any]"
) -> dict[str, Any]:
    """A row of `Comparison.differences`, from paired values."""
    known = base.notna() & variant.notna()
    changes = (variant - base)[known]
    interval = (chance_difference_interval if outcome in CHANCES else mean_interval)(changes)
    if len(changes) > 1 and not changes.any():
        verdict = "same"
    else:
        verdict = "higher" if interval.low > 0 else "lower" if interval.high < 0 else "cannot tell"
    return {
        "outcome": outcome,
        "base_mean": base[known].mean(),
        "variant_mean": variant[known].mean(),
        "difference": interval.value,
        "low": interval.low,
        "high": interval.high,
        "pairs": len(changes),
        "verdict": verdict,
    }


def spread_table(runs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """For each group of runs and each outcome, the mean with its interval, and the range."""
    rows = []
    outcomes = [name for name in NAMES if name in runs]
    for labels, group in runs.groupby(by, sort=False):
        for outcome, column in zip(outcomes, group[outcomes].to_numpy(float).T, strict=True):
            values = np.sort(column[~np.isnan(column)])
            interval = (chance_interval if outcome in CHANCES else mean_interval)(values)
            extent = (values[0], np.median(values), values[-1]) if len(values) else (np.nan,) * 3
            rows.append((*labels, outcome, *interval, *extent, len(values)))
    columns = ["outcome", "mean", "low", "high", "min", "median", "max", "runs"]
    return pd.DataFrame(rows, columns=[*by, *columns])
