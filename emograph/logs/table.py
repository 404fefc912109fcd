"""What every kind of file comes down to: named columns of text, read in batches."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple, TypeAlias, TypeVar

import pyarrow as pa

from emograph.errors import ConfigError, EmographError, FileError

SAMPLE_ROWS = 1000
BATCH_ROWS = 20_000

# Columns that are made up in reading, from a row's place in its file or from the file's name.
MADE_UP = {
    (THREAD := "(thread)"): "the post that holds it",
    (PARENT := "(parent)"): "the record that holds it",
    (KIND := "(kind)"): "its place in the file",
    (HEAD := "(head)"): "the channel or page that holds it",
    (TITLE := "(title)"): "the channel or page that holds it",
    (LINK := "(link)"): "the channel or page that holds it",
    (FILE := "(file)"): "each file is one thread",
    (FOLDER := "(folder)"): "each folder is one thread",
}

Cells: TypeAlias = dict[str, pa.Array]
_Row = TypeVar("_Row")


class Refusal(EmographError):
    """A log was not read, and an option may mend that.

    Attributes:
        available: The names of the log's columns.
        choices: For each option that would settle the doubt, the values to choose from.
    """

    def __init__(self, message: str, **choices: Sequence[str]) -> None:
        super().__init__(message)
        self.available: tuple[str, ...] = ()
        self.choices = {option: tuple(values) for option, values in choices.items()}


class DoubtError(Refusal, ConfigError):
    """A log can be read in several ways, or not in the way that was asked for."""


class NotALogError(Refusal, FileError):
    """A file holds no posts or comments that we can find. In a folder it is passed over."""


class CompanionError(NotALogError):
    """A file is known to come with a log without being one. It is always passed over."""


def unknown_format(name: str) -> NotALogError:
    return NotALogError(
        f"{name} is in no format that emograph knows. Export it as CSV or JSON, with the author, "
        "time and thread of each comment."
    )


@dataclass(frozen=True)
class Batch:
    """Some rows of a table, and the number of rows among them that could not be taken apart.

    Cells are text, or null where empty. Only times may keep their type.
    """

    cells: Cells
    broken: int = 0


class Member(NamedTuple):
    """One of the small files that make up a table, with its whole and its broken rows."""

    name: str
    rows: int
    broken: int


@dataclass(frozen=True)
class Table:
    """A table in a file.

    Attributes:
        name: What to call it in messages.
        format: The kind of file, such as ``CSV``.
        sample: Its first rows by column, with "" for an empty cell.
        read: Reads these columns from the top. One that the table lacks comes back empty.
        has_header: False if the columns are merely numbered from 1.
        members: Its files in order, if it is a bundle of small ones.
    """

    name: str
    format: str
    sample: dict[str, list[str]]
    read: Callable[[Sequence[str]], Iterator[Batch]]
    has_header: bool = True
    members: tuple[Member, ...] = ()

    @property
    def files(self) -> list[str]:
        return [member.name for member in self.members] or [self.name]

    @property
    def available(self) -> tuple[str, ...]:
        """The file's own columns. Only these are offered to the user."""
        return tuple(name for name in self.sample if name not in MADE_UP)

    def find(self, name: str) -> str | None:
        """The column with this name, whatever its letter case, spaces and punctuation."""
        if name in self.sample or name in (FILE, FOLDER):
            return name
        return None if name in MADE_UP else self._by_plain_name.get(plain(name))

    @cached_property
    def _by_plain_name(self) -> dict[str, str]:
        return {plain(column): column for column in reversed(self.available)}

    def has(self, *names: str) -> bool:
        return all(self.find(name) is not None for name in names)

    def filled(self, column: str) -> list[str]:
        """The sample's cells in a column, without the empty ones."""
        return [cell for cell in self.sample[column] if cell]


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A name by its letters and digits alone.

    >>> plain(" Créé_le (UTC)")
    'creeleutc'
    """
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name).casefold())


def text_array(cells: Sequence[str | None]) -> pa.Array:
    try:
        return pa.array([cell or None for cell in cells], pa.string())
    except UnicodeEncodeError:  # half an emoji, as JSON can hold where a text was cut short
        return text_array(
            [(cell or "").encode(errors="backslashreplace").decode() for cell in cells]
        )


def batched(rows: Iterable[_Row], size: int = BATCH_ROWS) -> Iterator[list[_Row]]:
    remaining = iter(rows)
    while batch := list(islice(remaining, size)):
        yield batch
