"""A comparison in sentences, in narrow tables and as a page."""

import numpy as np
import pandas as pd

from emograph.report.colours import INK, MUTED, group_colour
from emograph.report.experiment_pages import parts
from emograph.report.experiment_pages.outcomes import OUTCOMES, change_of, sentences
from emograph.report.experiment_pages.results import Comparison
from emograph.report.figure import Axis, Figure, Intervals, Mark, Panel, Points, Rule
from emograph.report.page import Headline, Page, Section, Table
from emograph.report.wording import shortened

_MOST_DOTS = 500


def findings(result: Comparison) -> list[str]:
    """A paragraph for each variant."""
    return [
        f"With {variant} in place of {result.base}: {sentences(rows, result.outcomes)}"
        for variant, rows in result.differences.groupby("variant", sort=False)
    ]


def brief_tables(result: Comparison) -> list[Table]:
    """A table for each variant."""
    shown = result.differences[result.differences["outcome"].isin(result.outcomes)]
    caption = "The base is its mean over the seeds. Pts are percentage points."
    return [
        Table(f"{variant} against {result.base}", _brief(rows), caption, unbroken=["95% interval"])
        for variant, rows in shown.groupby("variant", sort=False)
    ]


def _brief(differences: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for row in differences.to_dict("records"):
        outcome, change = OUTCOMES[row["outcome"]], change_of(row)
        interval = {"same": "same in all runs"}.get(row["verdict"], change.interval)
        unclear = row["verdict"] == "cannot tell"
        estimate = "cannot tell" if unclear else change.estimate
        rows.append((outcome.title, outcome.shown(row["base_mean"]), estimate, interval))
    return pd.DataFrame(rows, columns=["outcome", "base", "change", "95% interval"])


def page(result: Comparison) -> Page:
    variants = list(result.configs)[1:]
    spread = result.spread[result.spread["outcome"].isin(result.outcomes)]
    sections = [
        Section("Differences", [*brief_tables(result), _differences(result)]),
        Section(
            "Spread over seeds",
            [
                main_figure(result, result.outcomes),
                *(
                    _spread_table(str(name), rows)
                    for name, rows in spread.groupby("variant", sort=False)
                ),
            ],
            label="Spread",
        ),
        *parts.closing_sections(result, ["variant"]),
    ]
    return Page(
        f"{shortened(', '.join(variants))} against {shortened(result.base)}",
        sections,
        kind="Comparison",
        summary=parts.summary(result, *findings(result)),
        headlines=[
            Headline(f"Ends negative: {name}", f"{mean:.0%}", f"{low:.0%} to {high:.0%}")
            for name, mean, low, high in spread.loc[
                (spread["outcome"] == "ends_negative") & (spread["runs"] > 0),
                ["variant", "mean", "low", "high"],
            ].to_numpy()
        ],
    )


def _spread_table(variant: str, spread: pd.DataFrame) -> Table:
    rows = []
    for row in spread.to_dict("records"):
        outcome = OUTCOMES[row["outcome"]]
        mean, low, high, least, most = (
            outcome.shown(row[key]) for key in ("mean", "low", "high", "min", "max")
        )
        rows.append((outcome.title, mean, f"{low} to {high}", f"{least} to {most}"))
    table = pd.DataFrame(rows, columns=["outcome", "mean", "95% interval", "single runs"])
    return Table(variant, table, "The interval bounds the mean, and not single runs.")


def _rows(names: list[str]) -> tuple[Axis, int]:
    """An axis of configs, and the height that it needs."""
    return parts.names_axis("Config", names), 90 + 42 * len(names)


def _differences(result: Comparison) -> Figure:
    variants = list(result.configs)[1:]
    axis, height = _rows(variants)
    panels = []
    for outcome in result.outcomes:
        rows = result.differences[result.differences["outcome"] == outcome]
        rows = rows.assign(y=np.arange(len(rows))[::-1])
        told = rows["verdict"].isin(["higher", "lower"])
        unclear, same = rows["verdict"] == "cannot tell", rows[rows["verdict"] == "same"]
        marks: list[Mark] = [Rule("", x=0)]
        for name, colour, chosen in (("Differs", INK, told), ("Cannot tell", MUTED, unclear)):
            x, y, low, high = (rows.loc[chosen, key] for key in ("difference", "y", "low", "high"))
            marks.append(Intervals(name, x, y, low, high, colour=colour))
        place = same["difference"], same["y"]
        marks.append(Points("Same in all runs", *place, size=9, shape="square", hollow=True))
        reach = 1.1 * float(np.nan_to_num(rows[["difference", "low", "high"]].abs()).max()) or 1
        across = Axis("Change", percent=OUTCOMES[outcome].is_share, limits=(-reach, reach))
        panels.append(Panel(across, axis, marks, title=OUTCOMES[outcome].title, height=height))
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
            if OUTCOMES[outcome].kind != "chance":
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
                title=OUTCOMES[outcome].title,
                height=height + 30,
            )
        )
    caption = (
        f"A dot is one run, for up to {_MOST_DOTS} of each config. The dark mark is the mean of "
        "all, with its 95% interval. Two clouds mean that chance decides which way a run goes."
    )
    return Figure("spread", "Every run", caption, panels)
