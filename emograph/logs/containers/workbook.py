"""Spreadsheets: one table per sheet. Only .xlsx can be streamed."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from emograph.errors import FileError
from emograph.logs.containers.header import TITLE_ROWS, Header, find_header
from emograph.logs.containers.sources import Source
from emograph.logs.table import SAMPLE_ROWS, Batch, NotALogError, Table, batched

OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_EXCEL_DIGITS = 15
_Sheet = Callable[[], Iterator[list[str]]]


def workbook_tables(source: Source) -> list[Table]:
    def rows(title: str) -> Iterator[list[str]]:
        with _opened(source) as workbook:
            sheet = workbook[title]
            sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
            yield from map(_row, sheet.iter_rows(values_only=True))

    with _opened(source) as workbook:
        titles = [sheet.title for sheet in workbook.worksheets]
    return _tables(source, "Excel", {title: partial(rows, title) for title in titles})


def old_workbook_tables(source: Source) -> list[Table]:
    """Excel's .xls and OpenDocument's .ods."""
    from python_calamine import CalamineWorkbook

    try:
        with source.open() as file:
            book = CalamineWorkbook.from_filelike(file)
            sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the library's panics are no Exception
        raise NotALogError(
            f"{source.name} is no spreadsheet, is damaged or has a password ({error}). "
            "Save it as .xlsx or CSV."
        ) from None
    format_ = "Excel" if source.head().startswith(OLD_OFFICE) else "OpenDocument spreadsheet"
    return _tables(
        source, format_, {name: partial(map, _row, rows) for name, rows in sheets.items()}
    )


def _tables(source: Source, format_: str, sheets: dict[str, _Sheet]) -> list[Table]:
    tables = []
    for title, sheet in sheets.items():
        rows = list(islice(sheet(), TITLE_ROWS + SAMPLE_ROWS))
        width = max(map(len, rows), default=0)
        header = find_header([row + [""] * (width - len(row)) for row in rows])
        name = source.name + (f" [{title}]" if len(sheets) > 1 else "")
        read = partial(_batches, sheet, header)
        tables.append(Table(name, format_, header.sample(rows), read, header.given))
    return tables


def _batches(sheet: _Sheet, header: Header, columns: Sequence[str]) -> Iterator[Batch]:
    for rows in batched(islice(sheet(), header.first_row, None)):
        # Cells cannot slip here as they can in text, so a note beside the table does no harm.
        yield header.batch([row[: len(header.names)] for row in rows], list(columns))


def _row(values: Sequence[Any]) -> list[str]:
    row = [_text(value) for value in values]
    while row and not row[-1]:
        row.pop()
    return row


def _text(value: Any) -> str:
    if isinstance(value, int | float) and abs(value) >= 10**_EXCEL_DIGITS:
        return f"{value:.14e}"  # its last digits are lost, and this spelling says so
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)


@contextmanager
def _opened(source: Source) -> Iterator[Any]:
    from openpyxl import load_workbook

    try:
        with source.open() as file:
            with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
                workbook = load_workbook(file, read_only=True, data_only=True)
            yield workbook
    except Exception as error:  # openpyxl lets through whatever a damaged part raises
        raise FileError(
            f"{source.name} cannot be read as an Excel workbook ({error}). "
            "Save it again as .xlsx or CSV."
        ) from error
