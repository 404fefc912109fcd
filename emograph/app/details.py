"""The panel beside the network: the list of communities, what was clicked, or a search."""

from typing import Any, NamedTuple

import pandas as pd

from emograph.app import curves
from emograph.app.network import Canvas, busiest_part, community_colours, group_of
from emograph.app.stored import StoredAnalysis
from emograph.app.timeline import slice_width
from emograph.app.view import View
from emograph.report.colours import NEUTRAL, group_colour
from emograph.report.figure import Panel

ROWS = 8
MOST_ACTIONS = 500
MOST_MATCHES = 30


class Details(NamedTuple):
    """A template of templates/details, what it shows, and a small figure."""

    template: str
    values: dict[str, Any]
    panel: Panel | None = None


def details_of(view: View, canvas: Canvas) -> Details:
    if view.search:
        analysis = view.run.whole and view.run.whole.name
        rows = view.run.read("search", text=view.search, analysis=analysis, limit=MOST_MATCHES)
        return Details("search", {"matches": rows, "limit": MOST_MATCHES})
    match view.subject:
        case "community", id_:
            found = _community(view, id_)
        case "lineage", id_:
            found = _lineage(view, id_, canvas)
        case kind, id_:
            found = _node(view, kind, id_)
        case _:
            return _overview(view, canvas)
    return found or Details("missing", {})


def _overview(view: View, canvas: Canvas) -> Details:
    part = busiest_part(view)
    hues = community_colours(view, part, canvas)
    groups = [(row, group_of(view, row)) for row in part.communities]
    values = {
        "communities": [(row, group, hues.get(group, NEUTRAL)) for row, group in groups],
        "findings": view.analysis and view.analysis.slices[view.analysed_slice],
        "threads": [row for (kind, _), row in part.nodes.items() if kind == "thread"][:ROWS],
        "users": [row for (kind, _), row in part.nodes.items() if kind == "user"][:ROWS],
    }
    return Details("overview", values)


def _profile(view: View, analysis: StoredAnalysis, index: int, id_: int) -> dict[str, Any] | None:
    where = {"analysis": analysis.name, "slice": index, "community": id_}
    found = view.run.read("community", **where)
    if not found:
        return None
    return {
        "community": found[0],
        "threads": view.run.read("community_threads", **where, limit=ROWS),
        "users": view.run.read("community_users", **where, limit=ROWS),
    }


def _community(view: View, id_: int) -> Details | None:
    run = view.run
    if not (run.whole and (values := _profile(view, run.whole, 0, id_))):
        return None
    where = {"analysis": run.whole.name, "community": id_}
    width = slice_width(run.stored.step, values["community"]["actions"] * 8)
    series = curves.binned(run, run.read("community_curve", **where, width=width), width)
    lineages = run.sliced and run.read(
        "community_lineages", **where, sliced=run.sliced.name, limit=ROWS // 2
    )
    values |= {"colour": group_colour(id_), "slice": None, "lineages": lineages}
    panel = curves.mood_panel(run, series) or curves.activity_panel(run, series, width)
    return Details("community", values, panel)


def _lineage(view: View, number: int, canvas: Canvas) -> Details | None:
    """The lineage's community in the slice shown, or else in the nearest slice that has one."""
    run = view.run
    life = run.sliced and run.read("lineage", analysis=run.sliced.name, lineage=number)
    if not (run.sliced and life):
        return None
    now = min(life, key=lambda row: abs(row["slice"] - (view.slice or 0)))
    values = _profile(view, run.sliced, now["slice"], now["id"]) or {}
    hues = community_colours(view, busiest_part(view), canvas) if view.by_lineage else {}
    values |= {"colour": hues.get(number, NEUTRAL), "slice": now["slice"], "life": life}
    series = pd.DataFrame(life).astype({"valence": float})
    series["step"] = [sum(run.slices[row["slice"]]) // 2 for row in life]
    return Details("community", values, curves.mood_panel(run, series) if life[1:] else None)


def _node(view: View, kind: str, id_: int) -> Details | None:
    run = view.run
    found = run.read(kind, id=id_, limit=MOST_ACTIONS)
    if not found:
        return None
    node, home = found[0], []
    if run.whole and node["community"] is not None:
        home = run.read("community", analysis=run.whole.name, slice=0, community=node["community"])
    values = {"kind": kind, "node": node, "home": home[0] if home else None}
    return Details("node", values, curves.history_panel(run, node["history"]))
