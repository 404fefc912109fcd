"""The page of a sensitivity analysis."""

import numpy as np

from emograph.experiments.indices import CHANCE, Sensitivity
from emograph.experiments.pages import parts
from emograph.report.colours import ACCENT, INK
from emograph.report.figure import Axis, Figure, Intervals, Mark, Panel, Rule
from emograph.report.page import Note, Page, Section
from emograph.report.wording import shortened

# Each drawn index: its name in the legend, its colour, and how far it sits above its key's line.
_DRAWN = {
    "morris": {"mu_star": ("Mean size of the effect, μ*", INK, 0.0)},
    "sobol": {"first_order": ("Alone", ACCENT, 0.15), "total": ("With interactions", INK, -0.15)},
}


def page(result: Sensitivity) -> Page:
    keys = [key for key in result.indices["key"].unique() if key != CHANCE]
    known = result.indices[result.indices["outcome"].isin(result.outcomes)].dropna(subset="value")
    outcomes = list(known["outcome"].unique())
    table = parts.capped_table("In numbers", known, "Samples that hold a runaway do not count.")
    nothing = Note("No outcome varies over the runs that finished. Choose other ranges.")
    return Page(
        f"What matters in {next(iter(result.configs))}",
        [
            Section("Indices", [main_figure(result, outcomes), table] if outcomes else [nothing]),
            *parts.closing_sections(result, keys),
        ],
        kind=f"Sensitivity by {result.method.title()}'s method",
        summary=parts.summary(result),
    )


def main_figure(result: Sensitivity, outcomes: list[str]) -> Figure:
    keys = list(result.indices["key"].unique())
    axis = Axis("", names=[shortened(key) for key in reversed(keys)])
    levels = np.arange(len(keys))[::-1]
    by_index = result.indices.groupby(["outcome", "measure"])
    panels = []
    for outcome in outcomes:
        marks: list[Mark] = [Rule("", x=0)]
        for measure, (name, colour, lift) in _DRAWN[result.method].items():
            rows = by_index.get_group((outcome, measure))
            ends = rows["low"], rows["high"]
            marks.append(Intervals(name, rows["value"], levels + lift, *ends, colour=colour))
        across = Axis("", percent=result.method == "sobol" or parts.is_share(outcome))
        panels.append(
            Panel(across, axis, marks, title=parts.title(outcome), height=70 + 36 * len(keys))
        )
    caption = "The further to the right, the more a key matters. Bars are 95% bootstrap intervals."
    return Figure("indices", "How much each key matters", caption, panels)
