"""Kinds of file, recognised by their content. Each gives tables, and knows nothing of forums."""

import re
import zipfile
from functools import partial

from emograph.logs.containers.columnar import parquet_table
from emograph.logs.containers.decoding import utf8_chunks
from emograph.logs.containers.delimited import delimited_table
from emograph.logs.containers.json_records import JSON_START, json_table
from emograph.logs.containers.sources import PARQUET, ZIP, Source
from emograph.logs.containers.workbook import workbook_tables
from emograph.logs.containers.xml_records import XML_START, xml_table
from emograph.logs.table import NotALogError, Table

_NOT_READ = {
    b"7z\xbc\xaf": "is a 7z archive. Unpack it and name the folder",
    b"Rar!\x1a": "is a RAR archive. Unpack it and name the folder",
    b"\xd0\xcf\x11\xe0": "is an old or password-protected Office file. Save it as .xlsx or CSV",
    b"SQLite format": "is an SQLite database. Export its comments as CSV",
    b"%PDF-": "is a PDF document. Use the platform's export instead",
    ZIP: "is an office document, but not an Excel workbook. Save it as .xlsx or CSV",
}
_REMARKS = re.compile(rb"(\s*(//|#|```).*)+")
_HEADER = re.compile(rb"\w+(,\w+){2,}\r?\n")
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x1a]")


def tables_in(source: Source, encoding: str | None) -> list[Table]:
    head = source.head()
    if head.startswith(PARQUET) and _BINARY.search(head[:100]):
        return [parquet_table(source)]
    if head.startswith(ZIP):
        with zipfile.ZipFile(source.path) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return workbook_tables(source)
    for magic, advice in _NOT_READ.items():
        if head.startswith(magic):
            raise NotALogError(f"{source.name} {advice}.")
    chunks = partial(utf8_chunks, source, encoding)
    text = next(chunks(), b"")[:4096]
    if len(_BINARY.findall(text)) > max(2, len(text) / 50) and not _HEADER.match(text):
        raise NotALogError(f"{source.name} is not text. Export the log as CSV, JSON or XML.")
    if JSON_START.match(text):
        return [json_table(source.name, chunks)]
    remarks = _REMARKS.match(text)
    if remarks and JSON_START.match(text, remarks.end()):
        raise NotALogError(f"{source.name} has other text before its JSON. Remove those lines.")
    return [(xml_table if XML_START.match(text) else delimited_table)(source.name, chunks)]
