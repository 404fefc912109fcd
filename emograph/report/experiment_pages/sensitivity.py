"""A sensitivity analysis in sentences, in a narrow table and as a page."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from emograph.report.changes import Change
from emograph.report.colours import ACCENT, INK
from emograph.report.experiment_pages import parts
from emograph.report.experiment_pages.outcomes import OUTCOMES, WORDINGS, main_outcomes
from emograph.report.experiment_pages.results import Sensitivity
from emograph.report.figure import Axis, Figure, Intervals, Mark, Panel, Rule
from emograph.report.page import Note, Page, Section, Table

# Each drawn index: its name in the legend, its colour, and how far it sits above its key's line.
_DRAWN = {
    "morris": {"mu_star": ("Mean size of the effect, μ*", INK, 0.0)},
    "sobol": {"first_order": ("Alone", ACCENT, 0.15), "total": ("With interactions", INK, -0.15)},
}
_MAIN_INDEX = {"morris": "mu_star", "sobol": "total"}
_AXES = {"morris": "Mean size of the change", "sobol": "Share of the variance"}
_CAPTIONS = {
    "morris": "The effect is Morris's mu_star: how far the key moves the outcome over its range.",
    "sobol": "The effect is Sobol's total index: the key's share of the outcome's variance.",
}


def findings(result: Sensitivity) -> list[str]:
    """A sentence or two for each main outcome."""
    return [_finding(result, outcome) for outcome in main_outcomes(result.outcomes)]


def _finding(result: Sensitivity, outcome: str) -> str:
    subject = WORDINGS[outcome].subject
    rows = _ranked(result, outcome)
    if not any(row["value"] for row in rows):
        if result.runs[outcome].nunique() == 1:
            return f"Nothing changes {subject}."
        return f"Too little data to judge {subject}."
    best = next(row for row in rows if row["key"] in result.keys)
    chance = next(row for row in rows if row["key"] not in result.keys)
    if not best["low"] > max(chance["high"], 0):
        return f"No key clearly matters more than chance for {subject}."
    effect, noise = _effect(result, best), _effect(result, chance)
    units = {"points": " percentage points", "number": f" {OUTCOMES[outcome].title.lower()}"}
    unit = units.get(effect.unit, "")
    size = f"{effect.size(effect.value)}{unit} ({_range(effect)})"
    does = (
        f"accounts for {size} of its variance"
        if result.method == "sobol"
        else f"moves it by {size}"
    )
    return (
        f"{subject[0].upper()}{subject[1:]} depends most on {best['key']}, which {does}. "
        f"For chance alone that is {noise.size(noise.value)}{unit}."
    )


def _ranked(result: Sensitivity, outcome: str) -> list[dict[Any, Any]]:
    rows = result.indices.dropna(subset="value")
    rows = rows[(rows["outcome"] == outcome) & (rows["measure"] == _MAIN_INDEX[result.method])]
    return rows.sort_values("value", ascending=False, kind="stable").to_dict("records")


def _effect(result: Sensitivity, row: Mapping[Any, Any]) -> Change:
    figures = row["value"], max(row["low"], 0), row["high"]
    if result.method == "sobol":
        return Change(*figures, "percent")
    return Change(*figures, "points" if OUTCOMES[row["outcome"]].is_share else "number")


def _range(effect: Change) -> str:
    return f"{effect.size(effect.low)} to {effect.size(effect.high)}"


def brief_tables(result: Sensitivity) -> list[Table]:
    """For each main outcome, the keys from the most to the least important."""
    rows = []
    for outcome in main_outcomes(result.outcomes):
        for row in _ranked(result, outcome):
            effect = _effect(result, row)
            size = effect.estimate.removeprefix("+")
            rows.append((OUTCOMES[outcome].title, row["key"], size, _range(effect)))
    table = pd.DataFrame(rows, columns=["outcome", "key", "effect", "95% interval"])
    caption = f"{_CAPTIONS[result.method]} Samples that hold a runaway do not count."
    return [parts.capped_table("What matters most", table, caption)] if rows else []


def page(result: Sensitivity) -> Page:
    known = result.indices[result.indices["outcome"].isin(result.outcomes)].dropna(subset="value")
    outcomes = list(known["outcome"].unique())
    nothing = Note("No outcome varies over the runs that finished. Choose other ranges.")
    return Page(
        f"What matters in {next(iter(result.configs))}",
        [
            Section(
                "Indices",
                [*brief_tables(result), main_figure(result, outcomes)] if outcomes else [nothing],
            ),
            *parts.closing_sections(result, result.keys),
        ],
        kind=f"Sensitivity by {result.method.title()}'s method",
        summary=parts.summary(result, *findings(result)),
    )


def main_figure(result: Sensitivity, outcomes: list[str]) -> Figure:
    keys = list(result.indices["key"].unique())
    axis = parts.names_axis("Key", keys)
    levels = np.arange(len(keys))[::-1]
    by_index = result.indices.groupby(["outcome", "measure"])
    panels = []
    for outcome in outcomes:
        marks: list[Mark] = [Rule("", x=0)]
        for measure, (name, colour, lift) in _DRAWN[result.method].items():
            rows = by_index.get_group((outcome, measure))
            ends = rows["low"], rows["high"]
            marks.append(Intervals(name, rows["value"], levels + lift, *ends, colour=colour))
        percent = result.method == "sobol" or OUTCOMES[outcome].is_share
        across = Axis(_AXES[result.method], percent=percent)
        panels.append(
            Panel(across, axis, marks, title=OUTCOMES[outcome].title, height=90 + 36 * len(keys))
        )
    caption = "The further to the right, the more a key matters. Bars are 95% bootstrap intervals."
    return Figure("indices", "How much each key matters", caption, panels)
