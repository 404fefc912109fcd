"""The words for each outcome of an experiment."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import pandas as pd

from emograph.report.changes import Change, Wording, change_sentences


class Outcome(NamedTuple):
    """A ``count`` changes by per cent, a ``share`` or a ``chance`` by percentage points."""

    title: str
    kind: Literal["count", "number", "share", "chance"]
    meaning: str

    @property
    def is_share(self) -> bool:
        return self.kind in ("share", "chance")

    def shown(self, value: float) -> str:
        if pd.isna(value):
            return "–"
        if self.is_share:
            return f"{value:.0%}"
        return (f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}").replace("-", "−")


_ALL, _VISIBLE = "hidden or not", "The same among people's actions that stayed visible"
OUTCOMES = {
    "negative_share": Outcome(
        "Negative share", "share", f"The share of people's actions that are negative, {_ALL}"
    ),
    "visible_negative_share": Outcome("Visible negative share", "share", _VISIBLE),
    "charge": Outcome("Charge", "number", f"People's positive less their negative actions, {_ALL}"),
    "visible_charge": Outcome("Visible charge", "number", _VISIBLE),
    "ends_negative": Outcome(
        "Ends negative",
        "chance",
        "Whether people's charge is negative over the last tenth of the steps",
    ),
    "actions": Outcome("Actions", "count", f"Posts and comments that people wrote, {_ALL}"),
    "visible_actions": Outcome("Visible actions", "count", "Those of them that stayed visible"),
    "bot_actions": Outcome(
        "Bot actions", "number", "Comments by bots, which no other outcome counts"
    ),
    "returning_users": Outcome(
        "Returning users", "count", "People who act a day or more after their first action"
    ),
    "largest_avalanche": Outcome(
        "Largest avalanche",
        "count",
        "People's actions above the run's median, in its largest unbroken burst",
    ),
    "communities": Outcome(
        "Communities", "number", "The number of Leiden communities among people and posts"
    ),
    "modularity": Outcome("Modularity", "number", "The modularity of those communities"),
    "runaway": Outcome(
        "Runs away", "chance", "Whether a step exceeded max_actions_per_step, which ends the run"
    ),
}

_HIGHER = {"more": "higher", "less": "lower"}
# The outcomes that the opening sentences speak of, in their order.
WORDINGS = {
    "visible_negative_share": Wording(
        "The share of negative comments that readers see would be {}", "what readers see", **_HIGHER
    ),
    "actions": Wording("People would write {} comments", "how much people write"),
    "negative_share": Wording(
        "The share of negative comments that people write would be {}", "people's mood", **_HIGHER
    ),
    "returning_users": Wording(
        "There would be {} people who come back after their first day", "how many come back"
    ),
}
_RUNAWAY = Wording("The chance that activity runs away would be {}", "runaways", **_HIGHER)


def main_outcomes(outcomes: list[str]) -> list[str]:
    return [name for name in WORDINGS if name in outcomes]


def change_of(row: Mapping[Any, Any]) -> Change:
    """From a row of a table of differences."""
    kind, figures = OUTCOMES[row["outcome"]].kind, (row["difference"], row["low"], row["high"])
    if kind == "count":
        return Change.relative(*figures, base=row["base_mean"])
    return Change(*figures, "number" if kind == "number" else "points")


def sentences(differences: pd.DataFrame, outcomes: list[str]) -> str:
    """What one table of differences says, with a row for each outcome."""
    changes = {row["outcome"]: change_of(row) for row in differences.to_dict("records")}
    told = [(WORDINGS[name], changes[name]) for name in main_outcomes(outcomes)]
    if changes["runaway"].verdict in ("higher", "lower"):
        told.insert(0, (_RUNAWAY, changes["runaway"]))
    return change_sentences(told)
