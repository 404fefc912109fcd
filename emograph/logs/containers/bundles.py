"""Many small files of one kind as one table, so that their columns are guessed once."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import chain

from emograph.logs import limits
from emograph.logs.containers.records import Record, record_table
from emograph.logs.containers.sources import Source
from emograph.logs.table import Member, Table
from emograph.logs.vocabulary import kind_of_file, match

_HELD_BYTES = 32 * limits.MIB  # past this much text, files are parsed again and not held


@dataclass
class _File:
    source: Source
    parse: Callable[[], Iterator[Record | None]]
    rows: int
    broken: int
    held: list[Record] | None

    def records(self) -> list[Record]:
        return self.held or [record for record in self.parse() if record is not None]


@dataclass
class Bundles:
    """Sorts files by format, by what their names suggest, and by the fields that matter most."""

    _groups: dict[Hashable, tuple[str, list[_File]]] = field(default_factory=dict)
    _bytes: int = 0

    def add(
        self, source: Source, format_: str, parse: Callable[[], Iterator[Record | None]]
    ) -> bool:
        """Whether the file was taken, which it is unless it has no rows."""
        parsed = list(parse())
        whole = [record for record in parsed if record is not None]
        if not whole:
            return False
        self._bytes += source.size
        held = whole if self._bytes < _HELD_BYTES else None
        key = format_, source.optional, kind_of_file(source.name), _telling(tuple(whole[0]))
        file = _File(source, parse, len(whole), len(parsed) - len(whole), held)
        self._groups.setdefault(key, (format_, []))[1].append(file)
        return True

    def tables(self) -> Iterator[tuple[Table, list[Source]]]:
        for format_, files in self._groups.values():
            yield _table(format_, files), [file.source for file in files]


def _table(format_: str, files: list[_File]) -> Table:
    name = files[0].source.name + (f" and {len(files) - 1:,} more" if files[1:] else "")
    table = record_table(name, format_, lambda: chain.from_iterable(map(_File.records, files)))
    members = (Member(file.source.name, file.rows, file.broken) for file in files)
    return replace(table, members=tuple(members))


@lru_cache(maxsize=1024)
def _telling(keys: tuple[str, ...]) -> frozenset[str]:
    worst = {"user": 1, "time": 1, "id": 1, "post": 0, "title": 1}
    return frozenset(
        key
        for key in keys
        for role, rank in worst.items()
        if not key.startswith("(") and (found := match(role, key)) and found[0] <= rank
    )
