"""A forecast's page: the past, and then a fan of futures."""

from typing import Protocol

import numpy as np
import pandas as pd

from emograph.arrays import Bools, Floats
from emograph.report.colours import ACCENT, INK, NEGATIVE
from emograph.report.figure import Axis, Band, Figure, Line, Mark, Panel, Rule
from emograph.report.page import Block, Headline, Note, Page, Section, Table
from emograph.twin import Twin
from emograph.twin.outlook import Outlook
from emograph.twin.past import calendar_days, day_of

TOTALS = {
    "actions": "Posts and comments",
    "active_users": "Active users",
    "new_users": "Newcomers",
    "new_posts": "New threads",
    "negative_share": "Negative share",
}
_PAST_HORIZONS = 4
_ROWS = 15


class Tested(Protocol):
    @property
    def table(self) -> pd.DataFrame: ...


class Forecast(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def twin(self) -> Twin: ...
    @property
    def totals(self) -> dict[str, dict[str, float]]: ...
    @property
    def expectations(self) -> list[str]: ...
    @property
    def at_risk(self) -> pd.DataFrame: ...
    @property
    def busy_posts(self) -> pd.DataFrame: ...
    @property
    def backtest(self) -> Tested | None: ...
    @property
    def trust(self) -> str: ...
    @property
    def notes(self) -> list[str]: ...
    def in_words(self, total: str) -> tuple[str, str]: ...


def forecast_page(result: Forecast, outlook: Outlook) -> Page:
    known = [name for name in TOTALS if not np.isnan(result.totals[name]["median"])]
    sections = [
        Section("The past, and what may come", [_fans(result.twin, outlook)], "Outlook"),
        Section("People and threads", _people(result), "Who"),
        Section("How far to trust it", _trust(result), "Trust"),
    ]
    return Page(
        result.name,
        sections,
        kind="Forecast",
        summary=[" ".join(result.expectations), *map(Note.from_message, result.notes)],
        headlines=[Headline(TOTALS[name], *result.in_words(name)) for name in known],
    )


def _fans(twin: Twin, outlook: Outlook) -> Figure:
    history, width = twin.history, outlook.edges[1]
    ago = (day_of(twin.origin) - calendar_days(history.actions["at"]) - 1e-9).clip(0) // width
    shown = int(min(_PAST_HORIZONS * (len(outlook.edges) - 1), max(ago[0], 1)))
    bins = np.minimum(ago, shown).astype(np.int64)

    def counted(weights: Floats | Bools | None) -> Floats:
        return np.bincount(bins, weights, shown + 1)[shown - 1 :: -1].astype(np.float64)

    def panel(axis: Axis, past: Floats, futures: Floats, colour: str) -> Panel:
        before = twin.origin + pd.to_timedelta((np.arange(-shown, 0) + 0.5) * width, "D")
        after = twin.origin + pd.to_timedelta(outlook.edges[1:] - width / 2, "D")
        ends = pd.DataFrame(futures).quantile([0.05, 0.25, 0.5, 0.75, 0.95]).to_numpy()
        marks: list[Mark] = [
            Band("9 futures in 10", after, ends[0], ends[4], colour=colour, opacity=0.18),
            Band("Half of the futures", after, ends[1], ends[3], colour=colour, opacity=0.35),
            Line("Median future", after, ends[2], colour=colour, width=2),
            Line("Real", before, past, colour=INK),
            Rule("End of the log", x=twin.origin),
        ]
        return Panel(Axis("Date (UTC)"), axis, marks, height=320)

    unit = "hour" if width < 1 else "day" if width == 1 else "week"
    panels = [panel(Axis(f"Actions per {unit}"), counted(None), outlook.actions, ACCENT)]
    if outlook.totals["negative_share"].notna().any():
        rated = counted(np.isfinite(history.polarity))
        shares = counted(history.polarity < 0) / np.where(rated > 0, rated, np.nan)
        panels.append(
            panel(Axis("Negative share", percent=True), shares, outlook.negative, NEGATIVE)
        )
    caption = (
        f"The bands hold {len(outlook.totals):,} simulated futures, {unit} by {unit}. They know "
        "the site's weekly rhythm, but not its holidays or the news."
    )
    return Figure("outlook", "Activity and mood", caption, panels, columns=1)


def _people(result: Forecast) -> list[Block]:
    regulars, threads = result.at_risk.head(_ROWS), result.busy_posts.head(_ROWS)
    silent = {
        "User": regulars["user"],
        "Chance of silence": (1 - regulars["chance"]).map("{:.0%}".format),
        "Recent actions": regulars["recent"],
    }
    busy = {
        "Thread": threads["thread"],
        "Chance of a comment": threads["chance"].map("{:.0%}".format),
        "Comments to expect": threads["mean"].round(1),
    }
    who = "A regular acted in three of the last four periods as long as the forecast."
    return [
        Table("Regulars most likely to fall silent", pd.DataFrame(silent), who)
        if len(regulars)
        else Note(f"The log has no regulars. {who}"),
        Table("Threads most likely to stay busy", pd.DataFrame(busy)),
    ]


def _trust(result: Forecast) -> list[Block]:
    blocks: list[Block] = [result.trust]
    if result.backtest:
        caption = (
            "Each twin saw only what came before its forecast. A count's error is "
            "|log(forecast / real)|, so 0.1 is about 10%. Lower is better."
        )
        blocks.append(Table("Errors on the log's own past", result.backtest.table, caption))
    method = (
        "The twin is a branching process fitted to this log: each action can cause later ones, by "
        "its author or by others. The intervals are as wide as its own past errors here."
    )
    return [*blocks, method]
