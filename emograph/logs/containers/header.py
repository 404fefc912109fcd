"""Where the rows of a grid begin, below any title, and what its columns are called."""

import re
from collections import Counter
from dataclasses import dataclass

import pyarrow as pa

from emograph.logs.table import SAMPLE_ROWS, Batch, plain, text_array
from emograph.logs.times import look_like_times
from emograph.logs.vocabulary import roles_named

TITLE_ROWS = 100
_COMMENT = ("#", "%", "//")
_NUMBER = re.compile(r"[-+]?[\d.,]+")


@dataclass(frozen=True)
class Header:
    """The columns' names, whether the file gave them, and the index of the first row of data."""

    names: list[str]
    given: bool
    first_row: int

    def fitted(self, row: list[str]) -> list[str] | None:
        """A row with one cell per column, or None if it has more to say than that."""
        width = len(self.names)
        if any(cell.strip() for cell in row[width:]):
            return None
        return row[:width] + [""] * (width - len(row))

    def sample(self, rows: list[list[str]]) -> dict[str, list[str]]:
        fitted = (self.fitted(row) for row in rows[self.first_row :][:SAMPLE_ROWS])
        header = list(map(plain, self.names))
        kept = [
            row
            for row in fitted
            if row and "".join(row).strip() and not all(map(_repeats, row, header))
        ]
        return {name: [row[at].strip() for row in kept] for at, name in enumerate(self.names)}

    def batch(self, rows: list[list[str]], columns: list[str]) -> Batch:
        filled = [row for row in rows if len(row) > 1 or "".join(row).strip()]
        whole = [row for row in map(self.fitted, filled) if row]
        cells = {name: pa.nulls(len(whole), pa.string()) for name in columns}
        for at, name in enumerate(self.names):
            if name in cells:
                cells[name] = text_array([row[at] for row in whole])
        return Batch(cells, broken=len(filled) - len(whole))


def _repeats(cell: str, name: str) -> bool:
    return not cell or (len(cell) < 100 and plain(cell) == name)


def usual_width(rows: list[list[str]]) -> tuple[int, float]:
    """The commonest number of cells in a row, and the share of rows that have it."""
    widths = [len(row) for row in rows if "".join(row).strip() and not _is_comment(row)]
    counts = Counter(reversed(widths))  # on a tie the last rows win, since titles come first
    width, count = counts.most_common(1)[0] if widths else (0, 0)
    return width, count / max(len(widths), 1)


def find_header(rows: list[list[str]]) -> Header:
    top = rows[:TITLE_ROWS]
    width, _ = usual_width(rows)
    ranked = sorted(enumerate(top), key=lambda entry: -roles_named(entry[1]))
    for index, row in ranked:
        if roles_named(row) < 2:
            break
        # A comment may be the header, as in "# user post time", or may be mere prose.
        cells = row[1:] if row[0].strip() in _COMMENT and len(row) == width + 1 else row
        if (len(cells) == width or not _is_comment(row)) and not _has_time(cells):
            return Header(_distinct(cells), True, index + 1)
    for index, row in enumerate(top):
        if len(row) >= width and sum(map(bool, row)) >= min(width, 3) and not _is_comment(row):
            if _has_time(row) or any(_NUMBER.fullmatch(cell.strip()) for cell in row):
                return Header(_distinct([""] * width), False, index)
            return Header(_distinct(row), True, index + 1)
    return Header([], False, 0)


def _is_comment(row: list[str]) -> bool:
    # With a space, so that a user called #1fan is not taken for one.
    return bool(re.match(r"(#+|%+|//)(\s|$)", row[0])) if row else False


def _has_time(row: list[str]) -> bool:
    return bool(look_like_times(row).any())


def _distinct(cells: list[str]) -> list[str]:
    names: dict[str, None] = {}
    for number, cell in enumerate(cells, 1):
        name = cell.strip() or str(number)
        while name in names:
            name += f" ({number})"
        names[name] = None
    return list(names)
