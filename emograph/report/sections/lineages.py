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
from emograph.report.study import Study
from emograph.report.wording import counted, span

_STRIDES, _STRIDES_PER_WINDOW = 16, 4
_MOST_PER_SLICE = 10
_HALF_BAR = 0.09


def group_name(number: int, on: str = "users") -> str:
    """G1, G2... for groups of users, as in the paper, and P1, P2... for groups of posts."""
    return f"{'G' if on == 'users' else 'P'}{number + 1}" if 0 <= number < len(GROUPS) else "Others"


def lineage_figures(study: Study, history: History, whole: Analysis) -> list[Figure]:
    """The diagram, unless no community lives on from one window to the next."""
    stride = study.round_width(_STRIDES)
    found = find_communities(
        history,
        method="spectral",
        min_degree=whole.options.min_degree,
        groups=whole.options.groups,
        window=_STRIDES_PER_WINDOW * stride,
        stride=stride,
        shuffles=0,
    )
    if found.transitions.empty:
        return []
    bars = _bars(found, whole)

    def times(slices: Floats) -> Any:
        return study.times((slices + _STRIDES_PER_WINDOW / 2) * stride)

    marks = _ribbons(bars, found.transitions, times)
    for bar in bars.sort_values("home").to_dict("records"):
        at, home = bar["slice"], bar["home"]
        marks.append(
            Band(
                group_name(home),
                times(np.array([at - _HALF_BAR, at + _HALF_BAR])),
                bar["bottom"],
                bar["bottom"] + bar["size"],
                colour=group_colour(home),
                opacity=1,
                note=f"{counted(bar['size'], 'user')}; came by {bar['event']}; fate: {bar['fate']}",
            )
        )
    caption = (
        "The users are divided anew in overlapping windows of "
        f"{span(_STRIDES_PER_WINDOW * stride)}. A bar is a group, in the colour of the whole-run "
        "group that most of its users belong to. Its height shows their number, which is "
        f"{bars['size'].max():,} in the tallest. A ribbon is the users who carry a group on into "
        "the next window. Ribbons that join are a merger, ribbons that fork a split, and a bar "
        "with none to its right died."
    )
    if not whole.slices["significant"].iloc[0]:
        caption += " The whole-run groups do not beat chance, so such events may be noise."
    panel = Panel(study.time_axis, Axis("Users", hidden=True), marks, height=380)
    return [Figure("lineages", "How groups are born, merge and split", caption, [panel])]


def _bars(found: Analysis, whole: Analysis) -> pd.DataFrame:
    """Each community with its ``home`` in the whole run, stacked about the middle."""
    homes = whole.members.set_index("id")["community"].clip(upper=len(GROUPS))
    members = found.members.assign(home=found.members["id"].map(homes).fillna(len(GROUPS)))
    home = members.groupby(["slice", "community"])["home"].agg(lambda it: it.mode().iloc[0])
    bars = found.communities[found.communities["id"] < _MOST_PER_SLICE]
    bars = bars.join(home.astype(int), on=["slice", "id"]).sort_values(["home", "lineage"])
    room = bars["size"] + 0.04 * bars.groupby("slice")["size"].sum().max()
    stacks = room.groupby(bars["slice"])
    return bars.assign(bottom=stacks.transform("sum") / 2 - stacks.cumsum())


def _ribbons(
    bars: pd.DataFrame, transitions: pd.DataFrame, times: Callable[[Floats], Any]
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
                group_name(flow["home"]),
                times(flow["slice"] + _HALF_BAR + along * (1 - 2 * _HALF_BAR)),
                low,
                low + flow["shared"],
                colour=group_colour(flow["home"]),
                opacity=0.35,
                note=counted(flow["shared"], "user"),
                legend=False,
            )
        )
    return marks
