"""A flow diagram of communities from one stretch of time to the next."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from emograph.arrays import Floats
from emograph.communities import Analysis, find_communities
from emograph.history import History
from emograph.report.colours import GROUPS, group_colour
from emograph.report.figure import Axis, Band, Figure, Mark, Panel
from emograph.report.page import Block, Table
from emograph.report.sections.groups import (
    GroupLabels,
    end_of_past,
    naming_note,
    thread_column,
)
from emograph.report.study import Study
from emograph.report.wording import counted, span

_STRIDES, _STRIDES_PER_WINDOW = 16, 4
_MOST_PER_SLICE = 10
_HALF_BAR = 0.09
_LISTED = 6


def lineage_blocks(study: Study, history: History, whole: Analysis) -> list[Block]:
    """The diagram and a table, unless no community lives on from one window to the next."""
    stride = study.round_width(_STRIDES)
    found = find_communities(
        history,
        method=whole.options.method,
        min_degree=whole.options.min_degree,
        groups=whole.options.groups,
        window=_STRIDES_PER_WINDOW * stride,
        stride=stride,
        shuffles=0,
    )
    if found.transitions.empty:
        return []
    bars, labels = _bars(found, whole), GroupLabels(whole)

    def times(slices: Floats) -> Any:
        return study.times((slices + _STRIDES_PER_WINDOW / 2) * stride)

    marks = _ribbons(bars, found.transitions, times, labels)
    for bar in bars.sort_values("home").to_dict("records"):
        at, home = bar["slice"], bar["home"]
        marks.append(
            Band(
                labels.full(home),
                times(np.array([at - _HALF_BAR, at + _HALF_BAR])),
                bar["bottom"],
                bar["bottom"] + bar["size"],
                colour=group_colour(home),
                opacity=1,
                note=f"{bar['lineage_name']}: {counted(bar['size'], 'member')}; "
                f"event: {bar['event']}; fate: {bar['fate']}",
            )
        )
    members = "Users and posts" if whole.options.on == "bipartite" else "Users"
    caption = (
        f"{members} are divided anew in overlapping windows of "
        f"{span(_STRIDES_PER_WINDOW * stride)}. A bar is a group, in the colour of the whole-run "
        "group that most of its members belong to, and its height is their number. A ribbon is "
        "the members who stay with a group into the next window. Ribbons that join are a merger, "
        "ribbons that fork a split, and a bar with none to its right died."
    )
    if not whole.slices["significant"].iloc[0]:
        caption += " The whole-run groups do not beat chance, so such events may be noise."
    y = Axis(f"{members}, stacked by group")
    panel = Panel(study.time_axis, y, [*marks, *end_of_past(study)], height=380)
    figure = Figure("lineages", "How groups are born, merge and split", caption, [panel])
    return [figure, _longest_lived(study, found)]


def _longest_lived(study: Study, found: Analysis) -> Table:
    lineages = found.lineages
    lineages["windows"] = lineages["last_slice"] - lineages["first_slice"] + 1
    lineages = lineages[lineages["windows"] > 1].nlargest(_LISTED, ["windows", "peak_size"])
    first = found.slices["first_step"].to_numpy()[lineages["first_slice"]]
    last = found.slices["last_step"].to_numpy()[lineages["last_slice"]]
    columns = {
        "Name": lineages["name"],
        "Period": [
            study.period(begin, end + 1 - begin) for begin, end in zip(first, last, strict=True)
        ],
        "Most members": lineages["peak_size"],
        "Fate": lineages["fate"].replace("open", "still there"),
        **thread_column(lineages),
    }
    return Table("The longest-lived groups", pd.DataFrame(columns), naming_note(lineages))


def _bars(found: Analysis, whole: Analysis) -> pd.DataFrame:
    """Each community with its ``home`` in the whole run, and the ``bottom`` of its bar."""
    members = found.members.merge(
        whole.members[["kind", "id", "community"]].rename(columns={"community": "home"}), how="left"
    )
    members["home"] = members["home"].fillna(len(GROUPS)).clip(upper=len(GROUPS))
    home = members.groupby(["slice", "community"])["home"].agg(lambda it: it.mode().iloc[0])
    bars = found.communities[found.communities["id"] < _MOST_PER_SLICE]
    bars = bars.join(home.astype(int), on=["slice", "id"]).sort_values(["home", "lineage"])
    room = bars["size"] + 0.02 * bars.groupby("slice")["size"].sum().max()
    return bars.assign(bottom=room.groupby(bars["slice"]).cumsum() - room)


def _ribbons(
    bars: pd.DataFrame,
    transitions: pd.DataFrame,
    times: Callable[[Floats], Any],
    labels: GroupLabels,
) -> list[Mark]:
    ends = bars.set_index(["slice", "id"])[["bottom", "home"]]
    flows = transitions.assign(next=transitions["slice"] + 1)
    flows = flows.join(ends, on=["slice", "source"], how="inner")
    flows = flows.join(ends.add_suffix("_next"), on=["next", "target"], how="inner")
    # Ribbons leave and enter a bar in the order of their other ends, so that few cross.
    for own, far, bar in (("bottom", "bottom_next", "source"), ("bottom_next", "bottom", "target")):
        flows = flows.sort_values(far)
        below = flows.groupby(["slice", bar])["shared"].cumsum() - flows["shared"]
        flows[f"{bar}_at"] = flows[own] + below
    along = np.linspace(0, 1, 16)
    marks: list[Mark] = []
    for flow in flows.to_dict("records"):
        rise = (flow["target_at"] - flow["source_at"]) * along**2 * (3 - 2 * along)
        low = flow["source_at"] + rise
        marks.append(
            Band(
                labels.full(flow["home"]),
                times(flow["slice"] + _HALF_BAR + along * (1 - 2 * _HALF_BAR)),
                low,
                low + flow["shared"],
                colour=group_colour(flow["home"]),
                opacity=0.35,
                note=counted(flow["shared"], "member"),
                legend=False,
            )
        )
    return marks
