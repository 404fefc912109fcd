"""A run's busiest part for one view, and the colours of its communities."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from emograph.app.layout import Layout
from emograph.app.view import View
from emograph.graph.connection import Rows
from emograph.report import colours

MOST_THREADS = 70
MOST_USERS = 150
MOST_COMMUNITIES = 40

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
