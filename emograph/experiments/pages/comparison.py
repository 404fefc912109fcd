"""The page of a comparison."""

import numpy as np

from emograph.experiments.comparison import Comparison
from emograph.experiments.outcomes import CHANCES
from emograph.experiments.pages import parts
from emograph.report.colours import INK, MUTED, group_colour
from emograph.report.figure import Axis, Figure, Intervals, Mark, Panel, Points, Rule
from emograph.report.page import Headline, Page, Section, Table
from emograph.report.wording import shortened

_MOST_DOTS = 500


def page(result: Comparison) -> Page:
    variants = list(result.configs)[1:]
    differences, spread = (
        table[table["outcome"].isin(result.outcomes)]
        for table in (result.differences, result.spread)
    )
    pairs = "Variant less base, over the pairs in which neither run ran away."
    sections = [
        Section("Differences", [_differences(result), Table("In numbers", differences, pairs)]),
        Section(
            "Spread over seeds",
            [
                main_figure(result, result.outcomes),
                Table("In numbers", spread, "Low and high bound the mean, not single runs."),
            ],
            label="Spread",
        ),
        *parts.closing_sections(result, ["variant"]),
    ]
    return Page(
        f"{shortened(', '.join(variants))} against {shortened(result.base)}",
        sections,
        kind="Comparison",
        summary=parts.summary(result, *(_finding(result, name) for name in variants)),
        headlines=[
            Headline(f"Ends negative: {name}", f"{mean:.0%}", f"{low:.0%} to {high:.0%}")
            for name, mean, low, high in spread.loc[
                (spread["outcome"] == "ends_negative") & (spread["runs"] > 0),
                ["variant", "mean", "low", "high"],
            ].to_numpy()
        ],
    )


def _finding(result: Comparison, variant: str) -> str:
    rows = result.differences
    rows = rows[(rows["variant"] == variant) & rows["outcome"].isin(result.outcomes)]
    clauses = [
        f"{verdict.capitalize()}: {', '.join(parts.title(name).lower() for name in named)}."
        for verdict in ("lower", "higher", "cannot tell", "same")
        if len(named := rows.loc[rows["verdict"] == verdict, "outcome"])
    ]
    return f"{variant} against {result.base}. {' '.join(clauses)}"


def _rows(names: list[str]) -> tuple[Axis, int]:
    """An axis that lists names from the top, and the height that it needs."""
    return Axis("", names=[shortened(name) for name in reversed(names)]), 70 + 42 * len(names)


def _differences(result: Comparison) -> Figure:
    variants = list(result.configs)[1:]
    axis, height = _rows(variants)
    panels = []
    for outcome in result.outcomes:
        rows = result.differences[result.differences["outcome"] == outcome]
        rows = rows.assign(y=np.arange(len(rows))[::-1])
        told = rows["verdict"].isin(["higher", "lower"])
        marks: list[Mark] = [Rule("", x=0)]
        for name, colour, chosen in (("Differs", INK, told), ("Cannot tell", MUTED, ~told)):
            x, y, low, high = (rows.loc[chosen, key] for key in ("difference", "y", "low", "high"))
            marks.append(Intervals(name, x, y, low, high, colour=colour))
        reach = 1.1 * float(np.nan_to_num(rows[["difference", "low", "high"]].abs()).max()) or 1
        across = Axis("", percent=parts.is_share(outcome), limits=(-reach, reach))
        panels.append(Panel(across, axis, marks, title=parts.title(outcome), height=height))
    caption = (
        f"Each variant less {result.base}, with its 95% interval. An interval that crosses the "
        "dotted line leaves the direction open. Shares and chances differ by percentage points."
    )
    return Figure("differences", "What each variant changes", caption, panels)


def main_figure(result: Comparison, outcomes: list[str]) -> Figure:
    names = list(result.configs)
    axis, height = _rows(names)
    spread = result.spread.groupby(["variant", "outcome"])
    panels = []
    for outcome in outcomes:
        marks: list[Mark] = []
        for number, name in enumerate(names):
            level, colour = len(names) - 1 - number, group_colour(number - 1) if number else MUTED
            if outcome not in CHANCES:
                runs = result.runs[result.runs["variant"] == name].head(_MOST_DOTS)
                heights = level + np.random.default_rng(0).uniform(-0.3, 0.3, len(runs))
                notes = [
                    f"seed {seed}: {value:,.6g}"
                    for seed, value in zip(runs["seed"], runs[outcome], strict=True)
                ]
                marks.append(
                    Points(
                        name,
                        runs[outcome],
                        heights,
                        colour=colour,
                        opacity=0.55,
                        legend=False,
                        notes=notes,
                    )
                )
            mean, low, high = (
                spread.get_group((name, outcome))[key] for key in ("mean", "low", "high")
            )
            marks.append(Intervals("Mean", mean, [level], low, high, legend=False))
        panels.append(
            Panel(
                parts.outcome_axis(outcome),
                axis,
                marks,
                title=parts.title(outcome),
                height=height + 30,
            )
        )
    caption = (
        f"A dot is one run, for up to {_MOST_DOTS} of each config. The dark mark is the mean of "
        "all, with its 95% interval. Two clouds mean that chance decides which way a run goes."
    )
    return Figure("spread", "Every run", caption, panels)
