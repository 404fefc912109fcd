"""The network as plotly.js draws it.

All nodes are one trace and the links a few paths, which redraw far faster than the marks of a
report's panel.
"""

import html
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from emograph.app.names import name_of
from emograph.app.network import Canvas, Node, Part, busiest_part, community_colours, group_of
from emograph.app.view import View
from emograph.report import colours
from emograph.report.wording import counted, shortened, signed

MOODS = {
    "Negative": colours.NEGATIVE,
    "Leaning negative": "#f0ad7e",
    "Balanced": colours.NEUTRAL,
    "Leaning positive": "#6bb4e6",
    "Positive": colours.POSITIVE,
}
_MOOD_BOUNDS = (0.2, 0.6)  # of the charge per action, either way
_KINDS = {"user": ("Users", colours.USERS), "thread": ("Threads", colours.POSTS)}
_LINKS_PER_NODE = 3
_LONGEST_LABEL = 32
_NOBODY = "Nobody wrote anything in this period."


class _Mark(NamedTuple):
    """How one node is drawn. `legend` names its colour, unless that is a community's."""

    place: complex
    size: float
    legend: str
    colour: str
    group: int | None
    lit: bool


def draw(view: View, canvas: Canvas) -> dict[str, Any]:
    """The figure, with a legend and a caption. A click on a node or a label opens its link."""
    part = busiest_part(view)
    hues = community_colours(view, part, canvas)
    lit = _highlighted(view, part)
    marks = dict(_marks(view, part, canvas, hues, lit))
    layout = {axis: {"visible": False, "range": [-1.04, 1.04]} for axis in ("xaxis", "yaxis")}
    overlays = {
        "shapes": list(_links(view, part, marks)),
        "annotations": list(_labels(view, part, marks, hues)) if view.by_community else [],
    }
    if not marks:
        overlays["annotations"] = [{"text": _NOBODY, "x": 0, "y": 0, "showarrow": False}]
    used = {mark.legend: mark.colour for mark in marks.values() if mark.legend}
    return {
        "figure": {"data": [_nodes(view, part, marks)], "layout": layout | overlays},
        "legend": [(name, used[name]) for name in MOODS | used if name in used],
        "caption": _caption(view, part, bool(lit)),
    }


def _highlighted(view: View, part: Part) -> set[Node]:
    """A community's members, or a node and its neighbours."""
    if view.subject is None:
        return set()
    kind, id_ = view.subject
    if kind in ("community", "lineage"):
        return {node for node, row in part.nodes.items() if row.get(kind) == id_}
    ends = {end for *pair, _ in part.links if view.subject in pair for end in pair}
    return ends | (part.nodes.keys() & {view.subject})


def _marks(
    view: View, part: Part, canvas: Canvas, hues: dict[int, str], lit: set[Node]
) -> Iterator[tuple[Node, _Mark]]:
    groups: dict[Any, Any] = {
        node: row[view.group_key] if view.analysis else None for node, row in part.nodes.items()
    }
    places = canvas.layout.place(groups, part.links)
    busiest: dict[str, int] = {}
    scored = any(row["charge"] is not None for row in part.nodes.values())
    for node, row in part.nodes.items():
        kind, actions, group = node[0], row["actions"], groups[node]
        if view.by_community:
            legend, colour = ("", hues[group]) if group in hues else ("Other", colours.NEUTRAL)
        else:
            legend, colour = _mood(row["charge"], actions) if scored else _KINDS[kind]
        share = actions / max(busiest.setdefault(kind, actions), 40)  # rows come busiest first
        size = 6 + (14 if kind == "thread" else 9) * share**0.5
        yield node, _Mark(places[node], size, legend, colour, group, not lit or node in lit)


def _mood(charge: int | None, actions: int) -> tuple[str, str]:
    if charge is None:
        return "Not scored", colours.FAINT
    strength = sum(abs(charge / actions) >= bound for bound in _MOOD_BOUNDS)
    return list(MOODS.items())[2 + (strength if charge > 0 else -strength)]


def _nodes(view: View, part: Part, marks: dict[Node, _Mark]) -> dict[str, Any]:
    order = sorted(marks, key=lambda node: (marks[node].lit, node == view.subject))  # back to front
    drawn, chosen = [marks[node] for node in order], [node == view.subject for node in order]
    stem = view.link()
    return {
        "mode": "markers",
        "x": [round(mark.place.real, 4) for mark in drawn],
        "y": [round(mark.place.imag, 4) for mark in drawn],
        "text": [html.escape(_note(node[0], part.nodes[node]), quote=False) for node in order],
        "hovertemplate": "%{text}<extra></extra>",
        "customdata": [f"{stem}&{kind}={id_}" for kind, id_ in order],
        "marker": {
            "symbol": ["square" if kind == "thread" else "circle" for kind, _ in order],
            "size": [round(mark.size, 1) for mark in drawn],
            "color": [mark.colour for mark in drawn],
            "opacity": [1 if mark.lit else 0.2 for mark in drawn],
            "line": {
                "color": [colours.INK if it else "white" for it in chosen],
                "width": [2.5 if it else 0.6 for it in chosen],
            },
        },
    }


def _note(kind: str, row: dict[str, Any]) -> str:
    where = " on these threads" * (kind == "user")
    charge = "" if row["charge"] is None else f", charge {signed(row['charge'])}"
    return f"{shortened(name_of(kind, row))}: {counted(row['actions'], 'action')}{where}{charge}"


def _links(view: View, part: Part, marks: dict[Node, _Mark]) -> Iterator[dict[str, Any]]:
    """Each node's strongest links, and all those of the node that was clicked."""
    drawn: Counter[Node] = Counter()
    paths: dict[tuple[float, str], str] = defaultdict(str)
    for user, thread, _ in sorted(part.links, key=lambda link: -link[2]):
        one, other = marks[user], marks[thread]
        if view.subject in (user, thread):
            style = (0.55, colours.INK)
        elif min(drawn[user], drawn[thread]) >= _LINKS_PER_NODE:
            continue
        elif not (one.lit and other.lit) or view.subject in marks:
            style = (0.08, colours.MUTED)
        elif view.by_community and one.group == other.group:
            style = (0.3, one.colour)
        else:
            style = (0.22, colours.MUTED)
        drawn.update((user, thread))
        paths[style] += f"M{_point(one)}L{_point(other)}"
    for (opacity, colour), path in sorted(paths.items()):
        line = {"color": colour, "width": 0.8}
        yield {"type": "path", "path": path, "line": line, "opacity": opacity, "layer": "below"}


def _point(mark: _Mark) -> str:
    return f"{mark.place.real:.4f},{mark.place.imag:.4f}"


def _labels(
    view: View, part: Part, marks: dict[Node, _Mark], hues: dict[int, str]
) -> Iterator[dict[str, Any]]:
    """The name of each coloured community above it, so that colour is not the only cue."""
    taken: list[tuple[float, float]] = []
    for row in part.communities[: len(hues)]:
        group = group_of(view, row)
        members = [mark for mark in marks.values() if mark.group == group]
        if len(members) < 3:
            continue
        places = np.array([mark.place for mark in members])
        near = abs(places[:, None] - places) < 0.45  # members can be scattered
        core = places[near[(near @ [mark.size**2 for mark in members]).argmax()]]
        x, y = float(np.clip(core.real.mean(), -0.75, 0.75)), min(core.imag.max() + 0.08, 0.97)
        if any(abs(x - across) < 0.5 and abs(y - up) < 0.1 for across, up in taken):
            continue
        taken.append((x, y))
        name = name_of("community", row)
        if len(name) > _LONGEST_LABEL:
            name = name[:_LONGEST_LABEL].rsplit(" ", 1)[0].rstrip(",") + "…"
        yield {
            "x": x,
            "y": y,
            "text": html.escape(name, quote=False),
            "name": view.link(**{view.group_key: group}),
            "showarrow": False,
            "captureevents": True,
            "bgcolor": "rgba(255,255,255,0.9)",
            "bordercolor": hues[group],
            "borderpad": 3,
            "opacity": 1 if any(mark.lit for mark in members) else 0.5,
            "font": {"size": 12, "color": colours.INK},
        }


def _caption(view: View, part: Part, lit: bool) -> str:
    if not part.nodes:
        return "Move the slider to another period."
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
