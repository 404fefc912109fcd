"""A table from records, as JSON and XML have them. Nested fields become columns like user.name."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, repeat
from typing import Any, TypeAlias

import pyarrow as pa
import pyarrow.compute as pc

from emograph.logs.table import SAMPLE_ROWS, Batch, Cells, Table, batched, text_array
from emograph.logs.vocabulary import match

Record: TypeAlias = dict[str, Any]
_Path: TypeAlias = tuple[str, ...]
_DEEPEST_FIELD = 4
_MOST_COLUMNS = 2000
_BATCH_RECORDS = 5000
# Where editors and APIs put the words of a text that comes in parts.
_PARTS = ["text", "simpleText", "rendered", "runs", "content", "children", "elements", "blocks"]
_PARTS += ["ops", "insert", "parts", "value", "body", "html", "raw"]
_BLOCKS = ("paragraph", "heading", "listItem", "hardBreak", "rich_text_section")


def record_table(name: str, format_: str, records: Callable[[], Iterator[Record | None]]) -> Table:
    """The columns are the fields of the first records. None stands for a broken record."""
    first = [record for record in islice(records(), SAMPLE_ROWS) if record]
    found = dict.fromkeys(path for record in first for path in _paths(record))
    paths = {".".join(path): path for path in islice(found, _MOST_COLUMNS)}

    def read(columns: Sequence[str]) -> Iterator[Batch]:
        wanted = {column: paths.get(column) or tuple(column.split(".")) for column in columns}
        for batch in batched(records(), _BATCH_RECORDS):
            whole = [record for record in batch if record is not None]
            yield Batch(_cells(whole, wanted), broken=len(batch) - len(whole))

    sample = {
        column: pc.utf8_trim_whitespace(cells.fill_null("")).to_pylist()
        for column, cells in _cells(first, paths).items()
    }
    return Table(name, format_, sample, read)


def _paths(record: Record, above: _Path = ()) -> Iterator[_Path]:
    for key, value in record.items():
        if not isinstance(value, dict | list) or (match("text", key) and words_in(value)):
            yield (*above, key)
        if isinstance(value, dict) and len(above) < _DEEPEST_FIELD:
            yield from _paths(value, (*above, key))


def _cells(records: list[Record], paths: dict[str, _Path]) -> Cells:
    """Column by column, which is several times as fast as record by record."""
    present = set[str]().union(*records)
    levels: dict[_Path, list[Any]] = {}

    def values(path: _Path) -> list[Any]:
        if path not in levels:
            key = path[-1]
            if len(path) == 1:
                levels[path] = list(map(dict.get, records, repeat(key)))
            else:
                levels[path] = [
                    each.get(key) if type(each) is dict else each and _typed_entry(each, key)
                    for each in values(path[:-1])
                ]
        return levels[path]

    nothing = pa.nulls(len(records), pa.string())
    return {
        column: _column(values(path), path[-1]) if path[0] in present else nothing
        for column, path in paths.items()
    }


def _typed_entry(entries: Any, kind: str) -> Any:
    """Of a list such as Twitter's referenced tweets, the entry of this type."""
    found = (each for each in entries if type(each) is dict) if type(entries) is list else ()
    return next((each for each in found if each.get("type") == kind), None)


def _column(values: list[Any], key: str) -> pa.Array:
    try:
        cells = pa.array(values, pa.string())
    except (pa.ArrowException, UnicodeError):
        other = words_in if match("text", key) else _plain_value
        return text_array([each if type(each) is str else other(each) for each in values])
    return pc.if_else(pc.equal(cells, ""), None, cells)


def _plain_value(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else ""


def words_in(value: Any) -> str:
    """A text that may come in parts, such as bold words, links and mentions.

    >>> words_in([{"type": "bold", "text": "Note: "}, "all is well"])
    'Note: all is well'
    """
    if isinstance(value, list):
        return "".join(map(words_in, value))
    if not isinstance(value, dict):
        return value if isinstance(value, str) else ""
    words = next((found for key in _PARTS if (found := words_in(value.get(key)))), "")
    return f"{words}\n" if value.get("type") in _BLOCKS else words
