"""The drawing of a run's busiest part, for one view."""

import html
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from emograph.app.layout import Layout
from emograph.app.names import name_of
from emograph.app.view import View
from emograph.graph.connection import Rows
from emograph.report import colours
from emograph.report.figure import Axis, Line, Panel, Points
from emograph.report.interactive import plot
from emograph.report.wording import counted, shortened, signed

MOST_THREADS = 70
MOST_USERS = 150
MOST_COMMUNITIES = 40
_LINKS_PER_NODE = 3
MOODS = {
    "Negative": colours.NEGATIVE,
    "Leaning negative": "#f0ad7e",
    "Balanced": colours.NEUTRAL,
    "Leaning positive": "#7dbbe0",
    "Positive": colours.POSITIVE,
}
_MOOD_BOUNDS = (0.2, 0.6)  # of the charge per action, either way
_KINDS = {"user": ("Users", colours.USERS), "thread": ("Threads", colours.POSTS)}

Node = tuple[str, int]  # a kind and an id


@dataclass
class Canvas:
    """What holds still between the views of a run: each node's place and each lineage's colour."""

    layout: Layout = field(default_factory=Layout)
    lineage_colours: dict[int, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Part:
    """The busiest threads of a view, their most active users, and the communities of its time."""

    nodes: dict[Node, dict[str, Any]]
    links: list[tuple[Node, Node, int]]
    communities: Rows
    is_all: bool


def busiest_part(view: View) -> Part:
    run = view.run
    first, last = run.steps_of(view.slice)
    sliced = run.sliced if view.by_lineage else None
    period = {"first": first, "last": last, "analysis": sliced and sliced.name, "slice": view.slice}
    if view.slice is None:
        threads = run.read("threads_of_run", threads=MOST_THREADS + 1)
    else:
        query = "threads_of_slice" if sliced and sliced.holds_every_thread else "threads_of_period"
        threads = run.read(query, threads=MOST_THREADS + 1, **period)
    ids = tuple(row["id"] for row in threads[:MOST_THREADS])
    users = run.read("users_on_threads", ids=ids, users=MOST_USERS + 1, **period)
    is_all = len(threads) <= MOST_THREADS and len(users) <= MOST_USERS
    threads, users = threads[:MOST_THREADS], users[:MOST_USERS]
    nodes = {("thread", row["id"]): row for row in threads}
    nodes |= {("user", row["id"]): row for row in users}
    links = [
        (("user", row["id"]), ("thread", thread), weight)
        for row in users
        for thread, weight in row["links"]
    ]
    communities = []
    if view.analysis:
        where = {"analysis": view.analysis.name, "slice": view.analysed_slice}
        communities = run.read("communities", **where, limit=MOST_COMMUNITIES)
    return Part(nodes, links, communities, is_all)


def group_of(view: View, community: dict[str, Any]) -> int:
    """The number that a community's members have under `view.group_key`."""
    return int(community["lineage" if view.by_lineage else "id"])


def community_colours(view: View, part: Part, canvas: Canvas) -> dict[int, str]:
    """A colour for each of the largest communities, by `group_of`.

    A lineage keeps its colour. At first it takes that of the whole-run community of its members.
    """
    largest = [group_of(view, row) for row in part.communities[: len(colours.GROUPS)]]
    if not view.by_lineage:
        return dict(zip(largest, colours.GROUPS, strict=False))
    inherited: dict[int, str] = {}
    pairs = Counter((row["lineage"], row["community"]) for row in part.nodes.values())
    for (lineage, community), _ in pairs.most_common():
        if community is not None and community < len(colours.GROUPS):
            inherited.setdefault(lineage, colours.GROUPS[community])
    chosen: dict[int, str] = {}
    for wishes in (dict(canvas.lineage_colours), inherited):
        for lineage in largest:
            if lineage in wishes and wishes[lineage] not in chosen.values():
                chosen.setdefault(lineage, wishes[lineage])
    free = (colour for colour in reversed(colours.GROUPS) if colour not in chosen.values())
    for lineage in largest:
        chosen[lineage] = chosen.get(lineage) or next(free)
        canvas.lineage_colours.setdefault(lineage, chosen[lineage])
    return chosen


def draw(view: View, canvas: Canvas) -> dict[str, Any]:
    """The figure for plotly.js, with a legend and a caption. A click on a node opens its link."""
    part = busiest_part(view)
    hues = community_colours(view, part, canvas)
    nodes = _node_table(view, part, canvas, hues)
    lit = _highlighted(view, part)
    nodes["lit"] = [not lit or node in lit for node in part.nodes]
    marks: list[Line | Points] = list(_strokes(view, part, nodes))
    clicks: list[list[str]] = [[] for _ in marks]
    for (is_lit, kind, colour), rows in nodes.groupby(["lit", "kind", "colour"]):
        marks.append(_points(rows, str(kind), colour=colour, opacity=1 if is_lit else 0.16))
        clicks.append(rows["link"].tolist())
    if view.subject in part.nodes:
        own = nodes[[node == view.subject for node in part.nodes]]
        marks.append(_points(own.assign(size=own["size"] + 10), own["kind"].iloc[0], hollow=True))
        clicks.append(own["link"].tolist())
    axis = Axis("", hidden=True, limits=(-1.04, 1.04))
    figure = plot(Panel(axis, axis, marks))
    for trace, links in zip(figure["data"], clicks, strict=True):
        trace["customdata"] = links
    if view.by_community:
        figure["layout"]["annotations"] = list(_labels(view, part, nodes, hues))
    used = dict(zip(nodes["legend"], nodes["colour"], strict=True))
    return {
        "figure": figure,
        "legend": [(name, used[name]) for name in MOODS | used if name and name in used],
        "caption": _caption(view, part, bool(lit)),
    }


def _node_table(view: View, part: Part, canvas: Canvas, hues: dict[int, str]) -> pd.DataFrame:
    groups: dict[Any, int | None] = {
        node: row[view.group_key] if view.analysis else None for node, row in part.nodes.items()
    }
    places = canvas.layout.place(groups, part.links)
    busiest: dict[str, int] = {}
    scored = any(row["charge"] is not None for row in part.nodes.values())
    rows = []
    for node, row in part.nodes.items():
        kind, actions, charge, group = node[0], row["actions"], row["charge"], groups[node]
        share = actions / max(busiest.setdefault(kind, actions), 40)  # rows come busiest first
        if view.by_community:
            known = group is not None and group in hues
            legend, colour = ("", hues[group or 0]) if known else ("Other", colours.NEUTRAL)
        elif scored:
            unknown = ("Not scored", colours.FAINT)
            legend, colour = unknown if charge is None else _mood(charge / actions)
        else:
            legend, colour = _KINDS[kind]
        note = f"{shortened(name_of(kind, row))}: {counted(actions, 'action')}"
        note += " on these threads" * (kind == "user")
        note += "" if charge is None else f", charge {signed(charge)}"
        size = 6 + (15 if kind == "thread" else 9) * share**0.5
        link = view.link(**{kind: node[1]})
        rows.append((kind, *places[node], size, group, legend, colour, note, link))
    columns = ["kind", "x", "y", "size", "group", "legend", "colour", "note", "link"]
    return pd.DataFrame(rows, columns=columns)


def _mood(charge_per_action: float) -> tuple[str, str]:
    strength = sum(abs(charge_per_action) >= bound for bound in _MOOD_BOUNDS)
    return list(MOODS.items())[2 + strength * int(np.sign(charge_per_action))]


def _highlighted(view: View, part: Part) -> set[Node]:
    """A community's members, or a node and its neighbours."""
    if view.subject is None:
        return set()
    kind, id_ = view.subject
    if kind in ("community", "lineage"):
        return {node for node, row in part.nodes.items() if row.get(kind) == id_}
    ends = {end for *pair, _ in part.links if view.subject in pair for end in pair}
    return ends | (part.nodes.keys() & {view.subject})


def _strokes(view: View, part: Part, nodes: pd.DataFrame) -> Iterator[Line]:
    """Each node's strongest links, and all those of the node that was clicked."""
    rows = dict(zip(part.nodes, nodes.to_dict("records"), strict=True))
    drawn: Counter[Node] = Counter()
    paths: dict[tuple[float, str], list[list[float]]] = defaultdict(list)
    for user, thread, _ in sorted(part.links, key=lambda link: -link[2]):
        one, other, own = rows[user], rows[thread], view.subject in (user, thread)
        if own:
            style = (0.55, colours.INK)
        elif min(drawn[user], drawn[thread]) >= _LINKS_PER_NODE:
            continue
        elif not (one["lit"] and other["lit"]) or view.subject in part.nodes:
            style = (0.07, colours.MUTED)
        elif view.by_community and one["colour"] == other["colour"]:
            style = (0.3, one["colour"])
        else:
            style = (0.22, colours.MUTED)
        drawn.update((user, thread))
        paths[style] += [[one["x"], one["y"]], [other["x"], other["y"]], [np.nan, np.nan]]
    for (opacity, colour), path in sorted(paths.items()):
        x, y = np.array(path).T
        yield Line("", x, y, colour=colour, width=0.8, opacity=opacity, hover=False)


def _points(rows: pd.DataFrame, kind: str, **style: Any) -> Points:
    style |= {"shape": "square" if kind == "thread" else "circle", "notes": rows["note"].tolist()}
    return Points("", rows["x"], rows["y"], size=rows["size"].to_numpy(), **style)


def _labels(
    view: View, part: Part, nodes: pd.DataFrame, hues: dict[int, str]
) -> Iterator[dict[str, Any]]:
    """The name of each coloured community above it, so that colour is not the only cue."""
    taken: list[tuple[float, float]] = []
    for row in part.communities[: len(hues)]:
        group = group_of(view, row)
        members = nodes[nodes["group"] == group]
        if len(members) < 3:
            continue
        places = (members["x"] + 1j * members["y"]).to_numpy()
        near = abs(places[:, None] - places) < 0.45
        core = places[
            near[(near @ members["size"].to_numpy() ** 2).argmax()]
        ]  # members can be scattered
        x, y = (
            float(np.clip(core.real.mean(), -0.75, 0.75)),
            float(min(core.imag.max() + 0.08, 0.97)),
        )
        if any(abs(x - across) < 0.5 and abs(y - up) < 0.1 for across, up in taken):
            continue
        taken.append((x, y))
        name = name_of("community", row)
        yield {
            "x": x,
            "y": y,
            "text": html.escape(name if len(name) <= 32 else f"{name[:31]}…", quote=False),
            "name": view.link(**{view.group_key: group}),
            "showarrow": False,
            "captureevents": True,
            "bgcolor": "rgba(255,255,255,0.9)",
            "bordercolor": hues[group],
            "borderpad": 3,
            "opacity": 1 if members["lit"].any() else 0.35,
            "font": {"size": 12, "color": colours.INK},
        }


def _caption(view: View, part: Part, lit: bool) -> str:
    if not part.nodes:
        return "Nobody wrote anything in this period."
    shown = Counter(kind for kind, _ in part.nodes)
    threads, users = counted(shown["thread"], "thread"), counted(shown["user"], "user")
    if not part.is_all:
        text = f"This is the busiest part only: {threads}, and the {users} most active on them."
    else:
        text = f"{threads} and {users}."
    text += " Size shows actions, and lines each node's strongest links."
    if view.subject and not lit:
        text += " What you selected is not in this part."
    return text
