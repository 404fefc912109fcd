"""A change and its 95% interval, as a plain sentence and as a cell of a narrow table."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, Self, TypeAlias

Unit: TypeAlias = Literal["percent", "points", "number"]
Verdict: TypeAlias = Literal["higher", "lower", "same", "cannot tell"]


@dataclass(frozen=True)
class Change:
    """An estimated change with the ends of its interval. What is unknown is NaN.

    Attributes:
        unit: ``percent`` for a fraction of the base (0.04 is 4%), ``points`` for a difference of
            two shares (0.04 is 4 percentage points), and ``number`` for a plain difference.
    """

    value: float
    low: float
    high: float
    unit: Unit = "number"

    @classmethod
    def relative(cls, value: float, low: float, high: float, base: float) -> Self:
        """A difference between two counts as a share of the base; if that is 0, as a number."""
        if not base > 0:
            return cls(value, low, high)
        return cls(value / base, max(low / base, -1.0), high / base, "percent")

    @property
    def verdict(self) -> Verdict:
        if self.value == self.low == self.high == 0:
            return "same"
        return "higher" if self.low > 0 else "lower" if self.high < 0 else "cannot tell"

    @property
    def estimate(self) -> str:
        """The change with its sign, for a table.

        >>> Change(-0.04, -0.07, -0.01, "percent").estimate, Change(0.3, 0, 1, "points").estimate
        ('−4%', '+30 pts')
        """
        return self._signed(self.value) + " pts" * (self.unit == "points" and _known(self.value))

    @property
    def interval(self) -> str:
        """The interval with signs, for a table.

        >>> Change(-0.04, -0.07, 0.002, "percent").interval
        '−7% to +0.2%'
        """
        if not _known(self.low, self.high):
            return "–"
        return f"{self._signed(self.low)} to {self._signed(self.high)}"

    def size(self, number: float) -> str:
        """A number in this change's unit, without its sign."""
        size = abs(number) * (1 if self.unit == "number" else 100)
        if self.unit == "number":
            digits = 2 if size < 10 else 3
        else:
            # A narrow interval needs a decimal, or its ends would read the same.
            digits = 1 + (size >= 10) + (size >= 100) + (size >= 1 and self.high - self.low < 0.02)
        return f"{float(f'{size:.{digits}g}'):,.12g}" + "%" * (self.unit == "percent")

    def _signed(self, number: float) -> str:
        if not _known(number):
            return "–"
        return ("+" if number > 0 else "−" if number < 0 else "") + self.size(number)


@dataclass(frozen=True)
class Wording:
    """How to speak of one outcome.

    Attributes:
        sentence: A clear change, with ``{}`` for its size and direction, and no full stop.
        subject: What follows "No clear change in".
        more: The word for a rise.
        less: The word for a fall.
    """

    sentence: str
    subject: str
    more: str = "more"
    less: str = "fewer"


def change_sentence(wording: Wording, change: Change) -> str:
    """One sentence on one change.

    >>> comments = Wording("People would write {} comments", "the number of comments")
    >>> change_sentence(comments, Change.relative(-40, -70, -10, base=1000))
    'People would write 4% fewer comments (1% to 7%).'
    >>> change_sentence(comments, Change.relative(-40, -90, 10, base=1000))
    'No clear change in the number of comments.'
    """
    return change_sentences([(wording, change)])


def change_sentences(changes: Iterable[tuple[Wording, Change]]) -> str:
    """A sentence for each clear change, then one for the unclear ones and one for the unchanged.

    >>> mood, users = Wording("Mood would be {}", "their mood"), Wording("{} come", "who comes")
    >>> change_sentences([(mood, Change(0, 0, 0)), (users, Change(3, 1.5, 4.5))])
    '3 more come (1.5 to 4.5). No change at all in their mood.'
    """
    sentences = []
    others: dict[str, list[str]] = {_UNCLEAR: [], _SAME: [], _UNKNOWN: []}
    for wording, change in changes:
        if change.verdict in ("higher", "lower"):
            sentences.append(_clear_change(wording, change))
        elif not _known(change.low, change.high):
            others[_UNKNOWN].append(wording.subject)
        else:
            others[_SAME if change.verdict == "same" else _UNCLEAR].append(wording.subject)
    sentences += [f"{lead} {listed(names, 'or')}." for lead, names in others.items() if names]
    return " ".join(sentences)


_UNCLEAR, _SAME = "No clear change in", "No change at all in"
_UNKNOWN = "Too little data to judge"


def _clear_change(wording: Wording, change: Change) -> str:
    size = change.size(change.value)
    if change.unit == "points":
        size += " percentage point" + "s" * (size != "1")
    text = wording.sentence.format(f"{size} {wording.more if change.low > 0 else wording.less}")
    least, most = (change.size(end) for end in sorted((change.low, change.high), key=abs))
    return f"{text[0].upper()}{text[1:]}" + (f" ({least} to {most})." if least != most else ".")


def listed(names: Iterable[str], last: str = "and") -> str:
    """Names joined as in a sentence.

    >>> listed(["a"]), listed(["a", "b", "c"], "or")
    ('a', 'a, b or c')
    """
    *first, final = names
    return f"{', '.join(first)} {last} {final}" if first else final


def _known(*numbers: float) -> bool:
    return all(math.isfinite(number) for number in numbers)
