"""Parquet files and pandas frames, whose columns have types."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from emograph.errors import FileError
from emograph.files.tables import PARQUET_FORMAT, PARQUET_FORMAT_KEY
from emograph.logs.containers.sources import Source
from emograph.logs.table import SAMPLE_ROWS, Batch, Cells, Table, text_array

PARQUET, FRAME = "Parquet", "pandas frame"
_BATCH_ROWS = 200_000


def parquet_table(source: Source) -> Table:
    def pieces(columns: Sequence[str] | None, rows: int) -> Iterator[Cells]:
        try:
            with source.open() as file:
                parquet = pq.ParquetFile(file)
                _check_version(source, parquet.schema_arrow.metadata or {})
                for batch in parquet.iter_batches(rows, columns=columns):
                    source.position = file.tell()
                    table = pa.Table.from_batches([batch])
                    while any(pa.types.is_struct(kind) for kind in table.schema.types):
                        table = table.flatten()
                    yield {name: _cells(table[name]) for name in table.column_names}
        except (pa.ArrowException, OSError, KeyError) as error:
            raise FileError(
                f"{source.name} is a damaged Parquet file ({error}). Export it again."
            ) from error

    return _table(source.name, PARQUET, pieces)


def _check_version(source: Source, metadata: dict[bytes, bytes]) -> None:
    if metadata.get(PARQUET_FORMAT_KEY) not in (None, str(PARQUET_FORMAT).encode()):
        raise FileError(f"{source.name} was written by a newer emograph. Upgrade to read it.")


def frame_table(frame: pd.DataFrame, name: str) -> Table:
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.reset_index(allow_duplicates=True)
    labels: list[Any] = frame.columns.tolist()
    numbered = labels == list(range(len(labels)))
    names = [str(label + 1 if numbered else label) for label in labels]

    def pieces(columns: Sequence[str] | None, rows: int) -> Iterator[Cells]:
        for first in range(0, len(frame), rows):
            yield {
                column: _series_cells(frame.iloc[first : first + rows, names.index(column)])
                for column in columns or names
                if column in names
            }

    return _table(name, FRAME, pieces, has_header=not numbered)


def _table(
    name: str,
    format_: str,
    pieces: Callable[[Sequence[str] | None, int], Iterator[Cells]],
    has_header: bool = True,
) -> Table:
    def read(columns: Sequence[str]) -> Iterator[Batch]:
        for cells in pieces(columns, _BATCH_ROWS):
            empty = pa.nulls(len(next(iter(cells.values()))), pa.string())
            yield Batch({column: cells.get(column, empty) for column in columns})

    sample = {
        column: [(cell or "").strip() for cell in _sample_text(cells).to_pylist()]
        for column, cells in next(pieces(None, SAMPLE_ROWS), {}).items()
    }
    return Table(name, format_, sample, read, has_header)


def _sample_text(cells: pa.Array) -> pa.Array:
    if pa.types.is_timestamp(cells.type):  # without its zone, for which Windows has no tables
        cells = cells.cast(pa.timestamp(cells.type.unit))
    return cells.cast(pa.string())


def _series_cells(series: "pd.Series[Any]") -> pa.Array:
    # Arrow would give all of a column's objects the type, and the time zone, of the first.
    if series.dtype == object or isinstance(series.dtype, pd.CategoricalDtype | pd.PeriodDtype):
        known = zip(series.tolist(), series.notna(), strict=True)
        return text_array([str(value) if is_known else None for value, is_known in known])
    return _cells(pa.array(series, from_pandas=True))


def _cells(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    cells = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    if pa.types.is_timestamp(cells.type):
        return cells
    if pa.types.is_floating(cells.type):
        return _number_text(cells)
    try:
        return cells.cast(pa.string())
    except pa.ArrowNotImplementedError:  # lists and the like
        return pa.nulls(len(cells), pa.string())
    except pa.ArrowInvalid:  # bytes that are no text, such as a UUID
        return text_array([value and value.hex() for value in cells.to_pylist()])


def _number_text(numbers: pa.Array) -> pa.Array:
    """Whole numbers as digits, where a float holds them exactly: pandas turns ids into floats."""
    exact_below = 2.0 ** (53 if numbers.type == pa.float64() else 24)
    numbers = numbers.cast(pa.float64())
    numbers = pc.if_else(pc.is_nan(numbers), None, numbers)
    whole = pc.and_(pc.equal(pc.floor(numbers), numbers), pc.less(pc.abs(numbers), exact_below))
    digits = pc.if_else(whole, numbers, None).cast(pa.int64()).cast(pa.string())
    return pc.coalesce(digits, numbers.cast(pa.string()))
