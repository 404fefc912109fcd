"""The verdicts, every seed's values, and then the figures in the paper's order."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from emograph.report.colours import ACCENT, INK, MUTED
from emograph.report.figure import Axis, Figure, Intervals, Mark, Panel, Points, Rule
from emograph.report.page import Block, Headline, Note, Page, Section, Table
from emograph.report.replication import figures
from emograph.report.replication.figures import Curves, Example
from emograph.report.run_report import report_page

_MOST_LINES = 40
# The figures that a run's report has too, by their name there: the paper's number and finding.
_FROM_THE_REPORT = {
    "maps": ("3", "The paper's maps lead to fixed points away from the corners."),
    "inputs": ("4", "The paper takes these from Digg. Ours are measured on the simulated run."),
    "user-paths": ("5", "The paper shows a very active user and a sporadic one."),
    "popular-posts": ("7", "The paper shows three hubs with their users."),
    "degrees": ("8a", "The paper fits a cut-off power law to users and a q-exponential to posts."),
    "mixing": ("8b", "The paper's curves are flat."),
}


def replication_page(
    results: pd.DataFrame,
    in_words: pd.DataFrame,
    runs: pd.DataFrame,
    notes: list[str],
    curves: Curves,
    example: Example | None,
) -> Page:
    """`results` and `runs` are those of a `Replication`, and `in_words` is `results` as text."""
    rows = results.to_dict("records")
    seeds = Figure(
        "seeds",
        "Every seed",
        "A dot is one seed, and the dark line their median. The orange bar spans what counts as "
        "a match, with a dot at the paper's value.",
        [_seed_panel(runs, row) for row in rows if not isinstance(row["paper"], str)],
    )
    slopes = {
        row["key"].removeprefix("phi_"): row["paper"] for row in rows if row["key"][:4] == "phi_"
    }
    sections = [Section("Verdicts", [*_verdicts(in_words, results["added"]), seeds])]
    drawn = "There are no figures, since the first seed ran away."
    if example is not None:
        sections += _figure_sections(example, curves[:_MOST_LINES], slopes)
        drawn = (
            "After the verdicts come our versions of its figures, under their numbers in the "
            f"paper. Those of one run show seed {example.seed}."
        )
    first = results[~results["added"]]
    matches = first["verdict"] == "match"
    return Page(
        "Patterns of Emotional Blogging, put to the test",
        sections,
        kind="Replication",
        summary=[
            "Mitrović and Tadić, “Patterns of Emotional Blogging and Emergence of Communities”, "
            f"arXiv:1110.5057. {drawn}",
            *map(Note.from_message, notes),
        ],
        headlines=[
            Headline(f"{role} results that match".capitalize(), f"{hits.sum()} of {len(hits)}")
            for role, hits in matches.groupby(first["role"])
        ],
    )


def _verdicts(in_words: pd.DataFrame, added: "pd.Series[bool]") -> list[Block]:
    # A phone shows only the first columns.
    rows = in_words[["result", "verdict", *in_words.columns.drop(["result", "verdict"])]]
    caption = (
        "Ours is the median over seeds, and the range runs from the lowest seed to the highest. "
        "What is needed for a match was fixed before the preset was fitted."
    )
    return [
        Table("The paper's results and ours", rows[~added], caption),
        Table("Added rows: other ways to measure, and what the groups are like", rows[added]),
    ]


def _figure_sections(example: Example, curves: Curves, slopes: dict[str, float]) -> list[Section]:
    report = {each.name: each for each in report_page(example.network, "Two weeks").figures()}

    def from_the_report(*names: str) -> list[Figure]:
        return [_renumbered(report[name]) for name in names if name in report]

    inputs = [figures.arrivals_figure(example), *from_the_report("maps", "inputs")]
    series = [
        *from_the_report("user-paths"),
        figures.series_figure(example),
        figures.spectra_figure(curves, slopes),
        figures.mood_figure(curves),
    ]
    communities = [
        figures.communities_figure(example, curves),
        *figures.groups_figures(example),
        figures.posts_figure(example),
    ]
    return [
        Section("Inputs", inputs),
        Section("Time series", series),
        Section("Network", from_the_report("popular-posts", "degrees", "mixing")),
        Section("Communities", communities),
        Section("Constant arrivals", [figures.constant_figure(example)]),
    ]


def _renumbered(figure: Figure) -> Figure:
    number, finding = _FROM_THE_REPORT[figure.name]
    title = f"Figure {number}: {figure.title[0].lower()}{figure.title[1:]}"
    return replace(figure, title=title, caption=f"{finding} {figure.caption}")


def _seed_panel(runs: pd.DataFrame, result: dict[Any, Any]) -> Panel:
    values = runs[result["key"]]
    heights = np.random.default_rng(0).uniform(0.25, 1, len(values))
    notes = [f"seed {seed}: {value:,.6g}" for seed, value in zip(runs["seed"], values, strict=True)]
    paper, low, high = ([result[key]] for key in ("paper", "low", "high"))
    marks: list[Mark] = [
        Intervals("The paper", paper, [0], low, high, colour=ACCENT),
        Points("A seed", values, heights, colour=MUTED, opacity=0.8, notes=notes),
    ]
    if values.notna().any():
        marks.append(Rule("", x=values.median(), colour=INK, dash="solid"))
    level = Axis("", hidden=True, limits=(-0.25, 1.15))
    unit = "Exponent φ" if "phi_" in result["key"] else "Count"
    return Panel(Axis(unit), level, marks, title=result["result"], height=130)
