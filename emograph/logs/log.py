"""What reading a log gives: the history, and an account of every file and row."""

from dataclasses import dataclass
from enum import StrEnum

from emograph.history import History
from emograph.logs.agreement import Agreement


class Skip(StrEnum):
    """Why a row is left out. A row counts under the first reason that applies."""

    BROKEN = "broken row"
    EMPTY = "empty row"
    HEADER = "repeated header"
    OTHER_KIND = "not a post or comment"
    UNPUBLISHED = "spam or unpublished"
    NO_TIME = "no readable time"
    OUTSIDE = "outside the period"
    NO_THREAD = "no thread"
    NO_AUTHOR = "deleted or missing author"
    DUPLICATE = "duplicate"


@dataclass(frozen=True)
class LogFile:
    """How one file was understood.

    Attributes:
        name: Its path, followed by the member of an archive or the sheet of a workbook.
        format: Such as ``CSV`` or ``Pushshift comments``.
        rows: The rows in it, read or skipped.
        columns: Where each of ``user``, ``post``, ``time``, ``valence`` and so on came from.
        available: The names of all its columns.
    """

    name: str
    format: str
    rows: int
    columns: dict[str, str]
    available: tuple[str, ...] = ()


@dataclass(frozen=True)
class Log:
    """A real log.

    Attributes:
        history: The rows that were read.
        skipped: The number of rows left out, by reason.
        threads: The number of posts, with those whose rows all lack an author.
        files: How each file was understood.
        ignored: The files that hold no posts or comments, each with the reason.
        agreement: How well the scorer agrees with the column named by ``ratings``.
    """

    history: History
    skipped: dict[str, int]
    threads: int
    files: tuple[LogFile, ...]
    ignored: dict[str, str]
    agreement: Agreement | None = None

    @property
    def rows(self) -> int:
        """The rows in all files: the actions and the skipped rows."""
        return sum(file.rows for file in self.files)

    def summary(self) -> str:
        """One line on what was read and what was not."""
        history = self.history
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in self.skipped.items())
        left_out = f" Left out, by reason: {reasons}." if reasons else ""
        return (
            f"Read {len(history.actions):,} of {self.rows:,} rows, by {len(history.users):,} users "
            f"on {len(history.posts):,} posts.{left_out}"
        )
