"""A what-if in sentences, in a narrow table and on a page."""

from typing import Any, Protocol

import numpy as np
import pandas as pd

from emograph.durations import describe_steps
from emograph.report.changes import Change, Wording, change_sentences, listed
from emograph.report.colours import group_colour
from emograph.report.figure import Axis, Figure, Intervals, Mark, Panel, Rule
from emograph.report.page import Block, Note, Page, Section, Table
from emograph.settings import Settings

CAVEAT = (
    "These are answers about a model fitted to the log, and no experiment. Intervals are 95% "
    "intervals, and hold the uncertainty of the fit, but not that of the model's form."
)
_LABELS = {
    "negative_seen": "Negative comments seen",
    "actions": "Comments written",
    "active_users": "Active users",
    "negative_share": "Negative share written",
    "negative_written": "Negative comments written",
    "returning_newcomers": "Newcomers who return",
}
_WORDINGS = {
    "negative_seen": Wording("Readers would see {} negative comments", "what readers see"),
    "actions": Wording("People would write {} comments", "how much people write"),
    "active_users": Wording("{} people would take part", "how many take part"),
    "negative_share": Wording(
        "The negative share of what they write would be {}", "their mood", "higher", "lower"
    ),
}
_NEWCOMERS = Wording("{} newcomers would come back", "how many newcomers come back")


class WhatIf(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def period(self) -> str: ...
    @property
    def differences(self) -> pd.DataFrame: ...
    @property
    def costs(self) -> pd.DataFrame: ...
    @property
    def assumptions(self) -> Settings: ...
    @property
    def robustness(self) -> pd.DataFrame: ...
    @property
    def notes(self) -> list[str]: ...


def answer(result: WhatIf, variant: str) -> str:
    """What one variant would change, what it costs, and what that depends on."""
    changes = {row["outcome"]: _change(row) for row in _rows(result.differences, variant)}
    wordings = _WORDINGS | ({"returning_newcomers": _NEWCOMERS} if "greet" in variant else {})
    said = change_sentences((wordings[name], changes[name]) for name in wordings if name in changes)
    (cost,) = _rows(result.costs, variant)
    removed, work = cost["comments_removed"], cost["moderator_actions_per_day"]
    costs = [f"remove {_about(removed)} comments"] * (removed > 0)
    costs += [f"take {_about(work)} moderator actions a day"] * (work > 0)
    checks = _rows(result.robustness, variant)
    fragile = {
        it["assumption"]: 0 for it in checks if it["outcome"] in wordings and not it["survives"]
    }
    return (
        f"With “{variant}”: {said}"
        + (f" It would {listed(costs)}." if costs else "")
        + (f" Part of this answer changes with {listed(fragile, 'or')}." if fragile else "")
    )


def narrow_table(result: WhatIf, variant: str) -> pd.DataFrame:
    """Each outcome's change, with its direct and its indirect part."""
    return pd.DataFrame(
        {
            "Outcome": _LABELS[row["outcome"]],
            "Change": _change(row).estimate,
            "95% interval": _change(row).interval,
            "By itself": _change(row, "direct").estimate,
            "Via others": _change(row, "indirect").estimate,
        }
        for row in _rows(result.differences, variant)
    )


def what_if_page(result: WhatIf) -> Page:
    variants = list(result.costs["variant"])
    parts = "“By itself” is the change if no one reacted. “Via others” is what their reactions add."
    tables = [Table(each, narrow_table(result, each), parts) for each in variants]
    costs = result.costs.set_axis(
        ["Measure", "Comments removed", "Moderator actions a day"], axis=1
    )
    how = "A removed comment is hidden or blocked. An action hides, pauses, closes or greets."
    return Page(
        result.name,
        [
            Section("What would change", [_figure(result, variants), *tables], "Changes"),
            Section("What it would cost", [Table(f"In {result.period}", costs, how)], "Cost"),
            Section("What the answer rests on", _assumptions(result, variants), "Assumptions"),
        ],
        kind=f"What if, in {result.period}",
        summary=[answer(result, each) for each in variants],
    )


def _rows(table: pd.DataFrame, variant: str) -> list[Any]:
    return table[table["variant"] == variant].to_dict("records")


def _change(row: dict[str, Any], part: str = "difference") -> Change:
    if row["outcome"] == "negative_share":
        return Change(row[part], row["low"], row["high"], "points")
    return Change.relative(row[part], row["low"], row["high"], row["base_mean"])


def _about(number: float) -> str:
    return f"{float(f'{number:.2g}'):,.10g}"


def _figure(result: WhatIf, variants: list[str]) -> Figure:
    counts = result.differences.query("outcome != 'negative_share' and base_mean > 0")
    outcomes = list(counts["outcome"].unique())[::-1]
    marks: list[Mark] = [Rule("", x=0)]
    for number, variant in enumerate(variants):
        own = counts[counts["variant"] == variant]
        places = np.array([outcomes.index(name) for name in own["outcome"]], dtype=np.float64)
        places -= (number - (len(variants) - 1) / 2) * min(0.25, 0.7 / len(variants))
        middle, low, high = (own[end] / own["base_mean"] for end in ("difference", "low", "high"))
        marks.append(Intervals(variant, middle, places, low, high, colour=group_colour(number)))
    names = Axis("Outcome", names=[_LABELS[name] for name in outcomes])
    height = 150 + len(outcomes) * (24 + 14 * len(variants))
    panel = Panel(Axis("Change", percent=True), names, marks, height=height)
    caption = "Each bar is a 95% interval. One that crosses the dotted line is no clear change."
    return Figure("changes", "Against going on as before", caption, [panel], columns=1)


def _assumptions(result: WhatIf, variants: list[str]) -> list[Block]:
    fields = type(result.assumptions).model_fields
    assumed = pd.DataFrame(
        {"Setting": name, "Value": _setting(name, value), "Meaning": fields[name].description}
        for name, value in result.assumptions
    )
    blocks: list[Block] = [CAVEAT, *map(Note.from_message, result.notes)]
    blocks.append(Table("What no log can show", assumed, "All of these are assumed."))
    for variant in variants:
        usual = [it | {"assumption": "as above"} for it in _rows(result.differences, variant)]
        cells: dict[str, dict[str, str]] = {}
        for row in [*usual, *_rows(result.robustness, variant)]:
            if row["outcome"] in _WORDINGS:
                text = _change(row).estimate + ("" if row.get("survives", True) else " *")
                cells.setdefault(row["assumption"], {})[_LABELS[row["outcome"]]] = text
        if len(cells) > 1:
            table = pd.DataFrame(cells).T.rename_axis("Assumption").reset_index()
            caption = "A star marks another verdict: a change appears, vanishes or turns round."
            blocks.append(Table(f"“{variant}” under other values", table, caption))
    return blocks


def _setting(name: str, value: float) -> str:
    return describe_steps(int(value)) if name == "shock_fade" else f"{value:g}"
