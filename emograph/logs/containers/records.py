"""A table from records, as JSON and XML have them. Nested fields become columns like user.name."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeAlias

from emograph.logs.table import SAMPLE_ROWS, Batch, Table, batched, text_array

Record: TypeAlias = dict[str, Any]
_Path: TypeAlias = tuple[str, ...]
_DEEPEST_FIELD = 4
_MOST_COLUMNS = 2000


def record_table(name: str, format_: str, records: Callable[[], Iterator[Record | None]]) -> Table:
    """The columns are the fields of the first records. None stands for a broken record."""
    first = [record for record in islice(records(), SAMPLE_ROWS) if record]
    found = dict.fromkeys(path for record in first for path in _paths(record))
    paths = {".".join(path): path for path in islice(found, _MOST_COLUMNS)}

    def read(columns: Sequence[str]) -> Iterator[Batch]:
        wanted = [paths.get(column) or tuple(column.split(".")) for column in columns]
        rows = (
            None if record is None else [_cell(record, path) for path in wanted]
            for record in records()
        )
        for batch in batched(rows):
            whole = [row for row in batch if row]
            cells = {
                name: text_array([row[at] for row in whole]) for at, name in enumerate(columns)
            }
            yield Batch(cells, broken=len(batch) - len(whole))

    sample = {
        column: [_cell(record, path).strip() for record in first] for column, path in paths.items()
    }
    return Table(name, format_, sample, read)


def _paths(record: Record, above: _Path = ()) -> Iterator[_Path]:
    for key, value in record.items():
        if not isinstance(value, dict | list):
            yield (*above, key)
        elif isinstance(value, dict) and len(above) < _DEEPEST_FIELD:
            yield from _paths(value, (*above, key))


def _cell(value: Any, path: _Path) -> str:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else ""
