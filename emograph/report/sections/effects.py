"""Does anger spread here?"""

from typing import Any

from emograph.emotion_effects import Findings
from emograph.emotion_effects.wording import COLUMNS_EXPLAINED, QUESTIONS, Question
from emograph.history import History
from emograph.report.colours import INK, MUTED
from emograph.report.figure import Axis, Figure, Intervals, Mark, Panel, Rule
from emograph.report.page import Block, Page, Section, Table

_AXES = {
    "contagion": Axis("Share that carries into the reply", percent=True),
    "negative_replies": Axis("Replies, over those to other comments"),
    "newcomer_return": Axis("Change in the chance of coming back", percent=True),
}
# From the bottom of a panel up: each row's column, and the prefix of its interval's columns.
_ROWS = {
    "Placebo": ("placebo", "placebo_"),
    "Plain": ("plain", "plain_"),
    "Estimate": ("estimate", ""),
}


def effects_page(findings: Findings, name: str) -> Page:
    sections = [effects_section(findings)]
    return Page(name, sections, kind="Effects of emotion", summary=findings.sentences)


def opening_lines(findings: Findings, history: History) -> list[str]:
    """The findings as they open a report."""
    if not findings.any_known:
        return ["There is too little data to tell whether mood spreads here."]
    first, *others = findings.sentences
    return [first if history.origin is None else f"From the real past alone. {first}", *others]


def effects_section(findings: Findings) -> Section:
    rows = zip(QUESTIONS, findings.effects.to_dict("records"), strict=True)
    panels = [_panel(question, row) for question, row in rows if row["verdict"] != "cannot tell"]
    blocks: list[Block] = []
    if panels:
        caption = (
            "Bars are 95% intervals, and the dotted line is no effect. An effect is clear if its "
            f"top bar misses that line. {COLUMNS_EXPLAINED}"
        )
        blocks = [
            Figure("effects", "Three effects of emotion", caption, panels, columns=3),
            Table("The figures", findings.table()),
        ]
    return Section("Does anger spread here?", [*blocks, *findings.caveats], "Effects")


def _panel(question: Question, row: dict[Any, Any]) -> Panel:
    marks: list[Mark] = [Rule("", x=float(question.is_ratio))]
    for height, (name, (column, prefix)) in enumerate(_ROWS.items()):
        places = [row[column]], [height], [row[f"{prefix}low"]], [row[f"{prefix}high"]]
        marks.append(Intervals(name, *places, colour=MUTED if prefix else INK, legend=False))
    method = Axis("Method", names=list(_ROWS))
    return Panel(_AXES[question.name], method, marks, title=question.label, height=190)
