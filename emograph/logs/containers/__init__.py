"""Kinds of file, recognised by their content. Each gives tables."""

import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from emograph.logs.containers.bundles import Bundles
from emograph.logs.containers.chat import WHATSAPP, chat_records, is_chat
from emograph.logs.containers.columnar import parquet_table
from emograph.logs.containers.decoding import utf8_chunks
from emograph.logs.containers.delimited import delimited_records, delimited_table
from emograph.logs.containers.documents import JSON_START, json_format, json_records, yaml_records
from emograph.logs.containers.mail import MAILBOX, is_mail, mail_records
from emograph.logs.containers.records import Record, record_table
from emograph.logs.containers.sources import PARQUET, ZIP, Source, reading
from emograph.logs.containers.workbook import OLD_OFFICE, old_workbook_tables, workbook_tables
from emograph.logs.containers.xml_records import XML_START, xml_records
from emograph.logs.containers.yaml_values import YAML_START
from emograph.logs.table import NotALogError, Table

_NOT_READ = {
    b"Rar!\x1a": "is a RAR archive. Unpack it and name the folder",
    b"SQLite format": "is an SQLite database. Export its comments as CSV",
    b"%PDF-": "is a PDF document. Use the platform's export instead",
    ZIP: "is an office document, but not a spreadsheet. Save it as .xlsx or CSV",
}
_REMARKS = re.compile(rb"(\s*(//|#|```).*)+")
_HEADER = re.compile(rb"\w+(,\w+){2,}\r?\n")
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x1a]")
_SQL = re.compile(rb"^(CREATE TABLE|INSERT INTO|DROP TABLE|-- .*(SQL|database) dump)", re.M | re.I)
_TABLES_READ_SINGLY = 20

_Parser = Callable[[str, Iterator[bytes]], Iterator[Record | None]]


class Opener:
    """Opens the files of one log. Small ones are gathered in `bundles`, and give no table yet."""

    def __init__(self, encoding: str | None) -> None:
        self.encoding = encoding
        self.bundles = Bundles()
        self._first_lines: Counter[bytes] = Counter()

    def tables_in(self, source: Source) -> list[Table]:
        if (tables := _binary_tables(source)) is not None:
            return tables
        chunks = partial(utf8_chunks, source, self.encoding)
        start = next(chunks(), b"")
        found = _record_format(source.name, start) or self._repeated_table(source, start)
        if not found:
            return [delimited_table(source.name, chunks)]
        format_, parser = found

        def records() -> Iterator[Record | None]:
            return parser(source.name, chunks())

        if source.is_held and self.bundles.add(source, format_, records):
            return []
        return [record_table(source.name, format_, records)]

    def _repeated_table(self, source: Source, start: bytes) -> tuple[str, _Parser] | None:
        """Small CSV files are bundled too, once many have had the same header."""
        first_line = start[: start.find(b"\n") + 1]
        self._first_lines[first_line] += 1
        if source.is_held and self._first_lines[first_line] > _TABLES_READ_SINGLY:
            return delimited_records(first_line)
        return None


def _binary_tables(source: Source) -> list[Table] | None:
    head = source.head()
    if head.startswith(PARQUET) and _BINARY.search(head[:100]):
        return [parquet_table(source)]
    if head.startswith(OLD_OFFICE) or (
        head.startswith(ZIP) and b"document.spreadsheet" in head[:100]
    ):
        return old_workbook_tables(source)
    if head.startswith(ZIP):
        with reading(source.name), source.open() as file, zipfile.ZipFile(file) as archive:
            members = archive.namelist()
        if "xl/workbook.xml" in members:
            return workbook_tables(source)
        if "content.xml" in members and source.name.lower().endswith(".ods"):
            return old_workbook_tables(source)
    if head.startswith(tuple(_NOT_READ)):
        advice = next(advice for magic, advice in _NOT_READ.items() if head.startswith(magic))
        raise NotALogError(f"{source.name} {advice}.")
    return None


def _record_format(name: str, start: bytes) -> tuple[str, _Parser] | None:
    text = start[:4096]
    if JSON_START.match(text):
        return json_format(start), json_records
    if len(_BINARY.findall(text)) > max(2, len(text) / 50) and not _HEADER.match(text):
        raise NotALogError(f"{name} is not text. Export the log as CSV, JSON or XML.")
    remarks = _REMARKS.match(text)
    if remarks and JSON_START.match(text, remarks.end()):
        raise NotALogError(f"{name} has other text before its JSON. Remove those lines.")
    if XML_START.match(text):
        return "XML", xml_records
    if is_mail(start[:20_000]):
        return MAILBOX, mail_records
    if is_chat(text):
        return WHATSAPP, chat_records
    is_yaml = YAML_START.match(text) and not name.lower().endswith((".csv", ".tsv"))
    if is_yaml or name.lower().endswith((".yml", ".yaml")):
        return "YAML", yaml_records
    if text.lstrip().startswith((b"--", b"/*", b"CREATE", b"INSERT", b"DROP")) and _SQL.search(
        text
    ):
        raise NotALogError(f"{name} is an SQL dump. Load it, and export its table of posts as CSV.")
    return None
