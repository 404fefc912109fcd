"""Excel workbooks: one table per sheet."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from emograph.errors import FileError
from emograph.logs.containers.header import TITLE_ROWS, Header, find_header
from emograph.logs.containers.sources import Source
from emograph.logs.table import SAMPLE_ROWS, Batch, Table, batched

_EXCEL_DIGITS = 15


def workbook_tables(source: Source) -> list[Table]:
    tables = []
    with _opened(source) as workbook:
        for sheet in workbook.worksheets:
            rows = list(islice(_rows(sheet), TITLE_ROWS + SAMPLE_ROWS))
            width = max(map(len, rows), default=0)
            header = find_header([row + [""] * (width - len(row)) for row in rows])
            name = source.name + (f" [{sheet.title}]" if len(workbook.worksheets) > 1 else "")
            read = partial(_batches, source, sheet.title, header)
            tables.append(Table(name, "Excel", header.sample(rows), read, header.given))
    return tables


def _batches(source: Source, sheet: str, header: Header, columns: Sequence[str]) -> Iterator[Batch]:
    with _opened(source) as workbook:
        for rows in batched(islice(_rows(workbook[sheet]), header.first_row, None)):
            # Cells cannot slip here as they can in text, so a note beside the table does no harm.
            yield header.batch([row[: len(header.names)] for row in rows], list(columns))


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
    for values in sheet.iter_rows(values_only=True):
        row = [_text(value) for value in values]
        while row and not row[-1]:
            row.pop()
        yield row


def _text(value: Any) -> str:
    if isinstance(value, int | float) and abs(value) >= 10**_EXCEL_DIGITS:
        return f"{value:.14e}"  # its last digits are lost, and this spelling says so
    return "" if value is None else str(value)


@contextmanager
def _opened(source: Source) -> Iterator[Any]:
    from openpyxl import load_workbook

    try:
        with source.path.open("rb") as file:
            with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
                workbook = load_workbook(file, read_only=True, data_only=True)
            yield workbook
    except Exception as error:  # openpyxl lets through whatever a damaged part raises
        raise FileError(
            f"{source.name} cannot be read as an Excel workbook ({error}). "
            "Save it again as .xlsx or CSV."
        ) from error
