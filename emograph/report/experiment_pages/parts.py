"""What the pages of all experiments share."""

import pandas as pd

from emograph.config import config_to_toml
from emograph.report.experiment_pages.outcomes import OUTCOMES
from emograph.report.experiment_pages.results import Ensemble
from emograph.report.figure import Axis
from emograph.report.page import Block, Code, Note, Section, Table
from emograph.report.wording import counted, shortened, span

MOST_ROWS = 300


def outcome_axis(outcome: str) -> Axis:
    described = OUTCOMES[outcome]
    if described.kind == "chance":
        return Axis("Share of runs", percent=True, limits=(-0.04, 1.04))
    return Axis(described.title, percent=described.is_share)


def names_axis(label: str, names: list[str]) -> Axis:
    """An axis that lists names from the top."""
    return Axis(label, names=[shortened(name) for name in reversed(names)])


def summary(result: Ensemble, *findings: str) -> list[str | Note]:
    counting = f" Outcomes count from step {result.since:,} on." if result.since else ""
    size = f"{counted(len(result.runs), 'run')} of {span(result.steps)} each.{counting}"
    return [*findings, size, *map(Note.from_message, result.notes)]


def capped_table(name: str, rows: pd.DataFrame, caption: str) -> Table:
    if len(rows) > MOST_ROWS:
        caption += f" These are the first {MOST_ROWS} of {len(rows):,} rows; --json gives all."
    return Table(name, rows.head(MOST_ROWS), caption, unbroken=["command"])


def closing_sections(result: Ensemble, labels: list[str]) -> list[Section]:
    """Every run with its command, and what the experiment was made from."""
    runs = result.runs.sort_values("runaway", ascending=False, kind="stable")
    rows = runs[[*labels, "seed", "negative_share", "actions", "runaway", "last_step", "command"]]
    caption = (
        "Runaways come first. A row's command makes that run again and loads it into Neo4j. A run "
        "with an intervention of your own has none: call remake(row) in Python."
    )
    meanings = pd.DataFrame([(name, OUTCOMES[name].meaning) for name in result.outcomes])
    method: list[Block] = [
        Table("Outcomes", meanings.set_axis(["outcome", "meaning"], axis=1)),
        *(Code(f"Config: {name}", config_to_toml(each)) for name, each in result.configs.items()),
    ]
    return [
        Section("Runs", [capped_table("Each run", rows.astype({"runaway": bool}), caption)]),
        Section("What was measured, and on what", method, label="Method"),
    ]
