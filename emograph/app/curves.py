"""Activity and mood through time, as the report's panels."""

from typing import Any

import numpy as np
import pandas as pd

from emograph.app.stored import OpenRun
from emograph.app.timeline import curve_width
from emograph.durations import STEP, STEPS_PER_DAY
from emograph.graph.connection import Rows
from emograph.report.colours import INK, NEGATIVE, POSITIVE
from emograph.report.figure import Axis, Band, Line, Mark, Panel, Points, Rule
from emograph.report.wording import each

_LEAST_MOOD = 0.15  # the axis spans at least this, so that noise does not look like a swing


def run_curves(run: OpenRun) -> dict[str, Panel | None]:
    """The whole run's ``activity``, and its ``mood`` if any valence is known."""
    width = curve_width(run.stored.step, run.stored.actions)
    if run.stored.properties.get("summarised") and width % STEPS_PER_DAY == 0:
        rows = run.read("curves_by_day", days=width // STEPS_PER_DAY)
    else:
        rows = run.read("curves", width=width)
    series = binned(run, rows, width)
    return {"activity": activity_panel(run, series, width), "mood": mood_panel(run, series)}


def binned(run: OpenRun, rows: Rows, width: int) -> pd.DataFrame:
    """Rows by ``period`` as a series by step, with the empty periods filled in.

    A last period that has only begun is left out, since it would look like a collapse.
    """
    steps = run.stored.step + 1
    periods = steps // width if steps >= 2 * width else -(-steps // width)
    frame = pd.DataFrame(rows, columns=["period", "actions", "valence"], dtype=float)
    series = frame.set_index("period").reindex(range(periods)).fillna({"actions": 0})
    return series.assign(step=np.arange(periods) * width + width // 2)


def activity_panel(run: OpenRun, series: pd.DataFrame, width: int) -> Panel:
    x, actions = run.clock.places(series["step"]), series["actions"]
    marks: list[Mark] = [
        Band("", x, 0, actions, opacity=0.12),
        Line("Actions", x, actions),
        *_turns(run),
    ]
    return Panel(run.clock.axis, Axis(f"Per {each(width)}"), marks, title="Activity")


def mood_panel(run: OpenRun, series: pd.DataFrame) -> Panel | None:
    known = series.dropna(subset="valence")
    if known.empty:
        return None
    x, valence = run.clock.places(known["step"]), known["valence"]
    marks: list[Mark] = [
        Band("", x, 0, valence.clip(lower=0), colour=POSITIVE, opacity=0.3),
        Band("", x, valence.clip(upper=0), 0, colour=NEGATIVE, opacity=0.3),
        Line("Mean valence", x, valence, colour=INK, width=1.3),
        *_turns(run),
    ]
    limits = 1.1 * min(valence.min(), -_LEAST_MOOD), 1.1 * max(valence.max(), _LEAST_MOOD)
    return Panel(run.clock.axis, Axis("Mean valence", limits=limits), marks, title="Mood")


def history_panel(run: OpenRun, actions: Rows) -> Panel | None:
    """Each action's valence. Without any, the count of actions so far."""
    frame = pd.DataFrame(actions[::-1], columns=["step", "valence"], dtype=float)
    if len(frame) < 2:
        return None
    if frame["valence"].isna().all():
        counts = Line("Actions", run.clock.places(frame["step"]), np.arange(len(frame)) + 1)
        return Panel(run.clock.axis, Axis("Actions so far"), [counts], title="Activity")
    marks: list[Mark] = [Rule("", y=0)]
    for colour, chosen in ((POSITIVE, frame["valence"] >= 0), (NEGATIVE, frame["valence"] < 0)):
        x, y = run.clock.places(frame["step"][chosen]), frame["valence"][chosen]
        marks.append(Points("Valence", x, y, colour=colour, size=5, opacity=0.75))
    return Panel(run.clock.axis, Axis("Valence", limits=(-1.1, 1.1)), marks, title="Mood")


def slider_stops(run: OpenRun) -> list[dict[str, Any]]:
    """Each slice in words, and its two ends as plotly.js counts them on the curves' axis."""
    stops = []
    for first, last in run.slices:
        ends = run.clock.places([first, last + 1])
        span = ends.as_unit("ms").astype("int64") if run.clock.dated else ends
        stops.append({"label": run.clock.period(first, last), "span": span.tolist()})
    return stops


def _turns(run: OpenRun) -> list[Rule]:
    """A line wherever a simulation's config changed, or a forecast's future begins."""
    recipe = run.stored.recipe
    steps = [last + 1 for last, _ in recipe.earlier] if recipe else []
    if run.stored.origin:
        steps.append((run.stored.origin - run.stored.start) // STEP)
    return [Rule("", x=place, dash="dash") for place in run.clock.places(steps)]
