"""A guess at a table's columns, and the questions that it can ask of the first rows."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from emograph.logs.emotion import is_unknown, number_in
from emograph.logs.layouts.fields import FieldLike, first
from emograph.logs.table import DoubtError, NotALogError, Table, plain
from emograph.logs.times import look_like_times
from emograph.logs.vocabulary import match

SUBJECTS = {"user": "authors", "post": "threads", "time": "times", "text": "texts", "id": "ids"}
_CLOCK = re.compile(r"\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(z|utc|[-+][\d:]+)?", re.I)


@dataclass
class Guess:
    """The roles settled so far, beginning with those that the user named.

    Attributes:
        columns: The main column of each role.
        fields: The roles that take more than their main column.
        given: The roles that the user named.
    """

    table: Table
    columns: dict[str, str] = field(default_factory=dict)
    fields: dict[str, FieldLike] = field(default_factory=dict)
    given: frozenset[str] = frozenset()

    def source(self, role: str) -> FieldLike:
        return self.fields.get(role) or self.columns[role]

    def free(self) -> list[str]:
        taken = set(self.columns.values())
        return [
            name
            for name in self.table.available
            if name not in taken and any(self.table.sample[name])
        ]

    def all_named(self, role: str) -> list[str]:
        """The free columns whose names suit a role, the best first."""
        return sorted(
            (name for name in self.free() if match(role, name)),
            key=lambda name: (rank(role, name), name),
        )

    def named(self, role: str, fits: Callable[[str], bool] = lambda column: True) -> list[str]:
        """The free columns whose names suit a role best, among those whose content fits."""
        found = list(filter(fits, self.all_named(role)))
        return [name for name in found if rank(role, name) == rank(role, found[0])]

    def settle(self, role: str, candidates: list[str]) -> None:
        """Take the one candidate. Several are no doubt if each serves another kind of row."""
        if role in self.columns or not candidates:
            return
        best, *others = sorted(candidates, key=lambda name: -len(self.table.filled(name)))
        if not all(self.never_differ(best, name) for name in others):
            raise DoubtError(
                f"In {self.table.name}, {SUBJECTS.get(role, role)} may be in "
                f"{' or '.join(map(repr, candidates))}. Choose with --{role} COLUMN.",
                **{role: candidates},
            )
        self.columns[role] = best
        self.fill_gaps(role, others)

    def fill_gaps(self, role: str, candidates: Iterable[str]) -> None:
        """Where a role's column is empty, use these, unless they contradict it elsewhere."""
        column = self.columns[role]
        fillers = [
            name
            for name in candidates
            if self.gaps(column, name) and self.never_differ(column, name)
        ]
        if fillers and role not in self.given:
            self.fields[role] = first(self.source(role), *fillers)

    def missing(self, role: str) -> NotALogError:
        names = self.table.available
        listed = ", ".join(repr(name[:40]) for name in names[:30]) + (", ..." * (len(names) > 30))
        other_way = " If the whole file is one thread, add --thread-per file." * (role == "post")
        return NotALogError(
            f"Found no column of {SUBJECTS[role]} in {self.table.name}. "
            f"Name one with --{role} COLUMN. Its columns are {listed}.{other_way}"
        )

    def share(self, column: str, test: Callable[[str], object]) -> float:
        cells = [cell for cell in self.table.filled(column) if not is_unknown(cell)]
        return sum(bool(test(cell)) for cell in cells) / max(len(cells), 1)

    def distinct_share(self, column: str) -> float:
        """Among the sample's different rows, so that a row that occurs twice proves nothing."""
        rows = set(zip(self.table.sample[column], *self.table.sample.values(), strict=True))
        cells = [row[0] for row in rows if row[0]]
        return len(set(cells)) / max(len(cells), 1)

    def is_full(self, column: str) -> bool:
        return len(self.table.filled(column)) >= 0.98 * len(self.table.sample[column])

    def is_prose(self, column: str) -> bool:
        return self.share(column, lambda cell: cell.count(" ") >= 3) > 0.3

    def is_time(self, column: str) -> bool:
        return bool(look_like_times(self.table.filled(column)[:100]).mean() >= 0.5)

    def is_numeric(self, column: str) -> bool:
        return self.share(column, lambda cell: number_in(cell) is not None) > 0.8

    def is_measure(self, column: str) -> bool:
        return self.share(column, _is_small_fraction) > 0.5

    def is_clock(self, column: str) -> bool:
        return self.share(column, _CLOCK.fullmatch) > 0.8

    def pairs(self, one: str, other: str) -> list[tuple[str, str]]:
        """The cells of two columns, in the rows that have both."""
        return list(filter(all, zip(self.table.sample[one], self.table.sample[other], strict=True)))

    def gaps(self, column: str, other: str) -> list[str]:
        """The other column's cells in the rows where this one is empty."""
        cells = zip(self.table.sample[column], self.table.sample[other], strict=True)
        return [filler for cell, filler in cells if filler and not cell]

    def never_differ(self, one: str, other: str) -> bool:
        return all(cell == twin for cell, twin in self.pairs(one, other))

    def determines(self, one: str, other: str) -> bool:
        """Whether the columns meet, and each value of one always goes with the same other."""
        pairs = set(self.pairs(one, other))
        return 0 < len(pairs) == len(dict(pairs))

    def alike(self, one: str, other: str) -> bool:
        """Whether two columns group the rows that have both in the same way."""
        return self.determines(one, other) and self.determines(other, one)

    def without_twins(self, role: str, candidates: Iterable[str]) -> list[str]:
        """Of columns that say the same, such as author_id and author_name, keep the id."""
        kept: list[str] = []
        for name in sorted(candidates, key=lambda name: (firmness(name), plain(name))):
            twins = (
                self.alike(name, other)
                or (
                    match(role, name)
                    and match(role, name) == match(role, other)
                    and firmness(other) < 2
                    and self.pairs(name, other)
                )
                for other in kept
            )
            if not any(twins):
                kept.append(name)
        return kept


def rank(role: str, column: str) -> int:
    """How well a column's name suits a role: 0 at best, and 9 if not at all."""
    found = match(role, column)
    return found[0] if found else 9


def firmness(column: str) -> int:
    """0 for an id, 1 for a handle that is unique but may change, 2 for any other name."""
    if plain(column).endswith(("id", "idvalue")):
        return 0
    return 1 if re.search("(login|handle|username|screenname|acct)$", plain(column)) else 2


def _is_small_fraction(cell: str) -> bool:
    """As scores are. Ids such as 93.0 or 1110.5057 are not."""
    number = number_in(cell)
    return number is not None and abs(number) < 10 and not number.is_integer()
