"""The effects in plain words."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from emograph.emotion_effects.estimates import Evidence
from emograph.history import History

NO_VALENCE = (
    "These questions need each comment's valence. Read the log with --text COLUMN to score its "
    "texts, or with --valence COLUMN if it has scores."
)
COLUMNS_EXPLAINED = (
    "The estimate allows for each thread's tone and each writer's usual mood. The plain figure "
    "does not, and so mixes in who goes where. The placebo is the estimate after shuffling the "
    "moods, and should show no effect."
)


@dataclass(frozen=True)
class Question:
    """How one effect is put. `answers` has a sentence for each of three verdicts."""

    name: str
    label: str
    whether: str
    form: str
    answers: Mapping[str, str]
    scale: float = 1
    is_ratio: bool = False

    def show(self, value: float) -> str:
        """A value in this effect's unit, or nothing for NaN."""
        if math.isnan(value):
            return ""
        return self.form.format(value * self.scale).replace("-", "−")

    def between(self, low: float, high: float) -> str:
        if math.isnan(low):
            return ""
        return f"{self.show(low).removesuffix(' points')} to {self.show(high)}"

    def sentence(self, row: Mapping[str, Any], obstacle: str) -> str:
        verdict, estimate, low, high = (row[key] for key in ("verdict", "estimate", "low", "high"))
        if verdict == "cannot tell":
            return f"Cannot tell whether {self.whether}: {obstacle}."
        interval = self.between(low, high)
        if verdict == "doubtful":
            return (
                f"It is doubtful whether {self.whether}: the estimate is {self.show(estimate)} "
                f"({interval}), but shuffled moods give {self.show(row['placebo'])}."
            )
        nearer, farther = sorted(abs(100 * end) for end in (low, high))
        return self.answers[verdict].format(
            value=self.show(estimate),
            interval=interval,
            points=f"{abs(100 * estimate):.1f} percentage points",
            point_range=f"{nearer:.1f} to {farther:.1f}",
        )


_CARRIES = "{value} of a comment's valence carries into the reply ({interval})."
_DRAWS = "{value} times as many as other comments ({interval})."
QUESTIONS = (
    Question(
        "contagion",
        "Contagion",
        "mood spreads",
        "{:z.1f}%",
        {
            "higher": f"Mood spreads: {_CARRIES}",
            "lower": f"Replies lean against the mood that they answer: {_CARRIES}",
            "no clear effect": "There is no clear sign that mood spreads: the share of a comment's "
            "valence that carries into the reply is {value} ({interval}).",
        },
        scale=100,
    ),
    Question(
        "negative_replies",
        "Negative replies",
        "negative comments draw more replies",
        "{:.2f}",
        {
            "higher": f"Negative comments draw more replies: {_DRAWS}",
            "lower": f"Negative comments draw fewer replies: {_DRAWS}",
            "no clear effect": f"Negative comments draw no clearly different number of replies: "
            f"{_DRAWS}",
        },
        is_ratio=True,
    ),
    Question(
        "newcomer_return",
        "Newcomer return",
        "a negative first reply puts newcomers off",
        "{:+z.1f} points",
        {
            "higher": "After a negative first reply, a newcomer's chance of coming back is "
            "{points} higher ({point_range}).",
            "lower": "After a negative first reply, a newcomer's chance of coming back is "
            "{points} lower ({point_range}).",
            "no clear effect": "A negative first reply makes no clear difference to a newcomer's "
            "chance of coming back: {value} ({interval}).",
        },
        scale=100,
    ),
)


def scorer_sentence(history: History) -> str:
    """Where a log's emotions came from, or nothing if it does not say."""
    valence, arousal = (history.scorers.get(key) for key in ("valence", "arousal"))
    if valence and valence == arousal:
        return f"Source of valence and arousal: {valence}."
    named = {"valence": valence, "arousal": arousal}
    return " ".join(f"Source of {key}: {name}." for key, name in named.items() if name)


def caveats(history: History, evidence: Evidence) -> list[str]:
    threads, (pairs, _, newcomers) = evidence.threads, evidence.cases
    basis = f"This rests on {pairs:,} replies to comments and {newcomers:,} newcomers."
    if len(threads) < len(history.actions):
        basis += " The replies are those of a random sample of the threads."
    if not threads.has_parents:
        basis += (
            " The log does not say which comment a comment answers, so that is inferred from order "
            "and timing."
        )
    if len(history.unattributed):
        basis += f" The {len(history.unattributed):,} rows without an author are left out."
    if not evidence.obstacles[2]:
        basis += (
            " Coming back means acting again between 12 hours and "
            f"{evidence.newcomers.window:.0f} days after the first reply."
        )
    limits = (
        "These are associations, with controls for each thread's tone and each writer's usual "
        "mood. They do not prove a cause: a reply may sound like a comment because both are about "
        "the same thing. Errors in scoring the texts make effects look weaker than they are."
    )
    return [basis, f"{limits} {scorer_sentence(history)}".strip()]
