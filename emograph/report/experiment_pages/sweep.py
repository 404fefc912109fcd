"""A sweep in sentences, in a narrow table, and as a page with curves and phase diagrams."""

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from emograph.report.colours import DIVERGING, MUTED, SEQUENTIAL
from emograph.report.experiment_pages import parts
from emograph.report.experiment_pages.outcomes import OUTCOMES, main_outcomes, sentences
from emograph.report.experiment_pages.results import Sweep
from emograph.report.figure import Axis, Band, Figure, HeatMap, Line, Mark, Panel, Points
from emograph.report.page import Page, Section, Table
from emograph.report.wording import shortened

_MOST_DOTS = 2000
_MOST_TICKS = 12
_POINTS_PER_CELL = 3
_HEADINGS = {
    "visible_negative_share": "seen negative",
    "actions": "actions",
    "negative_share": "negative",
    "returning_users": "returning",
    "runaway": "runs away",
}
_LOGARITHMIC_FROM = 50  # the ratio of a key's largest value to its smallest


def findings(result: Sweep) -> list[str]:
    """A paragraph for each key that has more than one value."""
    paragraphs = []
    for key in result.keys:
        _, levels = _levels(result, key)
        if result.runs[key].nunique() < 2:
            continue
        if result.sampled:
            lead = f"With {key} in the upper half of its values in place of the lower"
        else:
            lead = f"With {key} at {_written(levels[-1])} in place of {_written(levels[0])}"
        paragraphs.append(f"{lead}: {sentences(result.differences_along(key), result.outcomes)}")
    return paragraphs


def brief_tables(result: Sweep) -> list[Table]:
    """The main outcomes' means at each point."""
    outcomes = main_outcomes(result.outcomes) + ["runaway"] * bool(result.runs["runaway"].any())
    means = result.runs.groupby(result.keys, sort=False)[outcomes].mean().reset_index()
    columns = {key: means[key].map(_written) for key in result.keys}
    columns |= {_HEADINGS[name]: means[name].map(OUTCOMES[name].shown) for name in outcomes}
    caption = "Means over the seeds. The page draws every outcome with its interval."
    return [parts.capped_table("Each point", pd.DataFrame(columns), caption)]


def page(result: Sweep) -> Page:
    curves = [_curves(result, key, result.outcomes) for key in result.keys]
    diagram = [Section("Phase diagram", [_phases(result, result.outcomes)])] if curves[1:] else []
    return Page(
        f"{next(iter(result.configs))} over {shortened(', '.join(result.keys))}",
        [
            *diagram,
            Section("Curves", [*curves, *brief_tables(result)]),
            *parts.closing_sections(result, result.keys),
        ],
        kind="Sweep",
        summary=parts.summary(result, *findings(result)),
    )


def main_figure(result: Sweep, outcomes: list[str]) -> Figure:
    if len(result.keys) > 1:
        return _phases(result, outcomes)
    return _curves(result, result.keys[0], outcomes)


def _levels(result: Sweep, key: str) -> tuple["pd.Series[float]", list[float | str]]:
    """Each run's place among a key's values, and those values. A sample is cut into bins."""
    values = result.runs[key]
    if result.sampled:
        points = len(result.runs) / result.runs["seed"].nunique()
        bins = int(np.clip((points / _POINTS_PER_CELL) ** 0.5, 2, _MOST_TICKS))
        if values.nunique() > bins:
            # The bins lie around round numbers, which name them.
            locator = MaxNLocator(bins, steps=[1, 2, 5, 10], min_n_ticks=1)
            ticks = np.asarray(locator.tick_values(values.min(), values.max()))
            nearest = np.rint((values - ticks[0]) / (ticks[1] - ticks[0])).astype(int)
            middles = ticks[nearest.min() : nearest.max() + 1]
            return nearest - nearest.min(), [float(f"{middle:.12g}") for middle in middles]
    codes, distinct = pd.factorize(values, sort=pd.api.types.is_numeric_dtype(values))
    return pd.Series(codes), distinct.tolist()


def _written(level: float | str) -> str:
    return f"{float(f'{level:.4g}'):,.12g}" if isinstance(level, float) else str(level)


def _named_axis(key: str, levels: list[float | str]) -> Axis:
    every = -(-len(levels) // _MOST_TICKS)
    names = map(_written, levels)
    return Axis(key, names=["" if place % every else name for place, name in enumerate(names)])


def _curves(result: Sweep, key: str, outcomes: list[str]) -> Figure:
    places, levels = _levels(result, key)
    if pd.api.types.is_numeric_dtype(result.runs[key]):
        x = np.array(levels, dtype=np.float64)
        axis = Axis(key, log=bool(x.min() > 0 and x.max() >= _LOGARITHMIC_FROM * x.min()))
        each_run = result.runs[key]
    else:
        x, axis, each_run = (
            np.arange(len(levels), dtype=np.float64),
            _named_axis(key, levels),
            places,
        )
    spread = result.spread_by(places)
    shown = slice(None, None, -(-len(result.runs) // _MOST_DOTS))
    panels = []
    for outcome in outcomes:
        rows = spread[spread["outcome"] == outcome]
        at = x[rows["place"].to_numpy()]
        marks: list[Mark] = [
            Band("95% interval", at, rows["low"], rows["high"], legend=False),
            Line("Mean", at, rows["mean"], width=2, legend=False),
        ]
        if OUTCOMES[outcome].kind != "chance":
            dots = each_run[shown], result.runs[outcome][shown]
            marks.insert(0, Points("Run", *dots, colour=MUTED, size=4, opacity=0.6, legend=False))
        panels.append(
            Panel(
                axis, parts.outcome_axis(outcome), marks, title=OUTCOMES[outcome].title, height=230
            )
        )
    caption = "The line is the mean and the band its 95% interval. A dot is one run."
    caption += " The mean is taken over the other keys too." * (len(result.keys) > 1)
    caption += " Sampled points are gathered in bins." * result.sampled
    return Figure(f"curves-{result.keys.index(key) + 1}", f"Along {key}", caption, panels)


def _phases(result: Sweep, outcomes: list[str]) -> Figure:
    (columns, across), (rows, up) = (_levels(result, key) for key in result.keys[:2])
    axes = _named_axis(result.keys[0], across), _named_axis(result.keys[1], up)
    x, y = np.arange(len(across)), np.arange(len(up))
    panels = []
    for outcome in outcomes:
        means = result.runs[outcome].groupby([rows, columns]).mean().unstack()
        values = means.reindex(index=y, columns=x).to_numpy(np.float64)
        scale, limits = _colouring(outcome, float(np.abs(np.nan_to_num(values)).max()))
        cells = HeatMap("", x, y, values, scale=scale, limits=limits)
        panels.append(Panel(*axes, [cells], title=OUTCOMES[outcome].title, height=300))
    caption = "Each cell is the mean of its runs. It is blank if it has none, or if all ran away."
    caption += " The mean is taken over the other keys too." * (len(result.keys) > 2)
    return Figure("phases", f"Over {' and '.join(result.keys[:2])}", caption, panels)


def _colouring(outcome: str, largest: float) -> tuple[tuple[str, ...], tuple[float, float] | None]:
    """Moods run from blue for positive to red for negative, with white where they balance."""
    if outcome.endswith("charge"):
        return DIVERGING, (-largest, largest)
    if "negative" in outcome:
        return DIVERGING[::-1], (0, 1)
    return SEQUENTIAL, (0, 1) if OUTCOMES[outcome].kind == "chance" else None
