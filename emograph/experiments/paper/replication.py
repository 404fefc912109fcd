"""The paper's results beside ours, over seeds that the preset's fit never saw."""

import math
import os
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from emograph.config import Config, ConfigLike, load_config
from emograph.experiments.members import Member, Scenario, require_count, require_size, seed_range
from emograph.experiments.paper import measures
from emograph.experiments.paper.claims import CLAIMS, FIRST_SEED, Claim
from emograph.experiments.pool import Pool

FEWEST_SEEDS = 20


@dataclass(frozen=True, eq=False)
class Replication:
    """Which of the paper's results come out.

    Attributes:
        results: A row per ``result``: the ``paper``'s value or words, our ``median``, ``min`` and
            ``max`` over ``runs``, the range from ``low`` to ``high`` that counts as a match, the
            ``verdict`` (``match`` or ``miss``), and the ``role``: ``fitted`` if it guided the
            choice of the preset, else ``predicted``. For a yes-or-no result, ``median`` is the
            share of yes. ``added`` marks the rows that follow the first 26.
        runs: A row per ``seed``, with a column for each result's ``key``, and whether its
            ``runaway`` or its ``constant_runaway`` left it without values.
    """

    config: Config = field(repr=False)
    results: pd.DataFrame
    runs: pd.DataFrame = field(repr=False)
    _curves: list[dict[str, Any]] = field(repr=False)

    @property
    def notes(self) -> list[str]:
        """What a reader must know to take the results rightly."""
        first, added = (self.results[self.results["added"] == side] for side in (False, True))
        fitted, predicted = (first[first["role"] == role] for role in ("fitted", "predicted"))
        notes = [
            f"{_tally(first)} results match, over {len(self.runs):,} seeds: {_tally(fitted)} "
            f"fitted and {_tally(predicted)} predicted. The fitted ones guided the choice of the "
            "preset, so only the predicted ones test the model.",
            f"Of the added rows, which measure in other ways, {_tally(added)} match.",
        ]
        if runaways := int(self.runs[["runaway", "constant_runaway"]].to_numpy().sum()):
            notes.append(
                f"{runaways:,} of {2 * len(self.runs):,} runs ran away and have no values."
            )
        if len(self.runs) < FEWEST_SEEDS:
            notes.append(f"With fewer than {FEWEST_SEEDS} seeds, a verdict may be due to chance.")
        if self.config != Config():
            notes.append("This config is not the paper preset, to which `fitted` refers.")
        return notes

    def write_page(self, path: str | os.PathLike[str]) -> None:
        """Write the results and our versions of the paper's figures as one offline HTML file.

        Args:
            path: The file to write.
        """
        from emograph.experiments.paper.example import example_run
        from emograph.report.page import write_page
        from emograph.report.replication.page import replication_page

        example = example_run(self.config, int(self.runs["seed"].iloc[0]))
        page = replication_page(
            self.results, readable(self), self.runs, self.notes, self._curves, example
        )
        write_page(page, path)


def _tally(results: pd.DataFrame) -> str:
    return f"{(results['verdict'] == 'match').sum()} of {len(results)}"


def replicate(
    config: ConfigLike = None,
    *,
    seeds: int = FEWEST_SEEDS,
    workers: int | None = None,
    scheduler: str | None = None,
    keep: bool = True,
) -> Replication:
    """Measure what the paper reports, and judge each result by a tolerance fixed beforehand.

    Each seed, from 1000 on, gives a run of 25,000 steps and one of 16,384 under constant arrivals.

    Args:
        config: A config, a TOML file or a preset's name; by default the paper preset.
        seeds: The number of seeds.
        workers: The number of local processes; by default one per core.
        scheduler: The address of a Dask scheduler, to use its workers instead.
        keep: Whether to keep finished runs, and to reuse those kept earlier.

    Returns:
        The verdicts, and each seed's values.

    Example:
        ``replicate().write_page("replicate.html")``
    """
    pool = Pool(workers, scheduler, keep)
    scenario = Scenario("paper", load_config(config))
    require_size(2 * require_count("seeds", seeds, 1))
    drawn = seed_range(FIRST_SEED, seeds)
    driven = [Member(scenario, seed, measures.LONG_RUN) for seed in drawn]
    steady = [
        Member(scenario, seed, measures.SHORT_RUN, measures.CONSTANT_ARRIVALS) for seed in drawn
    ]
    usual = pool.summarize(driven, measures.AllMeasures(), "Replicating")
    constant = pool.summarize(steady, measures.ConstantMeasures(), "Constant arrivals")
    rows = [one | other for one, other in zip(usual, constant, strict=True)]
    runs = pd.DataFrame(rows, columns=[claim.key for claim in CLAIMS], dtype=object).astype(float)
    runs.insert(0, "seed", drawn)
    runs["runaway"] = [not summary for summary in usual]
    runs["constant_runaway"] = [not summary for summary in constant]
    results = pd.DataFrame([judged(claim, runs[claim.key]) for claim in CLAIMS])
    return Replication(scenario.config, results, runs, [each["curves"] for each in usual if each])


def judged(claim: Claim, values: "pd.Series[float]") -> dict[str, Any]:
    """A claim's row. A seed without a value says no, and a median needs most seeds to have one."""
    known = values.dropna()
    middle = values.fillna(0).mean() if claim.yes_or_no else known.median()
    matches = claim.low <= middle <= claim.high and 2 * len(known) > len(values)
    return {
        "key": claim.key,
        "result": claim.result,
        "paper": claim.paper,
        "median": middle,
        "min": known.min(),
        "max": known.max(),
        "runs": len(known),
        "low": claim.low,
        "high": claim.high,
        "role": "fitted" if claim.fitted else "predicted",
        "verdict": "match" if matches else "miss",
        "added": claim.added,
    }


def readable(replication: Replication) -> pd.DataFrame:
    """The results in words, as the command line, the page and the docs show them."""
    rows = []
    for claim, row in zip(CLAIMS, replication.results.to_dict("records"), strict=True):
        seeds = len(replication.runs)
        if claim.yes_or_no:
            ours, extent = f"{round(row['median'] * seeds)} of {seeds} seeds", ""
        else:
            ours, extent = _number(row["median"]), _between(row["min"], row["max"])
        rows.append(
            {
                "result": claim.result,
                "paper": claim.paper if isinstance(claim.paper, str) else f"{claim.paper:,}",
                "ours": ours,
                "range": extent,
                "needed": f"{claim.low:.0%}"
                if claim.yes_or_no
                else _between(claim.low, claim.high),
                "role": row["role"],
                "verdict": "match" if row["verdict"] == "match" else "MISS",
            }
        )
    return pd.DataFrame(rows)


def _number(value: float) -> str:
    if math.isnan(value):
        return "-"
    if abs(value) >= 100 or value % 1 == 0:
        return f"{value:,.0f}"
    return f"{value:.3f}" if abs(value) < 0.1 else f"{value:.2f}"


def _between(low: float, high: float) -> str:
    if math.isinf(high):
        return f"{_number(low)} or more"
    return f"{_number(low)} to {_number(high)}" if low < high else _number(low)
