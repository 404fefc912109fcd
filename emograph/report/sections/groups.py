"""How the report labels communities, in tables and in figures."""

from dataclasses import dataclass
from textwrap import shorten

import pandas as pd

from emograph.communities import Analysis
from emograph.communities.names import has_subject
from emograph.report.colours import GROUPS, INK
from emograph.report.figure import Mark, Rule
from emograph.report.study import Study
from emograph.report.wording import shortened

_LONGEST_LABEL = 30


@dataclass(frozen=True)
class GroupLabels:
    """The labels of a whole-run analysis. Groups that have no colour of their own are "Others"."""

    found: Analysis

    def short(self, number: int) -> str:
        """G1, G2... for groups of users, as in the paper, and P1, P2... for groups of posts."""
        letter = "P" if self.found.options.on == "posts" else "G"
        return f"{letter}{number + 1}" if number < len(GROUPS) else "Others"

    def full(self, number: int) -> str:
        """With the group's subject, if it has one."""
        groups = self.found.communities.head(len(GROUPS))
        if number >= len(groups) or not has_subject(groups).iloc[number]:
            return self.short(number)
        name = shorten(groups["name"].iloc[number], _LONGEST_LABEL, placeholder="")
        return f"{self.short(number)}: {name.rstrip(',')}"


def user_groups(found: Analysis) -> "pd.Series[int]":
    """The community of each user in a whole-run analysis, by id."""
    return found.members[found.members["kind"] == "user"].set_index("id")["community"]


def thread_column(groups: pd.DataFrame) -> dict[str, "pd.Series[str]"]:
    title = "Typical threads" if groups["words"].map(len).any() else "Busiest threads"
    return {title: groups["typical_posts"].map(lambda it: " · ".join(map(shortened, it)))}


def naming_note(groups: pd.DataFrame) -> str:
    named = groups["words"].map(len) > 0
    if not named.any():
        return "No words set these groups apart, so each is named by its busiest users and period."
    note = (
        "A name is made of the words that are far more common in a group's threads than in others."
    )
    if not named.all():
        note += (
            " Where no words set a group apart, it is named by its busiest users and period, and "
            "its busiest threads are listed."
        )
    return note


def end_of_past(study: Study) -> list[Mark]:
    """For a forecast, a line at which the simulated future begins."""
    origin = study.history.origin
    return [] if origin is None else [Rule("The real past ends", x=origin, colour=INK, dash="dash")]
