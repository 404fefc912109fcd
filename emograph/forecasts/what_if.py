"""What a measure would change on a real forum."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from emograph.arrays import Floats
from emograph.durations import STEPS_PER_DAY
from emograph.errors import ConfigError
from emograph.experiments.pool import Pool
from emograph.forecasts.arguments import named_twin, require_name, require_seeds
from emograph.forecasts.assumptions import Assumptions
from emograph.forecasts.measures import MeasureLike, Variant
from emograph.forecasts.trials import (
    COSTS,
    FITS,
    OUTCOMES,
    Arm,
    Trials,
    paired_runner,
    side_by_side,
)
from emograph.inputs import HistoryLike
from emograph.report.twin_pages.what_if import answer, what_if_page
from emograph.report.wording import span
from emograph.runs.storage import save
from emograph.twin import Twin
from emograph.twin.doubts import doubts
from emograph.twin.futures import Scenario
from emograph.twin.histories import joined
from emograph.twin.model import start_of
from emograph.twin.periods import Duration, Moment, horizon_days

BASE = "as things stand"
_FITS_PER_TASK = 4
_MOST_VARIANTS = 20
_CHECKING_SHARE = 0.4  # of the seeds, for each other assumption


@dataclass(frozen=True, eq=False)
class WhatIf:
    """How a forum's future would differ under each of some measures.

    Attributes:
        name: What the log is called.
        twin: The fitted model.
        days: The length of the simulated period.
        differences: Per ``variant`` and ``outcome``, as from `compare`: ``base_mean``,
            ``variant_mean``, their ``difference``, its 95% interval from ``low`` to ``high``, the
            number of ``pairs`` and a ``verdict``. The difference is the sum of a ``direct`` part,
            which is there even if no one reacts, and an ``indirect`` one, through other people.
        costs: Per ``variant``: ``comments_removed`` (hidden or blocked) in all, and
            ``moderator_actions_per_day``.
        assumptions: The values taken for what no log can show.
        robustness: As `differences`, with one ``assumption`` changed, and whether the verdict
            ``survives``.
        notes: What a reader should know about this log and this answer.
        stored: The scenario of each run that was stored in Neo4j, by its name.
    """

    name: str
    twin: Twin = field(repr=False)
    days: float
    differences: pd.DataFrame
    costs: pd.DataFrame = field(repr=False)
    assumptions: Assumptions = field(repr=False)
    robustness: pd.DataFrame = field(repr=False)
    notes: list[str] = field(repr=False)
    stored: dict[str, str] = field(repr=False)

    @property
    def period(self) -> str:
        """The simulated period in words."""
        return f"the {span(self.days * STEPS_PER_DAY)} from {self.twin.origin:%d %b %Y}"

    @property
    def sentences(self) -> list[str]:
        """The answer in plain words: a paragraph for each variant."""
        return [answer(self, variant) for variant in self.costs["variant"]]

    def write_page(self, path: str | os.PathLike[str]) -> Path:
        """Write the answer, its parts, its cost and its robustness as one HTML file."""
        from emograph.report.page import write_page

        write_page(what_if_page(self), path)
        return Path(path).expanduser()


def what_if(
    source: HistoryLike | Twin,
    measures: MeasureLike | Sequence[MeasureLike | Sequence[MeasureLike]],
    *,
    horizon: Duration = "4w",
    origin: Moment | None = None,
    assume: Mapping[str, Any] | None = None,
    seeds: int = 160,
    seed: int = 0,
    robustness: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    name: str | None = None,
    replace: bool = False,
    **options: Any,
) -> WhatIf:
    """Run a forum's twin with and without each measure, on paired seeds.

    The twin is fitted again to 32 resamples of the log, each with its own draw of the effects of
    mood. An interval is the spread between these fits, so more seeds do not narrow it beyond what
    the log can tell.

    Args:
        source: A forum's export, a frame, a log, a history, a run's name or folder, or a `Twin`.
        measures: Each is tried on its own: text such as ``"hide share=0.8 delay=1h"``, a table with
            a ``kind``, an intervention, or a list of these to try together.
        horizon: How long to simulate.
        origin: The moment to start from; by default the last action.
        assume: Other values for ``leave``, ``habit_loss``, ``postpone``, ``shock_fade`` and
            ``greeting``.
        seeds: The number of pairs of futures, rounded up to a multiple of 32.
        seed: The same seed gives the same result, on any workers.
        robustness: Whether to repeat the answer under other assumptions.
        workers: The number of local processes; by default one per core.
        scheduler: The address of a Dask scheduler, to use its workers instead.
        name: Store one future of each scenario in Neo4j, with the real past: ``NAME-base`` without
            measures, ``NAME`` with the first, then ``NAME-2`` and so on.
        replace: Let those runs take the place of any with the same names.
        **options: Those of `read_log`, and the `server` that holds or is to hold a run.

    Raises:
        ConfigError: If the twin cannot express a measure, with the reason.

    >>> from emograph import sample_forum
    >>> result = what_if(sample_forum(1500, days=30), "hide share=1", horizon="3d", seeds=32,
    ...     robustness=False, workers=1)
    >>> result.differences.set_index("outcome").loc["negative_seen", "verdict"]
    'lower'
    """
    days, pool = horizon_days(horizon), Pool(workers, scheduler)
    variants, assumptions = _variants(measures), Assumptions.checked(assume)
    require_seeds(seeds, seed, fewest=2)
    names = _run_names(name, len(variants))
    for each in names or [None]:  # type: ignore[list-item]
        require_name(each, replace, options.get("server"))
    title, twin = named_twin(source, days, origin, options)
    start = start_of(twin, days)
    scenarios = {it.name: it.scenario(start, options.get("timezone") or "UTC") for it in variants}

    futures = math.ceil(seeds / FITS)
    fewer = math.ceil(_CHECKING_SHARE * futures)
    arms = {(BASE, ""): Arm(Scenario(), assumptions, futures)}
    for variant in variants:
        own = scenarios[variant.name]
        arms[variant.name, ""] = Arm(own, assumptions, futures)
        arms[variant.name, "direct"] = Arm(own, assumptions, futures, by_itself=True)
        for label, other in assumptions.others(variant) if robustness else ():
            arms[variant.name, label] = Arm(own, other, fewer)
            if other.habit_loss != assumptions.habit_loss:  # no other bears on the base
                arms[BASE, label] = Arm(Scenario(), other, fewer)
    tasks = [
        Trials(twin, days, seed, range(*ends), list(arms.values()))
        for ends in pairwise(range(0, FITS + 1, _FITS_PER_TASK))
    ]
    by_fit = [fit for done in pool.run(tasks, "Trying the measures") for fit in done]
    counts = {key: np.array([fit[place] for fit in by_fit]) for place, key in enumerate(arms)}

    stored = dict(zip(names, [BASE, *scenarios], strict=False))
    pairs = side_by_side(
        paired_runner(start, [seed], arms[BASE, ""]),
        [seed],
        [arms[it, ""] for it in (BASE, *scenarios)],
    )
    for (run, about), future in zip(stored.items(), pairs, strict=False):
        save(joined(start, future, about), run, replace=replace, server=options.get("server"))
    differences = _differences(counts, list(scenarios))
    notes = doubts(start.past, start.level, days, has_valence=start.moods[0].known)
    return WhatIf(
        title,
        twin,
        days,
        differences,
        pd.DataFrame([_costs(each, counts[each, ""], scenarios[each], days) for each in scenarios]),
        assumptions,
        _robustness(counts, differences),
        [*start.influence.notes(), *(note for note in notes if "intervals" not in note)],
        stored,
    )


def _variants(measures: Any) -> list[Variant]:
    given = measures if isinstance(measures, list | tuple) else [measures]
    variants = list({each.name: each for each in map(Variant.parse, given)}.values())
    if not 0 < len(variants) <= _MOST_VARIANTS:
        raise ConfigError(
            f"Name from 1 to {_MOST_VARIANTS} measures with --try, such as 'hide share=0.8'."
        )
    return variants


def _run_names(name: str | None, variants: int) -> list[str]:
    if name is None:
        return []
    return [f"{name}-base", name, *(f"{name}-{number}" for number in range(2, variants + 1))]


def _differences(counts: dict[tuple[str, str], Floats], variants: list[str]) -> pd.DataFrame:
    rows = []
    for variant in variants:
        direct = {
            it["outcome"]: it for it in _compared(counts[BASE, ""], counts[variant, "direct"])
        }
        for row in _compared(counts[BASE, ""], counts[variant, ""]):
            alone = direct[row["outcome"]]["difference"]
            parts = {"direct": alone, "indirect": row["difference"] - alone}
            rows.append({"variant": variant} | row | parts)
    return pd.DataFrame(rows)


def _robustness(counts: dict[tuple[str, str], Floats], differences: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for (variant, label), own in counts.items():
        if variant != BASE and label not in ("", "direct"):
            # On the same few seeds, so that only the assumption differs.
            fewer = _compared(counts[BASE, ""], counts[variant, ""][:, : own.shape[1]])
            usual = {it["outcome"]: it["verdict"] for it in fewer}
            for row in _compared(counts.get((BASE, label), counts[BASE, ""]), own):
                verdicts = {usual.get(row["outcome"]), row["verdict"]}
                survives = len(verdicts) == 1 or verdicts == {"same", "cannot tell"}
                rows.append(
                    {"variant": variant, "assumption": label} | row | {"survives": survives}
                )
    columns = ["variant", "assumption", *differences.columns[1:-2], "survives"]
    return pd.DataFrame(rows, columns=columns)


def _compared(base: Floats, variant: Floats) -> Iterator[dict[str, Any]]:
    """Both are by fit, future and outcome. The interval is that of one more fit's difference."""
    base = base[:, : variant.shape[1]]
    for place, outcome in enumerate(OUTCOMES):
        changes = pd.DataFrame(variant[..., place] - base[..., place])
        by_fit = changes.mean(axis=1).dropna()
        if len(by_fit) < 2:
            continue
        difference, level = float(by_fit.mean()), float(np.nanmean(base[..., place]))
        reach = float(stdtrit(len(by_fit) - 1, 0.975) * by_fit.std())
        low, high = difference - reach, difference + reach
        unclear = "cannot tell" if changes.any(axis=None) else "same"
        yield {
            "outcome": outcome,
            "base_mean": level,
            "variant_mean": level + difference,
            "difference": difference,
            "low": low,
            "high": high,
            "pairs": int(changes.count().sum()),
            "verdict": "higher" if low > 0 else "lower" if high < 0 else unclear,
        }


def _costs(variant: str, counts: Floats, scenario: Scenario, days: float) -> dict[str, Any]:
    removed, moderated = counts[..., -len(COSTS) :].mean(axis=(0, 1))
    return {
        "variant": variant,
        "comments_removed": float(removed),
        "moderator_actions_per_day": float(moderated + scenario.suspended.sum()) / days,
    }
