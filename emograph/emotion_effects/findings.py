"""The three effects with their intervals, their checks and a sentence each."""

import math
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from scipy.special import ndtri

from emograph.analysis.estimate import Estimate
from emograph.emotion_effects import wording
from emograph.emotion_effects.estimates import Estimates, Evidence
from emograph.emotion_effects.wording import QUESTIONS, Question
from emograph.history import History

# The three intervals hold together with a chance of 95% (Bonferroni). With 95% for each alone, one
# forum in seven where nothing happens would be told of an effect.
REACH = float(ndtri(1 - 0.025 / len(QUESTIONS)))
_PLACEBO_FAILS_AT = 3.0  # standard errors
_TOO_WIDE = "the data fit almost any answer"


@dataclass(frozen=True, eq=False)
class Findings:
    """What emotion does on a forum.

    Attributes:
        effects: A row each for ``contagion`` (a share; 0 is no effect), ``negative_replies`` (a
            ratio; 1) and ``newcomer_return`` (a difference of chances; 0). The columns are
            ``name``, ``estimate``, ``low`` and ``high`` (NaN where the data cannot tell), the same
            three for the ``plain`` figure and the ``placebo``, the number of ``cases``, and the
            ``verdict``: ``higher``, ``lower``, ``no clear effect``, ``doubtful`` (the placebo
            finds much the same) or ``cannot tell``.
        sentences: The answer for each effect, in plain words.
        caveats: What the figures rest on, and what they do not show.
    """

    effects: pd.DataFrame = field(repr=False)
    sentences: list[str]
    caveats: list[str] = field(repr=False)

    def __str__(self) -> str:
        return "\n".join(self.sentences)

    @property
    def any_known(self) -> bool:
        return bool(self.effects["estimate"].notna().any())

    def table(self) -> pd.DataFrame:
        """The effects as text, narrow enough for a terminal."""
        rows = [
            {
                "Effect": question.label,
                "Estimate": question.show(row["estimate"]) or "cannot tell",
                "95% interval": question.between(row["low"], row["high"]) or None,
                "Plain": question.show(row["plain"]) or None,
                "Placebo": question.show(row["placebo"]) or None,
            }
            for question, row in zip(QUESTIONS, self.effects.to_dict("records"), strict=True)
        ]
        return pd.DataFrame(rows)


def find_effects(history: History, seed: int = 0) -> Findings:
    """Measure a history, or a forecast's real past. The seed is the placebo's."""
    history = history.observed()
    if history.has_valence:
        evidence = Evidence.of(history)
        found = evidence.controlled(), evidence.plain(), evidence.placebo(seed)
        cases, obstacles = evidence.cases, evidence.obstacles
        caveats = wording.caveats(history, evidence)
    else:
        found = Estimates(), Estimates(), Estimates()
        cases, obstacles = (0, 0, 0), ("the log has no valence",) * 3
        caveats = [wording.NO_VALENCE]
    rows = [_row(*parts) for parts in zip(QUESTIONS, *found, cases, strict=True)]
    sentences = [
        question.sentence(row, obstacle or _TOO_WIDE)
        for question, row, obstacle in zip(QUESTIONS, rows, obstacles, strict=True)
    ]
    return Findings(pd.DataFrame(rows), sentences, caveats)


def _row(
    question: Question, controlled: Estimate, plain: Estimate, placebo: Estimate, cases: int
) -> dict[str, Any]:
    row: dict[str, Any] = {"name": question.name}
    for names, estimate in (
        (("estimate", "low", "high"), controlled),
        (("plain", "plain_low", "plain_high"), plain),
        (("placebo", "placebo_low", "placebo_high"), placebo),
    ):
        values = [estimate.value + side * REACH * estimate.error for side in (0, -1, 1)]
        row |= zip(names, map(math.exp, values) if question.is_ratio else values, strict=True)
    return row | {"cases": cases, "verdict": _verdict(controlled, placebo)}


def _verdict(controlled: Estimate, placebo: Estimate) -> str:
    if math.isnan(controlled.value):
        return "cannot tell"
    if abs(controlled.value) <= REACH * controlled.error:
        return "no clear effect"
    placebo_fails = abs(placebo.value) > _PLACEBO_FAILS_AT * placebo.error
    if placebo_fails and placebo.value / controlled.value > 0.5:
        return "doubtful"
    return "higher" if controlled.value > 0 else "lower"
